"""Encodes what runs until a return: each rental's cost past its due time, damages, and the overhead."""

from decimal import Decimal
from functools import cache
from typing import Any, NamedTuple

import numpy as np

from mrcpsp.model import Damages, Project, Renewable, Rental
from mrcpsp.model.charged_time import charged_calendar, charged_finish, charged_start
from mrcpsp.model.charges import days_past
from mrcpsp.model.parts import Charged
from mrcpsp.model.project_data import ProjectData
from mrcpsp.model.values import ZERO
from mrcpsp.solvers.problem.hire_tables import kept_periods, overstayed_periods, price_table
from mrcpsp.solvers.problem.instance import Ints
from mrcpsp.solvers.problem.remaining import Remaining
from mrcpsp.solvers.problem.steps import common_step


class _Charge(NamedTuple):
    """Fields mean what they do in `Instance`."""

    rate: Decimal
    run: int
    clock: Ints
    due_reading: int
    pace: float = 1


class Charges(NamedTuple):
    rates: list[Decimal]
    ended_by: list[str | None]  # for each behind the rentals': its activity, or None for all work
    fields: dict[str, Any]  # the instance's others, by charge


def encode_charges(remaining: Remaining, rented: list[Renewable], horizon: int) -> Charges:
    charges = _Charges(remaining, horizon)
    rows = [(charges.running_on if row.runs_on else charges.penalty)(Rental(remaining.project, row)) for row in rented]
    project = remaining.project
    contract = (
        pair for pair in project.contract.items() if pair[0] is None or not project.activity_by_id[pair[0]].is_fixed
    )
    damages = [
        (key, row)
        for key, terms in contract
        for row in charges.damages(terms, remaining.least_finish_of(key))
        if row.rate
    ]
    rows += [*(row for _, row in damages), charges.overhead()]
    clocks = {id(clock): clock for clock in (charges.periods, *(row.clock for row in rows))}
    numbers = {key: number for number, key in enumerate(clocks)}
    due = np.array([max(np.searchsorted(row.clock, row.due_reading, "right") - 1, 0) for row in rows])
    due[-1] = min(remaining.least_finish - remaining.origin, horizon)  # an earlier finish is preferred even if free
    fields = {
        "due": due,
        "due_reading": np.array([row.due_reading for row in rows]),
        "run": np.array([row.run for row in rows]),
        "pace": np.array([row.pace for row in rows], dtype=np.float64),
        "clock_of": np.array([numbers[id(row.clock)] for row in rows]),
        "clocks": np.array(list(clocks.values())),
    }
    return Charges([row.rate for row in rows], [*(key for key, _ in damages), None], fields)


