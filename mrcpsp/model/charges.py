"""The prices that rise with the finish of some work: the overhead, damages, and a rental's cost past its due time."""

from bisect import bisect_right
from collections.abc import Callable
from decimal import Decimal
from functools import partial
from typing import Literal, NamedTuple

from mrcpsp.model.charged_time import charged_finish, days_begun
from mrcpsp.model.faults import quoted
from mrcpsp.model.parts import Damages
from mrcpsp.model.project_data import ProjectData
from mrcpsp.model.rentals import rentals_of
from mrcpsp.model.values import ZERO


class Charge(NamedTuple):
    """It runs until its activity is done, or the last work that uses its resource. With neither, until all work is."""

    kind: Literal["overhead", "penalty", "damages"]
    resource: str | None
    price: Callable[[int], Decimal]  # by that finish
    most: Decimal | None  # the price of all finishes that are late enough, if it stops rising
    activity: str | None = None

    def last_at_same_price(self, finish: int) -> int | None:
        """A day or a week that is begun is paid in full, so the rest of it is free. None if it rises no more."""
        paid, reach = self.price(finish), 1
        if self.most is not None and paid >= self.most:
            return None
        while self.price(finish + reach) == paid:
            reach *= 2
        return finish + bisect_right(range(finish + 1, finish + reach), paid, key=self.price)


def charges_of(project: ProjectData) -> list[Charge]:
    """Without the rentals that have visits: what those cost late follows from all their use, and from no one finish."""
    rentals = (rental for rental in rentals_of(project) if rental.resource.due is not None)
    penalties = (
        Charge("penalty", row.id, row.penalty, None if row.resource.pays_when_late else ZERO) for row in rentals
    )
    damages = (
        Charge("damages", None, partial(damages_of, project, row), row.cap if row.per_day else ZERO, key)
        for key, row in project.contract.items()
    )
    overhead = Charge("overhead", None, partial(overhead_of, project), None if project.overhead else ZERO)
    return [overhead, *penalties, *damages]


def days_past(project: ProjectData, damages: Damages, finish: int) -> int:
    """The late days that are begun or, as a negative number, the whole days that are to spare."""
    due, finished = (charged_finish(project, damages.charged, time) for time in (damages.due, finish))
    return -((due - finished) // project.periods_per_day)


def damages_of(project: ProjectData, damages: Damages, finish: int) -> Decimal:
    """Negative for a bonus."""
    days = days_past(project, damages, finish)
    if days < 0:
        return damages.bonus * days + ZERO  # which is never minus zero
    return damages.per_day * days if damages.cap is None else min(damages.per_day * days, damages.cap)


def damages_place(key: str | None) -> str:
    return "damages" if key is None else f"activity {quoted(key)}, damages"


def overhead_days(project: ProjectData, finish: int) -> int:
    return days_begun(project, charged_finish(project, "working", finish))


def overhead_of(project: ProjectData, finish: int) -> Decimal:
    return project.overhead * overhead_days(project, finish)
