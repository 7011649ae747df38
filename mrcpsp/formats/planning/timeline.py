"""Turns a planning tool's hours and clock times into periods."""

import math
from collections.abc import Iterator
from datetime import date, datetime
from decimal import Decimal
from fractions import Fraction
from functools import cache

from mrcpsp.formats.import_report import ImportReport
from mrcpsp.formats.options import flag_of
from mrcpsp.formats.planning.calendars import FileCalendars
from mrcpsp.formats.planning.day_measure import ClockDay
from mrcpsp.formats.planning.periods import NOISE, Scale, is_whole
from mrcpsp.formats.planning.source import SourcePlan
from mrcpsp.formats.planning.stretches import Stretch
from mrcpsp.formats.planning.work_time import Shifts, WorkTime
from mrcpsp.model import Moment, limits
from mrcpsp.model.clock import Clock, PausingClock
from mrcpsp.model.pattern import day_number
from mrcpsp.wording import number


class FileTimeline:
    """The calendars of an import. Its periods are those of `axis`, and a clock time is read on some calendar's day."""

    def __init__(self, source: SourcePlan, scale: Scale, report: ImportReport) -> None:
        self.measure, self._is_exact, self._report = scale.measure, scale.is_exact, report
        self.is_quiet = False  # nobody will read what was rounded, which takes a while to find out
        self._is_export = bool(source.periods_per_day)
        self.work_time, self.per_day = scale.measure.main, scale.per_day
        self._is_plain = cache(self._has_whole_days)
        began = min([scale.measure.first, *(task.start.date() for task in source.activities if task.start)])
        self.calendars = FileCalendars(scale, _used(source), began, report)
        self.calendar, self.axis = self.calendars.own, self.calendars.axis
        self.last_period = self.axis.start_period(limits.LAST_DATE) - 1
        hours = round(Decimal(float(self.measure.day_minutes(self.work_time) / 60)), 4)
        if self.per_day > 1 or self.calendars.named or self._is_export:  # whole days on one calendar stay in format 1
            self.calendar = self.calendar.replace(hours_per_day=min(hours, limits.HOURS_IN_A_DAY))
        self._report_scale(scale, hours)

    def _report_scale(self, scale: Scale, hours: Decimal) -> None:
        report, measure = self._report, self.measure
        if isinstance(measure, ClockDay):
            report.assumed(
                f"Work passes between calendars in the course of a day, so a day here is {number(hours)} hours, from "
                "the project's opening to the latest closing. Calendars that close sooner have short days"
            )
        elif not measure.hours_per_day:
            report.assumed(
                f"A working day has {number(hours)} hours, as in the calendar ({flag_of('hours_per_day')} changes it)"
            )
        size = number(round(hours / self.per_day, 2))
        step = "whole days" if self.per_day == 1 else f"steps of {size} hour{'s' * (size != '1')}, {self.per_day} a day"
        if scale.is_capped:
            report.assumed(f"Time is planned in {step}: with shorter steps the job would pass the limits on its length")
        else:
            report.read(f"Time is planned in {step}")
        for work_time in () if isinstance(measure, ClockDay) else self.calendars.work_times:
            if not measure.is_elapsed(work_time) and (own := measure.day_minutes(work_time)) != measure.day_minutes(
                measure.main
            ):
                text = "Calendars whose day is longer or shorter than the project's: it counts as one day"
                report.assumed(text, f"{work_time.name} ({float(own / 60):.4g} hours)")

    def hours_of(self, work_time: WorkTime) -> Shifts:
        return self.measure.full_day(work_time)

    def start_tick(self, moment: datetime, work_time: WorkTime | None = None) -> int:
        return day_number(moment) * self.per_day + self._into_day(moment, work_time, is_finish=False)[0]

    def finish_tick(self, moment: datetime, work_time: WorkTime | None = None) -> int:
        return day_number(moment) * self.per_day + self._into_day(moment, work_time, is_finish=True)[0]

    def deadline_tick(self, moment: datetime, work_time: WorkTime | None = None) -> int:
        """Where all work ends with a period, a deadline within one is met only by the end of the period before."""
        share = self.measure.share(moment, work_time or self.work_time)
        if self._is_exact and not self.measure.hours_per_day and not is_whole(share, self.per_day):
            return day_number(moment) * self.per_day + math.floor(share * self.per_day)
        return self.finish_tick(moment, work_time)

    def start_period(self, moment: datetime, work_time: WorkTime | None = None) -> int:
        return self.axis.period_at(self.start_tick(moment, work_time))

    def finish_period(self, moment: datetime, work_time: WorkTime | None = None) -> int:
        return self.axis.period_at(self.finish_tick(moment, work_time))

    def status_period(self, moment: datetime) -> int:
        """In whole days, one in the second half of a day means the next."""
        is_late = 2 * self.measure.share(moment, self.work_time) >= 1
        tick = self.finish_tick(moment) if is_late else self.start_tick(moment)
        if not self.work_time.shifts_on(moment.date()) and moment.hour >= 12:  # a day that only other calendars work
            tick += self.per_day
        return self.axis.period_at(tick)

    def after(self, start: int, periods: int, work_time: WorkTime) -> int:
        return self._clock(work_time).after(start, periods)

    def between(self, start: int, finish: int, work_time: WorkTime) -> int:
        return self._clock(work_time).between(start, finish)

    def _clock(self, work_time: WorkTime) -> Clock:
        return PausingClock(self.axis, self.calendars.pattern_of(work_time))

    def time_of(self, moment: datetime, work_time: WorkTime) -> date:
        """A fact keeps its day, even a day off, and its time too if that is in the course of the day's work."""
        periods, length = self._into_day(moment, work_time, is_finish=False)
        return Moment.on(moment.date(), periods) if 0 < periods < length else moment.date()

    def _into_day(self, moment: datetime, work_time: WorkTime | None, is_finish: bool) -> tuple[int, int]:
        """The periods before `moment`, and all those of its day. Rounding never takes it to either end of the day."""
        work_time = work_time or self.work_time
        shifts = work_time.shifts_on(moment.date())
        share, length = self.measure.share(moment, work_time), self.calendars.periods_in(shifts, work_time)
        if share <= NOISE:
            return 0, length
        if share >= self.measure.length(shifts, work_time) - NOISE:
            return length, length
        return (min(max(round(share * self.per_day), 1), length - 1) if length > 1 else int(is_finish)), length

    def exact_periods(self, stretch: Stretch) -> Fraction:
        return Fraction(stretch.minutes) * self.per_day / self.measure.day_minutes(stretch.work_time)

    def is_rounded(self, stretch: Stretch) -> bool:
        return abs(self.exact_periods(stretch) - self._periods(stretch)) > NOISE * self.per_day

    def lag(self, stretch: Stretch, name: str) -> int:
        return self._reported(stretch, "Lags", name)

    def duration(self, stretch: Stretch, what: str, name: str) -> int:
        """`what` is a plural for the report. Work takes a period at least."""
        return max(self._reported(stretch, what, name), int(stretch.minutes > 0))

    def unreported(self, stretch: Stretch) -> int:
        return min(max(self._periods(stretch), int(stretch.minutes > 0)), limits.MAX_DURATION)

    def _reported(self, stretch: Stretch, what: str, name: str) -> int:
        if not self.is_quiet and self.is_rounded(stretch):
            how = "to fit the file's dates" if self._ends(stretch) else "up"
            self._report.rounded(f"{what} rounded {how}, to whole {'days' if self.per_day == 1 else 'steps'}", name)
        return self._periods(stretch)

    def _periods(self, stretch: Stretch) -> int:
        """Rounding both ends, and not the length, keeps errors from adding up along a chain."""
        if not (ends := self._ends(stretch)):
            return math.ceil(self.exact_periods(stretch) - NOISE * self.per_day)
        pattern = self.calendars.pattern_of(stretch.work_time)
        start, finish = (pattern.worked_before(self.finish_tick(moment, stretch.work_time)) for moment in ends)
        return finish - start

    def _ends(self, stretch: Stretch) -> tuple[datetime, datetime] | None:
        """The file's dates, where they say more than the hours do."""
        measure, work_time = self.measure, stretch.work_time
        if measure.hours_per_day or not stretch.minutes:
            return None
        step = 1 if (measure.is_elapsed(work_time) and not self._is_export) or not self._is_exact else self.per_day
        days = self.exact_periods(stretch) / self.per_day
        return None if is_whole(days, step) and self._is_plain(work_time) else stretch.ends

    def _has_whole_days(self, work_time: WorkTime) -> bool:
        """Whether each of its days is as many periods as its hours make."""
        lengths = (self.measure.length(shifts, work_time) for shifts in self.measure.days_kept(work_time))
        return self.measure.is_even(work_time) and all(is_whole(length, self.per_day) for length in lengths)


def _used(source: SourcePlan) -> Iterator[WorkTime]:
    yield from (task.work_time for task in source.activities if task.minutes)
    yield from (link.work_time for task in source.tasks for link in task.relations if link.lag and link.work_time)
