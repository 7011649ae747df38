"""The cheapest schedule for a project with rented resources. docs/api.md describes the public names."""

from mrcpsp.formats import load, save
from mrcpsp.model import Project, ProjectError, Result
from mrcpsp.solvers import solve

__all__ = ["Project", "ProjectError", "Result", "load", "save", "solve"]
