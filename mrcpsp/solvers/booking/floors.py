"""The least that a rental can cost for its work and for its span, both in the time of the `SteadyView`."""

from typing import NamedTuple

import numpy as np

from mrcpsp.solvers.booking.instance import BookingInstance, Tariff
from mrcpsp.solvers.bounds.steady_view import SteadyView
from mrcpsp.solvers.problem.calendars import readings_at, times_leaving, times_reaching
from mrcpsp.solvers.problem.instance import Floats, Ints

EXACT_SPANS = 256  # a longer span is charged at least as much as the parts of this length that it falls into


class Floor(NamedTuple):
    """A span runs from the first use, or from time 0 for a rental that is on site, to the last use."""

    tariff: Tariff
    work: Ints  # by mode
    price: Ints  # by span: the least, wherever it lies
    least_mean: Floats  # from a span of 1 on: the least price of a period, in spans up to that one
    earliest: int  # no span begins sooner
    least_size: int
    worked: Ints  # by time: its reading in the time of the view

    def rate(self, finish: int) -> float:
        """The least rent for a unit of work, in a plan that ends by then."""
        tariff, longest, size = self.tariff, finish - self.earliest, max(self.least_size, 1)
        if longest <= 0 or size == len(tariff.room):
            return 0
        factor = (
            tariff.piece_factor / self._room_of_piece
            if tariff.rehire
            else (tariff.factor[size:] / tariff.room[size:]).min()
        )
        return float(tariff.least_share * factor * self.least_mean[longest - 1])

    def base(self, rate: float, finish: int) -> float:
        """The least that its rent is above that rate for all its work: held pieces have prices of their own."""
        rehire, least = self.tariff.rehire, 0.0
        if rehire is None:
            return 0
        share, times = self.tariff.least_share * rehire.factor, np.arange(len(self.worked))
        for row in rehire.held:
            first, soonest = (self.worked[np.clip(time, 0, times[-1])] for time in (row.arrives, row.least))
            worth = rate * self._room_of_piece * (np.clip(self.worked, soonest, max(finish, soonest)) - first)
            lasts = np.append(row.least, times[1:])  # it may have gone back before time 0
            least += row.pieces * float((share * row.price_at(lasts) - worth).min())
        return least + share * rehire.fixed_rent

    @property
    def _room_of_piece(self) -> float:
        rehire = self.tariff.rehire
        assert rehire is not None
        return float(max(self.tariff.room[-1], 1)) if rehire.shared else rehire.parts / rehire.parts_of_demand


def floors_of(instance: BookingInstance, view: SteadyView) -> list[Floor]:
    floors, prices, worked = [], {}, np.arange(instance.horizon + 1)
    if instance.pauses:
        worked = readings_at(instance.calendars, instance.main_calendar, worked)
    for number, tariff in enumerate(instance.tariffs):
        work = view.instance.demand[:, number] * view.instance.duration
        earliest = 0 if tariff.is_on_site else int(view.windows.earliest[work > 0].min(initial=view.instance.horizon))
        size = np.searchsorted(tariff.room[:-1], instance.least(instance.demand[:, number]).max())
        tables = id(tariff.price), id(tariff.opens), id(tariff.closes)  # rentals share them
        if tables not in prices:
            price = tariff.price[instance.days(_least_charged(instance, tariff, view.instance.horizon))]
            prices[tables] = price, np.minimum.accumulate(price[1:] / np.arange(1, len(price)))
        floors.append(Floor(tariff, work, *prices[tables], earliest, int(size), worked))
    return floors


def least_cost(instance: BookingInstance, floors: list[Floor]) -> int:
    """Of the modes and the rents together."""
    rates = [floor.rate(len(floor.price) - 1) for floor in floors]
    by_mode = instance.cost + sum(rate * floor.work for rate, floor in zip(rates, floors, strict=True))
    bases = [floor.base(rate, len(floor.price) - 1) for rate, floor in zip(rates, floors, strict=True)]
    least = instance.least(by_mode).sum() + sum(bases)
    return max(int(least - 1e-9 * (least + 2 * sum(map(abs, bases)))), 0)  # less than rounding can have added


def _least_charged(instance: BookingInstance, tariff: Tariff, longest: int) -> Ints:
    """By span, the periods that are charged."""
    spans = begins = ends = np.arange(longest + 1)
    if instance.pauses:
        times = (times(instance.calendars, instance.main_calendar, spans) for times in (times_leaving, times_reaching))
        begins, ends = (time.clip(0, instance.horizon) for time in times)
    # With days off at its ends, the parts of a span would add up to more than the whole. So only the last end counts.
    opens, closes = (tariff.opens if tariff.usable is None else tariff.closes)[begins], tariff.closes[ends]
    if tariff.is_on_site:
        return np.asarray(closes - opens)
    if (np.diff(opens) == 1).all() and (closes[1:] == opens[1:]).all():
        return spans
    part = max(min(longest, EXACT_SPANS), 1)
    least = np.array([0, *((closes[span:] - opens[:-span]).min() for span in range(1, min(longest, part) + 1))])
    return np.asarray(spans // part * least[-1] + least[spans % part])
