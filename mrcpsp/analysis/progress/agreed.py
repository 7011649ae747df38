"""A plan that people follow stays: through updates and edits it keeps its modes and order of work, and only slips.

Each version is laid out afresh from the plan as it was agreed, so a slip that is corrected leaves no trace.
"""

from dataclasses import replace

from mrcpsp.analysis.playout.activity_list import ActivityList, ListedVisits, activity_list_of, carry_on
from mrcpsp.analysis.playout.on_site import is_nearer_to_come
from mrcpsp.analysis.progress.plan_times import carried_start, on_its_dates
from mrcpsp.analysis.progress.weekly_update import as_planned
from mrcpsp.model import Project, Rental, Result, Schedule, violations
from mrcpsp.model.capacity import units_at
from mrcpsp.model.faults import quoted
from mrcpsp.model.postponing import postponed
from mrcpsp.model.rentals.visits import units_on_site
from mrcpsp.model.result import Agreement


def agreed(plan: Result) -> Result:
    """The plan, as the one that people follow from now on."""
    return plan if plan.schedule is None else replace(plan, agreement=Agreement(plan.schedule))


def kept(plan: Result, project: Project) -> Result | None:
    """What becomes of `plan` once its project is edited into `project`. None if nobody follows it yet.

    If it cannot be kept, the result has no schedule, and its agreement says why.
    """
    if plan.agreement is None and (plan.schedule is None or project.status_date is None):
        return None
    followed = _followed(plan, project)
    slots = tuple(slot for slot in followed if slot.activity in project.activity_by_id)
    slots = on_its_dates(slots, plan.project, project)
    schedule = carry_on(project, _listed(slots, plan, project))
    obstacle = _obstacle(project, schedule)
    if obstacle and plan.schedule is not None and plan.agreement and plan.agreement.obstacle:
        schedule = carry_on(project, _listed(on_its_dates(plan.schedule, plan.project, project), plan, project))
        if not _obstacle(project, schedule):  # the plan that took its place stays too
            return Result(project, "feasible", schedule, agreement=Agreement(slots, obstacle))
    if schedule is None or obstacle:
        return Result(project, "unknown", agreement=Agreement(slots, obstacle))
    if _late_work(project) - _late_work(plan.project):
        slots = schedule = postponed(project, schedule)
    return Result(project, "feasible", schedule, agreement=Agreement(slots, is_calm=_is_calm(plan, project, schedule)))


def _is_calm(plan: Result, project: Project, schedule: Schedule) -> bool:
    """Whether time has moved on from an advised plan, and nothing else has happened."""
    before, was_advised = plan.project, plan.agreement and (plan.agreement.advised or plan.agreement.is_calm)
    is_same = schedule == plan.schedule and project.renewables == before.renewables
    return bool(was_advised) and is_same and project.status_period > before.status_period


def followed_modes(plan: Result) -> dict[str, str]:
    """Those in which work is taken to have been done. Nobody has followed a stand-in for the agreed plan yet."""
    modes = {slot.activity: slot.mode for slot in plan.schedule or ()}
    if plan.agreement is None or not plan.agreement.obstacle:
        return modes
    unpinned = {row.id for row in plan.project.activities if row.pinned_mode is None}
    return modes | {slot.activity: slot.mode for slot in plan.agreement.schedule if slot.activity in unpinned}


def _followed(plan: Result, project: Project) -> Schedule:
    """When time moves on, people have worked to the plan on screen. If it is more than a slip, it is now agreed."""
    if plan.agreement is None:
        return plan.schedule or ()
    slots, before = plan.agreement.schedule, plan.project
    now = carried_start(project.status_period, project, before)
    if plan.schedule is None or now <= before.status_period:
        return slots
    listed, later = _listed(slots, plan, before), as_planned(plan, before.start_time(now))
    to_come = {slot for slot in plan.schedule if not later.activity_by_id[slot.activity].is_fixed}
    has_its_modes = all(slot.activity in listed and listed[slot.activity].mode == slot.mode for slot in plan.schedule)
    return slots if has_its_modes and to_come <= set(carry_on(later, listed) or ()) else plan.schedule


def _listed(slots: Schedule, plan: Result, project: Project) -> ActivityList:
    """Work whose visit has been put off waits for it. It loses its span, which would keep an earlier one late."""
    listed = dict(activity_list_of(slots))
    for key, use in ListedVisits(project, listed).use.items():
        rental = Rental(project, project.renewable_by_id[key])
        booked = [(at, rental.resource.room_on(units)) for at, units in units_on_site(rental)]
        late = _kept_late(plan, key)
        for slot in slots:
            start, modes = slot.open_start, project.activity_by_id[slot.activity].modes
            is_user = any(mode.name == slot.mode and mode.uses(key) for mode in modes)
            if is_user and (needed := units_at(use, start)) > units_at(booked, start):
                then = carried_start(start, project, plan.project)
                if is_nearer_to_come(booked, start, needed) and not any(then in span for span in late):
                    listed[slot.activity] = listed[slot.activity]._replace(finish=start)
    return listed


def _kept_late(plan: Result, key: str) -> list[range]:
    """The periods for which the plan keeps each visit of a rental past its due time."""
    outcome = next((row for row in plan.costs.rentals if row.resource == key), None) if plan.costs else None
    if outcome is None:
        return []
    visits = zip(Rental(plan.project, plan.project.renewable_by_id[key]).visits, outcome.each_visit, strict=True)
    return [range(visit.due_by, own.returned) for visit, own in visits if visit.due_by is not None and own.returned]


def _obstacle(project: Project, schedule: Schedule | None) -> str:
    if schedule is None:
        return "some work would never find the resources that it needs"
    if not (faults := violations(project, schedule)):
        return ""
    names = {f"activity {quoted(row.id)}": row.label for row in project.activities} | {"project": "the project"}
    place, cause = faults[0].place, faults[0].cause
    return f"{names[place]} {cause}" if place in names else f"{place} has {cause}"


def _late_work(project: Project) -> set[str]:
    return {row.id for row in project.activities if row.as_late_as_possible}
