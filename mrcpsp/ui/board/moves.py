"""What a drop on the chart asks for. The browser's message is checked here like anything typed."""

from collections.abc import Mapping
from datetime import date
from typing import Any

from mrcpsp import wording
from mrcpsp.analysis.whatif.allowed import allowed
from mrcpsp.charts.rows import rental_in
from mrcpsp.charts.timeline import Timeline
from mrcpsp.model import Project, ProjectError, Renewable, Visit, limits
from mrcpsp.model.changes import checked_value, lapsing, with_changes
from mrcpsp.model.terms import LAST_DAY_FIELDS, VISIT_FIELDS, Changes, Term, Value

_KINDS_OF_FIELD = {
    "due": ("resource", "visit"),
    "release": ("resource", "visit"),
    "pinned_start": ("activity",),
    "damages_due": ("activity", "contract"),
}


def read_move(project: Project, message: Mapping[str, Any]) -> tuple[Term, date | int]:
    """The term and its new time, in the project that is drawn. Raises `ProjectError` if it has no such thing."""
    tag, field, day = (message.get(name) for name in ("tag", "field", "day"))
    kind, _, key = str(tag).partition(":")
    if kind not in _KINDS_OF_FIELD.get(str(field), ()) or type(day) is not int:
        raise ProjectError.at("chart", "only a bar, a release or a due date can be moved, and only to a whole day")
    key, visit = (key, None) if kind == "activity" else rental_in(str(tag))
    term = Term(None if kind == "contract" else key, str(field), visit=visit)
    term.owner(project)
    if abs(day) > limits.MAX_HORIZON:
        raise ProjectError.at("chart", "that day is out of range")
    return term, Timeline(project).time_of(day, is_finish=field in LAST_DAY_FIELDS)


def with_visits_listed(project: Project, drawn: Project, tried: Changes, term: Term, value: Value) -> Changes | None:
    """All that is then being tried, if a visit's number will not do to name the change. Otherwise None.

    It will not if the visit overtakes another, or if those `drawn` are not the project's own, one for one.
    Raises `ProjectError` if the visit cannot be changed so.
    """
    key = term.owner_id or ""
    if term.field not in VISIT_FIELDS or key not in drawn.renewable_by_id:
        return None
    own = {other: to for other, to in zip(map(Term.of, tried), tried.values(), strict=True) if other.owner_id == key}
    cancels = any(other.visit and other.field == "capacity" and not to for other, to in own.items())
    is_renumbered = cancels or bool(own.get(Term(key, "visits")))
    if term.visit is None and not is_renumbered:
        return None
    base = drawn if is_renumbered else with_changes(project, tried)
    visits = _moved(base, base.renewable_by_id[key], term, value)
    in_order = sorted(visits, key=lambda visit: project.start_rank(visit.release))
    if in_order == visits and not is_renumbered:
        return None
    allowed(base, {term.key: value})
    replaced = {other.key for other in own if other.field in (*VISIT_FIELDS, "visits")}
    kept = {name: to for name, to in tried.items() if name not in replaced}
    return kept | {Term(key, "visits").key: tuple(visit for visit in in_order if visit.units)}


def _moved(project: Project, resource: Renewable, term: Term, value: Value) -> list[Visit]:
    once: dict[str, Any] = {"release": resource.release, "due": resource.due, "units": resource.capacity}
    visits, at = list(resource.visits or [Visit(**once, signed=resource.signed)]), (term.visit or 1) - 1
    visits[at] = visit = visits[at].replace(**{VISIT_FIELDS[term.field]: checked_value(project, term, value)})
    if project.finish_rank(visit.due) <= project.start_rank(visit.release):
        cause = "it would go back before it has come. Move its other end first, or click it to try without it"
        raise ProjectError.at(wording.visit_label(resource, term.visit), cause)
    return visits


def sentences(error: ProjectError) -> str:
    return " ".join(f"{wording.capitalised(fault)}." for fault in str(error).splitlines())


def objection(project: Project, changes: Changes, term: Term) -> str:
    """Why the change of `term`, which is among the `changes`, is not even worth a solve; or nothing."""
    try:
        changed = with_changes(project, allowed(project, changes))
    except ProjectError as error:
        return sentences(error)
    if term in lapsing(project, changed, changes):
        return "Given the progress so far, what it waits for will not be ready by then."
    return ""
