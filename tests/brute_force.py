"""The optimum of a tiny project by trying every mode and start. It shares nothing with the solvers."""

from collections import Counter
from graphlib import TopologicalSorter

from mrcpsp.model import costs_of, facts, finish_of, links, violations


def brute_force(project):
    """The least total cost, or None if no schedule exists."""
    best = cheapest_then_earliest(project)
    return best and best[0]


def cheapest_then_earliest(project):
    """The least (total cost, finish), or None."""
    project = project.in_force
    before = {activity.id: [link.id for link in activity.predecessors] for activity in project.activities}
    order = [project.activity_by_id[key] for key in TopologicalSorter(before).static_order()]
    best = None

    def extend(slots, used):
        nonlocal best
        if len(slots) == len(order):
            if not violations(project, slots):
                found = costs_of(project, slots).total, finish_of(slots)
                best = min(best or found, found)
            return
        activity = order[len(slots)]
        if activity.is_fixed:
            extend((*slots, facts.fixed_slot(project, activity)), used)
        for mode in facts.open_modes(project, activity):
            # Two periods past the horizon, so that a horizon that is too short would show.
            for start in starts_of(project, activity, mode, slots, project.horizon + 2):
                grown = (*slots, facts.placed_slot(project, activity, mode, start))
                if best and (costs_of(project, grown).total, finish_of(grown)) >= best:
                    break  # neither more activities nor a later start can lower the cost or the finish
                load = used + load_of(project, mode, start)
                if within_limits(project, load):
                    extend(grown, load)

    extend((), Counter())
    return best


def starts_of(project, activity, mode, slots, last):
    if activity.pinned_mode not in (None, mode.name):
        return []
    placed = {slot.activity: slot for slot in slots}
    lows = [project.status_period, project.start_period(activity.not_before or 0)]
    lows += [project.start_period(resource.release) for resource in project.renewables if mode.uses(resource.id)]
    for link in activity.predecessors:
        lows.append(links.earliest_start(project, link, placed[link.id].start, placed[link.id].finish, mode))
    ends = [project.finish_period(time) for time in (activity.deadline, project.deadline) if time is not None]
    starts = range(max(lows), min([last, *ends]) - mode.duration + 1)
    if activity.pinned_start is not None:
        return [start for start in starts if start == project.pinned_period(activity.pinned_start, mode)]
    return (start for start in starts if start == project.pinned_period(start, mode))


def load_of(project, mode, start):
    load = Counter()
    for key, amount in mode.demands.items():
        for period in range(start, project.finish_of(mode, start)) if key in project.renewable_by_id else [None]:
            load[key, period] = amount
    return load


def within_limits(project, load):
    limits = {resource.id: resource.peak_capacity for resource in project.renewables}
    limits |= {material.id: material.budget for material in project.nonrenewables}
    return all(limits[key] is None or amount <= limits[key] for (key, _), amount in load.items())
