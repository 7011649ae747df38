"""What a what-if may change, and the rent that follows from it. `with_changes` is the plain edit, which asks neither.

A price has one rate for the whole job, so once it has been paid for a day, another rate would rewrite that day.
"""

from collections.abc import Iterator, Mapping
from datetime import date
from decimal import Decimal
from typing import Any

from mrcpsp import wording
from mrcpsp.analysis.whatif.allowed_visits import too_soon, visit_refusals
from mrcpsp.model import Activity, Fault, Nonrenewable, Project, ProjectError, Renewable, Rental, facts
from mrcpsp.model.changes import changed_row, checked_values
from mrcpsp.model.charged_time import charged_finish, charged_start
from mrcpsp.model.charges import days_past, overhead_days
from mrcpsp.model.project_data import ProjectData
from mrcpsp.model.rentals.units import fair_rent, gains_free_units
from mrcpsp.model.terms import FIELD_NAMES, FIRST_DAY_FIELDS, Changes, Term, Value


def allowed(project: Project, changes: Mapping[str, Any]) -> Changes:
    """The changes, with each rent that follows from other units. Raises `ProjectError` for those that may not be."""
    values = checked_values(project, changes)
    made = {term: value for term, value in values.items() if not term.holds(project, value)}
    refusals = [(_place(project, term), _refusal(project, term, value)) for term, value in made.items()]
    rents = {}
    for key in dict.fromkeys(term.owner_id for term in made if _is_of_a_rental(project, term)):
        old, rent = project.renewable_by_id[key or ""], Term(key, "rent")
        own = {term: to for term, to in values.items() if term.owner_id == key and _is_of_a_rental(project, term)}
        new = changed_row(project, old, own)
        if old.visits or own.get(Term(key, "visits")):
            causes = [*visit_refusals(project, old, new, has_own_rent=rent in values)]
            refusals += [(old.label, cause) for cause in (*causes, settled(project, rent) * (rent in made))]
            continue
        fair = fair_rent(Rental(project, old), Rental(project, new))
        if rent not in values and fair != old.rent:
            rents[rent.key] = fair
        refusals += [(old.label, cause) for cause in _rental_refusals(project, old, new, fair)]
    first_of_each = {place: cause for place, cause in reversed(refusals) if cause}
    if first_of_each:
        raise ProjectError(Fault(place, cause) for place, cause in reversed(first_of_each.items()))
    return {**changes, **rents}


def _is_of_a_rental(project: Project, term: Term) -> bool:
    return isinstance(term.owner(project), Renewable)


def _place(project: Project, term: Term) -> str:
    return getattr(term.owner(project), "label", "Project")


def objection(project: Project, changes: Changes) -> str:
    """Why they are not `allowed`, in sentences, or nothing."""
    try:
        allowed(project, changes)
    except ProjectError as error:
        return " ".join(f"{fault}." for fault in error.faults)
    return ""


def as_asked(project: Project, changes: Changes) -> Changes:
    """Without the rents that `allowed` would add, so that they go on following the units."""
    rest = {key: value for key, value in changes.items() if Term.of(key).field != "rent"}
    return rest if not objection(project, rest) and allowed(project, rest) == changes else changes


def settled(project: Project, term: Term) -> str:
    """Why the progress leaves a term no other value, or nothing."""
    owner = term.owner(project)
    if project.status_date is None:
        return ""
    if term.field == "damages":
        return "another rate would also change the damages so far" * _has_late_days(project, term.owner_id)
    if isinstance(owner, Activity):
        return "it has already started" if owner.progress and term.field in ("pinned_start", "pinned_mode") else ""
    if isinstance(owner, Nonrenewable):
        is_paid = term.field == "unit_cost" and facts.material_outlook(project, owner.id)[0] > 0
        return "another unit cost would also change what the work so far has cost" if is_paid else ""
    if isinstance(owner, ProjectData):
        is_paid = term.field == "overhead" and overhead_days(project, project.status_period) > 0
        return "another overhead would also change what the time so far has cost" if is_paid else ""
    if term.field == "visits" or project.renewable_by_id[owner.id].visits:
        return _settled_with_visits(project, term, owner)
    return _settled_with_one_visit(project, term, owner)


def _settled_with_one_visit(project: Project, term: Term, owner: Renewable) -> str:
    name = FIELD_NAMES[term.field]
    if term.field in ("due", "penalty") and Rental(project, owner).is_past_due:
        due = wording.finish_text(project, Term(owner.id, "due").value(project))
        return f"its due date, {due}, is past, so its rent and any penalty so far are facts"
    if term.field in ("due", "penalty") or term.since or not Rental(project, owner).has_come:
        return ""
    if term.field == "release":
        return f"it has already come, so its release, {wording.start_text(project, owner.release)}, is past"
    if not owner.has_due or (term.field == "capacity" and not owner.has_price):
        return ""
    instead = f"; change it from the status date on, as {open_capacity(project, owner).key}" * (term.field != "rent")
    return f"it has already come, so another {name} would also change its rent so far{instead}"


