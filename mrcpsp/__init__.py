"""The cheapest schedule for a project with rented resources. docs/api.md describes the public names."""

from importlib import import_module
from typing import TYPE_CHECKING

__all__ = [
    "Project", "ProjectError", "Result", "book", "breaks_of", "explain", "find_conflict", "load", "negotiate",
    "save", "simulate", "solve", "sweep", "what_if", "with_changes",
]  # fmt: skip

if TYPE_CHECKING:
    from mrcpsp.analysis import (
        book,
        breaks_of,
        explain,
        find_conflict,
        negotiate,
        simulate,
        sweep,
        what_if,
        with_changes,
    )
    from mrcpsp.formats import load, save
    from mrcpsp.model import Project, ProjectError, Result
    from mrcpsp.solvers import solve
else:

    def __getattr__(name: str) -> object:
        """Loads a name on first use, so that reading a file or starting the dashboard does not wait for OR-Tools."""
        if name in __all__:
            for package in ("model", "formats", "solvers", "analysis"):
                if name in (module := import_module(f"mrcpsp.{package}")).__all__:
                    return getattr(module, name)
        raise AttributeError(f"module 'mrcpsp' has no attribute {name!r}")

    def __dir__() -> list[str]:
        return list(__all__)
