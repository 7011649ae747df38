"""A lower bound from the work that each resource must do before each rental can come back.

A linear program chooses fractions of modes. Its duals price the work, which tells every method which
modes are really cheap. The bound is recomputed from those prices, so it holds whatever the LP's tolerances.
"""

import math
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from ortools.linear_solver import linear_solver_pb2 as lp
from ortools.linear_solver.python import model_builder_helper

from mrcpsp.solvers.instance import Floats, Instance, Ints
from mrcpsp.solvers.windows import Windows

MAX_ROW_ENTRIES = 400_000
ROUNDING_MARGIN = 1e-10  # of the sums involved; far above the error of double arithmetic


class Load(NamedTuple):
    """In every plan, `sum(work of the chosen modes) <= capacity * (max(return, earliest return) - begin)`."""

    rental: int
    work: Ints  # by mode
    capacity: int
    begin: int


@dataclass(frozen=True)
class WorkBound:
    bound: int
    price: Floats  # by mode: its cost and the worth of the work and budget that it takes
    share: Floats  # by mode: its fraction in the LP's answer
    binding: list[Load]

    def modes(self, instance: Instance) -> Ints:
        return instance.best_modes(-self.share)


def loads_of(instance: Instance, windows: Windows) -> list[Load]:
    """The loads that can delay a return, the heaviest first."""
    work = instance.demand * instance.duration[:, None]
    begins = np.where(work > 0, windows.earliest[:, None], instance.horizon).min(axis=0)
    ranked = []
    for rental in np.flatnonzero(instance.rate).tolist():
        inside = work * windows.precedes_return[:, rental, None]
        begin = np.minimum(begins, windows.returns[rental])
        overrun = instance.most(inside).sum(axis=0) / instance.capacity + begin - windows.returns[rental]
        for rank, resource in enumerate(np.argsort(-overrun)[: min(8, (overrun > 0).sum())]):
            load = Load(rental, inside[:, resource].copy(), int(instance.capacity[resource]), int(begin[resource]))
            ranked.append((rank, load))
    ranked.sort(key=lambda pair: pair[0])
    return [load for _, load in ranked[: max(1, MAX_ROW_ENTRIES // len(instance.duration))]]


def plain_prices(instance: Instance, loads: list[Load]) -> Floats:
    """Prices without an LP: each rental's rate is shared by its heaviest load."""
    heaviest = {load.rental: load for load in reversed(loads)}
    worth = (instance.rate[load.rental] * (load.work / load.capacity) for load in heaviest.values())
    return sum(worth, instance.cost.astype(np.float64))


def mean_slope(instance: Instance, rental: int, earliest: int) -> tuple[float, float]:
    """A line under the rental's cost from `earliest` on, as its slope and its value there.

    With days off, the cost climbs in steps, on average faster than its rate.
    """
    table = instance.late_cost_table(rental)[min(earliest, instance.horizon) :]
    slope = (table[-1] - table[0]) / max(len(table) - 1, 1)
    return float(slope), float((table - slope * np.arange(len(table))).min())


def work_bound(instance: Instance, windows: Windows, loads: list[Load], seconds: float) -> WorkBound | None:
    """None if the LP runs out of time or has no answer."""
    rows = np.array([*(load.work / load.capacity for load in loads), *instance.spend.T], dtype=np.float64)
    rows = rows.reshape(-1, len(instance.duration))
    room = np.array([*(windows.returns[load.rental] - load.begin for load in loads), *instance.budget], np.float64)
    lines = [mean_slope(instance, rental, earliest) for rental, earliest in enumerate(windows.returns.tolist())]
    unavoidable = instance.late_costs(windows.returns)
    answer = _solve(_model(instance, loads, rows, room, lines, unavoidable), seconds)
    if answer.status != lp.MPSOLVER_OPTIMAL:
        return None

    duals = np.maximum(-np.array(answer.dual_value[: len(rows)]), 0)
    rental_of = np.array([*(load.rental for load in loads), *([-1] * len(instance.budget))])
    late_cost = 0.0
    for rental, (slope, value) in enumerate(lines):
        mine = rental_of == rental
        rate, worth = instance.rate[rental], duals[mine].sum()
        if worth > max(slope, rate):
            duals[mine] *= max(slope, rate) / worth
        # A worth above the rate is paid for by mixing in the steeper line, which starts lower.
        mix = min(1, (worth - rate) / (slope - rate)) if slope > rate and worth > rate else 0
        late_cost += mix * value + (1 - mix) * unavoidable[rental]
    price = instance.cost + duals @ rows
    gross, credit = np.minimum.reduceat(price, instance.first_mode[:-1]).sum(), duals @ room
    margin = ROUNDING_MARGIN * (gross + abs(credit) + unavoidable.sum() + 1)
    share = np.array(answer.variable_value[: len(price)])
    binding = [load for load, dual in zip(loads, duals, strict=False) if dual > 0]
    return WorkBound(math.ceil(gross - credit + late_cost - margin), price, share, binding)


def _model(
    instance: Instance,
    loads: list[Load],
    rows: Floats,
    room: Floats,
    lines: list[tuple[float, float]],
    unavoidable: Ints,
) -> lp.MPModelProto:
    """The variables are the modes' shares, then each rental's delay past its earliest return and its cost."""
    model = lp.MPModelProto()
    for cost in [*instance.cost.tolist(), *([0, 1] * len(lines))]:
        model.variable.add(lower_bound=0, objective_coefficient=cost)
    first_delay = len(instance.duration)
    for number, (row, limit) in enumerate(zip(rows, room, strict=True)):
        used = np.flatnonzero(row)
        constraint = model.constraint.add(upper_bound=limit, var_index=used.tolist(), coefficient=row[used].tolist())
        if number < len(loads):
            constraint.var_index.append(first_delay + 2 * loads[number].rental)
            constraint.coefficient.append(-1)
    for rental, line in enumerate(lines):
        delay = first_delay + 2 * rental
        for slope, value in {line, (float(instance.rate[rental]), float(unavoidable[rental]))}:
            model.constraint.add(lower_bound=value, var_index=[delay, delay + 1], coefficient=[-slope, 1])
    for modes in instance.modes_of:
        model.constraint.add(lower_bound=1, upper_bound=1, var_index=modes, coefficient=[1] * len(modes))
    return model


def _solve(model: lp.MPModelProto, seconds: float) -> lp.MPSolutionResponse:
    request = lp.MPModelRequest(
        model=model,
        solver_type=lp.MPModelRequest.GLOP_LINEAR_PROGRAMMING,
        solver_time_limit_seconds=max(seconds, 0.001),
        solver_specific_parameters="use_dual_simplex: true use_preprocessing: false",
    )
    answer = model_builder_helper.ModelSolverHelper("glop").solve_serialized_request(request.SerializeToString())
    return lp.MPSolutionResponse.FromString(answer)
