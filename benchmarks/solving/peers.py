"""What a user could run instead: a plain CP-SAT model, and PyJobShop. Both take whole numbers and plain links."""

import time
from collections import defaultdict

from ortools.sat.python import cp_model

from benchmarks.solving.records import Outcome
from mrcpsp.model import Project


def _require_core_problem(project: Project) -> None:
    extras = any(
        activity.to_dict().keys() - {"id", "name", "group", "predecessors", "modes"}
        or not all(link.is_plain for link in activity.predecessors)
        or any(mode.cost or any(amount % 1 for amount in mode.demands.values()) for mode in activity.modes)
        for activity in project.activities
    )
    prices = [project.overhead, *(r.penalty for r in project.renewables), *(m.unit_cost for m in project.nonrenewables)]
    rented = any(resource.rent for resource in project.renewables)
    if extras or rented or project.calendar or project.deadline is not None or any(price % 1 for price in prices):
        raise ValueError(f"{project.name}: the peers take only the paper's problem and the classic one")


def plain_cp_sat(project: Project, seconds: float, workers: int) -> Outcome:
    """An optional interval a mode, default settings. Its time leaves out building the model, which favours it."""
    _require_core_problem(project)
    solver = cp_model.CpSolver()
    solver.parameters.num_workers = workers
    solver.parameters.max_time_in_seconds = seconds
    status = solver.solve(_PlainModel(project).model)
    cost = round(solver.objective_value) if status in (cp_model.OPTIMAL, cp_model.FEASIBLE) else None
    return Outcome(solver.status_name(status).lower(), cost, round(solver.best_objective_bound), solver.wall_time)


class _PlainModel:
    def __init__(self, project: Project) -> None:
        self.project = project
        self.model = cp_model.CpModel()
        self.starts = {key: self._time() for key in project.activity_by_id}
        self.ends = {key: self._time() for key in project.activity_by_id}
        self.tardiness = {key: self._time() for key in project.renewable_by_id}
        self.makespan = self._time()
        self.users: dict[str, list[tuple[cp_model.IntervalVar, int]]] = defaultdict(list)
        self.consumed: dict[str, list[cp_model.LinearExpr]] = defaultdict(list)
        for key in project.activity_by_id:
            self._add_activity(key)
        terms = [int(project.overhead) * self.makespan]
        for resource in project.renewables:
            users = self.users[resource.id]
            self.model.add_cumulative([user[0] for user in users], [user[1] for user in users], int(resource.capacity))
            terms.append(int(resource.penalty) * self.tardiness[resource.id])
        for material in project.nonrenewables:
            used = cp_model.LinearExpr.sum(self.consumed[material.id])
            terms.append(int(material.unit_cost) * used)
            if material.budget is not None:
                self.model.add(used <= int(material.budget))
        self.model.minimize(sum(terms))

    def _time(self) -> cp_model.IntVar:
        return self.model.new_int_var(0, self.project.horizon, "")

    def _add_activity(self, key: str) -> None:
        model, project, activity = self.model, self.project, self.project.activity_by_id[key]
        start, end = self.starts[key], self.ends[key]
        picks = [model.new_bool_var("") for _ in activity.modes]
        model.add_exactly_one(picks)
        model.add(end == start + cp_model.LinearExpr.weighted_sum(picks, [mode.duration for mode in activity.modes]))
        model.add(self.makespan >= end)
        for link in activity.predecessors:
            model.add(start >= self.ends[link.id])
        for pick, mode in zip(picks, activity.modes, strict=True):
            interval = model.new_optional_fixed_size_interval_var(start, mode.duration, pick, "")
            for name, amount in mode.demands.items():
                resource = project.renewable_by_id.get(name)
                if resource is None:
                    self.consumed[name].append(int(amount) * pick)
                elif mode.uses(name):
                    due = project.horizon if resource.due is None else project.finish_period(resource.due)
                    self.users[name].append((interval, int(amount)))
                    model.add(start >= project.start_period(resource.release)).only_enforce_if(pick)
                    model.add(self.tardiness[name] >= end - due).only_enforce_if(pick)


def pyjobshop(project: Project, seconds: float, workers: int) -> Outcome:
    """The classic problem only. Needs `pip install pyjobshop`."""
    from pyjobshop import Model

    _require_core_problem(project)
    priced = any(r.penalty or r.release for r in project.renewables) or any(m.unit_cost for m in project.nonrenewables)
    if priced or project.overhead != 1:
        raise ValueError(f"{project.name}: PyJobShop takes only the classic problem")
    model = Model()
    resources = {resource.id: model.add_renewable(int(resource.capacity)) for resource in project.renewables}
    resources |= {m.id: model.add_consumable(int(m.budget)) for m in project.nonrenewables if m.budget is not None}
    tasks = {activity.id: model.add_task() for activity in project.activities}
    for activity in project.activities:
        for link in activity.predecessors:
            model.add_end_before_start(tasks[link.id], tasks[activity.id])
        for mode in activity.modes:
            demands = [int(mode.demands.get(key, 0)) for key in resources]
            model.add_mode(tasks[activity.id], list(resources.values()), mode.duration, demands)
    began = time.monotonic()
    result = model.solve(time_limit=seconds, display=False, num_workers=workers)
    status = result.status.value.lower()
    cost = round(result.objective) if status in ("optimal", "feasible") else None
    return Outcome(status, cost, round(result.lower_bound), time.monotonic() - began)
