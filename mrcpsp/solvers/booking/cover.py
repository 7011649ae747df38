"""The cheapest hires for a given use of a rental, exactly.

A hire carries one piece from its first period to its last, and an idle piece flows back for nothing, so they are a
least-cost flow. Two hires that meet never cost less than one, unless days that are charged lie between two periods.
So only those times, and the ones at which the use changes, are nodes.
"""

from collections.abc import Callable
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from mrcpsp.model import WrongResultError
from mrcpsp.model.rehiring import Hired
from mrcpsp.solvers.problem.instance import Ints, Room
from mrcpsp.solvers.problem.visits import use_steps

LARGEST_COST = 2**61  # OR-Tools multiplies a price by about the number of nodes

Prices = Callable[[Ints, Ints], Ints]  # of one piece, by first and last time


class HeldPieces(NamedTuple):
    """Those of a visit that keeps its release. Each goes back on its own."""

    arrives: int
    least: int
    pieces: int
    price: Ints  # of one, by its last time from `least` on

    def price_at(self, lasts: Ints | int) -> Ints:
        return self.price.take(np.subtract(lasts, self.least), mode="clip")


@dataclass(frozen=True, eq=False)
class Rehire:
    """Times before 0 are past. Use is counted in parts, of which so many make a piece."""

    shared: bool  # then each user takes one part, and a piece has enough for all
    parts: int
    parts_of_demand: int  # in one step of the instance's demands
    facts: Room
    most: int  # pieces on site
    earliest: int  # for a new hire
    held: tuple[HeldPieces, ...]
    fixed_rent: int  # of the held visits whose terms stand
    prices: Prices
    breaks: Ints  # the times at which charged days pass between two periods, such as a weekend
    factor: int = 1  # the instance's costs in one step of those prices

    def in_parts(self, demand: Ints) -> Ints:
        return np.minimum(demand, 1) if self.shared else demand * self.parts_of_demand

    def need(self, demand: Ints, starts: Ints, finishes: Ints) -> Room:
        """In pieces."""
        steps = use_steps(self.in_parts(demand), starts, finishes, self.facts)
        return [(time, -(-parts // self.parts)) for time, parts in steps]

    def cost_of(self, need: Room) -> int:
        return self.factor * (self.fixed_rent + cheapest_hires(self, need)[0])

    def ceiling(self, horizon: int) -> int:
        """In prices. New hires may have to leave for each visit that is held."""
        whole = int(self.prices(np.array([0]), np.array([horizon]))[0, 0])
        most = (self.most + sum(row.pieces for row in self.held)) * (len(self.held) + 1)
        return self.fixed_rent + most * whole + sum(row.pieces * int(row.price[-1]) for row in self.held)

    def bound_to_be_there(self, times: Ints) -> Ints:
        return sum((row.pieces * ((row.arrives <= times) & (times < row.least)) for row in self.held), 0 * times)

    def most_at(self, times: Ints) -> Ints:
        """Until a new hire can come, all that is held may be needed."""
        held = sum(row.pieces for row in self.held)
        return np.where(times < self.earliest, held, np.maximum(self.bound_to_be_there(times), self.most))


class _Arcs(NamedTuple):
    tails: Ints
    heads: Ints
    capacities: Ints
    prices: Ints


def cheapest_hires(rehire: Rehire, need: Room) -> tuple[int, list[Hired]]:
    """And their price. Among equally cheap ones, they are the fewest."""
    held, (changes, levels) = rehire.held, np.array(need, dtype=np.int64).T
    own = [time for row in held for time in (row.arrives, row.least)] + [rehire.earliest] * bool(held)
    own += rehire.breaks[np.append(0, levels)[np.searchsorted(changes, rehire.breaks, "right")] > 0].tolist()
    times = np.unique(np.concatenate([changes, np.array(own, dtype=np.int64)]))
    needed = np.append(0, levels)[np.searchsorted(changes, times, "right")]
    supplies, is_own = np.diff(needed, prepend=0), np.isin(times, own)
    is_in_use = times <= times[supplies < 0].max(initial=times[0])
    is_open, is_last = is_in_use & (times >= rehire.earliest), is_in_use & ((supplies < 0) | is_own)
    firsts, lasts = np.flatnonzero(is_open & ((supplies > 0) | is_own)), np.flatnonzero(is_open & is_last)

    rows, columns = np.nonzero(firsts[:, None] < lasts)
    prices = rehire.prices(times[firsts], times[lasts])[rows, columns] if len(rows) else rows
    arcs = [_Arcs(firsts[rows], lasts[columns], np.full(len(rows), needed.max()), prices)]
    for number, row in enumerate(held):
        ends = np.flatnonzero((times == row.least) | (is_last & (times > row.least)))
        arcs.append(_Arcs(0 * ends + len(times) + number, ends, 0 * ends + row.pieces, row.price_at(times[ends])))
        supplies[np.searchsorted(times, row.arrives)] -= row.pieces
    idle, steps = np.maximum(rehire.most_at(times) - needed, 0)[:-1], np.arange(len(times) - 1)
    hires = _Arcs(*map(np.concatenate, zip(*arcs, strict=True)))
    flows = _least_cost_flow(
        hires, _Arcs(steps + 1, steps, idle, 0 * steps), [*supplies, *(row.pieces for row in held)]
    )

    def hired(arc: int) -> Hired:
        number = int(hires.tails[arc]) - len(times)
        first = held[number].arrives if number >= 0 else int(times[hires.tails[arc]])
        return Hired(first, int(times[hires.heads[arc]]), int(flows[arc]), number if number >= 0 else None)

    return int(flows @ hires.prices), list(map(hired, np.flatnonzero(flows).tolist()))


def _least_cost_flow(hires: _Arcs, idle: _Arcs, supplies: list[int]) -> Ints:
    """By hire."""
    from ortools.graph.python import min_cost_flow  # type: ignore[import-untyped]  # no other search needs it

    weight = sum(supply for supply in supplies if supply > 0) + 1  # above the number of hires, which breaks ties
    can_break_ties = int(hires.prices.max(initial=0)) * weight * weight * len(supplies) < LARGEST_COST
    flow = min_cost_flow.SimpleMinCostFlow()
    numbers = flow.add_arcs_with_capacity_and_unit_cost(
        *hires._replace(prices=hires.prices * weight + 1 if can_break_ties else hires.prices)
    )
    flow.add_arcs_with_capacity_and_unit_cost(*idle)
    flow.set_nodes_supplies(np.arange(len(supplies)), np.array(supplies, dtype=np.int64))
    if (status := flow.solve()) != flow.OPTIMAL:
        raise WrongResultError(f"no hires cover a rental's use: {status}")
    return np.asarray(flow.flows(numbers), dtype=np.int64)
