"""Turns a project, and what may be booked in it, into a `BookingInstance`."""

from collections.abc import Sequence
from dataclasses import fields, replace
from decimal import Decimal
from functools import cache

import numpy as np

from mrcpsp.model import Project, ProjectError, Rental, limits
from mrcpsp.model.booking import Bookable, opened
from mrcpsp.model.charged_time import ChargedTime, days_begun
from mrcpsp.model.faults import quoted
from mrcpsp.model.traits import traits_of
from mrcpsp.model.values import ZERO
from mrcpsp.solvers.booking.horizon import waiting_horizon
from mrcpsp.solvers.booking.instance import BookingInstance, Tariff
from mrcpsp.solvers.problem.charges import charged_readings, periods_kept
from mrcpsp.solvers.problem.encoding import Encoding, encode, incurred
from mrcpsp.solvers.problem.hire_tables import overstayed_periods, price_table
from mrcpsp.solvers.problem.instance import Instance, Ints
from mrcpsp.solvers.problem.preprocess import useful_modes
from mrcpsp.solvers.problem.remaining import Remaining
from mrcpsp.solvers.problem.steps import common_step, in_steps

FINEST_SIZES = 1000  # sizes that differ by less than one part in so many are priced as the smallest: a bound stays true


def encode_booking(
    project: Project, bookables: Sequence[Bookable], keep: Sequence[tuple[str, str]] = ()
) -> Encoding | None:
    """None if some activity cannot be done under any booking. Needs open work; `keep` is that of `useful_modes`."""
    widest = opened(project, bookables)
    remaining, traits = Remaining(widest), traits_of(widest)
    # A mode that gives way to a shorter and leaner one with the same start widens no booking.
    useful, _ = useful_modes(remaining, traits, set(keep))
    if widest.lapsed or not all(useful.values()):
        return None
    horizon, is_exhaustive = waiting_horizon(widest, bookables)
    encoding = encode(remaining, useful, traits, [row.resource.id for row in bookables], max(horizon, 1))
    tables = _Tables(encoding)
    priced = [_tariff(encoding, tables, number, row) for number, row in enumerate(bookables)]
    step = common_step([encoding.cost_step, *(money for _, money in priced)])
    base, finer = encoding.instance, int(encoding.cost_step / step)
    most = sum(int(tariff.factor[-1]) * int(tariff.price[-1]) * money for tariff, money in priced)
    _check_magnitude(base.ceiling * finer + most / step, "project")
    instance = BookingInstance(
        **{field.name: getattr(base, field.name) for field in fields(Instance)},
        tariffs=tuple(tariff._replace(factor=tariff.factor * int(money / step)) for tariff, money in priced),
    )

    def behind_free_charges(by_charge: Ints, value: int = 0) -> Ints:
        return np.concatenate([np.full(len(bookables), value), by_charge])

    pairs = [(encoding.activities[owner], mode) for owner, mode in zip(base.owner, encoding.modes, strict=True)]
    instance = replace(
        instance,
        is_exhaustive=is_exhaustive,
        deadline=np.minimum(base.deadline, base.horizon),  # the tariffs end there
        cost=base.cost * finer,
        visits=tuple(replace(row, price=row.price * finer) for row in base.visits),
        incurs=np.hstack([incurred([row.resource.id for row in bookables], pairs)[:, :-1], base.incurs]),
        rate=behind_free_charges(base.rate * finer),
        run=behind_free_charges(base.run, 1),
        pace=np.append(np.ones(len(bookables)), base.pace),
        due=behind_free_charges(base.due),
        due_reading=behind_free_charges(base.due_reading),
        clock_of=behind_free_charges(base.clock_of),
    )
    return replace(encoding, instance=instance, cost_step=step)


def _check_magnitude(steps: Decimal, place: str) -> None:
    if steps >= limits.MAX_SCALED_TOTAL:
        cause = "the rents of a booking could be too large to count exactly"
        raise ProjectError.at(place, f"{cause}; use a larger unit of money or fewer decimals")


class _Tables:
    """Each is as long as the horizon, so the rentals share those that are alike."""

    def __init__(self, encoding: Encoding) -> None:
        self.project = project = encoding.remaining.project
        self.times = times = encoding.remaining.origin + np.arange(encoding.instance.horizon + 1)
        self.readings = cache(lambda charged, as_starts: charged_readings(project, charged, times, as_starts))
        self.over_days_off = cache(
            lambda time, earliest: _over_days_off(time, project.axis.ticks_of(times), earliest - times[0])
        )
        self._alike = cache(lambda hire, days, step: price_table(hire, days, step, lambda _: 0, hire.minimum))
        self._days = cache(np.arange)

    def prices(self, row: Bookable, days: int, step: Decimal) -> Ints:
        """Where the release is open, calendar months are as long as they can be: no booking is then cheaper."""
        project, rental, hire = self.project, Rental(self.project, row.resource), row.resource.hire
        if hire is None or not hire.counts_months:
            return np.asarray(self._alike(hire, days, step) if hire else self._days(days + 1))
        if row.is_on_site:
            months = cache(rental.month_days)
            return price_table(hire, days, step, months, hire.least_days(months))
        fewest, most = _month_range(rental.charged_time, project.axis.ticks_of(self.times))
        return price_table(hire, days, step, lambda count: count * most, hire.least_days(lambda count: count * fewest))


