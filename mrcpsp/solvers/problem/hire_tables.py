"""A quote's price for each number of days, and a rental's charged time at each time, as tables."""

from collections.abc import Iterator
from decimal import Decimal
from fractions import Fraction
from itertools import pairwise

import numpy as np

from mrcpsp.model.charged_time import ChargedTime
from mrcpsp.model.hire import CENT, Hire, MonthDays
from mrcpsp.solvers.problem.instance import NEVER, Ints


def price_table(hire: Hire, days: int, step: Decimal, month_days: MonthDays, least_days: int) -> Ints:
    """`Hire.price` in those steps, for each number of days up to `days`."""
    lengths = np.arange(max(days, least_days) + 1)
    cheapest = by_rates = _by_rates(hire, lengths, step)
    months = [] if hire.per_month is None else _month_ends(month_days, int(lengths[-1]))
    for number, covered in enumerate(months):
        paid = number * int((hire.per_month or 0) / step)
        cheapest = np.minimum(cheapest, paid + by_rates[np.maximum(lengths - covered, 0)])
    for span, cents in _pro_rata(hire, lengths, months) if hire.pro_rata else ():
        cheapest[span] = np.minimum(cheapest[span], cents * int(CENT / step))
    charged = np.maximum(lengths[: days + 1], least_days)
    prices: Ints = cheapest[charged] + int(hire.per_visit / step) * (charged > 0)
    if hire.waiver:
        prices += _waivers(hire, cheapest[charged], step)
    prices += int(hire.operator_per_day / step) * charged
    return prices


def _waivers(hire: Hire, prices: Ints, step: Decimal) -> Ints:
    unit = step if CENT % step else CENT  # with such a step, no waiver needs rounding
    times, parts = (Fraction(hire.waiver) / 100 * Fraction(step) / Fraction(unit)).as_integer_ratio()
    units = -(-prices.astype(object) * times // parts)  # the product may not fit in 64 bits
    return np.asarray(units, dtype=prices.dtype) * int(unit / step)


def _by_rates(hire: Hire, lengths: Ints, step: Decimal) -> Ints:
    rates = [(rate.days, int(rate.price / step)) for rate in hire.rates]
    cheapest: Ints = np.min([NEVER * (lengths > 0), *(-(-lengths // run) * price for run, price in rates)], axis=0)
    for run, price in rates:
        by_runs = np.pad(cheapest, (0, -len(lengths) % run)).reshape(-1, run)
        paid = price * np.arange(len(by_runs))[:, None]
        cheapest = (np.minimum.accumulate(by_runs - paid) + paid).ravel()[: len(lengths)]
    return cheapest


def _month_ends(month_days: MonthDays, days: int) -> list[int]:
    """From no month to the first that covers those days."""
    ends = [0]
    while ends[-1] < days:
        ends.append(month_days(len(ends)))
    return ends


def _pro_rata(hire: Hire, lengths: Ints, months: list[int]) -> Iterator[tuple[slice, Ints]]:
    """The lengths that can be paid as a share of each rate, or of each month, and their prices in cents."""

    def shares(price: Decimal, days: Ints, of_days: int) -> Ints:
        cents, parts = (price / CENT).as_integer_ratio()
        return np.asarray(-(-cents * days // (parts * of_days)))

    shortest = min((rate.days for rate in hire.rates), default=0)
    for rate in hire.rates:
        span = slice(0 if rate.days == shortest else rate.days, None)
        yield span, shares(rate.price, lengths[span], rate.days)
    for number, (begins, ends) in enumerate(pairwise(months)):
        if hire.per_month is not None and ends > begins and (number or not hire.rates):
            span, length = slice(begins + 1, ends + 1), ends - begins
            yield span, shares(hire.per_month, number * length + lengths[span] - begins, length)


def kept_periods(time: ChargedTime, first: int, lasts: Ints) -> Ints:
    """`ChargedTime.kept` for each of some rising ticks."""
    first_charged = time.next_charged(first)
    leading = np.minimum(lasts, first_charged)
    days_off = _worked(time.usable.works(_ticks(first, leading)), leading - first)
    return days_off + overstayed_periods(time, first_charged, lasts)


def overstayed_periods(time: ChargedTime, due: int, backs: Ints) -> Ints:
    """`ChargedTime.overstayed` for each of some rising ticks."""
    ticks = _ticks(due, backs)
    is_charged = time.charged.works(ticks)
    days_off = np.cumsum(time.usable.works(ticks) & ~is_charged)
    ends_on_days_off = np.append(False, days_off > np.maximum.accumulate(days_off * is_charged))
    return np.asarray(_worked(is_charged, backs - due) + ends_on_days_off[np.maximum(backs - due, 0)])


def _ticks(first: int, lasts: Ints) -> Ints:
    return np.arange(first, max(first, lasts[-1]))


def _worked(works: np.ndarray, lengths: Ints) -> Ints:
    """How many of the first so many ticks are worked."""
    return np.asarray(np.append(0, np.cumsum(works))[np.maximum(lengths, 0)])
