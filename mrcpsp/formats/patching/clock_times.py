"""A plan's periods as clock times on the file's calendars."""

from datetime import date, datetime, timedelta
from decimal import Decimal

from mrcpsp.formats.patching.edits import Wanted
from mrcpsp.formats.patching.hours import Hours
from mrcpsp.formats.patching.master import P6, Master, kind_of
from mrcpsp.formats.planning.source import FileTask
from mrcpsp.model import Moment, Result


class ClockTimes:
    def __init__(self, master: Master, result: Result) -> None:
        self._master, self._result, self._plan, self._axis = master, result, result.project, result.project.axis

    def new_status_date(self) -> datetime | None:
        """MS Project's is the last time that is reported on, and P6's the first that is still to plan."""
        master, file = self._master, self._master.project
        tick, main = self._axis.tick_of(self._plan.status_period), master.hours(master.timeline.work_time)
        if self._plan.status_date is None or (file.status_date and tick <= file.axis.tick_of(file.status_period)):
            return None
        day = self._plan.first_day(self._plan.status_period)
        if master.tool is not P6:
            moment = self._evening(tick, main)
        else:
            moment = main.moment_of(tick) if main.work_time.shifts_on(day) else datetime.fromordinal(day.toordinal())
        return None if moment == master.source.data_date else moment

    def start(self, wanted: Wanted, task: FileTask, hours: Hours) -> datetime:
        """Of its open work. A milestone lies in the evening or the morning, as P6's kind or else the plan has it."""
        slot, plan = wanted.slot, self._plan
        period = plan.status_period if wanted.activity.is_fixed else slot.open_start
        morning = hours.next_start(hours.moment_of(self._axis.tick_of(period)))
        if task.minutes or wanted.activity.is_fixed or slot.start != slot.finish or kind_of(task) == "TT_Mile":
            return morning
        is_morning = kind_of(task) != "TT_FinMile" and self._result.dates_of(slot)[0] > plan.last_day(slot.start)
        return morning if is_morning else self._evening(self._axis.finish_tick(slot.start), hours)

    def minutes_from(self, start: datetime, wanted: Wanted, hours: Hours) -> Decimal:
        """Up to the plan's finish. A period is not the same time on every day and calendar."""
        return Decimal(max(hours.between(start, hours.moment_of(self._axis.finish_tick(wanted.slot.finish))), 1))

    def actual(self, time: int | date, hours: Hours, *, is_finish: bool) -> datetime:
        """A fact keeps its day, even a day off."""
        time = self._plan.finish_time(time) if is_finish else self._plan.start_time(time)
        assert isinstance(time, date)
        if isinstance(time, Moment):
            moment = hours.moment_of(self._axis.start_tick(time))
            return hours.last_finish(moment) if is_finish else moment
        shifts = hours.work_time.shifts_on(time) or self._master.timeline.measure.full_day(hours.work_time)
        return datetime.fromordinal(time.toordinal()) + timedelta(minutes=shifts[-1][1] if is_finish else shifts[0][0])

    def _evening(self, tick: int, hours: Hours) -> datetime:
        """The end of the work before that tick."""
        is_elapsed = self._master.timeline.measure.is_elapsed(hours.work_time)
        return hours.moment_of(tick) if is_elapsed else hours.last_finish(hours.moment_of(tick))
