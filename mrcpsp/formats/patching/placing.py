"""Dates the plan's work as the tool will, and holds only what the tool would put elsewhere."""

from datetime import date, datetime, timedelta
from decimal import Decimal
from functools import cached_property

from mrcpsp.formats.file_dates import days_of
from mrcpsp.formats.first_modes import early_spans, first_allowed_span
from mrcpsp.formats.import_report import ImportReport
from mrcpsp.formats.patching.edits import Wanted
from mrcpsp.formats.patching.hours import Hours
from mrcpsp.formats.patching.late_work import as_late_as_the_tool
from mrcpsp.formats.patching.master import P6, Master
from mrcpsp.formats.patching.placement import Dates, Placement, dates_in_file
from mrcpsp.formats.patching.tool_links import ToolLinks
from mrcpsp.formats.planning.source import FileTask, Rule, Setting
from mrcpsp.model import Moment, Result
from mrcpsp.model.network import Spans, in_link_order
from mrcpsp.model.values import ZERO


class Placer:
    """`placements` has the activities that change, and `dates` those of all, by the file's ids."""

    def __init__(self, master: Master, result: Result, wanted: dict[str, Wanted], lost: ImportReport) -> None:
        self._master, self._result, self._plan, self._wanted, self._lost = master, result, result.project, wanted, lost
        self._tool, self._main = master.tool, master.hours(master.timeline.work_time)
        self.status_date = self._new_status_date()
        source = master.source
        self._now = self.status_date or source.data_date or source.start or datetime.min
        self._links = ToolLinks(master, self._now, self._dates_of)
        self.dates: dict[str, Dates | None] = {}
        self.placements: dict[str, Placement] = {}
        self._moved: set[str] = set()
        self._own = {key for key in master.tasks if self._is_own(key)}
        for row in in_link_order(master.project.activities):
            if row.id in master.tasks:
                self._place(master.tasks[row.id])

    @property
    def new_finish(self) -> datetime | None:
        """Of the job, if it has moved."""
        before = (self.placements[key].old if key in self.placements else each for key, each in self.dates.items())
        old, new = (
            max((each.finish for each in dates if each), default=None) for dates in (before, self.dates.values())
        )
        return None if new == old else new

    def _new_status_date(self) -> datetime | None:
        """MS Project's is the last time that is reported on, and P6's the first that is still to plan."""
        plan, file = self._plan, self._master.project
        if plan.status_date is None:
            return None
        tick = plan.axis.tick_of(plan.status_period)
        if file.status_date is not None and tick <= file.axis.tick_of(file.status_period):
            return None
        moment = self._main.moment_of(tick)
        if self._tool is P6:
            return min(self._main.next_start(moment), moment if not tick % plan.periods_per_day else datetime.max)
        return self._evening(tick, self._main)

    def _evening(self, tick: int, hours: Hours) -> datetime:
        """The end of the work before that tick."""
        is_elapsed = self._master.timeline.measure.is_elapsed(hours.work_time)
        return hours.moment_of(tick) if is_elapsed else hours.last_finish(hours.moment_of(tick))

    @cached_property
    def _spans(self) -> Spans:
        """The plan's, in the periods of the file's project."""
        plan, file, stored = self._plan.axis, self._master.project.axis, self._master.stored
        spans = {key: each[:2] for key, each in stored.items()}
        if len(spans) < len(self._master.project.activities):
            spans = dict(self._unplanned) | spans
        for key, wanted in self._wanted.items():
            start, finish = wanted.slot.start, wanted.slot.finish
            if plan != file:
                finish = file.period_at(plan.finish_tick(finish))
                start = min(finish, file.period_at(plan.start_tick(start)))
            spans[key] = start, finish
        return spans

    @cached_property
    def _unplanned(self) -> Spans:
        return early_spans(self._master.project)

    def _is_own(self, key: str) -> bool:
        """Whether the plan has it where the file does. Within a day, rounding may have put it an hour off."""
        wanted, file = self._wanted.get(key), self._master.project
        if wanted is None or wanted.is_left or self._master.tasks[key].is_complete:
            return True
        if wanted.is_resized or wanted.progress:
            return False
        row, span = file.activity_by_id[key], self._spans[key]
        stored = self._master.stored[key][:2] if key in self._master.stored else self._unplanned[key]
        if span == stored or (row.progress and span[1] == stored[1]):
            return True
        if days_of(file, row, span) != days_of(file, row, stored):
            return False
        return span[0] == stored[0] or span[1] == stored[1] or span == first_allowed_span(file, row, self._spans)

    @cached_property
    def _late(self) -> set[str]:
        return as_late_as_the_tool(self._result, uses_total_float=self._tool is not P6)

    def _dates_of(self, key: str) -> Dates | None:
        if key in self.dates:
            return self.dates[key]
        task = self._master.tasks[key]
        hours = self._master.hours_of(task)
        if key in self._own or self._wanted[key].activity.progress:
            return dates_in_file(task, hours)
        start = self._planned_start(self._wanted[key], task, hours)
        return Dates(start, start, hours.after(start, task.minutes))

    def _place(self, task: FileTask) -> None:
        key, hours, wanted = task.id, self._master.hours_of(task), self._wanted.get(task.id)
        old = self.dates[key] = dates_in_file(task, hours)
        is_pushed = bool(self._moved) and any(link.id in self._moved for link in self._links.into(task))
        if self._master.project.activity_by_id[key].progress or task.is_complete or (wanted and wanted.progress):
            self._links.started.add(key)
        if task.is_complete or (wanted and wanted.progress and wanted.progress.finish is not None):
            self._links.finished.add(key)
            if self._links.pass_on(task) and is_pushed:
                self._moved.add(key)
        is_own = key in self._own
        may_slide = self._master.project.activity_by_id[key].as_late_as_possible and len(self._own) < len(
            self._master.tasks
        )
        if wanted is None or wanted.is_left or (task.is_complete and not task.hold):
            return
        if is_own and old and not (is_pushed or may_slide or task.hold or wanted.units or self.status_date):
            return
        if not (placement := self._placement(task, wanted, hours, old)):
            return
        self.dates[key] = placement.new
        has_moved = placement.new != old if old else not is_own
        if has_moved:
            self._moved.update((key, *self._master.above[key]))
        has_delay = is_pushed and task.record and task.record.amount("LevelingDelay")
        is_altered = placement.units or placement.is_resized or placement.has_progress or has_delay
        if has_moved or is_altered or placement.hold != task.hold:
            self.placements[key] = placement

    def _placement(self, task: FileTask, wanted: Wanted, hours: Hours, old: Dates | None) -> Placement | None:
        progress, is_own = wanted.activity.progress, task.id in self._own and old is not None
        rest = old.rest if old and is_own else self._planned_start(wanted, task, hours)
        placement = Placement(task, hours, old, old or Dates(rest, rest, rest), ZERO, units=wanted.units)
        placement.minutes = placement.old_minutes
        if task.is_complete:
            return placement
        start = old.start if old and task.id in self._links.started and task.actuals else None
        if progress and wanted.progress:
            placement.has_progress, start = True, start or self._actual(progress.start, hours, is_finish=False)
            if progress.finish is not None:
                finish = max(start, self._actual(progress.finish, hours, is_finish=True))
                finish = min(finish, self._now) if start <= self._now or not task.minutes else finish
                placement.new = Dates(start if task.minutes else finish, finish, finish)
                placement.minutes, placement.is_finished = ZERO, True
                return placement
            placement.minutes = self._minutes(wanted, hours, rest, progress.remaining or 0)
        elif wanted.is_resized:
            placement.minutes = self._minutes(wanted, hours, rest, wanted.mode.duration)
        if start and self._tool is not P6 and old and not wanted.progress and rest < old.rest and not task.hold:
            stop = task.record and task.record.moment("Stop")
            if rest < (stop or hours.after(start, task.minutes - placement.minutes)):
                self._lost.left_out(
                    "Earlier finishes of work that the file has done ahead of its status date", task.label
                )
                return None
        rest = self._settle(placement, wanted, rest, start)
        if not (old and is_own and not hours.between(old.rest, rest)):
            placement.new = Dates(start or rest, rest, hours.after(rest, placement.minutes))
        if placement.hold:
            placement.hold = self._hold(placement, has_started=bool(start or (task.actuals and self._tool is P6)))
        if task.actuals and not start and placement.new != old:
            text = (
                f"Moves of work with an actual start but nothing done; {self._tool.name} keeps it until that is cleared"
            )
            self._lost.left_out(text, task.label)
        return placement

    def _actual(self, time: int | date, hours: Hours, *, is_finish: bool) -> datetime:
        """A fact keeps its day, even a day off."""
        plan, measure = self._plan, self._master.timeline.measure
        time = plan.finish_time(time) if is_finish else plan.start_time(time)
        assert isinstance(time, date)
        if isinstance(time, Moment):
            moment = hours.moment_of(plan.axis.start_tick(time))
            return hours.last_finish(moment) if is_finish else moment
        shifts = hours.work_time.shifts_on(time) or measure.full_day(hours.work_time)
        return datetime.fromordinal(time.toordinal()) + timedelta(minutes=shifts[-1][1] if is_finish else shifts[0][0])

    def _planned_start(self, wanted: Wanted, task: FileTask, hours: Hours) -> datetime:
        """Of its open work."""
        plan, slot = self._plan, wanted.slot
        if wanted.activity.is_fixed:
            return hours.next_start(hours.moment_of(plan.axis.tick_of(plan.status_period)))
        morning = hours.next_start(hours.moment_of(plan.axis.tick_of(slot.open_start)))
        if task.minutes or slot.start != slot.finish or self._kind(task) == "TT_Mile":
            return morning
        is_morning = self._kind(task) != "TT_FinMile" and self._result.dates_of(slot)[0] > plan.last_day(slot.start)
        return morning if is_morning else self._evening(plan.axis.finish_tick(slot.start), hours)

    def _kind(self, task: FileTask) -> str:
        return task.record.values.get("task_type", "") if task.record else ""

    def _minutes(self, wanted: Wanted, hours: Hours, start: datetime, periods: int) -> Decimal:
        """By the plan's dates, since a period is not the same time on every day and calendar."""
        finish = hours.moment_of(self._plan.axis.finish_tick(wanted.slot.finish))
        return Decimal(max(hours.between(start, finish), 1) if periods else 0)

    def _settle(self, placement: Placement, wanted: Wanted, planned: datetime, began: datetime | None) -> datetime:
        """The start of its open work. Gives it a hold if the tool would have another."""
        task, hours, minutes = placement.task, placement.hours, placement.minutes
        if task.record and self._tool is not P6 and task.record.flag("Manual"):
            return planned
        free, follows = self._free_start(placement, began)
        start, rule = free, task.planners and self._tool.rules.get(task.planners.code)
        if task.planners and rule and task.planners.moment and not (began and rule != ("finish", "not before")):
            own = self._start_by(placement, rule, task.planners.moment)
            overrides = task.planners.code in self._tool.overriding
            if rule[1] == "not after":
                start = min(free, own) if overrides else free
            else:
                start = own if overrides else max(free, own)
        if minutes or self._kind(task) == "TT_Mile":
            start = hours.next_start(start)
        if task.is_late and not began:
            if wanted.activity.id in self._late:
                return planned
        elif not self._compared(placement, start, planned):
            placement.follows = follows if hours.between(free, start) == 0 else ""
            return start
        if self._compared(placement, free, planned) > 0:
            text = f"Dates that {self._tool.name} will put later when it schedules, as the file holds the work back"
            self._lost.left_out(text, f"{task.label} (behind {follows})" if follows else task.label)
            if start == free or not hours.between(free, start):
                return planned
        placement.hold = Setting("")
        return planned

    def _free_start(self, placement: Placement, began: datetime | None) -> tuple[datetime, str]:
        """By all but its first constraint, and the task whose link gives it."""
        task, master = placement.task, self._master
        linked = self._links.earliest(task, placement.minutes)
        bounds = [linked] if linked else []
        if self._tool is P6:
            bounds.append((max(self._now, master.source.start or self._now), ""))
        elif began and placement.has_progress:
            bounds.append((self._now, ""))
        elif began:
            bounds.append((placement.hours.after(began, task.minutes - placement.minutes), ""))
        elif not linked:
            bounds.append(
                (master.source.start or datetime.combine(master.project.dated_calendar.start, datetime.min.time()), "")
            )
        first = task.planners and task.planners.moment
        for each in (task, *(master.summaries[key] for key in master.above[task.id])):
            for constraint in each.constraints:
                is_binding = not began or (task.actuals and task.actuals.is_suspended)
                is_other = not constraint.is_assumed and (each is not task or constraint.moment != first)
                if is_binding and is_other and constraint.rule[1] != "not after":
                    bounds.append((self._start_by(placement, constraint.rule, constraint.moment), ""))
        return max(bounds)

    def _start_by(self, placement: Placement, rule: Rule, moment: datetime) -> datetime:
        return moment if rule[0] == "start" else placement.hours.after(moment, -placement.minutes)

    def _compared(self, placement: Placement, start: datetime, planned: datetime) -> int:
        """Nothing if the plan's periods cannot tell the two apart, and else by how many minutes it is later."""
        hours, timeline = placement.hours, self._master.timeline
        later = hours.between(planned, start)
        if not later or abs(later) > hours.period_minutes * timeline.per_day:
            return later
        if 0 < later < hours.period_minutes:
            return 0
        period = timeline.start_period if placement.minutes else timeline.finish_period
        return later * (period(start, hours.work_time) != period(planned, hours.work_time))

    def _hold(self, placement: Placement, *, has_started: bool) -> Setting:
        """Neither tool lets a start constraint hold started work, nor P6 a finish milestone."""
        if has_started or self._kind(placement.task) == "TT_FinMile":
            hold = Setting(self._tool.finish_hold, placement.new.finish)
        else:
            hold = Setting(self._tool.start_hold, placement.new.start)
        old = placement.task.hold
        is_same = (
            old
            and old.code == hold.code
            and old.moment
            and hold.moment
            and not placement.hours.between(old.moment, hold.moment)
        )
        return old if old and is_same else hold
