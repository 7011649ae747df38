"""The work that a resource must get through before a rental can come back."""

from typing import NamedTuple

import numpy as np

from mrcpsp.solvers.instance import Floats, Instance, Ints
from mrcpsp.solvers.windows import Windows

MAX_ENTRIES = 400_000
MAX_RESOURCES_A_RENTAL = 8
MARGINS_TRIED = 48


class Load(NamedTuple):
    """In every plan, `sum(work of the chosen modes) <= capacity * (max(return, earliest return) - idle)`."""

    rental: int
    work: Ints  # by mode
    capacity: int
    idle: int  # periods at the two ends that are not counted


def loads_of(instance: Instance, windows: Windows) -> list[Load]:
    """The loads that can delay a return, each rental's heaviest first."""
    work = instance.demand * instance.duration[:, None]
    pairs = []
    for rental in np.flatnonzero(instance.rate).tolist():
        inside = work * windows.precedes_return[:, rental, None]
        begins = np.where(inside > 0, windows.earliest[:, None], 0).max(axis=0)
        overrun = instance.most(inside).sum(axis=0) / instance.capacity + begins - windows.returns[rental]
        heaviest = np.argsort(-instance.least(inside).sum(axis=0) / instance.capacity, kind="stable")
        binding = [resource for resource in heaviest.tolist() if overrun[resource] > 0 and inside[:, resource].any()]
        pairs += [(rank, rental, resource) for rank, resource in enumerate(binding[:MAX_RESOURCES_A_RENTAL])]
    return [_load(instance, windows, *pair[1:]) for pair in sorted(pairs)[: 1 + MAX_ENTRIES // len(work)]]


def plain_prices(instance: Instance, loads: list[Load]) -> Floats:
    """By mode, without an LP: its cost, and its work at the rate of each rental whose heaviest load it adds to."""
    heaviest = {load.rental: load for load in reversed(loads)}
    worth = (instance.rate[load.rental] * (load.work / load.capacity) for load in heaviest.values())
    return sum(worth, instance.cost.astype(np.float64))


def _load(instance: Instance, windows: Windows, rental: int, resource: int) -> Load:
    """Leaves out a margin at each end, in which the links let too little work happen to fill the resource."""
    demand = instance.demand[:, resource] * windows.precedes_return[:, rental]
    tail = np.maximum(windows.tail[:, rental], 0)
    capacity, room = int(instance.capacity[resource]), int(windows.returns[rental])
    front = min(_best_margin(instance, demand, windows.earliest, capacity), room)
    back = min(_best_margin(instance, demand, tail, capacity), room - front)
    counted = instance.duration - np.maximum(front - windows.earliest, 0) - np.maximum(back - tail, 0)
    return Load(rental, demand * np.maximum(counted, 0), capacity, front + back)


def _best_margin(instance: Instance, demand: Ints, distance: Ints, capacity: int) -> int:
    """The margin that is most idle even if every activity runs as near to that end as `distance` allows."""
    margins = distance[demand > 0].min() + np.arange(MARGINS_TRIED)
    near = np.flatnonzero((demand > 0) & (distance < margins[-1]))
    likely_demand = demand[near] / np.diff(instance.first_mode)[instance.owner[near]]
    inside = np.clip(margins[:, None] - distance[near], 0, instance.duration[near])
    return int(margins[np.argmax(capacity * margins - inside @ likely_demand)])
