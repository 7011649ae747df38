"""The reference model's reading of calendars and part days, by walking through them one period at a time.

A tick is a day and the number of a period in it, whether or not anybody works then.
"""

from datetime import date, timedelta
from functools import cache
from itertools import count, islice

DAY = timedelta(days=1)
DAY_NAMES = ("Mon", "Tue", "Wed", "Thu", "Fri", "Sat", "Sun")


class Time:
    def __init__(self, project):
        self.project, self.own = project, project.calendar
        self.per_day = self.own.periods_per_day if self.own else 1
        self.length, self.opening, self.closing = cache(self.length), cache(self.opening), cache(self.closing)
        self.counts_every_day = self.own is not None and any(map(self.works_outside, self.names_in_use()))
        self.axis = "elapsed" if self.counts_every_day else None
        self.later, self.earlier = [], []

    # Days

    def length(self, name, day):
        """The periods that a calendar works on a day. None names the project's."""
        if name == "elapsed":
            return self.per_day
        calendar = next((one for one in self.project.calendars if one.id == name), self.own)
        weekday = DAY_NAMES[day.weekday()]
        if day in calendar.holidays or (weekday not in calendar.workdays and day not in calendar.extra_days):
            return 0
        return calendar.short_days.get(day.isoformat(), calendar.short_days.get(weekday, self.per_day))

    def names_in_use(self):
        for activity in self.project.activities:
            has_work_left = activity.progress and activity.progress.remaining
            yield from (mode.calendar for mode in activity.modes if mode.duration or has_work_left)
            yield from (link.calendar for link in activity.predecessors if link.lag)

    def works_outside(self, name):
        days = [date(1800, 1, 1) + DAY * number for number in range(7)]  # an ordinary week
        for calendar in (self.own, *self.project.calendars):
            days += [*calendar.holidays, *calendar.extra_days]
            days += [date.fromisoformat(key) for key in calendar.short_days if key not in DAY_NAMES]
        return any(self.length(name, day) > self.length(None, day) for day in days)

    # The periods of a plan

    def tick(self, period):
        """Period 0 is the first from the start on, and period -1 the last one before it."""
        ticks, step, index = (self.later, 1, period) if period >= 0 else (self.earlier, -1, -period - 1)
        day = ticks[-1][0] if ticks else self.own.start - DAY * (step > 0)
        while len(ticks) <= index:
            day += DAY * step
            ticks += [(day, part) for part in range(self.length(self.axis, day))][::step]
        return ticks[index]

    def period_from(self, tick):
        """The first one in or after a tick."""
        period = 0
        while self.tick(period) < tick:
            period += 1
        while self.tick(period - 1) >= tick:
            period -= 1
        return period

    def works(self, name, period, days_off=()):
        if self.own is None:
            return True
        day, part = self.tick(period)
        return part < self.length(name, day) and day not in days_off

    def working(self, name, time, step=1, days_off=()):
        """A calendar's periods from a time on or, with a step of -1, back from it."""
        return (period for period in count(time - (step < 0), step) if self.works(name, period, days_off))

    def after(self, name, time, periods, days_off=()):
        """The first time that is so much working time after another. It lies before that for less than none."""
        if periods == 0:
            return time
        step, skipped = (1, periods - 1) if periods > 0 else (-1, -periods)
        return next(islice(self.working(name, time, step, days_off), skipped, None)) + 1

    # The times in a project's data

    def opening(self, time):
        """A release or a start as a period. A date names the first day, and a number the project's own period."""
        if isinstance(time, date):
            return self.period_from(self.first_tick(time))
        if time > 0:
            return self.after(None, 0, time + 1) - 1
        return time and next(islice(self.working(None, 0, -1), -time - 1, None))

    def closing(self, time):
        """A due time or a deadline as the latest finish: a date names the last day."""
        if isinstance(time, date):
            return self.period_from(self.tick_after(time))
        return self.after(None, 0, time) if time else next(self.working(None, 0, -1)) + 1

    def first_tick(self, time):
        if isinstance(time, date):
            return date.fromordinal(time.toordinal()), getattr(time, "periods", 0)
        return self.tick(self.opening(time))

    def tick_after(self, time):
        if not isinstance(time, date):
            return self.end_of(self.closing(time))
        return self.first_tick(time) if hasattr(time, "periods") else (time, self.per_day)

    def end_of(self, finish):
        day, part = self.tick(finish - 1)
        return day, part + 1

    # Charges

    def periods_charged(self, charged, first, last):
        days = (first[0] + DAY * number for number in range((last[0] - first[0]).days + 1))
        days = (day for day in days if charged == "calendar" or self.length(None, day))
        return sum(first <= (day, part) < last for day in days for part in range(self.per_day))

    def days_charged(self, charged, first, last, ends_on=None, begins_on=None):
        """From one tick to another. A short day is charged as a whole one, and a day that is begun is paid in full.

        So are the days off with which the time ends or begins, where those functions say so.
        """
        days = (first[0] + DAY * number for number in range((last[0] - first[0]).days + 1))
        ticks = [(day, part) for day in days for part in range(self.per_day) if first <= (day, part) < last]
        paid = [tick for tick in ticks if charged == "calendar" or self.length(None, tick[0])]
        at_end = [tick for tick in ticks if ends_on and (not paid or tick > paid[-1]) and ends_on(tick[0])]
        at_start = [tick for tick in ticks if begins_on and paid and tick < paid[0] and begins_on(tick[0])]
        return len(range(0, len(paid + at_end + at_start), self.per_day))

    def months_after(self, tick, months):
        """The same time in a later month or, if that has no such day, on the first of the next."""
        (day, part), later = tick, tick[0].replace(day=1)
        for _ in range(months):
            later = (later + 31 * DAY).replace(day=1)
        same_day = later + (day.day - 1) * DAY
        return same_day if same_day.month == later.month else same_day.replace(day=1), part
