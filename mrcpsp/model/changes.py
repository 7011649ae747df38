"""Changes to a project's terms, written as `{"crane.due": 25}` or `{"crane.capacity@2027-04-05": 1}`."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping
from datetime import date
from typing import Any, TypeVar

from pydantic import ValidationError

from mrcpsp.model import limits
from mrcpsp.model.faults import Fault, ProjectError, quoted
from mrcpsp.model.field_faults import field_faults
from mrcpsp.model.lapses import Decision
from mrcpsp.model.parts import ONE_VISIT_FIELDS, Activity, CapacityChange, Damages, Nonrenewable, Renewable, Visit
from mrcpsp.model.project import Project
from mrcpsp.model.terms import (
    DAMAGES_FIELDS,
    TABLE_OF_FIELD,
    VISIT_FIELDS,
    Changes,
    Term,
    Value,
    capacity_change,
    first_cause,
)

Row = TypeVar("Row", Renewable, Nonrenewable, Activity)


def with_changes(project: Project, changes: Mapping[str, Any]) -> Project:
    """A copy of the project with some terms changed, such as `{"crane.due": 25, "overhead": 400}`."""
    by_row: defaultdict[tuple[str, str], dict[Term, Value]] = defaultdict(dict)
    fields: dict[str, Any] = {}
    for term, value in checked_values(project, changes).items():
        if term.owner_id is None:
            fields[term.field] = value
        else:
            by_row[TABLE_OF_FIELD[term.field], term.owner_id][term] = value
    fields = _with_damages(project.damages, None, fields)
    for table in {table for table, _ in by_row}:
        rows = getattr(project, table)
        fields[table] = [changed_row(project, row, by_row.get((table, row.id), {})) for row in rows]
    return project.replace(**fields) if fields else project


def checked_values(project: Project, changes: Mapping[str, Any]) -> dict[Term, Value]:
    """Raises one `ProjectError` for all that are bad."""
    values, faults = {}, list[Fault]()
    for key, value in changes.items():
        try:
            values[Term.of(key)] = checked_value(project, Term.of(key), value)
        except ProjectError as error:
            faults += error.faults
    if faults:
        raise ProjectError(faults)
    return values


def changed_row(project: Project, row: Row, values: Mapping[Term, Value]) -> Row:
    """`values` are checked, and are all for that row."""
    fields: dict[str, Any] = {term.field: value for term, value in values.items() if term.since is None}
    if isinstance(row, Renewable) and (row.visits or fields.get("visits")):
        fields = _fields_with_visits(row, values)
    if isinstance(row, Renewable) and (timed := {term: to for term, to in values.items() if term.since is not None}):
        fields["capacity_changes"] = _changed_steps(project, row, timed)
    if isinstance(row, Activity):
        fields = _with_damages(row.damages, row.id, fields)
    return row.replace(**fields) if fields else row


def _with_damages(damages: Damages | None, owner_id: str | None, fields: dict[str, Any]) -> dict[str, Any]:
    """Puts their two terms together. Without a contract date, there are none."""
    own = {name: fields[field] for field, name in DAMAGES_FIELDS.items() if field in fields}
    if not own:
        return fields
    terms = (dict(damages) if damages else {}) | own
    if terms.get("due") is None and own.get("per_day"):
        cause = f"needs a contract date too, as {Term(owner_id, 'damages_due').key}"
        raise ProjectError.at(quoted(Term(owner_id, "damages").key), cause)
    others = {field: value for field, value in fields.items() if field not in DAMAGES_FIELDS}
    return others | {"damages": None if terms.get("due") is None else Damages(**terms)}


def _fields_with_visits(resource: Renewable, values: Mapping[Term, Value]) -> dict[str, Any]:
    """Of a rental that has visits, or gets them. A visit that is left with no units is cancelled."""
    fields: dict[str, Any] = {term.field: to for term, to in values.items() if (term.since, term.visit) == (None, None)}
    numbered = {term: to for term, to in values.items() if term.visit is not None}
    if numbered and "visits" in fields:
        raise ProjectError.at(quoted(next(iter(numbered)).key), "all its visits are changed too; keep one of the two")
    if "visits" in fields and fields["visits"] is None:
        return fields
    for term in values:
        if term.field in VISIT_FIELDS and term.visit is None:
            cause = f"it comes more than once; name a visit, as in {Term(term.owner_id, term.field, visit=1).key}"
            raise ProjectError.at(quoted(term.key), cause)
    visits = list(fields.get("visits") or resource.visits or ())
    for term, to in numbered.items():
        assert term.visit is not None
        if to is None:
            raise ProjectError.at(quoted(term.key), "a visit needs a due time; to cancel it, give it a capacity of 0")
        visits[term.visit - 1] = visits[term.visit - 1].replace(**{VISIT_FIELDS[term.field]: to})
    visits = [visit for visit in visits if visit.units or not numbered]
    return fields | ONE_VISIT_FIELDS | ({"visits": visits} if visits else {"visits": None, "capacity": 0})


def _checked_visits(term: Term, value: Any) -> tuple[Visit, ...] | None:
    if value is None:
        return None
    data = {"id": term.owner_id, "visits": value, "release": 1}  # with that, even a single visit stays a list
    try:
        return Renewable(**data).visits
    except ValidationError as error:
        faults = field_faults(Renewable, data, error)
        raise ProjectError([Fault(f"{quoted(term.key)}, {row.place}", row.cause) for row in faults]) from None


def _changed_steps(project: Project, resource: Renewable, capacities: Mapping[Term, Value]) -> list[CapacityChange]:
    """Each term takes the place of any change that falls on its period. With no value, it only removes that."""
    terms: dict[int, Term] = {}
    for term in capacities:
        if (other := terms.setdefault(project.start_period(term.first_time(project)), term)) != term:
            raise ProjectError.at(quoted(term.key), f"takes effect at the same time as {quoted(other.key)}; keep one")
    steps = [change for change in resource.capacity_changes if project.start_period(change.from_) not in terms]
    steps += [capacity_change(term.first_time(project), to) for term, to in capacities.items() if to is not None]
    if len(steps) > limits.MAX_CAPACITY_CHANGES:
        cause = f"has more than the limit of {limits.MAX_CAPACITY_CHANGES:,} changes of capacity"
        raise ProjectError.at(f"resource {quoted(resource.id)}", cause)
    return sorted(steps, key=lambda change: project.start_rank(change.from_))


def checked_value(project: Project, term: Term, value: Any) -> Value:
    """The value as the project would hold it."""
    owner = term.owner(project)
    if term.since is not None:
        term.first_time(project)  # refuses a bad time
        if value is None:
            return None
    if term.field == "visits":
        return _checked_visits(term, value)
    if term.field == "pinned_mode" and value is not None:
        value = str(value)  # a mode may be named 2 or 2027-03-01
    if term.is_time and isinstance(value, str | date) and project.calendar is None:
        cause = f"must be a period, not {quoted(value)}: the project has no calendar, so it has no dates"
        raise ProjectError.at(quoted(term.key), cause)
    # Project.replace would check every activity; an empty project checks the field alone.
    holder = Project(activities=(), calendar=project.calendar) if term.owner_id is None else owner
    name = DAMAGES_FIELDS.get(term.field, term.field)
    if term.field == "damages_due" and value is None:
        return None
    try:
        part = Damages(due=0) if term.field in DAMAGES_FIELDS else holder
        checked: Value = getattr(part.replace(**{name: value}), name)
    except ValidationError as error:
        raise ProjectError.at(quoted(term.key), first_cause(error)) from None
    if term.field == "rent" and checked and isinstance(owner, Renewable) and owner.hire:
        cause = "its hire terms set its rent; change those in the project, or try its dates or its capacity"
        raise ProjectError.at(quoted(term.key), cause)
    return checked


def rental_changes(
    project: Project, old: Renewable, new: Renewable, is_on_site: bool = False
) -> Iterator[tuple[str, Value]]:
    """Those that give a rental the dates and units of `new`. One that `is_on_site` keeps its release and its units."""
    fields = ["due"] if is_on_site else ["release", "due", "capacity"] if new.capacity else ["due", "capacity"]
    if _booked_terms(project, old) != _booked_terms(project, new):
        if old.visits or new.visits:
            yield Term(old.id, "visits").key, new.as_visits or None
            fields = [] if new.has_due else ["capacity"]
        fields += ["rent"] * (new.rent != old.rent)
        yield from ((Term(old.id, name).key, getattr(new, name)) for name in fields)
    for change in () if new.capacity_changes else old.capacity_changes:
        yield Term(old.id, "capacity", str(change.from_)).key, None


def _booked_terms(project: Project, resource: Renewable) -> list[tuple[object, ...]]:
    return [
        (
            project.start_time(row.release),
            None if row.due is None else project.finish_time(row.due),
            row.capacity,
            row.rent,
        )
        for row in resource.each_visit
    ]


def lapsing(before: Project, after: Project, changes: Changes) -> list[Term]:
    """What binds no plan after the changes, though it did before them or they have just set it."""
    changed = {(term.owner_id, term.field) for term in map(Term.of, changes)}
    return as_terms(after.lapsed - (before.lapsed - changed))


def reviving(before: Project, after: Project) -> list[Term]:
    """What had lapsed, and binds the plan again."""
    return [term for term in as_terms(before.lapsed - after.lapsed) if term.value(after) is not None]


def as_terms(decisions: Iterable[Decision]) -> list[Term]:
    return sorted((Term(*decision) for decision in decisions), key=lambda term: term.key)