class _Charges:
    """Lateness up to a least return is sunk, so a charge counts as due when the runs paid for by then are over."""

    def __init__(self, remaining: Remaining, horizon: int) -> None:
        self._remaining, self._project, self._origin = remaining, remaining.project, remaining.origin
        self.periods = np.arange(horizon + 1)
        self._shared_clock = cache(self._new_shared_clock)

    def overhead(self) -> _Charge:
        return self._on_shared_clock(self._project.overhead, 1, "working", 0, self._remaining.least_finish)

    def penalty(self, rental: Rental) -> _Charge:
        project, terms, least_return = self._project, rental.resource, self._remaining.least_returns.get(rental.id)
        assert terms.due is not None
        if not rental.has_usable_days_off:
            due = rental.finish_position(terms.due)
            return self._on_shared_clock(terms.penalty, terms.penalty_days, terms.charged, due, least_return)
        time, due = rental.charged_time, project.finish_rank(terms.due)
        run = terms.penalty_days * project.periods_per_day
        sunk = 0 if least_return is None else time.overstayed(due, project.finish_rank(least_return))
        clock = overstayed_periods(time, due, finish_ticks(project, self._origin + self.periods))
        return _Charge(terms.penalty, run, clock, run * -(-sunk // run))

    def running_on(self, rental: Rental) -> _Charge:
        """Its clock counts money, a day's periods for each step, so that any quote fits."""
        hire, units, per_day = rental.resource.hire, rental.resource.capacity, self._project.periods_per_day
        assert hire is not None
        least_return = self._remaining.least_returns.get(rental.id)
        days = -(-periods_kept(rental, self._origin + self.periods) // per_day)
        paid_days = max(rental.days, 0 if least_return is None else rental.days_kept(least_return))
        step, months = common_step(hire.prices), cache(rental.month_days)
        prices = price_table(hire, max(int(days[-1]), paid_days + 1), step, months, hire.least_days(months))
        more = np.maximum(prices[days] - prices[paid_days], 0)
        steps = int(np.gcd.reduce(more)) or 1
        pace = (prices[-1] - prices[paid_days]) / steps / (len(prices) - 1 - paid_days)
        return _Charge(units * step * steps * bool(more[-1]), per_day, more // steps * per_day, 0, pace)

    def damages(self, terms: Damages, least: int) -> list[_Charge]:
        """A bonus is a price on every day, and lateness adds the rest of its own. Other shapes need a table."""
        project, per_day = self._project, self._project.periods_per_day
        due, days_so_far = charged_finish(project, terms.charged, terms.due), days_past(project, terms, least)
        clock = self._shared_clock(terms.charged)
        days = np.maximum(-((due - self._origin - clock) // per_day), days_so_far)
        is_capped = terms.cap is not None and terms.cap < terms.per_day * int(days[-1])
        if terms.bonus > terms.per_day or is_capped:
            return [self._by_table(terms, days, days_so_far)]
        every_day = _Charge(terms.bonus, per_day, clock, due + days_so_far * per_day - self._origin)
        return [every_day, self._on_shared_clock(terms.per_day - terms.bonus, 1, terms.charged, due, least)]

    def _by_table(self, terms: Damages, days: Ints, days_so_far: int) -> _Charge:
        """Its clock counts money, as that of a hire which runs on does."""
        per_day, step = self._project.periods_per_day, common_step([terms.per_day, terms.bonus, terms.cap or ZERO])
        days = np.append(days_so_far, days)
        late = int(terms.per_day / step) * days.clip(0)
        prices = int(terms.bonus / step) * days.clip(max=0) + late.clip(
            0, None if terms.cap is None else int(terms.cap / step)
        )
        more = prices[1:] - prices[0]
        steps = int(np.gcd.reduce(more)) or 1
        pace = float(max(terms.per_day, terms.bonus) / step / steps)
        return _Charge(step * steps * bool(more[-1]), per_day, more // steps * per_day, 0, pace)

    def _on_shared_clock(self, rate: Decimal, days: int, charged: Charged, due: int, least: int | None) -> _Charge:
        run = days * self._project.periods_per_day
        if least is not None:
            due -= run * (min(due - charged_finish(self._project, charged, least), 0) // run)
        return _Charge(rate, run, self._shared_clock(charged), due - self._origin)

    def _new_shared_clock(self, charged: Charged) -> Ints:
        clock = charged_readings(self._project, charged, self._origin + self.periods) - self._origin
        return self.periods if np.array_equal(clock, self.periods) else clock


def finish_ticks(project: ProjectData, times: Ints) -> Ints:
    return project.axis.ticks_of(times - 1) + 1


def periods_kept(rental: Rental, times: Ints) -> Ints:
    """Those that are charged from its release, to keep it up to each of some rising periods."""
    project = rental.project
    if project.calendar is None:
        return np.maximum(times - rental.arrives, 0)
    return kept_periods(rental.charged_time, project.start_rank(rental.resource.release), finish_ticks(project, times))


def charged_readings(project: Project, charged: Charged, times: Ints, as_starts: bool = False) -> Ints:
    """`charged_finish`, or `charged_start`, of each of some rising periods."""
    if project.calendar is None or (pattern := charged_calendar(project, charged).pattern) == project.axis.pattern:
        return times
    ticks = project.axis.ticks_of(times) if as_starts else finish_ticks(project, times)
    first = (charged_start if as_starts else charged_finish)(project, charged, int(times[0]))
    readings = np.cumsum(np.concatenate([[first], pattern.works(np.arange(ticks[0], ticks[-1]))]))
    return np.asarray(readings[ticks - ticks[0]], dtype=np.int64)
