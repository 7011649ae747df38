"""The CP-SAT model of an instance: one interval an activity, whose length and demands follow its mode."""

from collections.abc import Sequence
from functools import reduce
from typing import Any

import numpy as np
from ortools.sat.python import cp_model

from mrcpsp.solvers.bounds.loads import Load, forced_delays
from mrcpsp.solvers.cpsat.working_time import Expression, WorkingTime
from mrcpsp.solvers.problem import links
from mrcpsp.solvers.problem.instance import Instance, Ints, Plan
from mrcpsp.solvers.problem.room import stretches
from mrcpsp.solvers.problem.windows import Windows, latest_returns, latest_within

MAX_SWITCHES = 20_000  # by judgement: pauses within the activities' windows. More take seconds to build


class NoCheaperPlanError(Exception):
    """The time windows alone show that no plan costs less than the cutoff."""


class TooManyPausesError(Exception):
    """The model would be too large to be of use."""


class CpModel:
    """Admits exactly the plans that cost less than `cutoff`, but for some that could be shifted left."""

    def __init__(self, instance: Instance, windows: Windows, loads: Sequence[Load], cutoff: int) -> None:
        self.instance = instance
        self.windows = windows
        self.last_return = latest_returns(instance, windows, cutoff - self._least_beside_charges())
        self.latest = latest_within(instance, self.last_return)
        possible = (windows.earliest <= self.latest).tolist()
        self.options = [[mode for mode in modes if possible[mode]] for modes in instance.modes_of]
        if not all(self.options) or (self.last_return < windows.returns).any():
            raise NoCheaperPlanError

        self.model = cp_model.CpModel()
        self.working_time = WorkingTime(self.model, instance.calendars)
        self.last_finish = instance.finishes_from(self.latest)
        if instance.pauses and self._count_switches() > MAX_SWITCHES:
            raise TooManyPausesError
        self.chosen: dict[int, cp_model.IntVar] = {}
        self.starts: list[cp_model.IntVar] = []
        self.finishes: list[Expression] = []
        self.intervals: list[cp_model.IntervalVar] = []
        for activity in range(instance.size):
            self._add_modes(activity)
            (self._add_pausing_times if instance.pauses else self._add_times)(activity)
        self.returns = [self._add_return(charge) for charge in range(len(instance.rate))]
        self._add_links()
        self._add_capacities()
        for spend, budget in zip(instance.spend.T, instance.budget.tolist(), strict=True):
            self.model.add(self._total(spend) <= budget)
        for load in loads:
            worked = self.working_time.reading(instance.main_calendar, self.returns[load.charge])
            self.model.add(self._total(load.work) + load.lost <= load.capacity * (worked - load.idle))
        for charge, activity, delay in forced_delays(instance, windows):
            forced = self._sum(self.options[activity], delay)
            self.model.add(self.returns[charge] >= forced + int(windows.returns[charge]))
        self.cost = self._add_cost()
        self.model.add(self.cost < cutoff)
        self.model.minimize(self.cost)

    def hint(self, plan: Plan) -> None:
        chosen = set(plan.modes.tolist())
        for mode, literal in self.chosen.items():
            self.model.add_hint(literal, mode in chosen)
        for variable, start in zip(self.starts, plan.starts.tolist(), strict=True):
            self.model.add_hint(variable, start)

    def decide_returns_first(self) -> None:
        """Early returns, dearest charge first: they settle most of the cost, and give every activity a deadline."""
        rate = self.instance.rate
        returns = [self.returns[charge] for charge in np.argsort(-rate, kind="stable").tolist() if rate[charge]]
        self.model.add_decision_strategy(returns, cp_model.CHOOSE_FIRST, cp_model.SELECT_LOWER_HALF)

    def plan(self, solution: Sequence[int]) -> Plan:
        """The plan in a solver's values, which are by variable index."""
        modes = [
            next(mode for mode in options if len(options) == 1 or solution[self.chosen[mode].index])
            for options in self.options
        ]
        return Plan(np.array(modes), np.array([solution[start.index] for start in self.starts]))

    def _least_beside_charges(self) -> int:
        return 0

    def _capacity(self, resource: int) -> Expression:
        return int(self.instance.capacity[resource])

    def _add_cost(self) -> cp_model.LinearExpr:
        return self._total(self.instance.cost) + sum(map(self._late_cost, np.flatnonzero(self.instance.rate).tolist()))

    def _count_switches(self) -> int:
        """About one for each pause in the window of a start or a finish, and each calendar that reads that time."""
        instance, count = self.instance, 0
        for activity, modes in enumerate(self.options):
            window = self.windows.earliest[modes].min(), self.latest[modes].max()
            arcs = (*instance.arcs_into[activity], *instance.arcs_from[activity])
            for calendar in {*instance.calendar[modes].tolist(), *(arc.calendar for arc in arcs)} - {0}:
                first, last = np.searchsorted(self.working_time.pauses(calendar)[:, 0], window)
                count += 2 * int(last - first)
        return count

    def _sum(self, modes: Sequence[int], by_mode: Ints) -> Expression:
        """The value of the chosen one among an activity's modes."""
        values = [int(by_mode[mode]) for mode in modes]
        if min(values) == max(values):
            return values[0]
        return cp_model.LinearExpr.weighted_sum([self.chosen[mode] for mode in modes], values)

    def _total(self, by_mode: Ints) -> cp_model.LinearExpr:
        values = by_mode.tolist()
        fixed = sum(values[options[0]] for options in self.options if len(options) == 1)
        literals = list(self.chosen.values())
        return cp_model.LinearExpr.weighted_sum([*literals, fixed], [*(values[mode] for mode in self.chosen), 1])

    def _variable(self, modes: Sequence[int], by_mode: Ints) -> Expression:
        """Like `_sum`, as the single variable that intervals and demands need."""
        value = self._sum(modes, by_mode)
        if isinstance(value, int):
            return value
        domain = cp_model.Domain.from_values([int(by_mode[mode]) for mode in modes])
        variable = self.model.new_int_var_from_domain(domain, "")
        self.model.add(variable == value)
        for mode in modes:
            self.model.add(variable == int(by_mode[mode])).only_enforce_if(self.chosen[mode])
        return variable

    def _add_modes(self, activity: int) -> None:
        if len(modes := self.options[activity]) > 1:
            self.chosen |= {mode: self.model.new_bool_var("") for mode in modes}
            self.model.add_exactly_one(self.chosen[mode] for mode in modes)

    def _add_times(self, activity: int) -> None:
        model, modes, duration = self.model, self.options[activity], self.instance.duration
        earliest, latest = self.windows.earliest[modes].tolist(), self.latest[modes].tolist()
        start = model.new_int_var(min(earliest), max(latest), "")
        for mode, low, high in zip(modes, earliest, latest, strict=True):
            if low > min(earliest) or high < max(latest):
                model.add_linear_constraint(start, low, high).only_enforce_if(self.chosen[mode])
        length = self._variable(modes, duration)
        finish: Expression = start + length
        if not isinstance(length, int):
            finish = model.new_int_var(
                int((duration[modes] + earliest).min()), int((duration[modes] + latest).max()), ""
            )
        self.starts.append(start)
        self.finishes.append(finish)
        self.intervals.append(model.new_interval_var(start, length, finish, ""))

    def _add_pausing_times(self, activity: int) -> None:
        """Its start and its finish lie the mode's duration apart on the mode's calendar."""
        instance, model, time, modes = self.instance, self.model, self.working_time, self.options[activity]
        calendars, windows = instance.calendar[modes].tolist(), self.windows
        starts = map(time.starts, calendars, windows.earliest[modes].tolist(), self.latest[modes].tolist())
        finishes = map(time.finishes, calendars, windows.first_finish[modes].tolist(), self.last_finish[modes].tolist())
        start, finish = self._time_within(modes, list(starts)), self._time_within(modes, list(finishes))
        duration = self._variable(modes, instance.duration)
        for calendar in set(calendars):
            lasts = time.reading(calendar, finish) == time.reading(calendar, start) + duration
            if len(set(calendars)) == 1:
                model.add(lasts)
            else:
                for mode in (mode for mode in modes if instance.calendar[mode] == calendar):
                    model.add(lasts).only_enforce_if(self.chosen[mode])
        length = duration
        if any(calendars):
            length = model.new_int_var(
                int(instance.duration[modes].min()), finish.domain.max() - start.domain.min(), ""
            )
            model.add(length >= duration)
        self.starts.append(start)
        self.finishes.append(finish)
        self.intervals.append(model.new_interval_var(start, length, finish, ""))

    def _time_within(self, modes: Sequence[int], domains: list[cp_model.Domain]) -> cp_model.IntVar:
        """A time in the domain of the chosen mode."""
        time = self.model.new_int_var_from_domain(reduce(cp_model.Domain.union_with, domains), "")
        for mode, domain in zip(modes, domains, strict=True):
            if domain.size() < time.domain.size():
                self.model.add_linear_expression_in_domain(time, domain).only_enforce_if(self.chosen[mode])
        return time

    def _add_return(self, charge: int) -> cp_model.IntVar:
        instance = self.instance
        returned = self.model.new_int_var(int(self.windows.returns[charge]), int(self.last_return[charge]), "")
        incurs = instance.incurs[:, charge].tolist()
        precedes = self.windows.precedes_return[:, charge].tolist()
        always = [all(precedes[mode] for mode in modes) for modes in self.options]
        for activity, modes in enumerate(self.options):
            users = [mode for mode in modes if incurs[mode]]
            onward = filter(links.finishes_in_order, instance.arcs_from[activity])
            if not users or any(always[arc.after] for arc in onward):
                continue
            if always[activity]:
                self._add_gap(self.finishes[activity], returned, also_on_main=self._is_on_main(activity))
                continue
            for mode in users:
                self.model.add(returned >= self.finishes[activity]).only_enforce_if(self.chosen[mode])
        return returned

    def _add_links(self) -> None:
        for arc in self.instance.arcs:
            anchor = (self.finishes if arc.from_finish else self.starts)[arc.before]
            end = (self.finishes if arc.to_finish else self.starts)[arc.after]
            also_on_main = self._is_on_main(arc.before) and self._is_on_main(arc.after)
            self._add_gap(anchor, end, arc.lag, arc.calendar, also_on_main)

    def _is_on_main(self, activity: int) -> bool:
        instance = self.instance
        return instance.pauses and instance.main_calendar in instance.calendar[self.options[activity]]

    def _add_gap(self, first: Any, last: Any, lag: int = 0, calendar: int = 0, also_on_main: bool = False) -> None:
        """An order is repeated in the main calendar's readings, where a chain of work adds up with no switch set."""
        reading, main = self.working_time.reading, self.instance.main_calendar
        self.model.add(reading(calendar, last) >= reading(calendar, first) + lag)
        if calendar and lag > 0:
            self.model.add(last >= first + lag)
        if also_on_main and calendar != main and lag >= 0:
            self.model.add(reading(main, last) >= reading(main, first))

    def _add_capacities(self) -> None:
        """Where the room is below its peak, a fixed interval takes the difference."""
        instance = self.instance
        for resource, room in enumerate(instance.room):
            demand, capacity = instance.demand[:, resource], int(instance.capacity[resource])
            users = np.flatnonzero(instance.most(demand)).tolist()
            intervals = [self.intervals[activity] for activity in users]
            amounts = [self._variable(self.options[activity], demand) for activity in users]
            last_use = int(self.last_finish[demand > 0].max(initial=0))
            for start, finish, units in stretches(room, last_use):
                if units < capacity:
                    intervals.append(self.model.new_fixed_size_interval_var(start, finish - start, ""))
                    amounts.append(capacity - units)
            self.model.add_cumulative(intervals, amounts, self._capacity(resource))

    def _late_cost(self, charge: int) -> Expression:
        instance, returned = self.instance, self.returns[charge]
        table = instance.late_periods(charge, np.arange(self.windows.returns[charge], self.last_return[charge] + 1))
        late, run = self.working_time.along(table, returned), int(instance.run[charge])
        if run > 1:
            runs = self.model.new_int_var(int(-(-table[0] // run)), int(-(-table[-1] // run)), "")
            self.model.add_linear_constraint(run * runs - late, 0, run - 1)
            late = runs
        return int(instance.rate[charge]) * late
