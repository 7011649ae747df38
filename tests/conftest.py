import os

import pytest

from mrcpsp.converter.process import missing
from mrcpsp.solvers.precompile import precompile


@pytest.fixture(scope="session", autouse=True)
def compiled_kernels():
    """Compiles first, so that no test depends on how far a background compilation has come."""
    precompile()


@pytest.fixture(scope="session")
def mpxj():
    """For tests that need the mpxj extra and Java. `.ci/run` installs both and sets the variable."""
    if needed := missing():
        (pytest.fail if os.environ.get("MRCPSP_REQUIRE_MPXJ") else pytest.skip)(f"install {needed}")
