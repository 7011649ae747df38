"""The units of a rental with visits that a plan has on site, and those that it keeps on when its work slips.

The check lets work take every unit that has ever come, as any visit can be kept late. A site does not work so: what has
gone back is gone, and a visit stays on only for the work that it came for.
"""

from collections import defaultdict
from collections.abc import Callable
from decimal import Decimal
from functools import cache
from itertools import pairwise

from mrcpsp.model import Rental, RentalOutcome
from mrcpsp.model.capacity import Steps, steps_of, units_at
from mrcpsp.model.rentals.returns import cheapest_returns, shortfalls
from mrcpsp.model.rentals.visits import need_of, outcome_of_visits, stays_of, units_on_site
from mrcpsp.model.values import ZERO


def kept_steps(rental: Rental, outcome: RentalOutcome) -> Steps:
    """What work can take without keeping a visit longer, from the first release on."""
    steps = {rental.arrives: ZERO} | dict(units_on_site(rental, outcome.visits))
    return [(at, rental.resource.room_on(units)) for at, units in steps.items()]


def penalty_by_use(rental: Rental) -> Callable[[Steps], Decimal]:
    """What all its visits pay for being late, for pricing many plans that are much alike."""
    visits, stays = rental.visits, stays_of(rental)
    price = cache(lambda number, time: visits[number].penalty(time))

    def penalty(use: Steps) -> Decimal:
        late = cheapest_returns(stays, shortfalls(stays, need_of(rental, use)), price)
        return sum((price(*back) for back in late.items()), ZERO)

    return penalty


def is_nearer_to_come(steps: Steps, time: int, units: Decimal) -> bool:
    """Of units that are lacking at that time: whether they come sooner after it than they went before it."""
    comes = next((at for at, there in steps if at > time and there >= units), None)
    went = _last_with(steps, time, units)
    return comes is not None and (went is None or comes - time < time - went)


def _last_with(steps: Steps, time: int, units: Decimal) -> int | None:
    """The last period before that time in which so many were there."""
    ends = (min(end, time) - 1 for (at, there), (end, _) in pairwise(steps) if at < time and there >= units)
    return max(ends, default=None)


class OnSite:
    def __init__(self, rental: Rental, planned_use: Steps) -> None:
        self._resource = rental.resource
        self._planned = self._steps = kept_steps(rental, outcome_of_visits(rental, planned_use, None))
        self._falls = {at: old - new for (_, old), (at, new) in pairwise(self._planned) if new < old}
        self._overruns: defaultdict[int, list[tuple[int, int, Decimal]]] = defaultdict(list)  # by the fall
        self._kept_on: dict[int, list[tuple[int, int, Decimal]]] = {}

    def keep_on(self, planned_finish: int, finish: int, units: Decimal) -> None:
        """For work that has slipped past a return. Other work then need not wait for it."""
        for at, going in self._falls.items():
            if planned_finish <= at < finish and units > 0:
                self._overruns[at].append((at, finish, units))
                needed = pairwise(steps_of(self._overruns[at]))
                self._kept_on[at] = [(start, end, min(need, going)) for (start, need), (end, _) in needed]
                units -= going
                self._add_up()

    def _add_up(self) -> None:
        planned = [(start, end, units) for (start, units), (end, _) in pairwise(self._planned)]
        steps = steps_of([*planned, *(span for spans in self._kept_on.values() for span in spans)])
        self._steps = [(at, self._resource.room_on(units)) for at, units in steps]

    def for_work(self, planned_start: int, units: Decimal) -> Steps | None:
        """All that is there from its planned start on stays until it is done. None if so many never are."""
        steps, since = self._steps, planned_start
        if units_at(steps, since) < units and not is_nearer_to_come(steps, since, units):
            if (last := _last_with(steps, since, units)) is None:
                return None
            since = last
        most, found = units_at(steps, since), []
        for at, there in steps:
            most = max(most, there) if at > since else most
            found.append((at, most if at > since else there))
        return found
