"""An instance with visits, as an ordinary one in which no visit stays longer than some plan keeps it."""

import math
from dataclasses import replace
from typing import Any, TypeVar

import numpy as np
from numpy.typing import ArrayLike, NDArray

from mrcpsp.model.capacity import units_at
from mrcpsp.model.traits import Trait
from mrcpsp.solvers.problem.instance import NEVER, Instance, Plan, Room
from mrcpsp.solvers.problem.room import without_repeats
from mrcpsp.solvers.problem.visits import Visits

Kind = TypeVar("Kind", bound=Instance)


def as_kept(instance: Kind, plan: Plan | None) -> Kind:
    """With no plan, they stay as long as the facts keep them. Once the last has gone, all are there again.

    The rooms end at the horizon, so work that this puts off too far is placed beyond it, and misses its deadline.
    """
    return _with_rooms(instance, _on_site(instance, plan))


def as_kept_throughout(instance: Kind) -> Kind:
    """No visit ever goes back."""
    return _with_rooms(instance, [[] for _ in instance.visits])


def with_price_of_keeping(instance: Kind, plan: Plan | None, any_time: bool = False) -> Kind:
    """For a search that proves nothing: work after a rental's last return runs up a charge, at about its price."""
    there = _on_site(instance, plan)
    view = as_kept_throughout(instance) if any_time else _with_rooms(instance, there)
    due = np.array([min(max(steps[-1][0], 0), instance.horizon) if steps else 0 for steps in there], dtype=np.int64)
    rates = [math.ceil(row.price * sum(sorted(row.period_prices)[-_needed(row) :])) for row in instance.visits]

    def before_the_overhead(by_charge: NDArray[Any], values: ArrayLike) -> NDArray[Any]:
        return np.insert(by_charge, [len(by_charge) - 1] * len(due), values)

    uses = [visits.demand > 0 for visits in instance.visits]
    return replace(
        view,
        incurs=np.column_stack([instance.incurs[:, :-1], *uses, instance.incurs[:, -1]]),
        rate=before_the_overhead(instance.rate, rates),
        run=before_the_overhead(instance.run, 1),
        due=before_the_overhead(instance.due, due),
        due_reading=before_the_overhead(instance.due_reading, due),
        pace=before_the_overhead(instance.pace, 1),
        clock_of=before_the_overhead(instance.clock_of, 0),
    )


def _needed(visits: Visits) -> int:
    """About how many visits the largest demand takes."""
    return max(math.ceil(visits.demand.max() / np.mean([stay.units for stay in visits.stays])), 1)


def _on_site(instance: Instance, plan: Plan | None) -> list[Room]:
    uses = (row.facts if plan is None else row.use(*plan, instance.finishes(plan)) for row in instance.visits)
    return [row.on_site(row.returns(use)) for row, use in zip(instance.visits, uses, strict=True)]


def _with_rooms(instance: Kind, there: list[Room]) -> Kind:
    first = len(instance.room) - len(there)
    rooms = (_room(instance, first + number, instance.visits[number], steps) for number, steps in enumerate(there))
    return replace(
        instance,
        traits=instance.traits - {Trait.NO_DEADLINES},
        room=(*instance.room[:first], *rooms),
        deadline=np.minimum(instance.deadline, instance.horizon),
        visits=(),
    )


def _room(instance: Instance, resource: int, visits: Visits, there: Room) -> Room:
    whole, user = instance.room[resource], int(visits.demand.argmax())
    ends = min(there[-1][0] if there else 0, instance.horizon)
    # The instance counts in steps of the open demands, of which the visits' own units may be a part.
    parts = max(int(visits.demand[user] // max(instance.demand[user, resource], 1)), 1)

    def room_at(time: int) -> int:
        free = int(units_at(there, time) - units_at(visits.facts, time))
        return min(units_at(whole, time), NEVER if time >= ends or (visits.shared and free) else free // parts)

    times = sorted({0, *(time for time, _ in (*there, *visits.facts, *whole) if 0 < time < instance.horizon)})
    # For one period it has all its units, so that its capacity stays what it was.
    last = [(instance.horizon, int(instance.capacity[resource])), (instance.horizon + 1, 0)]
    return without_repeats([*((time, room_at(time)) for time in times), *last])
