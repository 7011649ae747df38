"""The ways to hire for one schedule that are worth a forecast."""

from collections.abc import Iterable, Iterator

from mrcpsp.analysis.advice.weighing.due_times import with_visits
from mrcpsp.analysis.advice.weighing.forecasts import Draft, Forecast
from mrcpsp.analysis.advice.weighing.hire_scope import HireScope
from mrcpsp.analysis.advice.weighing.likely_visits import LikelyVisits
from mrcpsp.model import Project, Renewable, Rental, Schedule
from mrcpsp.model.booking import Bookable, booked, fitting_todays_terms
from mrcpsp.model.terms import Term
from mrcpsp.solvers.booking.run import cheapest_terms

VISITS_AT_THE_PEAK = (3, 1)  # among which a rental's units are taken to be split, to share out its penalty
MOST_VISITS_NUDGED = 6  # of one rental, from the first that can still change


def cheapest_as_planned(scope: HireScope, schedule: Schedule) -> Draft:
    terms = cheapest_terms(scope.project, scope.bookables, schedule)
    return Draft(scope.project.renewables, schedule).with_rentals(scope.tidied(terms))


def one_visit_each(scope: HireScope, schedule: Schedule) -> Draft:
    """As far as that can be. It is the quickest to forecast."""
    once = _fitting(scope, booked(scope.project, scope.one_visit, schedule), schedule)
    others = [row for row in scope.bookables if row.today.id not in {terms.id for terms in once}]
    rest = scope.tidied(cheapest_terms(scope.project, others, schedule)) if others else []
    return Draft(scope.project.renewables, schedule).with_rentals([*once, *rest])


def other_choices(scope: HireScope, first: Forecast) -> Iterator[Draft]:
    """Today's terms, the visits that are likely to be cheapest, and those that are as planned."""
    draft, schedule = first.draft, first.draft.schedule
    yield draft.with_rentals(_fitting(scope, (row for row in scope.project.renewables if row.has_due), schedule))
    if len(first.totals) == 1:
        return
    likely, rows = LikelyVisits(scope.project, first), [row.rehiring for row in scope.bookables if row.rehiring]
    peaks = {key: max((units for _, units in use), default=0) for key, use in first.policy.timetable.steps.items()}
    most = [1.0 if row.rental.resource.shared else float(peaks[row.rental.id]) for row in rows]
    for units in dict.fromkeys(tuple(max(1.0, peak / count) for peak in most) for count in VISITS_AT_THE_PEAK):
        yield draft.with_rentals(_fitting(scope, filter(None, map(likely.of, rows, units)), schedule))
    yield cheapest_as_planned(scope, schedule)


def _fitting(scope: HireScope, rentals: Iterable[Renewable], schedule: Schedule) -> list[Renewable]:
    rows = scope.tidied(list(rentals))
    project = scope.project.unchecked(renewables=Draft(scope.project.renewables, schedule).with_rentals(rows).rentals)
    fitting = fitting_todays_terms(project, schedule)
    return [row for row in rows if row.id in fitting]


def nudged(project: Project, row: Bookable, terms: Renewable, with_spares: bool) -> Iterator[Renewable]:
    """With a day or a unit more or less on one visit. That can spare work a wait in some runs, if not in the plan."""
    rental, visits = Rental(project, terms), list(terms.as_visits)
    soonest = rental.first_release
    can_change = (
        row.arrives >= soonest and not (row.resource.signed or rental.has_had(row.resource)) for row in rental.visits
    )
    numbers = [] if row.is_on_site or not visits else [number for number, can in enumerate(can_change) if can]
    for number in numbers[:MOST_VISITS_NUDGED]:
        visit, release = visits[number], Term(terms.id, "release")
        times = (release.days_on(project, visit.release, days) for days in (-1, 1))
        others = [visit.unchecked(release=time) for time in times if project.start_period(time) >= soonest]
        if terms.hire and not (terms.shared or terms.capacity_changes) and terms.has_limit:
            others += [visit.unchecked(units=visit.units + more) for more in ((1, -1) if with_spares else (-1,))]
        for other in others:
            if other.units > 0 and project.start_rank(other.release) < project.finish_rank(other.due):
                yield with_visits(project, terms, [*visits[:number], other, *visits[number + 1 :]])
