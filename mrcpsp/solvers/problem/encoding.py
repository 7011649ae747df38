"""Turns a project into an instance, and plans and costs back into the project's terms."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass, replace
from decimal import ROUND_CEILING, Decimal
from typing import Any

import numpy as np

from mrcpsp.model import Activity, Mode, Project, Rental, Schedule, facts, mode_cost
from mrcpsp.model.clock import STEADY, Clock
from mrcpsp.model.network import topological
from mrcpsp.model.traits import Trait, Traits, traits_of
from mrcpsp.model.values import ZERO
from mrcpsp.solvers.problem import room, rules, timing
from mrcpsp.solvers.problem.charges import encode_charges
from mrcpsp.solvers.problem.coarsening import coarsened, grain_of
from mrcpsp.solvers.problem.instance import UNPLANNED, Arc, Flags, Instance, Ints, Plan, Room
from mrcpsp.solvers.problem.preprocess import Modes, binding_budgets
from mrcpsp.solvers.problem.remaining import Remaining
from mrcpsp.solvers.problem.steps import common_step, in_steps
from mrcpsp.solvers.problem.visit_encoding import encode_visits, late_step


@dataclass(frozen=True)
class Encoding:
    remaining: Remaining
    instance: Instance
    activities: list[Activity]  # in the instance's order
    modes: list[Mode]
    fixed_cost: Decimal  # what every plan pays
    cost_step: Decimal  # the money in one unit of the instance's cost
    grain: int = 1  # the project's periods in one of the instance's

    def in_longest_periods(self) -> "Encoding":
        grain = grain_of(self.instance)
        return replace(self, instance=coarsened(self.instance, grain), grain=self.grain * grain)

    def money(self, cost: int) -> Decimal:
        return self.fixed_cost + self.cost_step * cost

    def least_cost_from(self, money: Decimal) -> int:
        """The instance's least cost that is worth `money` or more."""
        return int(((Decimal(money) - self.fixed_cost) / self.cost_step).to_integral_value(ROUND_CEILING))

    def schedule(self, plan: Plan) -> Schedule:
        project, slots = self.remaining.project, dict(self.remaining.started)
        starts = (plan.starts * self.grain + self.remaining.origin).tolist()
        for activity, number, start in zip(self.activities, plan.modes.tolist(), starts, strict=True):
            slots[activity.id] = facts.placed_slot(project, activity, self.modes[number], start)
        return tuple(slots[activity.id] for activity in project.activities)

    def partial_plan(self, schedule: Schedule) -> Plan:
        """What a schedule of another version of the project still says. A mode is -1 where it says nothing.

        A start is negative where the status date has passed it.
        """
        slots = {slot.activity: slot for slot in schedule}
        plan = Plan(np.full(self.instance.size, -1), np.full(self.instance.size, UNPLANNED))
        for number, activity in enumerate(self.activities):
            if slot := slots.get(activity.id):
                named = (mode for mode in self.instance.modes_of[number] if self.modes[mode].name == slot.mode)
                plan.modes[number], plan.starts[number] = (
                    next(named, -1),
                    (slot.open_start - self.remaining.origin) // self.grain,
                )
        return plan


