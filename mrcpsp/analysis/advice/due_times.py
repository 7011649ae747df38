"""Moves each due time of a rental to where its rent and its mean penalty are least."""

from collections import defaultdict
from datetime import date, timedelta
from decimal import Decimal

from mrcpsp.analysis.advice.forecasts import Forecast
from mrcpsp.analysis.advice.hire_steps import today_of
from mrcpsp.analysis.risk.rentals import DueCost, DueTerms
from mrcpsp.model import Project, Renewable, Visit
from mrcpsp.model.parts import ONE_VISIT_FIELDS

STILL_OF_USE = 0.005  # slack that so many of the runs outlast is not given back early
DAYS_TO_NEXT_ADVICE, PERIODS_TO_NEXT_ADVICE = 7, 5


def with_best_dues(forecast: Forecast, today: Renewable) -> tuple[Renewable, float]:
    """The forecast's terms for that rental with other due times, and about what those save on average."""
    project = forecast.plan.project
    terms, risk = project.renewable_by_id[today.id], forecast.costs.risk_of(forecast.outcomes[today.id])
    visits, saving = list(terms.as_visits), 0.0
    for number, (visit, own) in enumerate(zip(terms.each_visit, risk.each_visit, strict=True)):
        if own.terms and own.terms.returns.times:
            best = min(own.terms.today, own.terms.best(only_later=visit.signed), key=lambda option: option.cost)
            best = _as_booked_for_now(project, own.terms, best, today) or best
            visits[number], saving = visits[number].unchecked(due=best.due), saving + own.terms.today.cost - best.cost
    return (terms, 0.0) if tuple(visits) == terms.as_visits else (with_visits(project, terms, visits), saving)


def _as_booked_for_now(project: Project, terms: DueTerms, best: DueCost, today: Renewable) -> DueCost | None:
    """On a job under way, slack that may yet be needed stays until the last week in which it can be given back."""
    rental, now = terms.returns.rental, today_of(project)
    next_advice = now + timedelta(DAYS_TO_NEXT_ADVICE) if isinstance(now, date) else now + PERIODS_TO_NEXT_ADVICE
    if project.status_date is None or rental.with_terms(due=best.due).give_notice_by < next_advice:  # type: ignore[operator]
        return None
    same = (visit for visit in today.as_visits if project.start_period(visit.release) == rental.arrives)
    later = [option for visit in same if (option := terms.returns.option(visit.due)).position >= best.position]
    nearest = min(later, key=lambda option: option.position, default=None)
    return nearest if nearest and nearest.chance_late > STILL_OF_USE else None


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
