"""Turns a project, and what may be booked in it, into a `BookingInstance`."""

from collections.abc import Sequence
from dataclasses import fields, replace
from decimal import Decimal
from functools import cache

import numpy as np

from mrcpsp.model import Project, ProjectError, limits
from mrcpsp.model.booking import Bookable, opened
from mrcpsp.model.costs import charged_finish, charged_start, days_begun
from mrcpsp.model.faults import quoted
from mrcpsp.model.hire import Hire
from mrcpsp.model.traits import traits_of
from mrcpsp.model.values import ZERO
from mrcpsp.solvers.booking.horizon import waiting_horizon
from mrcpsp.solvers.booking.instance import BookingInstance, Tariff
from mrcpsp.solvers.problem.encoding import Encoding, common_step, encode, in_steps, incurred
from mrcpsp.solvers.problem.instance import Instance, Ints
from mrcpsp.solvers.problem.preprocess import useful_modes
from mrcpsp.solvers.problem.remaining import Remaining
from mrcpsp.solvers.problem.timing import charged_readings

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
        incurs=np.hstack([incurred([row.resource.id for row in bookables], pairs)[:, :-1], base.incurs]),
        rate=behind_free_charges(base.rate * finer),
        run=behind_free_charges(base.run, 1),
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
        project, times = (
            encoding.remaining.project,
            encoding.remaining.origin + np.arange(encoding.instance.horizon + 1),
        )
        self.readings = cache(lambda charged, as_starts: charged_readings(project, charged, times, as_starts))
        self.prices = cache(lambda hire, days, step: price_table(hire, days, step) if hire else np.arange(days + 1))


def _tariff(encoding: Encoding, tables: _Tables, number: int, row: Bookable) -> tuple[Tariff, Decimal]:
    """And the money that its factor times its price counts in."""
    hire, (opens, closes) = row.resource.hire, _clocks(encoding, tables, row)
    days = days_begun(encoding.remaining.project, int(closes[-1] - opens[0]))
    room, units = _sizes(encoding, number, row)
    factors = units if hire else [row.with_units(count).rent for count in units]
    factor_step, price_step = common_step(factors), Decimal(1)
    if hire:
        price_step = common_step([hire.delivery, *(rate.price for rate in hire.rates)])
        dearest = max(rate.price for rate in hire.rates) * max(days, hire.minimum) + hire.delivery
        _check_magnitude(dearest / price_step, f"resource {quoted(row.resource.id)}, hire")
    price = tables.prices(hire, days, price_step)
    tariff = Tariff(row.is_on_site, np.array(room), in_steps(factors, factor_step), price, opens, closes)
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


def _clocks(encoding: Encoding, tables: _Tables, row: Bookable) -> tuple[Ints, Ints]:
    """A tariff's `opens` and `closes`."""
    remaining, resource = encoding.remaining, row.resource
    project, closes = remaining.project, tables.readings(resource.charged, False)
    if not row.is_on_site:
        return tables.readings(resource.charged, True), closes
    closes = closes.copy()
    kept_until = max(row.paid_until, remaining.least_returns.get(resource.id, 0))
    closes[0] = paid = charged_finish(project, resource.charged, kept_until)  # it may have gone back before time 0
    return np.full_like(closes, charged_start(project, resource.charged, resource.release)), np.maximum(closes, paid)


def price_table(hire: Hire, days: int, step: Decimal) -> Ints:
    """`Hire.price` in those steps, for each number of days up to `days`."""
    lengths = np.arange(max(days, hire.minimum) + 1)
    rates = [(rate.days, int(rate.price / step)) for rate in hire.rates]
    cheapest = np.min([-(-lengths // run) * price for run, price in rates], axis=0)
    for run, price in rates:
        by_runs = np.pad(cheapest, (0, -len(lengths) % run)).reshape(-1, run)
        paid = price * np.arange(len(by_runs))[:, None]
        cheapest = (np.minimum.accumulate(by_runs - paid) + paid).ravel()[: len(lengths)]
    charged = np.maximum(lengths[: days + 1], hire.minimum)
    prices: Ints = cheapest[charged] + int(hire.delivery / step) * (charged > 0)
    return prices
