"""The CP-SAT model of an instance: its activities, within the capacities, at the least cost."""

from collections.abc import Sequence

import numpy as np
from ortools.sat.python import cp_model

from mrcpsp.solvers.bounds.loads import Load, forced_delays
from mrcpsp.solvers.cpsat.activities import ActivityModel, Check, NoCheaperPlanError
from mrcpsp.solvers.cpsat.visits import add_visits
from mrcpsp.solvers.cpsat.working_time import Expression
from mrcpsp.solvers.problem import links
from mrcpsp.solvers.problem.instance import Instance
from mrcpsp.solvers.problem.room import stretches
from mrcpsp.solvers.problem.visits import Visits
from mrcpsp.solvers.problem.windows import Windows, latest_returns, latest_within


class CpModel(ActivityModel):
    """Admits exactly the plans that cost less than `cutoff`, but for some that could be shifted left."""

    def __init__(
        self, instance: Instance, windows: Windows, loads: Sequence[Load], cutoff: int, check: Check = lambda: None
    ) -> None:
        self.instance, self.windows = instance, windows
        self.last_return = latest_returns(instance, windows, cutoff - self._least_beside_charges())
        if (self.last_return < windows.returns).any():
            raise NoCheaperPlanError
        super().__init__(instance, windows, latest_within(instance, self.last_return), check)
        self.returns = [self._add_return(charge) for charge in range(len(instance.rate))]
        self._add_capacities()
        for load in loads:
            worked = self.working_time.reading(instance.main_calendar, self.returns[load.charge])
            self.model.add(self._total(load.work) + load.lost <= load.capacity * (worked - load.idle))
        for charge, activity, delay in forced_delays(instance, windows):
            forced = self._sum(self.options[activity], delay)
            self.model.add(self.returns[charge] >= forced + int(windows.returns[charge]))
        self.cost = self._add_cost()
        self.model.add(self.cost < cutoff)
        self.model.minimize(self.cost)

    def decide_returns_first(self) -> None:
        """Early returns, dearest charge first: they settle most of the cost, and give every activity a deadline."""
        rate = self.instance.rate * self.instance.pace
        returns = [self.returns[charge] for charge in np.argsort(-rate, kind="stable").tolist() if rate[charge]]
        self.model.add_decision_strategy(returns, cp_model.CHOOSE_FIRST, cp_model.SELECT_LOWER_HALF)

    def _least_beside_charges(self) -> int:
        return 0

    def _withheld(self, resource: int) -> Expression | None:
        """The part of its capacity that a plan does without, from start to finish."""
        return None

    def _add_cost(self) -> cp_model.LinearExpr:
        instance = self.instance
        kept = sum(self._add_visits(visits) - visits.sunk for visits in instance.visits)
        return self._total(instance.cost) + sum(map(self._late_cost, np.flatnonzero(instance.rate).tolist())) + kept

    def _add_visits(self, visits: Visits, only_if: cp_model.IntVar | bool = True) -> Expression:
        self.check()
        demand = visits.demand
        users = np.flatnonzero(self.instance.most(demand)).tolist()
        loads = [(self.intervals[activity], self._variable(self.options[activity], demand)) for activity in users]
        last_use = min(int(self.last_finish[demand > 0].max(initial=0)), self.instance.horizon)
        return add_visits(self.working_time, visits, loads, last_use, only_if)

    def _add_return(self, charge: int) -> cp_model.IntVar:
        self.check()
        instance = self.instance
        returned = self.model.new_int_var(int(self.windows.returns[charge]), int(self.last_return[charge]), "")
        incurs = instance.incurs[:, charge].tolist()
        precedes = self.windows.precedes_return[:, charge].tolist()
        always = [all(precedes[mode] for mode in modes) for modes in self.options]
        for activity, modes in enumerate(self.options):
            users = [mode for mode in modes if incurs[mode]]
            if not users or links.ends_before_any(instance.arcs_from[activity], always):
                continue
            if always[activity]:
                self._add_gap(self.finishes[activity], returned, also_on_main=self._is_on_main(activity))
                continue
            for mode in users:
                self.model.add(returned >= self.finishes[activity]).only_enforce_if(self.chosen[mode])
        return returned

    def _add_capacities(self) -> None:
        """Where the room is below its peak, a fixed interval takes the difference."""
        instance = self.instance
        for resource, room in enumerate(instance.room):
            self.check()
            demand, capacity = instance.demand[:, resource], int(instance.capacity[resource])
            users = np.flatnonzero(instance.most(demand)).tolist()
            intervals = [self.intervals[activity] for activity in users]
            amounts = [self._variable(self.options[activity], demand) for activity in users]
            last_use = int(self.last_finish[demand > 0].max(initial=0))
            for start, finish, units in stretches(room, last_use):
                if units < capacity:
                    intervals.append(self.model.new_fixed_size_interval_var(start, finish - start, ""))
                    amounts.append(capacity - units)
            # Not as a variable capacity: with one, OR-Tools 9.15 calls about one plan in 100 optimal that is not.
            if (withheld := self._withheld(resource)) is not None and last_use > 0:
                intervals.append(self.model.new_fixed_size_interval_var(0, last_use, ""))
                amounts.append(withheld)
            self.model.add_cumulative(intervals, amounts, capacity)

    def _late_cost(self, charge: int) -> Expression:
        instance, returned = self.instance, self.returns[charge]
        first, last, run = returned.domain.min(), returned.domain.max(), int(instance.run[charge])
        if instance.is_late_evenly(charge, first):
            table = instance.late_periods(charge, np.array([first, last]))
            late: Expression = returned + (int(table[0]) - first)
        else:
            self.check()
            table = instance.late_periods(charge, np.arange(first, last + 1))
            late = self.working_time.along(table, returned)
        if run > 1:
            runs = self.model.new_int_var(int(-(-table[0] // run)), int(-(-table[-1] // run)), "")
            self.model.add_linear_constraint(run * runs - late, 0, run - 1)
            late = runs
        return int(instance.rate[charge]) * late
