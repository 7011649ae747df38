"""The cheapest schedule for a project with rented resources. docs/reference/api.md describes the public names."""

from typing import TYPE_CHECKING

from mrcpsp.lazy import lazy_names

__all__ = [
    "Project", "ProjectError", "Result", "advise", "book", "breaks_of", "explain", "find_conflict", "load",
    "negotiate", "save", "simulate", "solve", "sweep", "what_if", "with_changes",
]  # fmt: skip

if TYPE_CHECKING:
    from mrcpsp.analysis.advice.advising import advise
    from mrcpsp.analysis.advice.booking import book
    from mrcpsp.analysis.advice.negotiation import negotiate
    from mrcpsp.analysis.explain.breaks import breaks_of
    from mrcpsp.analysis.explain.conflicts import find_conflict
    from mrcpsp.analysis.explain.explanations import explain
    from mrcpsp.analysis.risk.simulation import simulate
    from mrcpsp.analysis.whatif.comparison import what_if
    from mrcpsp.analysis.whatif.sweeps import sweep
    from mrcpsp.formats import load, save
    from mrcpsp.model import Project, ProjectError, Result
    from mrcpsp.model.changes import with_changes
    from mrcpsp.solvers import solve
else:
    __getattr__ = lazy_names(
        __name__,
        {
            "analysis.advice.advising": "advise",
            "analysis.advice.booking": "book",
            "analysis.advice.negotiation": "negotiate",
            "analysis.explain.breaks": "breaks_of",
            "analysis.explain.conflicts": "find_conflict",
            "analysis.explain.explanations": "explain",
            "analysis.risk.simulation": "simulate",
            "analysis.whatif.comparison": "what_if",
            "analysis.whatif.sweeps": "sweep",
            "formats": "load save",
            "model": "Project ProjectError Result",
            "model.changes": "with_changes",
            "solvers": "solve",
        },
    )

    def __dir__() -> list[str]:
        return list(__all__)
