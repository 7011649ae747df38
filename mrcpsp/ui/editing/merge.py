"""Joins the edits that two tabs made to one project, when they do not touch the same value."""

from typing import Any

from mrcpsp.model import Project, ProjectError
from mrcpsp.model.project import FORMATS

_ROW_KEYS = {
    "activities": "id",
    "renewables": "id",
    "nonrenewables": "id",
    "calendars": "id",
    "scenarios": "name",
    "orders": "supplier",
}


class _ClashError(Exception):
    pass


def merged(base: Project, mine: Project, theirs: Project) -> Project | None:
    """`theirs` with the edits from `base` to `mine`, or None if they clash or make no valid project together."""
    try:
        data = _merge(_keyed(base), _keyed(mine), _keyed(theirs))
        return Project.from_dict(data | {table: list(data[table].values()) for table in _ROW_KEYS})
    except (_ClashError, ProjectError):
        return None


def _keyed(project: Project) -> dict[str, Any]:
    data = project.to_dict()
    data["format"] = FORMATS[-1]  # each side may be in another
    return data | {table: {row[key]: row for row in data.get(table, ())} for table, key in _ROW_KEYS.items()}


def _merge(base: Any, mine: Any, theirs: Any) -> Any:
    """None stands for a value that is absent, as a project file holds no empty values."""
    if mine in (base, theirs):
        return theirs
    if theirs == base:
        return mine
    if not all(isinstance(side, dict) for side in (base, mine, theirs)):
        raise _ClashError
    values = {key: _merge(base.get(key), mine.get(key), theirs.get(key)) for key in theirs | mine}
    return {key: value for key, value in values.items() if value is not None}