def encode(
    remaining: Remaining, useful: Modes, traits: Traits, booked: Sequence[str] = (), least_horizon: int = 0
) -> Encoding:
    """Needs at least one open activity, and a useful mode for each.

    The `booked` renewables become the first resources, even if they never run short. A `least_horizon` is for plans
    in which work waits though it could start: no change of capacity is then too far off to matter.
    """
    project, activities = remaining.project, _in_link_order(remaining)
    pairs = [(activity, mode) for activity in activities for mode in useful[activity.id]]
    modes = [mode for _, mode in pairs]
    first_mode = np.cumsum([0, *(len(useful[activity.id]) for activity in activities)])
    rented = [row for row in project.renewables if row.pays_when_late and not row.visits]
    visiting = [Rental(project, row) for row in project.renewables if row.pays_when_late and row.visits]
    clocks = {STEADY: 0}
    calendar = np.array([clocks.setdefault(project.clocks.of_mode(mode), len(clocks)) for mode in modes])
    arcs = _arcs(remaining, activities, clocks)
    if len(clocks) == 1 and (project.calendars or project.clocks.counts_every_day or project.clocks.pausing):
        traits |= {Trait.FIXED_DURATIONS}  # no calendar pauses the work that is still open
    if remaining.started and all(arc.lag >= 0 and not arc.to_finish for arc in arcs):
        traits |= {Trait.STARTS_IN_ORDER}  # the others have become releases, or lead into started work
    if project.contract and Trait.FULL_RATE in traits_of(_without_damages(project)):
        traits |= {Trait.FULL_RATE}  # the instance's `least_rate` is true of damages in any shape

    release = np.array([remaining.release(*pair) for pair in pairs])
    last_release = max(int(release.max()), remaining.last_release)
    if visiting:  # even where there is room, it can pay to wait for the visit that work under way has
        last_release = max(last_release, remaining.least_finish - remaining.origin)
    demands, rooms = _resources(remaining, modes, first_mode, booked, [row.id for row in visiting])
    if len(clocks) == 1 and not least_horizon:
        leads = sum(max(-arc.lag, 0) for arc in arcs)
        rooms = room.within_reach(rooms, demands, last_release, lull=2 * (project.open_length + leads) + 1)
    last_wait = max([last_release, *(steps[-1][0] for steps in rooms)])
    if len(clocks) == 1:
        horizon, is_exhaustive = min(last_wait + project.open_length, project.horizon - remaining.origin), True
    else:
        horizon, is_exhaustive = timing.pausing_horizon(remaining, arcs, last_wait)
    horizon = max(horizon, least_horizon)
    deadlines = [np.array([remaining.deadline(*pair) for pair in pairs]), *map(room.last_finishes, rooms, demands)]

    rates, ended_by, by_charge = encode_charges(remaining, rented, horizon)
    costs, least_cost = _above_least([mode_cost(project, mode) for mode in modes], first_mode)
    step = common_step([*costs, *rates, *map(late_step, visiting)])
    visits = tuple(encode_visits(remaining, rental, modes, horizon, step) for rental in visiting)
    instance = Instance(
        traits=traits,
        first_mode=first_mode,
        arcs=arcs,
        horizon=horizon,
        is_exhaustive=is_exhaustive,
        periods_per_day=project.periods_per_day,
        calendars=timing.calendars_of(remaining, list(clocks), horizon),
        pinned=np.array([activity.pinned_start is not None for activity in activities]),
        duration=np.array([mode.duration for mode in modes]),
        calendar=calendar,
        cost=in_steps(costs, step),
        release=release,
        deadline=np.min(deadlines, axis=0),
        incurs=incurred([resource.id for resource in rented], pairs, ended_by),
        rate=in_steps(rates, step),
        visits=visits,
        **_scarce(demands, rooms, first_mode, traits, range(len(booked), len(rooms) - len(visits))),
        **_budgets(binding_budgets(remaining, useful), modes, first_mode),
        **by_charge,
    )
    sunk_cost = remaining.sunk_cost + step * sum(row.sunk for row in visits)
    return Encoding(remaining, instance, activities, modes, least_cost + sunk_cost, step)


def _without_damages(project: Project) -> Project:
    activities = tuple(row.unchecked(damages=None) if row.damages else row for row in project.activities)
    return project.unchecked(damages=None, activities=activities)


def _in_link_order(remaining: Remaining) -> list[Activity]:
    """As they are listed, as far as that is possible."""
    rows = {row.id: row for row in remaining.activities}
    before = {key: [link.id for link in remaining.open_links(row)] for key, row in rows.items()}
    listed = {key: number for number, key in enumerate(rows)}
    if all(listed.get(other, -1) < listed[key] for key, ahead in before.items() for other in ahead):
        return list(rows.values())
    return [rows[key] for key in topological(before, lambda _: 0)]


def _arcs(remaining: Remaining, activities: list[Activity], clocks: dict[Clock, int]) -> tuple[Arc, ...]:
    """Numbers the clocks that are new in `clocks`."""
    of_lag = remaining.project.clocks.of_lag
    number = {activity.id: position for position, activity in enumerate(activities)}
    return tuple(
        Arc(
            number[link.id],
            after,
            link.from_finish,
            link.to_finish,
            link.lag,
            clocks.setdefault(of_lag(link), len(clocks)),
        )
        for after, activity in enumerate(activities)
        for link in remaining.open_links(activity)
    )


