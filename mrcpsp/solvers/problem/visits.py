"""A rental's visits as the solvers see them: what it costs to keep them for the work of a plan."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import accumulate

import numpy as np
from numpy.typing import NDArray

from mrcpsp.model.capacity import steps_of, units_at
from mrcpsp.model.rentals.returns import Returns, Stay, cheapest_returns, shortfalls

Ints = NDArray[np.int64]
Steps = list[tuple[int, int]]


def use_steps(demand: Ints, starts: Ints, finishes: Ints, beside: Steps) -> Steps:
    """Of some activities, each with its demand, and of other use."""
    times, units = np.array(beside, dtype=np.int64).reshape(-1, 2).T
    using = demand > 0
    times, at = np.unique(np.concatenate([times, starts[using], finishes[using]]), return_inverse=True)
    change = np.zeros_like(times)
    np.add.at(change, at, np.concatenate([np.diff(units, prepend=0), demand[using], -demand[using]]))
    return list(zip(times.tolist(), change.cumsum().tolist(), strict=True))


@dataclass(frozen=True, eq=False)
class Visits:
    """Its units are its own, and may be finer than the instance's. Times before 0 are past."""

    key: str
    shared: bool  # then each user takes one unit, and any visit has enough for all
    stays: tuple[Stay, ...]
    demand: Ints  # by mode
    facts: Steps  # what started work uses, of the units that have come
    begins: int  # the time of the first entry of each late table: no visit is due sooner
    late_table: Callable[[int], Ints]  # for a visit: by time, the prices that keeping it so long comes to
    price: int  # in the instance's costs
    most: int  # in prices: all visits, kept to the horizon
    period_prices: tuple[float, ...]  # by visit: about what a late period comes to

    def with_modes(self, kept: Ints) -> "Visits":
        return replace(self, demand=self.demand[kept])

    def use(self, modes: Ints, starts: Ints, finishes: Ints) -> Steps:
        return use_steps(self.demand[modes], starts, finishes, self.facts)

    def fits(self, use: Steps) -> bool:
        """Whether enough units have come by each time."""
        come = list(zip((stay.arrives for stay in self.stays), accumulate(s.units for s in self.stays), strict=True))
        return all(units <= units_at(come, time) for time, units in use)

    def returns(self, use: Steps) -> Returns:
        return cheapest_returns(self.stays, shortfalls(self.stays, use), self._late_prices)

    def late_cost(self, use: Steps) -> int:
        return self.price * sum(self._late_prices(*late) for late in self.returns(use).items())

    @cached_property
    def sunk(self) -> int:
        """What the facts alone make late."""
        return self.late_cost(self.facts)

    def on_site(self, returns: Returns) -> Steps:
        spans = ((stay.arrives, returns.get(number, stay.due), stay.units) for number, stay in enumerate(self.stays))
        return [(time, int(units)) for time, units in steps_of(spans)]

    def _late_prices(self, visit: int, time: int) -> int:
        table = self.late_table(visit)
        return int(table[min(time - self.begins, len(table) - 1)])
