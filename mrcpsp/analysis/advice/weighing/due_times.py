"""Moves each due time of a rental to where its rent and its mean penalty are least."""

from collections import defaultdict
from decimal import Decimal

from mrcpsp.analysis.advice.hire_steps import hire_steps
from mrcpsp.analysis.advice.weighing.forecasts import Forecast
from mrcpsp.analysis.advice.weighing.trouble import DAYS_AHEAD, Trouble
from mrcpsp.analysis.risk.rentals import DueCost, DueTerms
from mrcpsp.model import Project, Renewable, Rental, Visit
from mrcpsp.model.parts import ONE_VISIT_FIELDS
from mrcpsp.model.rentals.paid_time import paid_until
from mrcpsp.model.visit_faults import has_no_time

STILL_OF_USE = 0.005  # slack that so many of the runs outlast is not given back early


def with_best_dues(forecast: Forecast, today: Renewable, trouble: Trouble) -> tuple[Renewable, float]:
    """The forecast's terms for that rental with other due times, and about what those save on average."""
    project = forecast.plan.project
    terms, risk = project.renewable_by_id[today.id], forecast.costs.risk_of(forecast.outcomes[today.id])
    visits, saving = list(terms.as_visits), 0.0
    for number, (visit, own) in enumerate(zip(terms.each_visit, risk.each_visit, strict=True)):
        if own.terms and own.terms.returns.times:
            best = min(own.terms.today, own.terms.best(only_later=visit.signed), key=lambda option: option.cost)
            best = _as_booked(own.terms, best, today, trouble) or best
            visits[number], saving = visits[number].unchecked(due=best.due), saving + own.terms.today.cost - best.cost
    if tuple(visits) != terms.as_visits:
        terms = with_visits(project, terms, visits)
    return _without_early_trims(terms, today, trouble), saving


def _without_early_trims(terms: Renewable, today: Renewable, trouble: Trouble) -> Renewable:
    """Units keep today's due time, where a little less can still be asked for in a later week."""
    project = trouble.project
    for step in hire_steps(project, today, terms) if project.status_date is not None else ():
        if step.old and step.new and step.kind == "off_hire" and trouble.can_wait(step) and trouble.is_fine(step):
            visits = list(terms.as_visits)
            dates = [(project.start_time(row.release), project.finish_time(row.due)) for row in visits]
            trimmed = visits.pop(dates.index(step.new))
            units = min(step.units, trimmed.units)
            both = trimmed.unchecked(units=trimmed.units - units), trimmed.unchecked(units=units, due=step.old.due)
            terms = with_visits(project, terms, [*visits, *(row for row in both if row.units)])
    return terms


def _as_booked(terms: DueTerms, best: DueCost, today: Renewable, trouble: Trouble) -> DueCost | None:
    """Today's due time for that visit, if it is about as good, or has slack that need not be given back yet."""
    project, visit = trouble.project, terms.returns.resource
    same = (row for row in today.as_visits if project.start_period(row.release) == terms.returns.rental.arrives)
    options = (terms.returns.option(row.due) for row in same if not has_no_time(project, row))
    booked = min(options, key=lambda option: abs(option.position - best.position), default=None)
    steps = hire_steps(project, visit.unchecked(due=booked.due), visit.unchecked(due=best.due)) if booked else []
    if booked is None or not steps:
        return None
    (step,) = steps
    is_slack = step.kind == "off_hire" and booked.chance_late > STILL_OF_USE
    return booked if (is_slack and trouble.can_wait(step)) or booked.cost <= best.cost + trouble.of(step) else None


def without_far_slack(forecast: Forecast, today: Renewable) -> Renewable:
    """On a job under way, a hire whose work ends far off gets no more slack than it has: that can still be added."""
    project, outcome = forecast.plan.project, forecast.outcomes[today.id]
    terms, horizon = project.renewable_by_id[today.id], project.days_from_today(DAYS_AHEAD)
    visits = list(terms.as_visits)
    if project.status_date is None or not terms.penalty or not visits:
        return terms
    for number, (visit, own) in enumerate(zip(Rental(project, terms).visits, outcome.each_visit, strict=True)):
        if own.returned is not None and own.returned > horizon:
            same = [row.due for row in today.as_visits if project.start_period(row.release) == visit.arrives]
            needed = paid_until(visit, own.returned).resource.due or 0
            enough = max([needed, *same], key=project.finish_rank)
            visits[number] = visits[number].unchecked(due=min(visits[number].due, enough, key=project.finish_rank))
    return terms if tuple(visits) == terms.as_visits else with_visits(project, terms, visits)


def with_visits(project: Project, terms: Renewable, visits: list[Visit]) -> Renewable:
    """Those that come and go together become one, where a quote prices each unit and they can still be changed."""
    units: defaultdict[Visit, Decimal] = defaultdict(Decimal)
    merged = []
    for visit in visits:
        stands = terms.signed or visit.signed or Rental(project, terms).with_terms(**visit.as_terms).is_due_for_good
        if terms.hire is None or stands:
            merged.append(visit)
        else:
            units[visit.unchecked(units=Decimal(1))] += visit.units
    merged += [visit.unchecked(units=count) for visit, count in units.items()]
    merged.sort(key=lambda visit: (project.start_rank(visit.release), project.finish_rank(visit.due)))
    if len(merged) == 1:
        return terms.unchecked(**merged[0].as_terms | {"signed": terms.signed or merged[0].signed})
    return terms.unchecked(visits=tuple(merged), **ONE_VISIT_FIELDS)
