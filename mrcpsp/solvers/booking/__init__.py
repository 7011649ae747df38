"""Chooses the rentals' dates and units together with the schedule."""

from collections.abc import Sequence
from decimal import Decimal
from typing import NamedTuple

from mrcpsp.model import Project, Schedule
from mrcpsp.model.booking import Bookable, opened
from mrcpsp.solvers.run import solve_with
from mrcpsp.solvers.settings import Settings


class Found(NamedTuple):
    schedule: Schedule | None  # of the `opened` project; `booked` gives its terms
    lower_bound: Decimal | None  # on the total cost of any booking
    is_infeasible: bool = False  # proven


def find_booking(project: Project, bookables: Sequence[Bookable], settings: Settings) -> Found:
    result = solve_with(opened(project, bookables), settings)
    return Found(result.schedule, result.lower_bound, result.status == "infeasible")
