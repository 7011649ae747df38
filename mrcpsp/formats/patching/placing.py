"""Dates the plan's work as the tool will, each activity after its predecessors, and passes over all that stays."""

from datetime import datetime

from mrcpsp.formats.import_report import ImportReport
from mrcpsp.formats.patching.clock_times import ClockTimes
from mrcpsp.formats.patching.edits import Wanted
from mrcpsp.formats.patching.holding import Holder
from mrcpsp.formats.patching.master import P6, Master
from mrcpsp.formats.patching.placement import Dates, Placement, dates_in_file
from mrcpsp.formats.patching.replanned import replanned
from mrcpsp.formats.patching.tool_links import ToolLinks
from mrcpsp.formats.planning.source import FileTask
from mrcpsp.model import ActivityProgress, Result
from mrcpsp.model.values import ZERO


class Placer:
    """`placements` has the activities that change, and `dates` those of all, by the file's ids."""

    def __init__(self, master: Master, plan: Result, wanted: dict[str, Wanted], lost: ImportReport) -> None:
        self._master, self._wanted, self._lost, self._times = master, wanted, lost.left_out, ClockTimes(master, plan)
        self.status_date = self._times.new_status_date()
        now = self.status_date or master.source.data_date or master.source.start or datetime.min
        self._links = ToolLinks(master, now, self._dates_of)
        self._holder = Holder(master, plan, wanted, self._links, lost)
        self.dates: dict[str, Dates | None] = {}
        self.placements: dict[str, Placement] = {}
        self._moved: set[str] = set()
        self._replanned = replanned(master, plan.project, wanted)
        for task in master.tasks.values():
            if task.is_complete and task.id in self._replanned:
                self._lost("Moves of work that the file marks complete, after its status date", task.label)
                self._replanned.remove(task.id)
        for key in master.order:
            self._place(master.tasks[key])

    @property
    def new_finish(self) -> datetime | None:
        """Of the job, if it has moved."""
        before = (self.placements[key].old if key in self.placements else each for key, each in self.dates.items())
        old, new = (
            max((each.finish for each in dates if each), default=None) for dates in (before, self.dates.values())
        )
        return None if new == old else new

    def _dates_of(self, key: str) -> Dates | None:
        if key in self.dates:
            return self.dates[key]
        hours = self._master.hours_of(task := self._master.tasks[key])
        if key not in self._replanned or self._wanted[key].activity.progress:
            return dates_in_file(task, hours)
        start = self._times.start(self._wanted[key], task, hours)
        return Dates(start, start, hours.after(start, task.minutes))

    def _place(self, task: FileTask) -> None:
        key, wanted, row = task.id, self._wanted.get(task.id), self._master.project.activity_by_id[task.id]
        old = self.dates[key] = dates_in_file(task, self._master.hours_of(task))
        is_pushed = bool(self._moved) and any(link.id in self._moved for link in self._links.into(task))
        progress = wanted and wanted.progress
        if row.progress or task.is_complete or progress:
            self._links.started.add(key)
        if task.is_complete or (progress and progress.finish is not None):
            self._links.finished.add(key)
            if self._links.pass_on(task) and is_pushed:
                self._moved.add(key)
        if wanted is None or wanted.is_left or (task.is_complete and not task.hold):
            return
        may_slide = self.status_date or (task.is_late and row.as_late_as_possible and self._replanned)
        if old and not (key in self._replanned or is_pushed or may_slide or task.hold or wanted.units):
            return
        placement = self._placement(task, wanted, old)
        self.dates[key] = placement.new
        has_moved = placement.new != old if old else key in self._replanned
        if has_moved or (placement.hold and key in self._links.early):
            self._moved.update((key, *self._master.above[key]))
        has_delay = is_pushed and task.record and task.record.amount("LevelingDelay")
        is_altered = placement.units or placement.is_resized or placement.has_progress or has_delay
        if has_moved or is_altered or placement.hold != task.hold:
            self.placements[key] = placement

    def _placement(self, task: FileTask, wanted: Wanted, old: Dates | None) -> Placement:
        hours, stays = self._master.hours_of(task), task.id not in self._replanned
        planned = old.rest if old and stays else self._times.start(wanted, task, hours)
        placement = Placement(task, hours, old, old or Dates(planned, planned, planned), ZERO, units=wanted.units)
        placement.minutes, placement.mode = placement.old_minutes, wanted.mode.name
        began = old.start if old and task.id in self._links.started and task.actuals else None
        if wanted.progress:
            began = self._record(placement, wanted.progress, began)
        if task.is_complete or placement.is_finished:
            return placement
        if wanted.is_resized or wanted.progress:
            has_work = wanted.progress.remaining if wanted.progress else wanted.mode.duration
            placement.minutes = self._times.minutes_from(planned, wanted, hours) if has_work else ZERO
        elif began and self._is_done_beyond(placement, began, planned):
            self._lost("Earlier finishes of work that the file has done ahead of its status date", task.label)
            return placement
        rest, needs_hold = self._holder.start(placement, planned, began)
        is_same = old is not None and not hours.between(old.rest, rest)
        if not (is_same and stays):
            rest = old.rest if old and is_same and placement.minutes and not began else rest
            placement.new = Dates(began or rest, rest, hours.after(rest, placement.minutes))
            self._list_doubts(placement, wanted, began)
        placement.hold = self._holder.hold(placement, began) if needs_hold else None
        return placement

    def _record(self, placement: Placement, progress: ActivityProgress, began: datetime | None) -> datetime:
        """Gives its actual start."""
        hours, now, has_work = placement.hours, self._links.now, bool(placement.task.minutes)
        placement.has_progress, began = True, began or self._times.actual(progress.start, hours, is_finish=False)
        if progress.finish is not None:
            finish = max(began, self._times.actual(progress.finish, hours, is_finish=True))
            finish = min(finish, now) if began <= now or not has_work else finish
            placement.new = Dates(began if has_work else finish, finish, finish)
            placement.minutes, placement.is_finished = ZERO, True
        return began

    def _is_done_beyond(self, placement: Placement, began: datetime, planned: datetime) -> bool:
        """MS Project resumes no work before the end of the part done, even if that is after the status date."""
        task, hours = placement.task, placement.hours
        if self._master.tool is P6 or not (placement.old and task.record) or planned >= placement.old.rest:
            return False
        return planned < (task.record.moment("Stop") or hours.after(began, task.minutes - placement.minutes))

    def _list_doubts(self, placement: Placement, wanted: Wanted, began: datetime | None) -> None:
        task, hours, tool = placement.task, placement.hours, self._master.tool.name
        if task.actuals and not began and placement.new != placement.old:
            self._lost(
                f"Moves of work with an actual start but nothing done; {tool} keeps that until it is cleared",
                task.label,
            )
        planned = self._times.minutes_from(placement.new.rest, wanted, hours)
        if (
            placement.minutes
            and abs(planned - placement.minutes) >= hours.period_minutes * self._master.timeline.per_day
        ):
            self._lost("Finishes that the file's own duration or calendar puts on another day", task.label)