def _has_late_days(project: Project, key: str | None) -> bool:
    """Whether some have gone by, past that contract date."""
    if (damages := project.contract.get(key)) is None:
        return False
    work = project.activities if key is None else [project.activity_by_id[key]]
    if all(row.is_finished for row in work):
        slots = (facts.fixed_slot(project, row) for row in work)
        return any(days_past(project, damages, slot.finish) > 0 for slot in slots if slot)
    today = charged_start(project, damages.charged, project.status_date or 0)
    return today > charged_finish(project, damages.charged, damages.due)


def _settled_with_visits(project: Project, term: Term, owner: Renewable) -> str:
    rental = Rental(project, project.renewable_by_id[owner.id])
    if term.field == "penalty" and any(visit.is_past_due for visit in rental.visits):
        return "the due date of a visit is past, and another penalty would hold for that one too"
    if term.field == "rent" and rental.has_come:
        return "it has already come, so another rent would also change its rent so far"
    if term.visit is None:
        return ""
    visit = f"visit {term.visit}"
    if term.field == "due":
        due, is_past = wording.finish_text(project, owner.due or 0), Rental(project, owner).is_past_due
        return f"the due date of {visit}, {due}, is past, so its rent and any penalty so far are facts" * is_past
    if not rental.has_had(owner):
        return ""
    if term.field == "release":
        return f"{visit} has already come, so its release, {wording.start_text(project, owner.release)}, is past"
    return f"{visit} has already come, so other units would also change its rent so far"


def open_capacity(project: ProjectData, resource: Renewable) -> Term:
    """The capacity for the time that is left, of a rental that comes once."""
    rental = Rental(project, resource)
    has_begun = project.is_past(resource.release) or rental.is_committed
    first = rental.first_change if rental.first_change > project.status_period else project.status_date or 0
    return Term(resource.id, "capacity", str(project.start_time(first)) if has_begun else None)


def _refusal(project: Project, term: Term, value: Value) -> str:
    # A lapsed pin may always go, and a rent is judged together with the units.
    if term.field == "rent" or (value is None and isinstance(term.owner(project), Activity)):
        return ""
    if cause := settled(project, term):
        return cause
    if _is_of_a_rental(project, term) and project.renewable_by_id[term.owner_id or ""].visits:
        return ""  # its dates are judged together
    time = term.first_time(project) if term.since else value if term.is_time else None
    if project.status_date is None or not isinstance(time, int | date):
        return ""
    owner, old = term.owner(project), term.value(project)
    if term.field == "damages_due" and old is not None and project.finish_rank(time) >= project.finish_rank(old):
        return ""  # an extension of time is granted for days that have gone by, too
    if term.since or term.field in FIRST_DAY_FIELDS:
        text, is_past = wording.start_text(project, time), project.is_past(time)
    else:
        text, is_past = wording.finish_text(project, time), project.finish_period(time) < project.status_period
        is_past |= bool(project.calendar) and project.last_day(time) < project.first_day(project.status_date)
        if isinstance(owner, Renewable) and owner.hire:  # a booking can send it back the evening before
            is_past = Rental(project, owner).with_terms(due=time).is_past_due
    if is_past:
        return f"{text} is before the status date, {wording.start_text(project, project.status_date)}"
    period = project.start_period(time) if term.since else term.period(project, time)
    return too_soon(project, owner, period, text) if isinstance(owner, Renewable) else ""


def _rental_refusals(project: Project, old: Renewable, new: Renewable, fair: Decimal) -> Iterator[str]:
    if old.has_due and not new.has_due and Rental(project, old).has_come:
        yield "it has already come, and with no due date it would count as owned, and its rent so far would vanish"
    if not old.has_due and new.has_due and new.has_price and project.is_past(new.release):
        yield f"it would pay rent from its release, {wording.start_text(project, new.release)}, which is past"
    # Units that are added may cost more than the average, and those that go may save less.
    is_for_units = old.rent <= new.rent if fair > old.rent else fair <= new.rent <= old.rent
    if not is_for_units and (cause := settled(project, Term(old.id, "rent"))):
        yield cause
    if hire := old.hire:
        release = project.start_rank(new.release)
        if hire.earliest is not None and project.start_rank(hire.earliest) > release != project.start_rank(old.release):
            yield f"its quote has it from {wording.start_text(project, hire.earliest)} at the earliest"
        if hire.most_units is not None and new.peak_units > max(hire.most_units, old.peak_units):
            yield f"its quote is for at most {wording.units_text(hire.most_units)}"
    yield from _unit_refusals(project, old, new, fair)


def _unit_refusals(project: Project, old: Renewable, new: Renewable, fair: Decimal) -> Iterator[str]:
    if new.has_due and new.capacity > old.capacity:
        yield too_soon(project, old, Rental(project, new).arrives, "another unit")
    if new.has_due and gains_free_units(Rental(project, old), Rental(project, new)):
        if old.hire:
            yield "its quote has no price for a unit that comes later than the others; add that as a rental of its own"
        elif new.rent == old.rent == fair > 0:
            yield "no rented day is left by then, so a further unit has no price"
