"""What every method starts from: a first plan and a first bound, with nothing compiled."""

from dataclasses import replace

import numpy as np

from mrcpsp.solvers.bounds.linear import LinearProgram
from mrcpsp.solvers.bounds.loads import rough_reduced_costs
from mrcpsp.solvers.bounds.work_bound import work_bound
from mrcpsp.solvers.problem import rules
from mrcpsp.solvers.problem.as_kept import as_kept, as_kept_throughout
from mrcpsp.solvers.problem.instance import Floats, Instance, Ints, Plan
from mrcpsp.solvers.problem.placement import serial_plan
from mrcpsp.solvers.problem.windows import Windows, latest_within
from mrcpsp.solvers.search import effort
from mrcpsp.solvers.search.state import Search

LP_SECONDS = 5


def urgency(instance: Instance, modes: Ints) -> Ints:
    """By activity: its latest start in these modes, so lower is more urgent."""
    return latest_within(instance.with_modes(modes), np.full(len(instance.rate), instance.horizon))


def reduced_costs(search: Search) -> Floats:
    """By mode: about what choosing it adds to the cost, once its work and any long wait for room are counted."""
    costs = search.work.reduced_cost if search.work else rough_reduced_costs(search.instance, search.loads)
    return costs + _long_waits(search.instance, search.windows) if search.instance.last_change else costs


def _long_waits(instance: Instance, windows: Windows) -> Ints:
    """By mode: the lateness that it forces, if it has no room until all work could have been done without it."""
    earliest, lateness = windows.earliest, np.zeros_like(instance.cost)
    waits = earliest - instance.least(earliest)[instance.owner] > instance.most(instance.duration).sum()
    returns = np.maximum(windows.first_finish[waits, None] + windows.tail[waits], windows.returns)
    lateness[waits] = (instance.late_costs(returns) - instance.late_costs(windows.returns)).sum(axis=1)
    return lateness


def promising_modes(search: Search) -> Ints:
    if search.work is not None:
        return search.work.modes(search.instance)
    return search.instance.best_modes(reduced_costs(search))


def first_plan(search: Search) -> None:
    """Tries the modes that look cheapest; then, for deadlines and budgets, the fastest and the most frugal.

    Where a capacity falls for good, the modes that outlast it are tried too.
    """
    instance = search.instance
    fastest = instance.best_modes(search.windows.first_finish)
    frugal = instance.best_modes((instance.spend / np.maximum(instance.budget, 1)).sum(axis=1))
    lasting = [instance.best_modes(instance.runs_out.astype(np.int64))] if instance.runs_out.any() else []
    for modes in (promising_modes(search), fastest, frugal, *lasting):
        if plan := _placed(search, modes, urgency(instance, modes)):
            search.offer(plan)
            return


def repaired(search: Search, previous: Plan) -> Plan | None:
    """The previous plan's modes and order, placed again under today's terms."""
    modes = np.where(previous.modes >= 0, previous.modes, promising_modes(search))
    instance, plan = search.instance, _placed(search, modes, previous.starts)
    if not instance.visits or previous.starts.max() > instance.horizon:
        return plan
    # Work that has slipped can keep its visit, provided that no other work comes forward to keep one too.
    starts = np.where(instance.pinned, 0, previous.starts)[instance.owner]
    held_back = replace(as_kept_throughout(instance), release=np.maximum(instance.release, starts))
    return min(filter(None, [plan, serial_plan(held_back, modes, previous.starts)]), key=instance.cost_of, default=None)


def _placed(search: Search, modes: Ints, priority: Ints) -> Plan | None:
    began = search.clock.now()
    instance = search.instance
    as_booked = serial_plan(as_kept(instance, None), modes, priority) if instance.visits else None
    plan = as_booked or serial_plan(instance, modes, priority)
    search.clock.charge(effort.placing(search.instance))
    search.placing_seconds = max(search.placing_seconds, search.clock.now() - began)
    return plan


def path_bound(search: Search, least_finish: int = 0) -> int:
    """The bound from the links alone, for plans that end no sooner. It also finds what no plan can keep."""
    instance, windows = search.instance, search.windows
    if not rules.PATH_BOUND.applies(instance.traits):
        return 0
    on_time = windows.first_finish <= instance.deadline
    if (instance.budget < 0).any() or not instance.most(on_time.astype(np.int64)).all():
        return instance.ceiling + 1
    return int(instance.late_costs(np.append(windows.returns[:-1], max(windows.returns[-1], least_finish))).sum())


def add_path_bound(search: Search) -> None:
    search.raise_bound(path_bound(search))


def add_work_bound(search: Search) -> None:
    """Adds the work bound, and the plan that its modes suggest."""
    if search.done or not rules.WORK_BOUND.applies(search.instance.traits):
        return
    program, seconds = LinearProgram(search.clock), min(search.seconds_left / 2, LP_SECONDS)
    with search.interruptible(program.interrupt):
        search.work = work_bound(program, search.view, search.loads, seconds)
    if search.work is not None:
        search.raise_bound(min(search.work.bound, search.instance.ceiling + 1))
        if not search.done and (search.plan is None or search.seconds_left > search.placing_seconds):
            first_plan(search)
