"""The Visits cell of a rental, which takes the place of its Capacity, Release and Due."""

from collections.abc import Sequence
from typing import Any

from mrcpsp.model import Project, Renewable, Rental, Visit
from mrcpsp.model.parts import ONE_VISIT_FIELDS
from mrcpsp.model.rentals.visits import most_booked
from mrcpsp.notation.visits import format_visits, visits_example
from mrcpsp.ui.editing.table import Cells


def help_text(project: Project) -> str:
    return (
        f"For one that comes more than once: {visits_example(project)}. "
        "They take the place of Capacity, Release and Due. A single visit is added to the dates that the row has."
    )


def cells(project: Project, row: Renewable) -> Cells:
    if not row.visits:
        return {"visits": ""}
    visits = (visit.unchecked(signed=visit.signed or row.signed) for visit in row.visits)
    return dict.fromkeys(ONE_VISIT_FIELDS, "") | {"visits": format_visits(visits, project)}


def fields_after(
    project: Project, old: Renewable | None, fields: dict[str, Any], typed: Sequence[Visit]
) -> dict[str, Any]:
    """What typing those visits changes. A Capacity, Release or Due that is typed with them stays, to be refused."""
    was = dict(old) if old else ONE_VISIT_FIELDS
    untouched = {name: default for name, default in ONE_VISIT_FIELDS.items() if fields.get(name, default) == was[name]}
    if not typed:
        if not (old and old.visits):
            return {}
        units = {"capacity": most_booked(Rental(project, old))} if "capacity" in untouched else {}
        return {"visits": None, "signed": False} | units
    if len(typed) == 1 and not fields.get("visits") and fields.get("due") is not None and fields.get("capacity", 1):
        return ONE_VISIT_FIELDS | {"visits": _joined(project, fields, typed[0]), "signed": False}
    return untouched | {"visits": typed, "signed": False}


def _joined(project: Project, fields: dict[str, Any], visit: Visit) -> list[dict[str, Any]]:
    release, due = project.start_time(fields.get("release", 0)), project.finish_time(fields["due"])
    own = {"release": release, "due": due, "units": fields.get("capacity", 1), "signed": fields.get("signed", False)}
    return sorted([own, dict(visit)], key=lambda row: project.start_rank(row["release"]))