def _above_least(amounts: list[Decimal], first_mode: Ints) -> tuple[list[Decimal], Decimal]:
    """Each mode's amount above its activity's least, and the sum of those least amounts."""
    by_mode = np.array(amounts, dtype=object)
    least = np.minimum.reduceat(by_mode, first_mode[:-1])
    return list(by_mode - np.repeat(least, np.diff(first_mode))), sum(least, ZERO)


def _as_columns(columns: list[Ints], rows: int) -> Ints:
    table = np.zeros((rows, len(columns)), dtype=np.int64)
    for number, column in enumerate(columns):
        used = np.flatnonzero(column != 0)
        table[used, number] = column[used]
    return table


def _resources(
    remaining: Remaining, modes: list[Mode], first_mode: Ints, first: Sequence[str], last: Sequence[str]
) -> tuple[list[Ints], list[Room]]:
    """By renewable: the modes' demands, and its room, of which no more counts than all work together can use."""
    users: dict[str, dict[int, Decimal]] = defaultdict(dict)
    for number, mode in enumerate(modes):
        for key in filter(mode.uses, mode.demands):
            users[key][number] = mode.demands[key]
    demands, rooms = [], []
    for key in [*first, *(key for key in remaining.room if key not in first and key not in last), *last]:
        amounts, steps = users[key], remaining.room[key]
        step = common_step([ZERO, *amounts.values()])
        demand = np.zeros(len(modes), dtype=np.int64)
        demand[list(amounts)] = in_steps(list(amounts.values()), step)
        most = _most_at_once(demand, first_mode)
        demands.append(demand)
        rooms.append(room.without_repeats((time, min(int(units // step), most)) for time, units in steps))
    return demands, rooms


def _most_at_once(demand: Ints, first_mode: Ints) -> int:
    users = np.flatnonzero(demand != 0)
    firsts = np.flatnonzero(np.diff(np.searchsorted(first_mode, users, "right"), prepend=0))  # of each activity
    return int(np.maximum.reduceat(demand[users], firsts).sum())


def _scarce(demands: list[Ints], rooms: list[Room], first_mode: Ints, traits: Traits, plain: range) -> dict[str, Any]:
    """Of the `plain` resources, only those that can run short are kept."""

    def can_run_short(resource: int) -> bool:
        always_there = min(units for _, units in rooms[resource]) if rules.REDUNDANT_RESOURCES.applies(traits) else 0
        return _most_at_once(demands[resource], first_mode) > always_there

    kept = [resource for resource in range(len(rooms)) if resource not in plain or can_run_short(resource)]
    demand = _as_columns([demands[resource] for resource in kept], first_mode[-1])
    return {"demand": demand, "room": tuple(rooms[resource] for resource in kept)}


def _budgets(budgets: dict[str, Decimal], modes: list[Mode], first_mode: Ints) -> dict[str, Any]:
    columns, limits = [], []
    for key, budget in budgets.items():
        amounts, least = _above_least([mode.demands.get(key, ZERO) for mode in modes], first_mode)
        step = common_step(amounts)
        columns.append(in_steps(amounts, step))
        limits.append(int((budget - least) // step) if budget >= least else -1)
    return {"spend": _as_columns(columns, len(modes)), "budget": np.array(limits, dtype=np.int64)}


def incurred(rented: list[str], pairs: list[tuple[Activity, Mode]], ended_by: Sequence[str | None] = ()) -> Flags:
    """By mode: whether it keeps each of those rentals running; and then, each charge on an activity or on all work."""
    modes = [activity.mode_in_use if activity.progress else mode for activity, mode in pairs]
    column = {key: number for number, key in enumerate(rented)}
    incurs = np.zeros((len(modes), len(rented) + len(ended_by)), dtype=np.bool_)
    for charge, key in enumerate(ended_by, start=len(rented)):
        incurs[:, charge] = key is None or [activity.id == key for activity, _ in pairs]
    for row, mode in enumerate(modes):
        for key in filter(mode.uses, mode.demands.keys() & column.keys()):
            incurs[row, column[key]] = True
    return incurs
