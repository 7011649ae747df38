"""The paper's time-indexed integer program."""

import math
from collections import defaultdict
from collections.abc import Iterable
from functools import partial

import numpy as np
from ortools.linear_solver import linear_solver_pb2 as proto

from mrcpsp.model.capacity import units_at
from mrcpsp.solvers.problem import links
from mrcpsp.solvers.problem.calendars import after, reading, readings_at, times_leaving
from mrcpsp.solvers.problem.instance import Instance, Plan
from mrcpsp.solvers.problem.windows import latest_returns, latest_within
from mrcpsp.solvers.search.state import Search


class TimeIndexedModel:
    """One binary for each mode and start, within the windows of the plans that cost no more than the best."""

    def __init__(self, search: Search) -> None:
        self.search = search
        self.instance: Instance = search.instance
        self.cutoff = search.cutoff
        self.last_return = latest_returns(self.instance, search.windows, self.cutoff + 1)
        latest = latest_within(self.instance, self.last_return)
        instance = self.instance
        windows = np.column_stack([search.windows.earliest, latest + 1])
        for calendar in np.unique(instance.calendar).tolist():
            on_it = instance.calendar == calendar
            windows[on_it] = readings_at(instance.calendars, calendar, windows[on_it])
        self.first_readings, self.counts = windows[:, 0], np.maximum(windows[:, 1] - windows[:, 0], 0)
        span = search.windows.first_finish - search.windows.earliest
        periodic = np.count_nonzero(instance.demand, axis=1) + instance.incurs[:, :-1].sum(axis=1)
        linked = np.array([len(a) + len(b) for a, b in zip(instance.arcs_into, instance.arcs_from, strict=True)])
        self.entries = int(self.counts @ (periodic * span + linked[instance.owner] + 3))
        self.model = proto.MPModelProto()
        self.choices: list[tuple[int, int]] = []  # by variable: a mode and a start

    def build(self) -> proto.MPModelProto:
        instance = self.instance
        self.finishes: list[int] = []
        for mode, (calendar, duration) in enumerate(
            zip(instance.calendar.tolist(), instance.duration.tolist(), strict=True)
        ):
            readings = self.first_readings[mode] + np.arange(self.counts[mode])
            for start in times_leaving(instance.calendars, calendar, readings).tolist():
                self._variable(1, instance.cost[mode])
                self.choices.append((mode, start))
                self.finishes.append(after(instance.calendars, calendar, start, duration))
        firsts = np.concatenate([[0], self.counts.cumsum()])[instance.first_mode].tolist()
        self.variables_of = [range(firsts[activity], firsts[activity + 1]) for activity in range(instance.size)]
        for variables in self.variables_of:
            self._row(((x, 1) for x in variables), 1, 1)
        self._add_links()
        for demand, room in zip(instance.demand.T.tolist(), instance.room, strict=True):
            for period, terms in self._running(demand).items():
                self._row(terms, upper=units_at(room, period))
        for spend, budget in zip(instance.spend.T.tolist(), instance.budget.tolist(), strict=True):
            self._row(((x, spend[mode]) for x, (mode, _) in enumerate(self.choices)), upper=budget)
        for charge in np.flatnonzero(instance.rate).tolist():
            self._add_lateness(charge)
        self._add_hint()
        return self.model

    def plan(self, values: Iterable[float]) -> Plan:
        modes, starts = np.array([choice for choice, x in zip(self.choices, values, strict=False) if x > 0.5]).T
        return Plan(modes, starts)

    def _variable(self, upper: float, cost: float = 0) -> int:
        self.model.variable.add(lower_bound=0, upper_bound=upper, objective_coefficient=cost, is_integer=True)
        return len(self.model.variable) - 1

    def _row(self, terms: Iterable[tuple[int, float]], lower: float = -math.inf, upper: float = math.inf) -> None:
        self.search.give_up_if_done()
        used = {variable: factor for variable, factor in terms if factor}
        self.model.constraint.add(lower_bound=lower, upper_bound=upper, var_index=used, coefficient=used.values())

    def _add_links(self) -> None:
        def time_of(calendar: int, activity: int, is_finish: bool) -> links.Terms:
            tables, variables = self.instance.calendars, self.variables_of[activity]
            times = ((x, self.finishes[x] if is_finish else self.choices[x][1]) for x in variables)
            return [(x, reading(tables, calendar, time) if calendar else time) for x, time in times]

        for arc in self.instance.arcs:
            self._row(*links.linear_row(arc, partial(time_of, arc.calendar)))

    def _running(self, amounts: list[int]) -> dict[int, list[tuple[int, float]]]:
        """By period: the choices that run in it, each with its mode's amount."""
        periods: dict[int, list[tuple[int, float]]] = defaultdict(list)
        for x, (mode, start) in enumerate(self.choices):
            for period in range(start, self.finishes[x]) if amounts[mode] else ():
                periods[period].append((x, amounts[mode]))
        return periods

    def _add_lateness(self, charge: int) -> None:
        instance = self.instance
        table, incurs = instance.late_cost_table(charge).tolist(), instance.incurs[:, charge].tolist()
        late_cost = self._variable(table[self.last_return[charge]], 1)
        if charge < len(instance.rate) - 1:
            # The paper's y: the rental is in use in a period, and so is not back before that period ends.
            for period, users in self._running(incurs).items():
                if table[period + 1]:
                    in_use = self._variable(1)
                    self._row([*users, (in_use, -instance.size)], upper=0)
                    self._row([(in_use, table[period + 1]), (late_cost, -1)], upper=0)
        # The same for each activity: far tighter in the LP, and it covers a milestone that ends the project.
        for variables in self.variables_of:
            costs = [(x, table[self.finishes[x]] * incurs[self.choices[x][0]]) for x in variables]
            self._row([*costs, (late_cost, -1)], upper=0)

    def _add_hint(self) -> None:
        if (plan := self.search.plan) is not None:
            chosen = set(zip(plan.modes.tolist(), plan.starts.tolist(), strict=True))
            self.model.solution_hint.var_index.extend(range(len(self.choices)))
            self.model.solution_hint.var_value.extend(float(choice in chosen) for choice in self.choices)
