"""The moves of what is on hire: a lot comes, goes, slides, or gets longer or shorter."""

from mrcpsp.solvers.annealing.decode import FINISH, START
from mrcpsp.solvers.annealing.moves import ChainState, draw
from mrcpsp.solvers.jit.marks import inline, kernel
from mrcpsp.solvers.problem.data import copy_into
from mrcpsp.solvers.problem.instance import Ints
from mrcpsp.solvers.shifting.fleet import FIRST, FREE, HELD, KIND, LAST, LEAST, ONLY, RENTAL, TABLE, UNITS, Fleet


@inline
def add_units(fleet: Fleet, rental: int, first: int, last: int, units: int) -> int:
    """Or takes them, if the times are the other way round. Returns the rise in what is lacking."""
    rise, units = 0, units if first <= last else -units
    for period in range(min(first, last), max(first, last)):
        spare = fleet.spare[rental, period]
        fleet.spare[rental, period] = spare + units
        rise += min(spare, 0) - min(spare + units, 0)
    return rise


@inline
def move_units(fleet: Fleet, rental: int, old: tuple[int, int], new: tuple[int, int], units: int) -> int:
    """From one span to another. Where those overlap, only their ends are touched."""
    overlap = new[0] < old[1] and old[0] < new[1]
    rise = add_units(fleet, rental, old[1], new[1] if overlap else old[0], units)
    return rise + add_units(fleet, rental, new[0], old[0] if overlap else new[1], units)


@inline
def unit_price(fleet: Fleet, lot: Ints, first: int, last: int) -> float:
    if lot[KIND] == HELD:
        return float(fleet.held_prices[lot[TABLE], last])
    periods = max(fleet.closes[lot[RENTAL], last] - fleet.opens[lot[RENTAL], first], 0) * (first < last)
    return float(fleet.prices[lot[RENTAL], (periods + fleet.periods_per_day - 1) // fleet.periods_per_day])


@inline
def either_way(state: ChainState, distance: int) -> int:
    return distance * (2 * draw(state, 2) - 1)


@inline
def some_periods(fleet: Fleet, state: ChainState, rental: int) -> int:
    """Part of a day, a day or two, or some weeks."""
    if draw(state, 5) < 3:
        return int(fleet.run[rental] * (1 + draw(state, 1 + draw(state, 4))))
    day = fleet.periods_per_day
    return (1 + draw(state, 1 + draw(state, 2))) * (day if draw(state, 2) else 1 + draw(state, day))


@inline
def span_for_new_lot(fleet: Fleet, state: ChainState, rental: int) -> tuple[int, int]:
    """That of another lot, or one that begins or ends with some activity."""
    other = fleet.lots[draw(state, fleet.in_use[0])]
    if other[RENTAL] == rental and draw(state, 2):
        return other[FIRST], other[LAST]
    activity, length = draw(state, state.current.shape[1]), some_periods(fleet, state, rental)
    first = state.current[START, activity] if draw(state, 2) else state.current[FINISH, activity] - length
    return first, first + length


@inline
def other_span(fleet: Fleet, state: ChainState, lot: Ints) -> tuple[int, int]:
    first, last, kind = lot[FIRST], lot[LAST], draw(state, 8)
    change = either_way(state, some_periods(fleet, state, lot[RENTAL]))
    if lot[KIND] == HELD:
        return first, max(last + change, lot[LEAST])
    if kind == 0:
        return first, first
    if kind == 1:
        return span_for_new_lot(fleet, state, lot[RENTAL])
    if kind < 4:
        change = either_way(state, 1 + draw(state, 1 + draw(state, fleet.run[lot[RENTAL]])))
        return first + change, last + change
    return (first + change, last) if kind < 6 else (first, last + change)


@inline
def try_span(fleet: Fleet, lot: Ints, span: tuple[int, int], allowance: float) -> None:
    rental, units, old = lot[RENTAL], lot[UNITS], (lot[FIRST], lot[LAST])
    first = span[0] if lot[KIND] == HELD else min(max(span[0], fleet.earliest[rental]), fleet.reach)
    new = first, max(first, min(span[1], fleet.reach))
    rise = units * (unit_price(fleet, lot, new[0], new[1]) - unit_price(fleet, lot, old[0], old[1]))
    if rise + fleet.weight[rental] * move_units(fleet, rental, old, new, units) <= allowance:
        lot[FIRST], lot[LAST] = new
    else:
        move_units(fleet, rental, new, old, units)


@inline
def try_units(fleet: Fleet, lot: Ints, more: int, allowance: float) -> None:
    rental, first, last = lot[RENTAL], lot[FIRST], lot[LAST]
    rise = more * unit_price(fleet, lot, first, last) + fleet.weight[rental] * add_units(
        fleet, rental, first, last, more
    )
    if rise <= allowance and lot[UNITS] + more > 0:
        lot[UNITS] += more
    else:
        add_units(fleet, rental, first, last, -more)


@inline
def try_new_lot(fleet: Fleet, state: ChainState, allowance: float) -> None:
    rental = draw(state, len(fleet.weight))
    if fleet.lot_size[rental] and fleet.in_use[0] < len(fleet.lots):
        lot = fleet.lots[fleet.in_use[0]]
        lot[RENTAL], lot[FIRST], lot[LAST], lot[UNITS], lot[KIND] = rental, 0, 0, fleet.lot_size[rental], FREE
        try_span(fleet, lot, span_for_new_lot(fleet, state, rental), allowance)
        fleet.in_use[0] += lot[FIRST] < lot[LAST]


@kernel
def move_a_lot(fleet: Fleet, state: ChainState, allowance: float) -> None:
    if not fleet.in_use[0] or draw(state, 5) == 0:
        try_new_lot(fleet, state, allowance)
        return
    lot = fleet.lots[draw(state, fleet.in_use[0])]
    if lot[KIND] == ONLY and lot[LEAST] and draw(state, 3) == 0:
        try_units(fleet, lot, either_way(state, lot[LEAST]), allowance)
        return
    try_span(fleet, lot, other_span(fleet, state, lot), allowance)
    if lot[KIND] == FREE and lot[FIRST] == lot[LAST]:
        fleet.in_use[0] -= 1
        copy_into(lot, fleet.lots[fleet.in_use[0]])
