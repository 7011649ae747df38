"""An instance whose plans also pay for the cheapest booking that covers them."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import cached_property
from typing import NamedTuple, Self

import numpy as np

from mrcpsp.solvers.booking.cover import Rehire
from mrcpsp.solvers.problem.instance import Instance, Ints, Plan
from mrcpsp.solvers.problem.visits import Visits


class Kept(NamedTuple):
    """Today's terms of a rental that comes once. They are open to a plan that keeps to that release and size."""

    release: int
    size: int
    price: Ints  # by its last use: the rent, and what it costs late


class KeptVisits(NamedTuple):
    """Today's terms, where they or the booking have visits."""

    rent: int
    visits: Visits


class Tariff(NamedTuple):
    """A rental's rent is the `factor` of its size times the `price` of its days. Neither ever falls.

    A size is a number of units that can be booked. Size 0 is for a plan whose open work does without the rental.
    """

    is_on_site: bool  # then `opens` is the same at all times, and so is `factor` for both its sizes
    room: Ints  # by size, in the units of the instance's demands
    factor: Ints  # by size
    price: Ints  # by days
    opens: Ints  # by time: the clock of the charged days, if its first use starts then
    closes: Ints  # by time: that clock, if its last use finishes then
    usable: Ints | None  # by time, where its work can run on days off: the periods in which it can
    rehire: Rehire | None = None  # where it may come again, this sets its rent
    piece_factor: int = 0  # and a piece costs this times the `price` of its days
    least_share: float = 1  # of its rent, which today's terms cost. Below 1, a plan may keep those, as one of:
    kept: Kept | None = None
    kept_visits: KeptVisits | None = None

    @property
    def ceiling(self) -> int:
        once = int(self.factor[-1]) * int(self.price[-1])
        return once if self.rehire is None else self.rehire.factor * self.rehire.ceiling(len(self.closes) - 1)

    def charged(self, first: int, last: int) -> Ints:
        """The periods of the cheapest hire that covers that use. Within one run of days off, it is just those used."""
        periods: Ints = self.closes[last] - self.opens[first]
        return periods if self.usable is None else np.minimum(periods, self.usable[last] - self.usable[first])

    @property
    def mean_price(self) -> float:
        """Of a day, in a long hire."""
        return float(self.price[-1] / max(len(self.price) - 1, 1))


@dataclass(frozen=True, eq=False)
class BookingInstance(Instance):
    """Each tariff's number is also that of a resource, and of a charge that costs nothing but marks its last use.

    The traits are those of the other costs. A rent is never negative, so a bound on those is a bound on the whole.
    """

    tariffs: tuple[Tariff, ...]

    @cached_property
    def day_cost(self) -> float:
        rents = (tariff.factor[-1] * tariff.mean_price for tariff in self.tariffs)
        return float(self.period_cost.sum() * self.periods_per_day + sum(rents))

    @cached_property
    def ceiling(self) -> int:
        return super().ceiling + sum(tariff.ceiling for tariff in self.tariffs)

    @property
    def has_visits(self) -> bool:
        """Whether any rental, booked or not, may come more than once."""
        return bool(self.visits) or any(tariff.rehire or tariff.kept_visits for tariff in self.tariffs)

    def with_one_visit_each(self) -> "BookingInstance":
        """It has the same plans, but for their cost."""
        return replace(self, tariffs=tuple(row._replace(rehire=None, kept_visits=None) for row in self.tariffs))

    def with_modes(self, kept: Ints) -> Self:
        def with_those(today: KeptVisits | None) -> KeptVisits | None:
            return today and today._replace(visits=today.visits.with_modes(kept))

        tariffs = tuple(row._replace(kept_visits=with_those(row.kept_visits)) for row in self.tariffs)
        return replace(super().with_modes(kept), tariffs=tariffs)

    def days(self, periods: Ints) -> Ints:
        """Those that are begun."""
        days: Ints = np.maximum(-(-periods // self.periods_per_day), 0)
        return days

    def terms(self, plan: Plan) -> tuple[Ints, Ints]:
        """By tariff: the least size that the plan needs, and the start of its first use, or else 0."""
        (modes, rentals), count = self.uses, len(self.tariffs)
        is_planned = (plan.modes[self.owner[modes]] == modes) & (rentals < count)
        modes, rentals = modes[is_planned], rentals[is_planned]
        units, starts, finishes = self.demand[modes, rentals], plan.starts[self.owner[modes]], self.finishes(plan)
        # A rental at a time, which ends with no units in use. At one time, the finishes come first.
        order = np.lexsort((np.concatenate([finishes[self.owner[modes]], starts]), np.tile(rentals, 2)))
        peaks, firsts = np.zeros(count, dtype=np.int64), np.full(count, self.horizon)
        np.maximum.at(peaks, np.tile(rentals, 2)[order], np.concatenate([-units, units])[order].cumsum())
        np.minimum.at(firsts, rentals, starts)
        sizes = [np.searchsorted(tariff.room, peak) for tariff, peak in zip(self.tariffs, peaks, strict=True)]
        return np.array(sizes), firsts * (peaks > 0)

    def rents(self, plan: Plan) -> Ints:
        terms = zip(*self.terms(plan), self.returns(plan), strict=False)
        return np.array([min(self._choices(plan, number, *row)) for number, row in enumerate(terms)])

    def is_kept(self, plan: Plan, number: int) -> bool:
        """Whether today's terms are cheaper for it than a booking."""
        sizes, firsts = self.terms(plan)
        booked, *kept = self._choices(plan, number, sizes[number], firsts[number], self.returns(plan)[number])
        return min(kept, default=booked) < booked

    def _choices(self, plan: Plan, number: int, size: int, first: int, last: int) -> Iterator[int]:
        """Its booking's rent and, if they may be cheaper, the cost of today's terms."""
        tariff = self.tariffs[number]
        if rehire := tariff.rehire:
            booked = rehire.cost_of(rehire.need(self.demand[plan.modes, number], plan.starts, self.finishes(plan)))
        else:
            booked = int(tariff.factor[size] * tariff.price[self.days(tariff.charged(first, last))])
        yield booked
        if (kept := tariff.kept) and size <= kept.size and (not size or first >= kept.release):
            yield int(kept.price[last])
        if (today := tariff.kept_visits) and today.rent < booked:
            use = today.visits.use(*plan, self.finishes(plan))
            yield today.rent + today.visits.late_cost(use) if today.visits.fits(use) else booked

    def cost_of(self, plan: Plan) -> int:
        return super().cost_of(plan) + int(self.rents(plan).sum())
