"""Moves each due time of a rental to where its rent and its mean penalty are least."""

from collections import defaultdict
from datetime import date, timedelta
from decimal import Decimal

from mrcpsp.analysis.advice.forecasts import Forecast
from mrcpsp.analysis.risk.rentals import DueCost, DueTerms
from mrcpsp.model import Project, Renewable, Visit
from mrcpsp.model.parts import ONE_VISIT_FIELDS

STILL_OF_USE = 0.005  # slack that so many of the runs outlast is not given back early
PERIODS_IN_A_WEEK = 5  # of a project with no calendar


def with_best_dues(forecast: Forecast, today: Renewable, step_cost: float) -> tuple[Renewable, float]:
    """The forecast's terms for that rental with other due times, and about what those save on average."""
    project = forecast.plan.project
    terms, risk = project.renewable_by_id[today.id], forecast.costs.risk_of(forecast.outcomes[today.id])
    visits, saving = list(terms.as_visits), 0.0
    for number, (visit, own) in enumerate(zip(terms.each_visit, risk.each_visit, strict=True)):
        if own.terms and own.terms.returns.times:
            best = min(own.terms.today, own.terms.best(only_later=visit.signed), key=lambda option: option.cost)
            best = _as_booked(project, own.terms, best, today, step_cost) or best
            visits[number], saving = visits[number].unchecked(due=best.due), saving + own.terms.today.cost - best.cost
    return (terms, 0.0) if tuple(visits) == terms.as_visits else (with_visits(project, terms, visits), saving)


def _as_booked(project: Project, terms: DueTerms, best: DueCost, today: Renewable, step_cost: float) -> DueCost | None:
    """Today's due time for that visit, if it is about as good, or has slack that need not be given back yet."""
    rental = terms.returns.rental
    same = (visit for visit in today.as_visits if project.start_period(visit.release) == rental.arrives)
    options = (terms.returns.option(visit.due) for visit in same)
    booked = min(options, key=lambda option: abs(option.position - best.position), default=None)
    if booked is None or (booked.chance_late == 1 and booked != terms.today):
        return None
    may_be_needed = booked.position > best.position and booked.chance_late > STILL_OF_USE
    can_wait = may_be_needed and _is_after_next_advice(project, rental.with_terms(due=best.due).give_notice_by)
    return booked if can_wait or booked.cost <= best.cost + step_cost else None


def _is_after_next_advice(project: Project, day: int | date) -> bool:
    """On a job under way, which is advised on each week."""
    if project.status_date is None:
        return False
    if isinstance(day, int):
        return day >= project.status_period + PERIODS_IN_A_WEEK
    return day >= project.first_day(project.status_date) + timedelta(weeks=1)


def with_visits(project: Project, terms: Renewable, visits: list[Visit]) -> Renewable:
    """Those that come and go together become one."""
    units: defaultdict[Visit, Decimal] = defaultdict(Decimal)
    for visit in visits:
        units[visit.unchecked(units=Decimal(1))] += visit.units
    merged = [visit.unchecked(units=count) for visit, count in units.items()]
    merged.sort(key=lambda visit: (project.start_rank(visit.release), project.finish_rank(visit.due)))
    if len(merged) == 1:
        return terms.unchecked(**merged[0].as_terms | {"signed": terms.signed or merged[0].signed})
    return terms.unchecked(visits=tuple(merged), **ONE_VISIT_FIELDS)
