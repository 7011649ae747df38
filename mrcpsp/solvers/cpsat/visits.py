"""A rental's visits in the constraint model. Each has a return, and fillers take its units before and after."""

from collections.abc import Sequence
from itertools import pairwise

from ortools.sat.python import cp_model

from mrcpsp.solvers.cpsat.working_time import Expression, WorkingTimeModel
from mrcpsp.solvers.problem.visits import Visits

User = tuple[cp_model.IntervalVar, Expression]  # some work, and its demand


def add_visits(
    time: WorkingTimeModel, visits: Visits, users: Sequence[User], last_use: int, only_if: cp_model.IntVar | bool = True
) -> Expression:
    """Keeps the work within the units on site, and returns what the visits cost late."""
    model, begins = time.model, visits.begins
    end = max([last_use, 0, *(finish for (_, units), (finish, _) in pairwise(visits.facts) if units)])
    loads, costs = list(users), []

    def fill(start: Expression, length: Expression, finish: int, units: int) -> None:
        loads.append((model.new_optional_interval_var(start, length, finish, only_if, ""), units))

    for (start, units), (finish, _) in pairwise(visits.facts):
        if units and finish > (start := max(start, begins)):
            fill(start, finish - start, finish, units)
    for number, stay in enumerate(visits.stays):
        if stay.arrives > begins:
            fill(begins, stay.arrives - begins, stay.arrives, stay.units)
        if stay.due < end:
            returned = model.new_int_var(stay.due, end, "")
            fill(returned, end - returned, end, stay.units)
            costs.append(time.along(visits.late_table(number)[stay.due - begins : end + 1 - begins], returned))
    capacity = sum(stay.units for stay in visits.stays)
    # Where the visits are only an option, the work must fit without them.
    spare = 0 if only_if is True else int(visits.demand.sum())
    if spare and end > begins:
        fill(begins, end - begins, end, spare)
    model.add_cumulative([interval for interval, _ in loads], [units for _, units in loads], capacity + spare)
    return visits.price * cp_model.LinearExpr.sum(costs)
