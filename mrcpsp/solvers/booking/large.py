"""Improves a large project's booking: in turns, its terms with the whole list, and its plan piece by piece."""

import math
from dataclasses import fields, replace

import numpy as np

from mrcpsp.solvers.annealing.decomposition import Decomposition
from mrcpsp.solvers.booking import tuning
from mrcpsp.solvers.booking.annealer import BookingAnnealer
from mrcpsp.solvers.booking.instance import BookingInstance
from mrcpsp.solvers.jit import compiler
from mrcpsp.solvers.methods.heuristic import FIRST_ROUND_SECONDS
from mrcpsp.solvers.problem.instance import Instance, Ints, Plan
from mrcpsp.solvers.search.state import Search


def improve_in_pieces(search: Search) -> None:
    annealer, seconds = BookingAnnealer(search, 1), FIRST_ROUND_SECONDS
    while not search.done:
        seconds = seconds if search.seconds_left > 2 * seconds else search.seconds_left
        assert search.plan is not None
        annealer.resume_from(search.plan)
        annealer.cool(tuning.WHOLE_LIST_SHARE * seconds)
        if compiler.request() and not search.done:
            on_terms = OnFixedTerms(search, search.plan)
            pieces = Decomposition(on_terms, int(annealer.chain.rng.integers(2**31)), search.settings.cores)
            assert on_terms.plan is not None
            (pieces if pieces.resume_from(on_terms.plan) else annealer).cool((1 - tuning.WHOLE_LIST_SHARE) * seconds)
        seconds *= tuning.ROUND_GROWTH


class OnFixedTerms(Search):
    """An ordinary search, with a plan's sizes and releases, in which each rent runs evenly until its return."""

    def __init__(self, booking: Search, plan: Plan) -> None:
        assert isinstance(booking.instance, BookingInstance)
        instance, self.kept = _on_terms_of(booking.instance, plan)
        super().__init__(instance, booking.settings, booking.deadline)
        self.booking = booking
        self.work = booking.work and replace(booking.work, reduced_cost=booking.work.reduced_cost[self.kept])
        self.offer(Plan(np.searchsorted(self.kept, plan.modes), plan.starts))

    @property
    def done(self) -> bool:
        return self.booking.done

    def offer(self, plan: Plan | None) -> None:
        super().offer(plan)
        if plan is not None:
            self.booking.offer(Plan(self.kept[plan.modes], plan.starts))


def _on_terms_of(booking: BookingInstance, plan: Plan) -> tuple[Instance, Ints]:
    """And the modes that it keeps: those that fit."""
    (sizes, firsts), count, horizon = booking.terms(plan), len(booking.tariffs), booking.horizon
    rooms, rate = list(booking.room), booking.rate.copy()
    for number, (tariff, size) in enumerate(zip(booking.tariffs, sizes, strict=True)):
        rooms[number] = [(time, min(units, int(tariff.room[size]))) for time, units in rooms[number]]
        days_a_period = (tariff.closes[-1] - tariff.closes[0]) / booking.periods_per_day / horizon
        rate[number] = math.ceil(tariff.factor[size] * tariff.mean_price * days_a_period)
    arrivals = np.where(booking.pinned[booking.owner], 0, ((booking.demand[:, :count] > 0) * firsts).max(axis=1))
    instance = replace(
        Instance(**{field.name: getattr(booking, field.name) for field in fields(Instance)}),
        room=tuple(rooms),
        rate=rate,
        release=np.maximum(booking.release, arrivals),
        horizon=2 * horizon,  # all work must fit behind the new releases; the deadlines keep a plan within the old one
        clocks=np.hstack([booking.clocks, booking.clocks[:, 1:] + booking.clocks[:, -1:] - booking.clocks[:, :1]]),
    )
    kept = np.flatnonzero((instance.demand <= instance.capacity).all(axis=1))
    return instance.with_modes(kept), kept
