"""One step of the ascent: price every start, choose among them softly, and move the duals towards what is broken.

Each row has a dual of at least 0 in each bucket. A curve is a running sum of duals, so it never falls, and it is
straight within a bucket. A start costs its base, plus the heights of curves at times at fixed offsets from it.
"""

import math
from typing import NamedTuple

from mrcpsp.solvers.jit.marks import entry, inline, kernel
from mrcpsp.solvers.problem.instance import Floats, Ints

MOMENTUM, MEMORY = 0.97, 0.99  # tuned: of the slope and of its square, in Kingma and Ba's Adam
GROWTH = 0.1  # tuned: of a dual, added to its stride. One link can carry the price of the whole project
LEAST_SLOPE = 0.01  # tuned: a row that is broken by less moves more slowly
NEGLIGIBLE = 8  # a start that costs so many times the softness more than the best gets no weight


class Program(NamedTuple):
    """A choice, which is an activity or a return, takes one start of one of its options. Each `first_…` has a
    closing entry."""

    first_option: Ints  # by choice
    first_start: Ints  # by option
    first_point: Ints  # by option
    time: Ints  # by start
    offset: Ints  # by point
    first_term: Ints  # by point
    term_curve: Ints
    term_factor: Floats
    blend_curve: Ints  # a blend adds a row's duals, times some weights, to a curve
    blend_row: Ints
    blend_weights: Ints
    weights: Floats  # by kind and bucket
    row_buckets: Ints  # by row: the first in which it can be broken, and one past the last
    stride: Floats  # by row and bucket: the size of a step, in money
    softness: Floats  # by choice, in money
    bucket: Ints  # by time
    part: Floats  # by time: how far into its bucket it is


class Ascent(NamedTuple):
    base: Floats  # by start
    duals: Floats  # by row and bucket, as are the next three
    slope: Floats
    mean_slope: Floats
    mean_square: Floats
    cost: Floats  # by start
    weight: Floats  # by start
    curves: Floats  # by curve and edge of a bucket
    heights: Floats  # by edge: working memory for one point


@inline
def add_multiple(target: Floats, source: Floats, factor: float) -> None:
    for index in range(len(target)):
        target[index] += factor * source[index]


@inline
def add_product(target: Floats, source: Floats, weights: Floats) -> None:
    for index in range(len(target)):
        target[index] += weights[index] * source[index]


@inline
def time_at(program: Program, start: int, point: int) -> int:
    return int(min(max(program.time[start] + program.offset[point], 0), len(program.bucket) - 1))


@inline
def edges_around(program: Program, first: int, end: int, point: int) -> tuple[int, int]:
    return program.bucket[time_at(program, first, point)], program.bucket[time_at(program, end - 1, point)] + 2


@kernel
def draw_curves(program: Program, ascent: Ascent) -> None:
    curves = ascent.curves
    curves[:] = 0
    for blend, row in enumerate(program.blend_row):
        low, high = program.row_buckets[row, 0], program.row_buckets[row, 1]
        weights = program.weights[program.blend_weights[blend], low:high]
        add_product(curves[program.blend_curve[blend], low + 1 : high + 1], ascent.duals[row, low:high], weights)
    for curve in range(len(curves)):
        for edge in range(1, curves.shape[1]):
            curves[curve, edge] += curves[curve, edge - 1]


@inline
def add_point(program: Program, ascent: Ascent, first: int, end: int, point: int) -> None:
    heights = ascent.heights
    low, high = edges_around(program, first, end, point)
    heights[low:high] = 0
    for term in range(program.first_term[point], program.first_term[point + 1]):
        add_multiple(heights[low:high], ascent.curves[program.term_curve[term], low:high], program.term_factor[term])
    for start in range(first, end):
        time = time_at(program, start, point)
        bucket = program.bucket[time]
        ascent.cost[start] += heights[bucket] + program.part[time] * (heights[bucket + 1] - heights[bucket])


@kernel
def price_starts(program: Program, ascent: Ascent) -> None:
    for option in range(len(program.first_start) - 1):
        first, end = program.first_start[option], program.first_start[option + 1]
        for start in range(first, end):
            ascent.cost[start] = ascent.base[start]
        for point in range(program.first_point[option], program.first_point[option + 1] if first < end else 0):
            add_point(program, ascent, first, end, point)


