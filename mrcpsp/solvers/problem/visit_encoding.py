"""Encodes the rentals that come more than once."""

from collections.abc import Iterable, Sequence
from decimal import Decimal
from functools import cache, lru_cache

import numpy as np

from mrcpsp.model import Mode, Rental, facts
from mrcpsp.model.capacity import Steps, steps_of, unit_steps, units_at
from mrcpsp.model.rentals.returns import Stay
from mrcpsp.model.rentals.visits import stays_of
from mrcpsp.model.values import ZERO
from mrcpsp.solvers.problem.charges import finish_ticks, periods_kept
from mrcpsp.solvers.problem.hire_tables import overstayed_periods, price_table
from mrcpsp.solvers.problem.instance import Ints
from mrcpsp.solvers.problem.remaining import Remaining
from mrcpsp.solvers.problem.steps import common_step, in_steps
from mrcpsp.solvers.problem.visits import Visits

KEPT_CELLS = 2_000_000  # of one rental's late tables, for memory


def late_step(rental: Rental) -> Decimal:
    """The money of which all that it can cost late is a whole multiple."""
    terms = rental.resource
    if terms.hire is None or not terms.runs_on:
        return terms.penalty or Decimal(1)
    return common_step(terms.hire.prices) * common_step(visit.capacity for visit in terms.each_visit)


def late_table(visit: Rental, times: Ints, step: Decimal) -> Ints:
    """`Rental.penalty` in those steps, for each of some rising periods."""
    project, terms, per_day = visit.project, visit.resource, visit.project.periods_per_day
    assert terms.due is not None
    due = project.finish_rank(terms.due)
    periods = (
        overstayed_periods(visit.charged_time, due, finish_ticks(project, times)) if project.calendar else times - due
    )
    days_late = -(-np.maximum(periods, 0) // per_day)
    if terms.hire is None or not terms.runs_on:
        return np.asarray(int(terms.penalty / step) * -(-days_late // terms.penalty_days))
    days, months, price_step = (
        -(-periods_kept(visit, times) // per_day),
        cache(visit.month_days),
        common_step(terms.hire.prices),
    )
    prices = price_table(terms.hire, max(int(days[-1]), visit.days), price_step, months, terms.hire.least_days(months))
    more: Ints = np.maximum(prices[days] - prices[visit.days], 0) * (days_late > 0)
    return more * int(terms.capacity * price_step / step)


def settled_use(remaining: Remaining, key: str) -> Steps:
    """By work that is finished or under way, and by the done part of what is paused."""
    project, spans = remaining.project, []
    for activity in (project.activity_by_id[started] for started in remaining.started):
        if activity.mode_in_use.uses(key):
            slot = facts.fixed_slot(project, activity)
            if slot is None:
                (rest,) = facts.open_modes(project, activity)
                slot = facts.placed_slot(project, activity, rest, remaining.origin)
                slot = slot.unchecked(finish=facts.done_until(project, slot), resumes=None)
            spans.append((slot.start, slot.finish, activity.mode_in_use.demands[key]))
    return steps_of(spans)


def demands_of(modes: Iterable[Mode], key: str) -> list[Decimal]:
    return [mode.demands[key] if mode.uses(key) else ZERO for mode in modes]


def encode_visits(remaining: Remaining, rental: Rental, modes: Sequence[Mode], horizon: int, step: Decimal) -> Visits:
    """`step` is the money in one unit of the instance's costs."""
    origin, stays, demands = remaining.origin, stays_of(rental), demands_of(modes, rental.id)
    come, used = unit_steps(rental.project, rental.resource), settled_use(remaining, rental.id)
    taken = [(time, min(units_at(used, time), units_at(come, time))) for time in sorted({*dict(used), *dict(come)})]
    if rental.resource.shared:
        stays = [stay._replace(units=Decimal(len(remaining.activities) + 1)) for stay in stays]
        demands, taken = (
            [Decimal(units > 0) for units in demands],
            [(time, Decimal(units > 0)) for time, units in taken],
        )
    unit = common_step([*demands, *(stay.units for stay in stays), *(units for _, units in taken)])
    begins, money = min(0, *(stay.due - origin for stay in stays)), late_step(rental)
    times = origin + np.arange(begins, max(horizon, remaining.least_finish - origin) + 1)
    visits = rental.visits
    most = [int(visit.penalty(int(times[-1])) / money) for visit in visits]
    return Visits(
        key=rental.id,
        shared=rental.resource.shared,
        stays=tuple(Stay(stay.arrives - origin, stay.due - origin, int(stay.units / unit)) for stay in stays),
        demand=in_steps(demands, unit),
        facts=[(time - origin, int(units / unit)) for time, units in taken],
        begins=begins,
        late_table=lru_cache(1 + KEPT_CELLS // len(times))(lambda visit: late_table(visits[visit], times, money)),
        price=int(money / step),
        most=sum(most),
        period_prices=tuple(cost / max(times[-1] - stay.due, 1) for cost, stay in zip(most, stays, strict=True)),
    )
