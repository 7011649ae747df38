"""Anneals the activity list and the modes together with each rental's size and release."""

from collections.abc import Sequence

import numpy as np

from mrcpsp.solvers.annealing.annealer import Annealer
from mrcpsp.solvers.annealing.chain import MarkovChain
from mrcpsp.solvers.booking.instance import BookingInstance
from mrcpsp.solvers.booking.steps import RELEASE, SIZE, Rentals, anneal
from mrcpsp.solvers.problem.instance import Floats, Instance, Ints, Plan
from mrcpsp.solvers.problem.packing import fields_of

REACH, REACH_DAYS = 2, 14  # by judgement: so many times as long as a plan, and so much more, may those near it be
P = np.array([0.08, 0.3, 0.02, 0.5, 0.05, 0.5])
TIGHT = [3.0]


def _stacked(tables: Sequence[Ints]) -> Ints:
    width = max(map(len, tables))
    return np.array([np.pad(table, (0, width - len(table)), "edge") for table in tables])


def _rentals_of(instance: BookingInstance) -> Rentals:
    tariffs, count = instance.tariffs, len(instance.tariffs)
    tables = ("room", "factor", "price", "opens", "closes")
    largest = np.array([len(tariff.room) - 1 for tariff in tariffs])
    word, shift, _ = np.array(fields_of(instance)[:count]).T.copy()
    terms = np.array([largest, np.zeros_like(largest)])
    return Rentals(
        **{name: _stacked([getattr(tariff, name) for tariff in tariffs]) for name in tables},
        largest=largest,
        word=word,
        shift=shift,
        demand=instance.demand[:, :count].copy(),
        own_release=instance.release,
        periods_per_day=instance.periods_per_day,
        reach=instance.horizon,
        current=terms,
        trial=terms.copy(),
        in_room=largest.copy(),
        firsts=np.zeros_like(largest),
        p=P,
    )


class BookingChain(MarkovChain):
    instance: BookingInstance

    def __init__(self, instance: Instance, reduced_cost: Floats, rng: np.random.Generator, smoothing: float) -> None:
        super().__init__(instance, reduced_cost, rng, smoothing)
        self.rentals = _rentals_of(self.instance)
        self.state = self.state._replace(tightening=TIGHT[0] * self.day_cost)
        # A release can be as late as the horizon, and all the work must fit behind it.
        room = np.vstack([self.decoder.room[: instance.horizon + 1], np.tile(self.data.empty, (instance.horizon, 1))])
        self.decoder = self.decoder._replace(release=instance.release.copy(), room=room, free=room.copy())

    def take_terms_of(self, plan: Plan) -> None:
        instance, rentals = self.instance, self.rentals
        sizes, rentals.current[RELEASE] = instance.terms(plan)
        rentals.current[SIZE] = np.maximum(sizes, np.minimum(rentals.largest, 1))
        end = max(int(instance.finishes(plan).max()), int(instance.release.max()))
        self.rentals = rentals._replace(
            reach=min(REACH * end + REACH_DAYS * instance.periods_per_day, instance.horizon)
        )

    def _take_steps(self, steps: int, temperature: float) -> bool:
        return anneal(self.data, self.decoder, self.state, self.rentals, steps, temperature)


class BookingAnnealer(Annealer):
    chain_type: type[MarkovChain] = BookingChain
    chain: BookingChain

    def resume_from(self, plan: Plan) -> None:
        super().resume_from(plan)
        if self.search.plan is not None:  # until then, the starts only give an order
            self.chain.take_terms_of(plan)
