"""The cheapest schedule for a project with rented resources. docs/api.md describes the public names."""

from mrcpsp.analysis import explain, find_conflict, negotiate, sweep, what_if, with_changes
from mrcpsp.formats import load, save
from mrcpsp.model import Project, ProjectError, Result
from mrcpsp.solvers import solve

__all__ = [
    "Project",
    "ProjectError",
    "Result",
    "explain",
    "find_conflict",
    "load",
    "negotiate",
    "save",
    "solve",
    "sweep",
    "what_if",
    "with_changes",
]
