import pytest

from mrcpsp.solvers.precompile import precompile


@pytest.fixture(scope="session", autouse=True)
def compiled_kernels():
    """Compiles first, so that no test depends on how far a background compilation has come."""
    precompile()
