"""Moving the status date: on, with the work before it taken as planned, or back."""

from collections.abc import Mapping
from datetime import date

from mrcpsp.analysis.progress.baseline import baseline_of
from mrcpsp.analysis.progress.plan_times import on_its_dates
from mrcpsp.model import ActivityProgress, Project, Result, Slot, facts
from mrcpsp.model.times import Written


def expected_progress(plan: Result, status_date: int | date) -> dict[str, ActivityProgress]:
    """For each activity that the plan has at work between its own status date and this one, how far it gets."""
    project, now = plan.project, plan.project.start_period(status_date)
    expected = {}
    for slot in sorted(plan.schedule or (), key=lambda slot: (slot.open_start, slot.finish)):
        progress = project.activity_by_id[slot.activity].progress
        if (progress and progress.finish is not None) or not _has_begun(plan, slot, now):
            continue
        start, finish = plan.moments_of(slot)
        if slot.start == slot.finish and project.finish_period(finish) > slot.finish:
            start = finish = _morning(project, slot.start)
        state = {"finish": finish} if slot.finish <= now else {"remaining": left_at(project, slot, now)}
        expected[slot.activity] = ActivityProgress(start=progress.start if progress else start, mode=slot.mode, **state)
    return expected


def _morning(project: Project, period: int) -> int | date:
    """The time of a milestone that its date would put in the evening. No whole number names the end of a day off."""
    number = Written(project.working_between(0, period))
    is_exact = project.start_period(number) == project.finish_period(number) == period
    return number if is_exact else project.finish_time(period)


def left_at(project: Project, slot: Slot, now: int) -> int:
    """The work that remains, on its mode's own clock."""
    return project.clocks.of_work(project.mode_of(slot)).between(now, slot.finish)


def as_planned(plan: Result, status_date: int | date) -> Project:
    """The project at a later status date, had all gone to plan."""
    return with_modes_ordered(plan, with_progress(plan.project, expected_progress(plan, status_date), status_date))


def ordered_modes(plan: Result | None, updated: Project) -> dict[str, str]:
    """The plan's modes whose last day for notice has passed, and that are not pinned yet, by activity."""
    if plan is None or updated.status_date is None:
        return {}
    ordered = {}
    for slot in on_its_dates(plan.schedule or (), plan.project, updated):
        activity = updated.activity_by_id.get(slot.activity)
        if activity is None or activity.progress or activity.pinned_mode is not None:
            continue
        mode = next((mode for mode in activity.modes if mode.name == slot.mode), None)
        if mode and mode.notice and slot.start < updated.soonest_with_notice(activity, mode):
            ordered[activity.id] = mode.name
    return ordered


def with_modes_ordered(plan: Result | None, updated: Project) -> Project:
    """Those who follow the plan have ordered them by now. Unpinned, they would wait for their notice all over again."""
    modes = ordered_modes(plan, updated)
    rows = [row.unchecked(pinned_mode=modes[row.id]) if row.id in modes else row for row in updated.activities]
    return updated.replace(activities=rows) if modes else updated


def with_progress(
    project: Project, progress: Mapping[str, ActivityProgress | None], status_date: int | date | None
) -> Project:
    rows = [facts.recorded(row, progress[row.id]) if row.id in progress else row for row in project.activities]
    return project.replace(status_date=status_date, activities=rows)


def earlier_progress(project: Project, status_date: int | date) -> dict[str, ActivityProgress | None]:
    """What differs in the progress at an earlier status date. Work that was at work then keeps its finish."""
    now, earlier = project.start_period(status_date), dict[str, ActivityProgress | None]()
    for activity in project.activities:
        progress, slot = activity.progress, facts.fixed_slot(project, activity)
        if progress is None or (progress.finish is not None and project.finish_period(progress.finish) <= now):
            continue
        if project.start_period(progress.start) >= now:
            earlier[activity.id] = None
        elif slot and slot.finish > now:
            earlier[activity.id] = progress.replace(finish=None, remaining=left_at(project, slot, now))
    return earlier


def with_first_baseline(before: Result | None, updated: Project) -> Project:
    """For a job's first update here: the plan from before it is kept, unless there is a baseline already."""
    if before is None or before.schedule is None or updated.baseline:
        return updated
    return updated.replace(baseline=baseline_of(before))


def _has_begun(plan: Result, slot: Slot, now: int) -> bool:
    if slot.finish > slot.open_start or slot.finish != now or not plan.project.calendar:
        return slot.open_start < now or slot.finish <= now
    return plan.dates_of(slot)[1] < plan.project.first_day(now)  # a milestone between two days is shown on one
