"""Anneals the activity list and the modes together with each rental's size and release."""

import numpy as np

from mrcpsp.solvers.annealing.annealer import Annealer
from mrcpsp.solvers.annealing.chain import MarkovChain
from mrcpsp.solvers.annealing.decode import MODE
from mrcpsp.solvers.booking import tuning
from mrcpsp.solvers.booking.instance import BookingInstance
from mrcpsp.solvers.booking.steps import anneal
from mrcpsp.solvers.booking.terms import RELEASE, SIZE, rentals_of
from mrcpsp.solvers.problem.instance import NEVER, Floats, Instance, Plan


class BookingChain(MarkovChain):
    instance: BookingInstance

    def __init__(self, instance: Instance, reduced_cost: Floats, rng: np.random.Generator, smoothing: float) -> None:
        super().__init__(instance, reduced_cost, rng, smoothing)
        self.rentals = rentals_of(self.instance, tuning.RESIZE)
        self.state = self.state._replace(tightening=tuning.TIGHTENING * self.day_cost)
        # A release can be as late as the horizon, and all the work must fit behind it.
        room = np.vstack([self.decoder.room[: instance.horizon + 1], np.tile(self.data.empty, (instance.horizon, 1))])
        self.decoder = self.decoder._replace(release=instance.release.copy(), room=room, free=room.copy())

    def take_terms_of(self, plan: Plan) -> None:
        instance, rentals = self.instance, self.rentals
        sizes, rentals.current[RELEASE] = instance.terms(plan)
        rentals.current[SIZE] = np.maximum(sizes, np.minimum(rentals.largest, 1))
        end = max(int(instance.finishes(plan).max()), int(instance.release.max()))
        self.rentals = rentals._replace(
            reach=min(tuning.REACH * end + tuning.REACH_DAYS * instance.periods_per_day, instance.horizon)
        )

    def scale(self, factor: float) -> None:
        """Books so many times the units of each rental, from the start, in the most promising modes that fit."""
        rentals = self.rentals
        sizes = np.rint(rentals.current[SIZE] * factor).clip(np.minimum(rentals.largest, 1), rentals.largest)
        rentals.current[SIZE], rentals.current[RELEASE] = sizes, 0
        is_too_large = (rentals.demand > rentals.room[np.arange(len(sizes)), rentals.current[SIZE]]).any(axis=1)
        self.state.current[MODE] = self.instance.best_modes(np.where(is_too_large, NEVER, self.state.reduced_cost))

    def _take_steps(self, steps: int, temperature: float) -> bool:
        return anneal(self.data, self.decoder, self.state, self.rentals, steps, temperature)


class BookingAnnealer(Annealer):
    chain_type: type[MarkovChain] = BookingChain
    chain: BookingChain

    def resume_from(self, plan: Plan) -> None:
        super().resume_from(plan)
        if self.search.plan is not None:  # until then, the starts only give an order
            self.chain.take_terms_of(plan)

    def settle(self, seconds: float) -> None:
        """Fits the list and the modes to new sizes, before those may move again."""
        rentals = self.chain.rentals
        self.chain.rentals = rentals._replace(resizing=0.0)
        self.cool(seconds)
        self.chain.rentals = rentals

    def best_of_run(self, seconds: float) -> Plan | None:
        """Even if the search has a better one."""
        self.chain.forget_best()
        self.cool(seconds)
        plan = self.chain.best_plan_below(NEVER)
        return plan and Plan(plan.modes.copy(), plan.starts.copy())

    def _temperature(self, progress: float) -> float:
        return float(tuning.HOT * (tuning.COLD / tuning.HOT) ** progress)
