"""The Markov chain of the annealing: its state for one instance."""

import math

import numpy as np

from mrcpsp.solvers.annealing import tuning
from mrcpsp.solvers.annealing.decode import MODE, ORDER, START, Decoder
from mrcpsp.solvers.annealing.moves import BEST_COST, MISS_COST, MODULUS, SCORE, ChainState
from mrcpsp.solvers.annealing.steps import anneal, justify
from mrcpsp.solvers.problem.data import data_of
from mrcpsp.solvers.problem.instance import Floats, Instance, Ints, Plan
from mrcpsp.solvers.problem.links import arc_table
from mrcpsp.solvers.problem.packing import room_for_placing
from mrcpsp.solvers.search import effort


def cooled(hottest: float, progress: float, coldest: float = tuning.COLD) -> float:
    return float(hottest * (coldest / hottest) ** progress)


def _decoder_of(instance: Instance, empty: Ints) -> Decoder:
    room = room_for_placing(instance, empty)
    return Decoder(
        *arc_table(instance.arcs_into),
        *arc_table(instance.arcs_from),
        calendars=instance.calendars,
        calendar=instance.calendar,
        release=instance.release,
        deadline=instance.deadline,
        due=np.append(instance.due[:-1], 0),  # nothing moves past the finish, up to which `free` is cleared
        pinned=instance.pinned,
        pinned_list=np.flatnonzero(instance.pinned),
        room=room,
        free=room.copy(),
        returns=np.zeros_like(instance.rate),
        keys=np.zeros(instance.size, dtype=np.int64),
        sequence=np.zeros(instance.size, dtype=np.int64),
    )


class MarkovChain:
    def __init__(
        self, instance: Instance, reduced_cost: Floats, rng: np.random.Generator, smoothing: float = 1
    ) -> None:
        self.instance, self.rng = instance, rng
        self.data = data_of(instance)
        self.decoder = _decoder_of(instance, self.data.empty)
        self.step_seconds = effort.annealing_step(instance, len(self.data.guard))
        self.day_cost = instance.day_cost or 1.0
        current, trial, best = np.zeros((3, 4, instance.size), dtype=np.int64)
        self.least_miss_cost = tuning.LEAST_MISS_PERIODS * self.day_cost + float(instance.cost.max())
        self.state = ChainState(
            current,
            trial,
            best,
            scores=np.array([math.inf, math.inf, 0, self.least_miss_cost, 0]),
            random=rng.integers(1, MODULUS, 1),
            spent=np.zeros_like(instance.budget),
            reduced_cost=reduced_cost,
            flexible=np.flatnonzero(np.diff(instance.first_mode) > 1),
            tightening=tuning.TIGHTENING * self.day_cost,
            smoothing=float(smoothing),
            float_price=0.0,
            half_float=max(tuning.HALF_FLOAT * float(instance.duration.mean()), 1.0),
            late=np.zeros(instance.size, dtype=np.int64),
        )

    def value_float(self) -> None:
        """An earlier finish takes several changes at once. With a price on float, each of them counts alone."""
        price = tuning.FLOAT_PRICE * self.instance.period_cost[-1] * self.instance.duration.mean()
        self.state = self.state._replace(float_price=float(price), tightening=tuning.FLOAT_TIGHTENING * self.day_cost)

    @property
    def score(self) -> float:
        return float(self.state.scores[SCORE])

    def best_plan_below(self, cutoff: int) -> Plan | None:
        best = self.state.best
        return Plan(best[MODE], best[START]) if self.state.scores[BEST_COST] < cutoff else None

    def forget_best(self) -> None:
        self.state.scores[BEST_COST] = math.inf

    def move_to(self, modes: Ints, order: Ints) -> None:
        self.state.current[MODE], self.state.current[ORDER] = modes, order

    def try_out(self, modes: Ints, order: Ints) -> bool:
        """Moves there and scores it. Returns whether it is feasible."""
        self.move_to(modes, order)
        return anneal(self.data, self.decoder, self.state, 0, 0.0)

    def justify(self) -> tuple[Ints, Ints]:
        """The current solution with everything as early, and as late, as it can be. Each is listed by start."""
        justify(self.data, self.decoder, self.state)
        return self.state.current.copy(), self.state.trial.copy()

    def anneal(self, steps: int, temperature: float) -> None:
        """Raises the cost of a miss for as long as breaking a deadline or a budget looks like a bargain."""
        feasible = self._take_steps(steps, temperature * self.day_cost)
        cost = self.state.scores[MISS_COST] * (tuning.MISS_COST_FALL if feasible else tuning.MISS_COST_RISE)
        self.state.scores[MISS_COST] = min(
            max(cost, self.least_miss_cost), tuning.MISS_COST_RANGE * self.least_miss_cost
        )

    def _take_steps(self, steps: int, temperature: float) -> bool:
        return anneal(self.data, self.decoder, self.state, steps, temperature)
