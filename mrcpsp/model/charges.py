"""The prices that rise with the finish of some work: the overhead, and each rental's cost past its due time."""

from bisect import bisect_right
from collections.abc import Callable
from decimal import Decimal
from functools import partial
from typing import Literal, NamedTuple

from mrcpsp.model.charged_time import charged_finish, days_begun
from mrcpsp.model.project_data import ProjectData
from mrcpsp.model.rentals import rentals_of


class Charge(NamedTuple):
    kind: Literal["overhead", "penalty"]
    resource: str | None  # it runs until the last work that uses this is done; with None, until all work is
    price: Callable[[int], Decimal]  # by that finish
    rises: bool  # whether a finish that is late enough costs more

    def last_at_same_price(self, finish: int) -> int:
        """Of one that rises. A day or a week that is begun is paid in full, so the rest of it is free."""
        paid, reach = self.price(finish), 1
        while self.price(finish + reach) == paid:
            reach *= 2
        return finish + bisect_right(range(finish + 1, finish + reach), paid, key=self.price)


def charges_of(project: ProjectData) -> list[Charge]:
    """Without the rentals that have visits: what those cost late follows from all their use, and from no one finish."""
    rentals = (rental for rental in rentals_of(project) if rental.resource.due is not None)
    penalties = (Charge("penalty", row.id, row.penalty, row.resource.pays_when_late) for row in rentals)
    return [Charge("overhead", None, partial(overhead_of, project), project.overhead > 0), *penalties]


def overhead_days(project: ProjectData, finish: int) -> int:
    return days_begun(project, charged_finish(project, "working", finish))


def overhead_of(project: ProjectData, finish: int) -> Decimal:
    return project.overhead * overhead_days(project, finish)
