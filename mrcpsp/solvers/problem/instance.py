"""A project as integer arrays: the one form that every method searches."""

from dataclasses import dataclass, field, replace
from functools import cached_property
from itertools import pairwise
from typing import NamedTuple, Self

import numpy as np
from numpy.typing import NDArray

from mrcpsp.model.traits import Traits
from mrcpsp.solvers.problem.calendars import NO_PAUSES, Calendars, readings_at, times_reaching
from mrcpsp.solvers.problem.visits import Visits

Ints = NDArray[np.int64]
Floats = NDArray[np.float64]
Flags = NDArray[np.bool_]
Room = list[tuple[int, int]]  # from time 0 on and in order: a time, and the units from then on

NEVER = 2**60  # above every time and cost, with room left to add to it
UNPLANNED = -NEVER  # the start of an activity that an earlier plan did not have


class Arc(NamedTuple):
    """A link between two activities, by their numbers."""

    before: int
    after: int
    from_finish: bool = True
    to_finish: bool = False
    lag: int = 0
    calendar: int = 0  # whose periods the lag counts


class Plan(NamedTuple):
    """The mode and the start of each activity. Modes are numbered through the whole instance."""

    modes: Ints
    starts: Ints


def cells(flags: Flags) -> tuple[Ints, Ints]:
    """The rows and columns that are set. On a large table this is many times quicker than `np.nonzero`."""
    rows, columns = np.divmod(np.flatnonzero(flags), max(flags.shape[1], 1))
    return rows, columns


