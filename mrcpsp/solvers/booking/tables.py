"""Prices by days, and the clocks that count a hire's days, for the times of one search."""

from decimal import Decimal
from functools import cache

import numpy as np

from mrcpsp.model import Project, ProjectError, Rental, limits
from mrcpsp.model.charged_time import ChargedTime, days_begun
from mrcpsp.model.faults import quoted
from mrcpsp.solvers.problem.charges import charged_readings
from mrcpsp.solvers.problem.hire_tables import overstayed_periods, price_table
from mrcpsp.solvers.problem.instance import Ints
from mrcpsp.solvers.problem.steps import common_step

Clocks = tuple[Ints, Ints, Ints | None]  # a tariff's `opens`, `closes` and `usable`


def check_magnitude(steps: Decimal, place: str) -> None:
    if steps >= limits.MAX_SCALED_TOTAL:
        cause = "the rents of a booking could be too large to count exactly"
        raise ProjectError.at(place, f"{cause}; use a larger unit of money or fewer decimals")


class Tables:
    """Each is as long as the horizon, so the rentals share those that are alike."""

    def __init__(self, project: Project, horizon: int) -> None:
        self.project = project
        self.times = times = project.status_period + np.arange(horizon + 1)
        self._readings = cache(lambda charged, as_starts: charged_readings(project, charged, times, as_starts))
        self._over_days_off = cache(
            lambda time, earliest: _over_days_off(time, project.axis.ticks_of(times), earliest - times[0])
        )
        self._alike = cache(lambda hire, days, step: price_table(hire, days, step, lambda _: 0, hire.minimum))
        self._days = cache(np.arange)

    def clocks(self, rental: Rental, earliest: int) -> Clocks:
        """For a hire that is still to come."""
        if rental.has_usable_days_off:
            return self._over_days_off(rental.charged_time, earliest)
        return self._readings(rental.resource.charged, True), self._readings(rental.resource.charged, False), None

    def prices(self, rental: Rental, periods: int, keeps_release: bool) -> tuple[Ints, Decimal]:
        """By days, for up to so many charged periods; and the money that they count in. A plain rent counts days.

        Where the release is open, calendar months are as long as they can be: no booking is then cheaper.
        """
        hire, days = rental.resource.hire, days_begun(self.project, periods)
        if hire is None:
            return self._days(days + 1), Decimal(1)
        step = common_step(hire.prices)
        dearest = sum(hire.prices, Decimal(0)) * (max(days, hire.minimum) + hire.minimum_months + 1)
        check_magnitude(dearest / step, f"resource {quoted(rental.id)}, hire")
        if not hire.counts_months:
            return self._alike(hire, days, step), step
        if keeps_release:
            months = cache(rental.month_days)
            return price_table(hire, days, step, months, hire.least_days(months)), step
        fewest, most = _month_range(rental.charged_time, self.project.axis.ticks_of(self.times))
        least_days = hire.least_days(lambda count: count * fewest)
        return price_table(hire, days, step, lambda count: count * most, least_days), step

    def days(self, periods: Ints) -> Ints:
        return np.asarray(np.maximum(-(-periods // self.project.periods_per_day), 0))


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
