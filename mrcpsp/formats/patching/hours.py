"""Counts working minutes on a planning tool's calendars, and finds the clock times of a plan's periods."""

from bisect import bisect_left, bisect_right
from datetime import date, datetime, time, timedelta
from decimal import Decimal
from fractions import Fraction
from functools import cache

from mrcpsp.formats.planning.day_measure import DayMeasure
from mrcpsp.formats.planning.work_time import MINUTES_IN_A_DAY, WorkTime
from mrcpsp.model import limits

_DAYS = range(limits.FIRST_DATE.toordinal(), limits.LAST_DATE.toordinal())


class Hours:
    """A reading is the minutes worked since long ago. An evening and the next working morning have the same."""

    def __init__(self, work_time: WorkTime, measure: DayMeasure, per_day: int) -> None:
        self.work_time, self._measure, self._per_day = work_time, measure, per_day
        self.period_minutes = float(measure.day_minutes(work_time) / per_day)
        self._before_day, self.reading = cache(self._reading_of_day), cache(self._reading)
        self.opening, self.closing = cache(self._opening), cache(self._closing)
        self._minutes: dict[object, int] = {}

    def _reading_of_day(self, day: int) -> int:
        return self.work_time.minutes_between(datetime.min, datetime.fromordinal(day))

    def _reading(self, moment: datetime) -> int:
        return self._before_day(moment.toordinal()) + self.work_time.minutes_before(moment)

    def _opening(self, reading: int) -> datetime:
        """When work goes on from that reading."""
        day = _DAYS[max(0, bisect_right(_DAYS, reading, key=self._before_day) - 1)]
        left = reading - self._before_day(day)
        for start, end in self.work_time.shifts_on(date.fromordinal(day)):
            if left < end - start:
                return datetime.fromordinal(day) + timedelta(minutes=start + max(left, 0))
            left -= end - start
        return datetime.fromordinal(day)

    def _closing(self, reading: int) -> datetime:
        """When work reached that reading."""
        return self.opening(reading - 1) + timedelta(minutes=1)

    def next_start(self, moment: datetime) -> datetime:
        return self.opening(self.reading(moment))

    def last_finish(self, moment: datetime) -> datetime:
        return self.closing(self.reading(moment))

    def between(self, first: datetime, last: datetime) -> int:
        return self.reading(last) - self.reading(first)

    def after(self, moment: datetime, minutes: Decimal | int) -> datetime:
        """A finish if that is later, and a start if it is earlier."""
        if not (whole := round(minutes)):
            return moment
        return (self.closing if whole > 0 else self.opening)(self.reading(moment) + whole)

    def moment_of(self, tick: int) -> datetime:
        """The last clock time on its day that reads as the start of that tick."""
        number, periods = divmod(tick, self._per_day)
        day = date.fromordinal(number + 1)
        midnight = datetime.combine(day, time())
        key = self.work_time.shifts_on(day), self._measure.main.shifts_on(day), periods
        if key not in self._minutes:

            def is_later(minute: int) -> bool:
                share = self._measure.share(midnight + timedelta(minutes=minute), self.work_time)
                return share > Fraction(periods, self._per_day)

            first_later = bisect_left(range(MINUTES_IN_A_DAY), True, key=is_later)
            self._minutes[key] = first_later - (first_later < MINUTES_IN_A_DAY)
        return midnight + timedelta(minutes=self._minutes[key])
