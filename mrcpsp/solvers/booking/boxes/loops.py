"""One step of the ascent with hires in it. A hire is a size, a first period and a last, and is paid for its room."""

import math
from typing import NamedTuple

from mrcpsp.solvers.buckets.loops import (
    NEGLIGIBLE,
    Ascent,
    Program,
    add_multiple,
    choose,
    draw_curves,
    find_slopes,
    move_duals,
    price_starts,
    spread_weights,
)
from mrcpsp.solvers.jit.marks import entry, inline, kernel
from mrcpsp.solvers.problem.instance import Floats, Ints

SIZE, FIRST, LAST = range(3)
LOW, HIGH = range(2)


class Hires(NamedTuple):
    """All by rental. Buckets are single periods, so a time is also an edge."""

    factor: Floats  # by size
    price: Floats  # by span
    supply: Floats  # by size and share
    share_curves: Ints
    end_curves: Ints  # by FIRST and LAST: the sum of the rows that keep its work within that end
    limits: Ints  # by SIZE, FIRST and LAST, and by LOW and HIGH
    weight: Floats  # by SIZE, FIRST and LAST, and by their values: of the hires that are chosen
    heights: Floats  # by size, by FIRST and LAST, and by time: what that end adds to a hire's cost
    ends: Floats  # the same: how much of the chosen hires ends there
    least: Floats  # by size and first period: the cheapest hire


@inline
def sizes_in_use(hires: Hires, rental: int) -> range:
    return range(max(hires.limits[rental, SIZE, LOW], 1), hires.limits[rental, SIZE, HIGH] + 1)


@inline
def firsts_of(hires: Hires, rental: int) -> range:
    limits = hires.limits[rental]
    return range(limits[FIRST, LOW], min(limits[FIRST, HIGH], limits[LAST, HIGH]) + 1)


@inline
def lasts_of(hires: Hires, rental: int, first: int) -> range:
    return range(max(hires.limits[rental, LAST, LOW], first), hires.limits[rental, LAST, HIGH] + 1)


@inline
def cost_of(hires: Hires, rental: int, size: int, first: int, last: int) -> float:
    rent = hires.factor[rental, size] * hires.price[rental, last - first]
    return float(rent + hires.heights[rental, size, FIRST, first] - hires.heights[rental, size, LAST, last])


@inline
def cost_unused(hires: Hires, curves: Floats, rental: int) -> float:
    """It comes at the end of time, and goes at its beginning."""
    rent = hires.factor[rental, 0] * hires.price[rental, 0]
    return float(rent + curves[hires.end_curves[rental, FIRST], curves.shape[1] - 1])


@kernel
def price_hires(hires: Hires, curves: Floats, rental: int) -> float:
    """Returns the least cost."""
    least = cost_unused(hires, curves, rental) if hires.limits[rental, SIZE, LOW] == 0 else 1e300
    for size in sizes_in_use(hires, rental):
        heights = hires.heights[rental, size]
        heights[:] = 0
        for share, curve in enumerate(hires.share_curves[rental]):
            add_multiple(heights[SIZE], curves[curve], hires.supply[rental, size, share])
        for end in (FIRST, LAST):
            add_multiple(heights[end], heights[SIZE], 1.0)
            add_multiple(heights[end], curves[hires.end_curves[rental, end]], 1.0)
        for first in firsts_of(hires, rental):
            cheapest = 1e300
            for last in lasts_of(hires, rental, first):
                cheapest = min(cheapest, cost_of(hires, rental, size, first, last))
            hires.least[rental, size, first] = cheapest
            least = min(least, cheapest)
    return least


@inline
def soft_weight(excess: float, softness: float) -> float:
    return math.exp(-excess / softness) if excess < NEGLIGIBLE * softness else 0.0


@kernel
def weigh_hires(hires: Hires, curves: Floats, rental: int, least: float, softness: float) -> None:
    """The weights do not yet add up to 1."""
    weight = hires.weight[rental]
    weight[:] = 0
    if hires.limits[rental, SIZE, LOW] == 0:
        weight[SIZE, 0] = soft_weight(cost_unused(hires, curves, rental) - least, softness)
    for size in sizes_in_use(hires, rental):
        ends = hires.ends[rental, size]
        ends[:] = 0
        for first in firsts_of(hires, rental):
            if hires.least[rental, size, first] - least < NEGLIGIBLE * softness:
                for last in lasts_of(hires, rental, first):
                    own = soft_weight(cost_of(hires, rental, size, first, last) - least, softness)
                    weight[SIZE, size] += own
                    ends[FIRST, first] += own
                    ends[LAST, last] += own


@kernel
def spread_hires(hires: Hires, curves: Floats, rental: int) -> None:
    """As `spread_weights` does for the starts."""
    weight, total = hires.weight[rental], 0.0
    for own in weight[SIZE]:
        total += own
    for size in range(weight.shape[1]):
        weight[SIZE, size] /= total
    curves[hires.end_curves[rental, FIRST], curves.shape[1] - 1] += weight[SIZE, 0]
    for size in sizes_in_use(hires, rental):
        for end in range(FIRST, LAST + 1 if weight[SIZE, size] else FIRST):
            ends, factor = hires.ends[rental, size, end], (1 if end == FIRST else -1) / total
            add_multiple(weight[end, : len(ends)], ends, 1 / total)
            add_multiple(curves[hires.end_curves[rental, end]], ends, factor)
            for share, curve in enumerate(hires.share_curves[rental]):
                add_multiple(curves[curve], ends, factor * hires.supply[rental, size, share])


@entry
def ascend(program: Program, ascent: Ascent, hires: Hires, pace: float, softness: float) -> float:
    """Returns the Lagrangian's value before the step. A hire is as soft as the finish."""
    draw_curves(program, ascent)
    price_starts(program, ascent)
    value = choose(program, ascent, softness)
    for rental in range(len(hires.limits)):
        least = price_hires(hires, ascent.curves, rental)
        weigh_hires(hires, ascent.curves, rental, least, softness * program.softness[-1])
        value += least
    spread_weights(program, ascent)
    for rental in range(len(hires.limits)):
        spread_hires(hires, ascent.curves, rental)
    find_slopes(program, ascent)
    move_duals(program, ascent, pace)
    return value
