"""A booking whose due times allow for overruns."""

from dataclasses import replace
from typing import NamedTuple

from mrcpsp.analysis.advice.booking import Booking
from mrcpsp.analysis.risk.estimates import Distribution
from mrcpsp.analysis.risk.rentals import RentalRisk
from mrcpsp.analysis.risk.simulation import simulate
from mrcpsp.model import Project, Renewable, Result
from mrcpsp.model.changes import with_changes
from mrcpsp.model.terms import Changes, Term
from mrcpsp.solvers.settings import Stop


class BufferedBooking(NamedTuple):
    """The total costs are all under the same draws."""

    booking: Booking  # with the slack
    today: Distribution | None
    without_slack: Distribution
    with_slack: Distribution


def add_slack(project: Project, booking: Booking, stop: Stop | None = None) -> BufferedBooking | None:
    """Moves each booked due time on to where rent and mean penalty are least. None if it is stopped.

    `project` gives the spread, which may have changed since the booking was found.
    """
    schedule = booking.after.schedule
    tight = simulate(Result(with_changes(project, booking.changes), "feasible", schedule), stop=stop)
    changes = dict(booking.changes)
    for rental in (row for row in tight.resources if row.resource in booking.resources):
        changes |= _with_slack(tight.plan.project.renewable_by_id[rental.resource], rental, booking.changes)
    if changes != booking.changes:
        after = Result(with_changes(project, changes), "feasible", schedule)
        booking = replace(booking, changes=changes, after=after, status="feasible", lower_bound=None)
    slack = simulate(replace(booking.after, project=with_changes(project, changes)), stop=stop)
    today = simulate(replace(booking.before, project=project), stop=stop) if booking.before.schedule else None
    if stop and stop.is_set():
        return None
    return BufferedBooking(booking, today.total_cost if today else None, tight.total_cost, slack.total_cost)


def _with_slack(booked: Renewable, risk: RentalRisk, changes: Changes) -> Changes:
    """Written as the booking wrote that rental. A visit that is signed keeps its terms."""
    best = {
        number: option.due
        for number, visit in enumerate(risk.each_visit)
        if visit.terms and (option := visit.terms.best(only_later=True)) != visit.terms.today
    }
    listed = Term(booked.id, "visits").key
    if not (booked.visits or changes.get(listed)):
        return {Term(booked.id, "due").key: best[0]} if best else {}
    visits = booked.as_visits
    later = tuple(row.replace(due=best[at]) if at in best and not row.signed else row for at, row in enumerate(visits))
    return {} if later == visits else {listed: later}
