"""A linear program on GLOP whose bound is recomputed from the duals, so that no tolerance can inflate it."""

import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from ortools.linear_solver import linear_solver_pb2 as proto
from ortools.linear_solver.python import model_builder_helper

from mrcpsp.solvers.problem.instance import Floats
from mrcpsp.solvers.timekeeping import WALL_CLOCK, SearchDoneError, WallClock, WorkClock

ROUNDING_MARGIN = 1e-11  # of the sums involved; far above the error of double arithmetic
# For a repeatable solve, as in `search/effort.py`. GLOP takes a limit on its own count of work, but reports none.
SECONDS_PER_ENTRY, SECONDS_PER_ROW_AND_ENTRY, SECONDS_PER_GLOP_UNIT = 2e-6, 3e-10, 0.8


class Answer(NamedTuple):
    bound: int  # no whole objective value is lower
    values: Floats
    duals: Floats
    reduced_costs: Floats


class LinearProgram:
    """Minimises over variables between 0 and a finite limit."""

    def __init__(self, clock: WallClock = WALL_CLOCK) -> None:
        self._clock, self._is_interrupted = clock, False
        self._model = proto.MPModelProto()
        self._solver = model_builder_helper.ModelSolverHelper("glop")
        self._costs: list[float] = []
        self._limits: list[float] = []
        self._sides: list[float] = []
        self._equal: list[bool] = []
        self._lengths: list[int] = []
        self._columns: list[int] = []
        self._coefficients: list[float] = []

    def variable(self, limit: float, cost: float = 0) -> int:
        self._model.variable.add(lower_bound=0, upper_bound=limit, objective_coefficient=cost)
        self._costs.append(cost)
        self._limits.append(limit)
        return len(self._costs) - 1

    def at_least(self, side: float, columns: Sequence[int], coefficients: Sequence[float], equal: bool = False) -> int:
        if self._is_interrupted:
            raise SearchDoneError
        upper = side if equal else math.inf
        self._model.constraint.add(lower_bound=side, upper_bound=upper, var_index=columns, coefficient=coefficients)
        self._sides.append(side)
        self._equal.append(equal)
        self._lengths.append(len(columns))
        self._columns += columns
        self._coefficients += coefficients
        return len(self._sides) - 1

    def interrupt(self) -> None:
        """Ends its solve or, with a `SearchDoneError`, its filling."""
        self._is_interrupted = True
        self._solver.interrupt_solve()

    def solve(self, seconds: float) -> Answer | None:
        """None if it runs out of time or has no answer."""
        response = self._respond(max(seconds, 0.001))
        if response.status != proto.MPSOLVER_OPTIMAL:
            return None
        duals = np.array(response.dual_value)
        duals = np.where(self._equal, duals, np.maximum(duals, 0))
        products = np.repeat(duals, self._lengths) * self._coefficients
        reduced = np.array(self._costs, np.float64) - np.bincount(self._columns, products, len(self._costs))
        bound = duals @ self._sides + np.minimum(reduced, 0) @ self._limits
        size = np.abs(duals) @ np.abs(self._sides) + np.abs(products) @ np.array(self._limits)[self._columns] + 1
        return Answer(math.ceil(bound - ROUNDING_MARGIN * size), np.array(response.variable_value), duals, reduced)

    def _respond(self, seconds: float) -> proto.MPSolutionResponse:
        request = proto.MPModelRequest(
            model=self._model,
            solver_type=proto.MPModelRequest.GLOP_LINEAR_PROGRAMMING,
            solver_specific_parameters="use_dual_simplex: true use_preprocessing: false",
        )
        if isinstance(self._clock, WorkClock):
            request.solver_specific_parameters += f" max_deterministic_time: {seconds / SECONDS_PER_GLOP_UNIT}"
        else:
            request.solver_time_limit_seconds = seconds
        reply = self._solver.solve_serialized_request(request.SerializeToString())
        response = proto.MPSolutionResponse.FromString(reply)
        entries = len(self._columns)
        if response.status == proto.MPSOLVER_OPTIMAL:
            seconds = min(seconds, SECONDS_PER_ROW_AND_ENTRY * len(self._sides) * entries)
        self._clock.charge(SECONDS_PER_ENTRY * entries + seconds)
        return response
