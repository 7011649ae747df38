"""A rental without the days before a plan first needs it and after it last does."""

from datetime import date

from mrcpsp.analysis import rules
from mrcpsp.analysis.advice.best_dates import DueDays
from mrcpsp.analysis.playout.timetable import Timetable, window_of
from mrcpsp.model import Rental
from mrcpsp.model.terms import Changes, Term

_Ends = dict[str, int | date]  # by field


def without_idle_ends(timetable: Timetable, rental: Rental) -> Changes:
    """Nothing if there are none, or if a hire would cost as much without them."""
    project, resource, release, due = (
        rental.project,
        rental.resource,
        Term(rental.id, "release"),
        Term(rental.id, "due"),
    )
    opens, closes = (term.period(project, term.value(project)) for term in (release, due))
    if closes <= opens or not rules.IDLE_ENDS.applies(timetable.traits):
        return {}
    window, is_here = (
        window_of(project, tuple(timetable.slots.values()), resource.id),
        rental.is_committed,
    )
    if resource.hire and resource.hire.minimum and not (window or is_here or resource.capacity_changes):
        return {Term(resource.id, "capacity").key: 0} if resource.capacity else {}  # no dates escape the minimum
    soonest = opens if project.status_date is None else max(opens, project.first_due, rental.first_change)
    first, returned = window or (soonest, soonest)
    returned = max(returned, soonest)
    if first >= closes:  # first needed after it is due back: that calls for a later due date, not a shorter rental
        return {}
    write = Term.day if window and project.calendar else Term.time  # a day that is begun is kept whole
    taken, back = write(release, project, first), write(due, project, returned)
    ends: _Ends = {}
    if not is_here and rental.start_position(taken) > rental.start_position(release.value(project)):
        ends["release"] = taken
    if returned <= closes and rental.finish_position(back) < rental.finish_position(due.value(project)):
        ends["due"] = back
    return {Term(rental.id, field).key: time for field, time in _worth_cutting(rental, ends).items()}


def _worth_cutting(rental: Rental, ends: _Ends) -> _Ends:
    """A hire keeps the days that its price covers anyway."""
    shorter, hire = rental.with_terms(**ends), rental.resource.hire
    if shorter.rent == rental.rent if hire else shorter.days == rental.days:
        return {}
    if not (hire and "due" in ends and shorter.days):
        return ends
    days = DueDays(shorter)
    needed = days.covering(ends["due"])
    paid_for = days.last_at_same_rent(needed)
    if paid_for >= days.covering(days.term.value(rental.project)):
        return {field: time for field, time in ends.items() if field != "due"}
    return ends | {"due": days.time(paid_for)} if paid_for > needed else ends