@inline
def choose_softly(cost: Floats, weight: Floats, softness: float) -> float:
    """Spreads a weight of 1 over the cheapest starts, and returns the least cost."""
    least, total = cost[0], 0.0
    for value in cost:
        least = min(least, value)
    for start, value in enumerate(cost):
        weight[start] = math.exp((least - value) / softness) if value - least < NEGLIGIBLE * softness else 0.0
        total += weight[start]
    for start in range(len(weight)):
        weight[start] *= 1 / total
    return float(least)


@kernel
def choose(program: Program, ascent: Ascent, softness: float) -> float:
    """Returns the Lagrangian's value: the sum of each choice's least cost."""
    value = 0.0
    for choice, own in enumerate(program.softness):
        first = program.first_start[program.first_option[choice]]
        end = program.first_start[program.first_option[choice + 1]]
        value += choose_softly(ascent.cost[first:end], ascent.weight[first:end], softness * own)
    return value


@inline
def spread_point(program: Program, ascent: Ascent, first: int, end: int, point: int) -> None:
    heights = ascent.heights
    low, high = edges_around(program, first, end, point)
    heights[low:high] = 0
    for start in range(first, end):
        time = time_at(program, start, point)
        heights[program.bucket[time]] += ascent.weight[start] * (1 - program.part[time])
        heights[program.bucket[time] + 1] += ascent.weight[start] * program.part[time]
    for term in range(program.first_term[point], program.first_term[point + 1]):
        add_multiple(ascent.curves[program.term_curve[term], low:high], heights[low:high], program.term_factor[term])


@kernel
def spread_weights(program: Program, ascent: Ascent) -> None:
    """`price_starts` backwards: each curve becomes how much of each of its heights the chosen starts pay."""
    ascent.curves[:] = 0
    for option in range(len(program.first_start) - 1):
        first, end = program.first_start[option], program.first_start[option + 1]
        while first < end and ascent.weight[first] == 0:
            first += 1
        while first < end and ascent.weight[end - 1] == 0:
            end -= 1
        for point in range(program.first_point[option], program.first_point[option + 1] if first < end else 0):
            spread_point(program, ascent, first, end, point)


@kernel
def find_slopes(program: Program, ascent: Ascent) -> None:
    """`draw_curves` backwards: by how much the chosen starts break each row in each bucket."""
    curves = ascent.curves
    for curve in range(len(curves)):
        for edge in range(curves.shape[1] - 1, 1, -1):
            curves[curve, edge - 1] += curves[curve, edge]
    ascent.slope[:] = 0
    for blend, row in enumerate(program.blend_row):
        low, high = program.row_buckets[row, 0], program.row_buckets[row, 1]
        weights = program.weights[program.blend_weights[blend], low:high]
        add_product(ascent.slope[row, low:high], curves[program.blend_curve[blend], low + 1 : high + 1], weights)


@inline
def move_row(duals: Floats, slopes: Floats, means: Floats, squares: Floats, strides: Floats, pace: float) -> None:
    """A dual that rests at 0 keeps no memory of its slack, which would slow it once its row is broken."""
    for bucket in range(len(duals)):
        slope = slopes[bucket]
        counted = slope if duals[bucket] > 0 or slope > 0 else 0.0
        means[bucket] = MOMENTUM * means[bucket] + (1 - MOMENTUM) * slope
        squares[bucket] = MEMORY * squares[bucket] + (1 - MEMORY) * counted * counted
        stride = strides[bucket] + GROWTH * duals[bucket]
        step = pace * stride * means[bucket] / (math.sqrt(squares[bucket]) + LEAST_SLOPE)
        duals[bucket] = max(duals[bucket] + step, 0.0)


@kernel
def move_duals(program: Program, ascent: Ascent, pace: float) -> None:
    for row in range(len(ascent.duals)):
        low, high = program.row_buckets[row, 0], program.row_buckets[row, 1]
        duals, slopes = ascent.duals[row, low:high], ascent.slope[row, low:high]
        means, squares = ascent.mean_slope[row, low:high], ascent.mean_square[row, low:high]
        move_row(duals, slopes, means, squares, program.stride[row, low:high], pace)


@entry
def ascend(program: Program, ascent: Ascent, pace: float, softness: float) -> float:
    """Returns the Lagrangian's value before the step."""
    draw_curves(program, ascent)
    price_starts(program, ascent)
    value = choose(program, ascent, softness)
    spread_weights(program, ascent)
    find_slopes(program, ascent)
    move_duals(program, ascent, pace)
    return value