def _tariff(encoding: Encoding, tables: _Tables, number: int, row: Bookable) -> tuple[Tariff, Decimal]:
    """And the money that its factor times its price counts in."""
    hire, (opens, closes, usable) = row.resource.hire, _clocks(encoding, tables, row)
    days = days_begun(encoding.remaining.project, int(closes[-1] - opens[0]))
    room, units = _sizes(encoding, number, row)
    factors = units if hire else [row.with_units(count).rent for count in units]
    factor_step, price_step = common_step(factors), Decimal(1)
    if hire:
        price_step = common_step(hire.prices)
        dearest = max(hire.prices) * (max(days, hire.minimum) + hire.minimum_months + 1)
        _check_magnitude(dearest / price_step, f"resource {quoted(row.resource.id)}, hire")
    price = tables.prices(row, days, price_step)
    tariff = Tariff(row.is_on_site, np.array(room), in_steps(factors, factor_step), price, opens, closes, usable)
    return tariff, factor_step * price_step


def _sizes(encoding: Encoding, number: int, row: Bookable) -> tuple[list[int], list[Decimal]]:
    """By size: its room and its units."""
    demand, most = encoding.instance.demand[:, number].copy(), int(encoding.instance.capacity[number])
    room, units = [0], [row.most_units if row.is_on_site else ZERO]
    user, least = int(demand.argmax()), int(demand[demand > 0].min(initial=most))
    while room[-1] < most:
        step = encoding.modes[user].demands[row.resource.id] / int(demand[user])
        peak = max(room[-1] + 1, least)
        units.append(row.units_for(peak * step))
        room.append(most if row.keeps_units else min(most, max(int(units[-1] // step), peak + peak // FINEST_SIZES)))
    return room, units


def _clocks(encoding: Encoding, tables: _Tables, row: Bookable) -> tuple[Ints, Ints, Ints | None]:
    """A tariff's `opens`, `closes` and `usable`."""
    remaining, resource = encoding.remaining, row.resource
    rental = Rental(remaining.project, resource)
    if row.is_on_site:
        kept_until = max(row.paid_until, remaining.least_returns.get(resource.id, 0))
        times = np.maximum(tables.times, kept_until)
        times[0] = kept_until  # it may have gone back before time 0
        return np.zeros_like(times), periods_kept(rental, times), None
    if rental.has_usable_days_off:
        return tables.over_days_off(rental.charged_time, row.earliest)
    return tables.readings(resource.charged, True), tables.readings(resource.charged, False), None


def _over_days_off(time: ChargedTime, ticks: Ints, earliest: int) -> tuple[Ints, Ints, Ints]:
    """Work on days off is paid for, at either end, by those days or by one period of the working day beyond them."""
    is_charged, is_usable = time.charged.works(ticks[:-1]), time.usable.works(ticks[:-1])
    charged, usable = (np.append(0, np.cumsum(works)) for works in (is_charged, is_usable))
    next_charged = np.searchsorted(charged, charged, "right") - 1
    leading = usable[next_charged] - usable
    can_come_sooner = charged > charged[min(earliest, len(charged) - 1)]
    opens = charged - np.where(can_come_sooner, np.minimum(leading, 1), leading)
    return np.minimum.accumulate(opens[::-1])[::-1].copy(), overstayed_periods(time, int(ticks[0]), ticks), usable


def _month_range(time: ChargedTime, ticks: Ints) -> tuple[int, int]:
    """The fewest and the most days that are charged in any calendar month of a hire that begins among those ticks."""
    first, last = ticks[[0, -1]] // time.charged.per_day
    days = np.arange(first, last + (limits.MAX_MINIMUM_MONTHS + 1) * limits.LONGEST_MONTH)
    fewest = np.convolve(time.charged.lengths_of(days) > 0, np.ones(limits.SHORTEST_MONTH), "valid").min()
    most = np.convolve(time.usable.lengths_of(days) > 0, np.ones(limits.LONGEST_MONTH), "valid").max()
    return int(fewest), max(int(most), 1)
