"""Where a planning tool has each activity, and why it may lie elsewhere here."""

from collections.abc import Mapping

from mrcpsp.formats.file_dates import OVERDUE, FileDates
from mrcpsp.formats.planning.source import FileTask, SourcePlan
from mrcpsp.formats.planning.stretches import lag_of, rest_of, work_of
from mrcpsp.formats.planning.timeline import FileTimeline
from mrcpsp.model import Project, facts

_ROUNDED = "times within a step of the plan are rounded"
_DONE_AHEAD = "work that the file marks complete is dated after the status date"
_OTHER_HOURS = "work passes between calendars with different hours"


def stored_dates(source: SourcePlan, timeline: FileTimeline, project: Project) -> dict[str, FileDates]:
    tasks, dates = {task.id: task for task in source.tasks}, {}
    for task in source.activities:
        if not (finish := (task.actuals and task.actuals.finish) or task.finish):
            continue
        activity = project.activity_by_id[task.id]
        slot, progress = facts.fixed_slot(project, activity), activity.progress
        if slot and progress and progress.finish is not None and project.last_day(progress.finish) == finish.date():
            dates[task.id] = FileDates(slot.start, slot.finish)  # the same day, whatever its hour
            continue
        start = project.axis.period_at(timeline.start_tick(task.start or finish, task.work_time))
        end = project.axis.period_at(timeline.finish_tick(finish, task.work_time))
        mode = activity.modes[0]
        if timeline.is_quiet:
            dates[task.id] = FileDates(start if mode.duration else end, end)
            continue
        rest = project.clocks.of_mode(mode).before(end, progress.remaining or 0) if progress else start
        is_overdue = project.status_date is not None and rest < project.status_period
        cause = task.held_by or (OVERDUE if is_overdue else _suspect(task, tasks, timeline, source))
        if progress and progress.finish is not None and end > project.status_period:
            cause = _DONE_AHEAD
        dates[task.id] = FileDates(start if mode.duration else end, end, cause)
    return dates


def _suspect(task: FileTask, tasks: Mapping[str, FileTask], timeline: FileTimeline, source: SourcePlan) -> str:
    before = [tasks[link.id] for link in task.relations]
    if len({timeline.hours_of(each.work_time) for each in (task, *before)}) > 1:
        return _OTHER_HOURS
    stretches = [rest_of(task, source.data_date) if task.actuals else work_of(task)]
    stretches += [lag_of(link, tasks[link.id], task, timeline.work_time) for link in task.relations]
    return _ROUNDED if any(map(timeline.is_rounded, stretches)) else ""
