"""The cheapest schedule for a project with rented resources. docs/api.md describes the public names."""

from typing import TYPE_CHECKING

from mrcpsp.lazy import lazy_names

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
    __getattr__ = lazy_names(
        __name__,
        {
            "analysis": "book breaks_of explain find_conflict negotiate simulate sweep what_if with_changes",
            "formats": "load save",
            "model": "Project ProjectError Result",
            "solvers": "solve",
        },
    )

    def __dir__() -> list[str]:
        return list(__all__)