@dataclass(frozen=True, eq=False)
class Instance:
    """Activities are numbered so that links run upwards, and an activity's modes are adjacent.

    A charge is a cost that runs until the last mode that incurs it has finished, which is its return: a rental's
    penalty, its hire running on, damages or, always last, the overhead. Costs and spending count from each activity's
    least. Only open work is here, and time 0 is the status date. A charge that started work keeps running is due no
    sooner.

    A rental that comes more than once is no charge. What its `visits` cost late is added, and is never negative, so
    a bound on the rest is a bound on the whole. Nor does it rise with a shorter and leaner mode from the same start.
    """

    traits: Traits  # they decide which of the `rules` apply
    first_mode: Ints  # by activity, and one past the end
    arcs: tuple[Arc, ...]
    horizon: int
    is_exhaustive: bool  # no plan that ends past the horizon is cheaper than all that end within it
    periods_per_day: int
    calendars: Calendars
    pinned: Flags  # by activity: its start is fixed, at its modes' `release`
    # By mode
    duration: Ints  # in the periods that its calendar works
    calendar: Ints
    cost: Ints
    release: Ints  # a period that its calendar works
    deadline: Ints
    demand: Ints  # by mode and resource, for the resources that can run short
    spend: Ints  # by mode and budget
    incurs: Flags  # by mode and charge
    # By resource, and by budget
    room: tuple[Room, ...]  # its capacity, less what work under way takes
    budget: Ints
    # By charge
    rate: Ints  # for each run that is begun
    run: Ints  # in periods of its clock
    due: Ints  # a return by then costs nothing
    due_reading: Ints  # what its clock shows when it is due
    pace: Floats  # about how many runs its clock gains in a run's time: 1, unless it counts money
    clock_of: Ints
    clocks: Ints  # by clock and time: 0 counts periods, and the others those that are charged, or a quote's price
    visits: tuple[Visits, ...] = field(default=(), kw_only=True)  # of the last so many resources

    @property
    def size(self) -> int:
        return len(self.first_mode) - 1

    @property
    def pauses(self) -> bool:
        return self.calendars is not NO_PAUSES

    @cached_property
    def main_calendar(self) -> int:
        """The one on which most of the work is done."""
        return int(np.bincount(self.calendar, self.duration).argmax())

    @cached_property
    def period_cost(self) -> Floats:
        """By charge: about what a late period costs."""
        return self.rate / self.run * self.pace

    @cached_property
    def day_cost(self) -> float:
        """About what all charges cost for a day, which is a period where there is no calendar."""
        return float(self.period_cost.sum() * self.periods_per_day)

    @cached_property
    def capacity(self) -> Ints:
        """By resource: the most room that it ever has."""
        return np.array([max(units for _, units in room) for room in self.room], dtype=np.int64)

    @cached_property
    def last_change(self) -> int:
        """From then on, every room stays as it is."""
        return max((room[-1][0] for room in self.room), default=0)

    @cached_property
    def runs_out(self) -> Flags:
        """By mode: whether it needs more than is left after the last change. Its deadline is then no later."""
        modes, resources = self.uses
        left = np.array([room[-1][1] for room in self.room], dtype=np.int64)
        return np.bincount(modes[self.demand[modes, resources] > left[resources]], minlength=len(self.cost)) > 0

    @cached_property
    def uses(self) -> tuple[Ints, Ints]:
        """The mode and the resource of each demand. With many resources, nearly all of `demand` is 0."""
        return cells(self.demand != 0)

    @cached_property
    def modes_of(self) -> list[range]:
        return [range(first, end) for first, end in pairwise(self.first_mode.tolist())]

    @cached_property
    def owner(self) -> Ints:
        return np.repeat(np.arange(self.size), np.diff(self.first_mode))

    @cached_property
    def arcs_into(self) -> list[list[Arc]]:
        lists: list[list[Arc]] = [[] for _ in range(self.size)]
        for arc in self.arcs:
            lists[arc.after].append(arc)
        return lists

    @cached_property
    def arcs_from(self) -> list[list[Arc]]:
        lists: list[list[Arc]] = [[] for _ in range(self.size)]
        for arc in self.arcs:
            lists[arc.before].append(arc)
        return lists

    @cached_property
    def ceiling(self) -> int:
        """No plan within the horizon costs more."""
        at_horizon = self.late_costs(np.full(len(self.rate), self.horizon))
        return int(self.most(self.cost).sum() + at_horizon.sum()) + sum(row.price * row.most for row in self.visits)

    def least(self, by_mode: Ints) -> Ints:
        """The least value among each activity's modes."""
        return np.minimum.reduceat(by_mode, self.first_mode[:-1])

    def most(self, by_mode: Ints) -> Ints:
        return np.maximum.reduceat(by_mode, self.first_mode[:-1])

    def best_modes(self, score: Floats | Ints) -> Ints:
        """Each activity's mode with the least score."""
        return np.lexsort((self.duration, score, self.owner))[self.first_mode[:-1]]

    def late_cost_table(self, charge: int) -> Ints:
        """The charge's cost for each time of return. Hundreds of these take seconds if the horizon is long."""
        return self.late_cost(charge, np.arange(self.horizon + 1))

    @cached_property
    def clock_steps(self) -> Ints:
        """By charge: the least and the most that its clock gains in a period."""
        steps = np.diff(self.clocks)
        by_clock = np.column_stack([steps.min(axis=1, initial=NEVER), steps.max(axis=1, initial=0)])
        return by_clock[self.clock_of]

    def is_late_evenly(self, charge: int, first: int) -> bool:
        """Whether each period after that return is one more late period."""
        reading = self.clocks[self.clock_of[charge], min(first, self.horizon)]
        is_due = reading >= self.due_reading[charge] if first else reading == self.due_reading[charge]
        return bool(is_due and (self.clock_steps[charge] == 1).all())

    @cached_property
    def least_rate(self) -> Ints:
        """By charge: its rate, or the least that a period past its due time costs if that is less."""
        tables = (self.late_cost_table(charge)[due:] for charge, due in enumerate(self.due.tolist()))
        return np.array([np.diff(table).min(initial=rate) for table, rate in zip(tables, self.rate, strict=True)])

    def steepest(self) -> Ints:
        """By charge: no period costs more."""
        first, last = (self.late_costs(np.full_like(self.rate, time)) for time in (1, self.horizon))
        steepest: Ints = np.minimum(np.maximum(self.rate * -(-self.clock_steps[:, 1] // self.run), first), last)
        return steepest

    def last_returns_for(self, most: Ints) -> Ints:
        """By charge: the latest return that costs at most so much, or -1."""
        ever_late = np.maximum(self.clocks[self.clock_of, -1] - self.due_reading, 0)
        runs = np.minimum(np.where(self.rate, most // np.maximum(self.rate, 1), NEVER), ever_late)
        readings = self.due_reading + runs * self.run
        after = np.zeros_like(most)
        for clock, table in enumerate(self.clocks):
            after[self.clock_of == clock] = np.searchsorted(table, readings[self.clock_of == clock], "right")
        return np.where(most < 0, -1, np.clip(after - 1, 0, self.horizon))

    def late_costs(self, returns: Ints) -> Ints:
        """Each charge's cost, given its return."""
        return self.late_cost(slice(None), returns)

    def late_periods(self, charges: int | slice, returns: Ints) -> Ints:
        """On the charges' clocks. A return at 0 means that the charge was never incurred."""
        readings = self.clocks[self.clock_of[charges], np.minimum(returns, self.horizon)]
        periods: Ints = np.maximum(readings - self.due_reading[charges], 0) * (returns > 0)
        return periods

    def late_cost(self, charges: int | slice, returns: Ints) -> Ints:
        costs: Ints = self.rate[charges] * -(-self.late_periods(charges, returns) // self.run[charges])
        return costs

    def finishes(self, plan: Plan) -> Ints:
        return self.finishes_from(plan.starts, plan.modes)

    def finishes_from(self, starts: Ints, modes: Ints | slice = slice(None)) -> Ints:
        """Of those modes, or of all."""
        duration = self.duration[modes]
        finishes = starts + duration
        for calendar in np.flatnonzero(np.bincount(self.calendar[modes])).tolist() if self.pauses else ():
            on_it = self.calendar[modes] == calendar
            readings = readings_at(self.calendars, calendar, starts[on_it]) + duration[on_it]
            finishes[on_it] = times_reaching(self.calendars, calendar, readings)
        return finishes

    def returns(self, plan: Plan) -> Ints:
        """When each charge ends; the last is the project's finish."""
        returned, (activities, charges) = np.zeros_like(self.rate), cells(self.incurs[plan.modes])
        np.maximum.at(returned, charges, self.finishes(plan)[activities])
        return returned

    def cost_of(self, plan: Plan) -> int:
        kept = sum(row.late_cost(row.use(*plan, self.finishes(plan))) - row.sunk for row in self.visits)
        return int(self.cost[plan.modes].sum() + self.late_costs(self.returns(plan)).sum()) + kept

    def with_modes(self, kept: Ints) -> Self:
        """The instance with only these modes, in ascending order and at least one an activity."""
        by_mode = ("duration", "calendar", "cost", "release", "deadline", "demand", "spend", "incurs")
        first_mode = np.searchsorted(kept, self.first_mode)
        visits = tuple(row.with_modes(kept) for row in self.visits)
        return replace(
            self, first_mode=first_mode, visits=visits, **{name: getattr(self, name)[kept] for name in by_mode}
        )
