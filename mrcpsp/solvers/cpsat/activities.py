"""The part of the CP-SAT model that places work: one interval an activity, whose length follows its mode."""

from collections.abc import Callable, Sequence
from functools import reduce
from typing import Any

import numpy as np
from ortools.sat.python import cp_model

from mrcpsp.solvers.cpsat.working_time import Expression, WorkingTimeModel
from mrcpsp.solvers.problem.instance import Instance, Ints, Plan
from mrcpsp.solvers.problem.windows import Windows

MAX_SWITCHES = 20_000  # by judgement: pauses within the activities' windows. More take seconds to build

Check = Callable[[], None]  # is called often while a model is built, and may give that up by raising


class NoCheaperPlanError(Exception):
    """The time windows alone show that no plan costs less than the cutoff."""


class ModelTooLargeError(Exception):
    """It would be of no use: the calendars pause too often, or hiring again takes too many variables."""


class ActivityModel:
    """Modes, times, links and budgets, given each mode's latest start. It knows nothing of capacities or costs."""

    def __init__(self, instance: Instance, windows: Windows, latest: Ints, check: Check) -> None:
        self.check = check
        self.instance, self.windows, self.latest = instance, windows, latest
        possible = (windows.earliest <= latest).tolist()
        self.options = [[mode for mode in modes if possible[mode]] for modes in instance.modes_of]
        if not all(self.options):
            raise NoCheaperPlanError
        self.model = cp_model.CpModel()
        self.working_time = WorkingTimeModel(self.model, instance.calendars)
        self.last_finish = instance.finishes_from(self.latest)
        if instance.pauses and self._count_switches() > MAX_SWITCHES:
            raise ModelTooLargeError
        self.chosen: dict[int, cp_model.IntVar] = {}
        self.starts: list[cp_model.IntVar] = []
        self.finishes: list[Expression] = []
        self.intervals: list[cp_model.IntervalVar] = []
        for activity in range(instance.size):
            check()
            self._add_modes(activity)
            (self._add_pausing_times if instance.pauses else self._add_times)(activity)
        self._add_links()
        for spend, budget in zip(instance.spend.T, instance.budget.tolist(), strict=True):
            self.model.add(self._total(spend) <= budget)

    def hint(self, plan: Plan) -> None:
        chosen = set(plan.modes.tolist())
        for mode, literal in self.chosen.items():
            self.model.add_hint(literal, mode in chosen)
        for variable, start in zip(self.starts, plan.starts.tolist(), strict=True):
            self.model.add_hint(variable, start)

    def plan(self, solution: Sequence[int]) -> Plan:
        """The plan in a solver's values, which are by variable index."""
        modes = [
            next(mode for mode in options if len(options) == 1 or solution[self.chosen[mode].index])
            for options in self.options
        ]
        return Plan(np.array(modes), np.array([solution[start.index] for start in self.starts]))

    def _sum(self, modes: Sequence[int], by_mode: Ints) -> Expression:
        """The value of the chosen one among an activity's modes."""
        values = [int(by_mode[mode]) for mode in modes]
        if min(values) == max(values):
            return values[0]
        return cp_model.LinearExpr.weighted_sum([self.chosen[mode] for mode in modes], values)

    def _total(self, by_mode: Ints) -> cp_model.LinearExpr:
        self.check()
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

    def _add_links(self) -> None:
        for arc in self.instance.arcs:
            self.check()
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
