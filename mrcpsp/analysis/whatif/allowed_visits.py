"""What a what-if may do to a rental that comes more than once, before the change or after it.

The two lists are compared as wholes, since a change can split, join and renumber visits.
"""

from collections import Counter
from collections.abc import Iterable, Iterator
from datetime import date
from decimal import Decimal

from mrcpsp import wording
from mrcpsp.model import Project, Renewable, Rental
from mrcpsp.model.rentals.visits import most_booked


def too_soon(project: Project, resource: Renewable, period: int, what: str) -> str:
    """Why the firm's notice rules out something in that period, or nothing."""
    rental, hire = Rental(project, resource), resource.hire
    if project.status_date is None or not (hire and hire.notice) or period >= rental.first_change:
        return ""
    notice = wording.counted(hire.notice, "working day" if project.calendar else "period")
    first = wording.start_text(project, rental.first_change)
    return f"{what} is too soon: the firm needs a notice of {notice}, so nothing can change before {first}"


def visit_refusals(project: Project, old: Renewable, new: Renewable, *, has_own_rent: bool) -> Iterator[str]:
    """With `has_own_rent`, the planner has said what the new visits cost."""
    if project.status_date is not None:
        for refusals in (_losing_the_past, _changing_what_came, _asking_too_soon):
            yield from refusals(project, Rental(project, old), Rental(project, new))
    if old.hire and new.has_due:
        yield from _against_the_quote(project, Rental(project, old), Rental(project, new))
    elif old.rent and new.has_due and not (has_own_rent or old.shared):
        most = max(visit.capacity for visit in old.each_visit)
        if any(visit.capacity > most for visit in new.each_visit):
            yield "its rent is for a visit, whatever its units, so more units have no price; give it a quote"


def _losing_the_past(project: Project, old: Rental, new: Rental) -> Iterator[str]:
    if old.resource.has_due and old.has_come and not new.resource.is_hired:
        yield "it has already come, and with no visit left its rent so far would vanish"
    if old.resource.capacity_changes and old.has_come:
        yield "it has already come, and visits would take the place of its changes of capacity"
    for visit in _only_in([visit for visit in old.visits if visit.is_past_due], new.visits):
        due = wording.finish_text(project, visit.resource.due or 0)
        yield f"the visit that was due back {wording.on(project)} {due} is past, so its rent and any penalty are facts"


def _releases_come(rental: Rental) -> dict[int, int | date]:
    """By their rank."""
    releases = (visit.release for visit in rental.resource.each_visit if rental.has_had(visit))
    return {rental.project.start_rank(release): release for release in releases}


def _changing_what_came(project: Project, old: Rental, new: Rental) -> Iterator[str]:
    here, after = old.visits, new.visits
    if not old.resource.has_due and new.resource.has_price and project.is_past(new.resource.first_release):
        yield f"it would pay rent from its release, {_day(project, new.resource.first_release)}, which is past"
    for rank, release in _releases_come(old).items() if old.resource.has_due else ():
        then, now = (
            [row for row in side if project.start_rank(row.resource.release) == rank] for side in (here, after)
        )
        if _units(then) != _units(now):
            yield f"the units that came {wording.on(project)} {_day(project, release)} are a fact; add a visit for more"
        elif old.resource.rent and len(then) != len(now):
            yield "each visit pays the whole rent, so splitting or joining those that have come would change it so far"


def _asking_too_soon(project: Project, old: Rental, new: Rental) -> Iterator[str]:
    releases, before = _releases_come(old), old.visits
    after = [visit for visit in new.visits if visit.resource.peak_units]
    for visit in _only_in(after, before):
        release, due = visit.resource.release, visit.resource.due
        if project.start_rank(release) not in releases:
            if project.is_past(release):
                yield _before_today(project, _day(project, release))
            elif _units_from(after, visit) > _units_from(before, visit):
                yield too_soon(
                    project, old.resource, visit.arrives, f"a delivery {wording.on(project)} {_day(project, release)}"
                )
        if due is not None and visit.due_by is not None and all(visit.due_by != row.due_by for row in before):
            yield too_soon(
                project,
                old.resource,
                visit.due_by,
                f"a return {wording.on(project)} {wording.finish_text(project, due)}",
            )
        if due is not None and visit.is_past_due:
            yield _before_today(project, wording.finish_text(project, due))


def _against_the_quote(project: Project, old: Rental, new: Rental) -> Iterator[str]:
    hire = old.resource.hire
    assert hire is not None
    if hire.one_visit and len(new.visits) > len(old.visits):
        yield "its quote is for one visit"
    kept = {project.start_rank(visit.release) for visit in old.resource.each_visit}
    releases = {project.start_rank(visit.release) for visit in new.resource.each_visit} - kept
    if hire.earliest is not None and any(rank < project.start_rank(hire.earliest) for rank in releases):
        yield f"its quote has it from {_day(project, hire.earliest)} at the earliest"
    if hire.most_units is not None and _most_units(new) > max(hire.most_units, _most_units(old)):
        yield f"its quote is for at most {wording.units_text(hire.most_units)}"


def _only_in(visits: Iterable[Rental], others: Iterable[Rental]) -> Iterator[Rental]:
    """Those that have no twin among the others."""
    twins = Counter(map(_terms, others))
    for visit in visits:
        twins[terms := _terms(visit)] -= 1
        if twins[terms] < 0:
            yield visit


def _terms(visit: Rental) -> tuple[object, ...]:
    project, row = visit.project, visit.resource
    return project.start_rank(row.release), None if row.due is None else project.finish_rank(row.due), row.capacity


def _units(visits: Iterable[Rental]) -> Decimal:
    return sum((visit.resource.capacity for visit in visits), Decimal(0))


def _units_from(visits: Iterable[Rental], other: Rental) -> Decimal:
    """Those that come together with the other."""
    return _units(visit for visit in visits if visit.arrives == other.arrives)


def _most_units(rental: Rental) -> Decimal:
    return most_booked(rental) if rental.resource.visits else rental.resource.peak_units


def _day(project: Project, release: int | date) -> str:
    return wording.start_text(project, release)


def _before_today(project: Project, time: str) -> str:
    return f"{time} is before the status date, {_day(project, project.status_date or 0)}"
