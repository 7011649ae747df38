"""Ways to count a demand as a share of its resource, such that what runs together never adds up to more than 1."""

from typing import NamedTuple

import numpy as np

from mrcpsp.solvers.problem.instance import Floats, Instance, Ints

MAX_SHARES = 24  # by judgement, for speed
MAX_DIVISORS = 12  # by judgement: of a resource's demands, the commonest so many are tried
LEAST_USE = 0.95  # tuned: a rounded share is kept if a plan's work comes to this much of its plain one


class Share(NamedTuple):
    """Mixed-integer rounding. With room for 10 and a divisor of 4, demands of 4, 3 and 2 count 1/2, 1/4 and 0.

    It is superadditive, so the demands that fit in a room add up to no more than that room's share.
    """

    resource: int
    capacity: int
    divisor: int

    def of(self, units: Ints) -> Floats:
        wholes, spare = divmod(self.capacity, self.divisor)
        parts = np.maximum(units % self.divisor - spare, 0) / (self.divisor - spare)
        return (units // self.divisor + parts) / wholes


def telling_shares(instance: Instance, modes: Ints) -> list[Share]:
    """Those by which a plan in these modes keeps a resource busy for longest."""
    demand, duration = instance.demand[modes], instance.duration[modes]
    plain = duration @ demand / np.maximum(instance.capacity, 1)
    busy: dict[Share, float] = {}
    for resource in np.argsort(-plain, kind="stable")[:MAX_SHARES].tolist():
        capacity, units = int(instance.capacity[resource]), instance.demand[:, resource]
        values, counts = np.unique(units[(units > 0) & (units <= capacity)], return_counts=True)
        divisors = values[np.argsort(-counts, kind="stable")[:MAX_DIVISORS]].tolist()
        for divisor in [1, *(one for one in divisors if capacity % one)] if divisors else []:
            share = Share(resource, capacity, divisor)
            if (periods := float((duration * share.of(demand[:, resource])).sum())) >= LEAST_USE * plain[resource]:
                busy[share] = periods
    return sorted(busy, key=lambda share: -busy[share])[:MAX_SHARES]
