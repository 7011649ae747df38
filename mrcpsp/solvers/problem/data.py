"""The instance as the loops see it, and the small steps that they all use."""

from typing import NamedTuple

from mrcpsp.solvers.jit.marks import inline
from mrcpsp.solvers.problem.instance import Flags, Floats, Instance, Ints
from mrcpsp.solvers.problem.packing import pack


class ProblemData(NamedTuple):
    """Fields mean what they do in `Instance` and `Packing`."""

    size: int
    first_mode: Ints
    owner: Ints
    duration: Ints
    cost: Ints
    need: Ints
    guard: Ints
    empty: Ints
    spend: Ints
    budget: Ints
    rate: Ints
    run: Ints
    due_reading: Ints
    clock_of: Ints
    clocks: Ints
    incurs: Flags


def data_of(instance: Instance) -> ProblemData:
    packing = pack(instance)._asdict()
    shared = {name: getattr(instance, name) for name in ProblemData._fields if name not in packing}
    return ProblemData(**shared, **packing)


@inline
def late_periods(data: ProblemData, charge: int, returned: int) -> int:
    if returned <= 0:
        return 0
    reading = data.clocks[data.clock_of[charge], min(returned, data.clocks.shape[1] - 1)]
    return int(max(reading - data.due_reading[charge], 0))


@inline
def late_costs(data: ProblemData, returns: Ints) -> int:
    """The sum of `Instance.late_costs`."""
    total = 0
    for charge in range(len(data.rate)):
        late, run = late_periods(data, charge, returns[charge]), data.run[charge]
        total += data.rate[charge] * ((late + run - 1) // run if run > 1 else late)
    return int(total)


@inline
def paid_unused(data: ProblemData, returns: Ints) -> float:
    """What `late_costs` pays for the rest of each run that is begun."""
    total = 0.0
    for charge in range(len(data.rate)):
        if data.run[charge] > 1:
            total += data.rate[charge] * (
                -late_periods(data, charge, returns[charge]) % data.run[charge] / data.run[charge]
            )
    return total


@inline
def fits(data: ProblemData, free: Ints, row: int, mode: int) -> bool:
    """Whether the mode fits in one row of packed free capacity."""
    lacking = ~(free[row, 0] - data.need[mode, 0]) & data.guard[0]
    for word in range(1, len(data.guard)):
        lacking |= ~(free[row, word] - data.need[mode, word]) & data.guard[word]
    return bool(lacking == 0)


@inline
def copy_into(target: Ints | Floats, source: Ints | Floats) -> None:
    for index in range(len(source)):
        target[index] = source[index]
