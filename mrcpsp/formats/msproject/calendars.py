"""Reads calendars: the usual week, other weeks for a while, and exceptions that may recur."""

from calendar import monthrange
from collections.abc import Callable
from datetime import date, datetime

from mrcpsp.formats import limits
from mrcpsp.formats.import_report import ImportReport
from mrcpsp.formats.msproject.document import Document, Node
from mrcpsp.formats.planning.records import by_field
from mrcpsp.formats.planning.source import Task
from mrcpsp.formats.planning.work_time import (
    DAY_CODES,
    ROUND_THE_CLOCK,
    DayBudget,
    Shifts,
    WorkTime,
    days_from,
    five_day_week,
    minutes_of,
    read_shifts,
)

# The values of an exception's Type, but for 1 and 9, which cover every day of their period.
_YEARLY_BY_DAY, _YEARLY_BY_POSITION, _MONTHLY_BY_DAY, _MONTHLY_BY_POSITION, _WEEKLY, _EVERY_N_DAYS, _WEEKDAYS = range(
    2, 9
)
_LAST_POSITION = 4
_MONTH_ITEMS = {"0": {*range(7)}, "1": {*range(5)}, "2": {5, 6}, "3": {6}} | {str(day + 4): {day} for day in range(6)}


class Calendars:
    def __init__(self, document: Document, report: ImportReport) -> None:
        self._nodes = by_field(document.rows("Calendar"), "UID")
        self._standard = five_day_week("Standard", document.day_minutes)
        self._budget = DayBudget()
        self._read: dict[str, WorkTime] = {}
        key = document.root.text("CalendarUID")
        key = key if key in self._nodes else next(iter(self._nodes), "")
        if not key:
            report.assumed("The file has no calendar, so Monday to Friday are worked")
        self.default = self._work_time(key) if key else self._standard

    def of(self, node: Node) -> WorkTime:
        """The calendar of a task or a resource."""
        key = node.text("CalendarUID")
        return self._work_time(key) if key in self._nodes else self.default

    def of_lags(self, successor: Task) -> WorkTime:
        return self.default if successor.work_time is ROUND_THE_CLOCK else successor.work_time

    def minutes_between(self, work_time: WorkTime, start: datetime, finish: datetime) -> int:
        self._budget.spend((finish - start).days)
        whole_days = sum(minutes_of(work_time.shifts_on(day)) for day in days_from(start.date(), finish.date()))
        after_finish = minutes_of(work_time.shifts_on(finish.date())) - work_time.minutes_before(finish)
        return whole_days - work_time.minutes_before(start) - after_finish

    def _work_time(self, key: str, depth: int = 0) -> WorkTime:
        if key not in self._read:
            node = self._nodes[key]
            if depth > limits.MAX_NESTING:
                raise node.fault("BaseCalendarUID", "the calendars are based on each other in a circle")
            base = node.text("BaseCalendarUID")
            is_derived = base in self._nodes and base != key and not node.flag("IsBaseCalendar")
            self._read[key] = self._derived(node, self._work_time(base, depth + 1) if is_derived else self._standard)
        return self._read[key]

    def _derived(self, node: Node, base: WorkTime) -> WorkTime:
        usual = next(filter(None, base.week), self._standard.week[0])
        days = node.all("WeekDays/WeekDay")
        own_week = _week(node, days, usual)
        week = tuple(own_week.get(day, base.week[day]) for day in range(7))
        exceptions = self._other_weeks(node, usual)
        # One-off exceptions outrank recurring ones. Days of type 0 are exceptions as Project 2003 wrote them.
        listed = sorted(node.all("Exceptions/Exception"), key=lambda each: each.whole("Type", 1) in (1, 9))
        listed += [day for day in days if day.text("DayType") == "0"]
        for exception, period in [(each, self._period(node, each)) for each in listed]:
            if period:
                applies = _recurrence(exception, period[0]) if len(period) > 1 else lambda day: True
                exceptions |= dict.fromkeys(filter(applies, period), _shifts(node, exception, usual))
        name = node.text("Name") or node.text("UID")
        if not exceptions:
            return WorkTime(name, week, base.exceptions)
        self._budget.spend(len(base.exceptions))
        return WorkTime(name, week, {**base.exceptions, **exceptions})

    def _other_weeks(self, node: Node, usual: Shifts) -> dict[date, Shifts]:
        changed: dict[date, Shifts] = {}
        for work_week in node.all("WorkWeeks/WorkWeek"):
            week = _week(node, work_week.all("WeekDays/WeekDay") + work_week.all("WeekDay"), usual)
            changed |= {day: week[day.weekday()] for day in self._period(node, work_week) if day.weekday() in week}
        return changed

    def _period(self, calendar: Node, node: Node) -> list[date]:
        node.place = f"{calendar.place}, {node.tag}"
        for period in node.all("TimePeriod"):
            period.place = node.place
            first, last = period.required_moment("FromDate").date(), period.required_moment("ToDate").date()
            self._budget.spend((last - first).days + 1)
            return list(days_from(first, last))
        return []


def _week(calendar: Node, days: list[Node], usual: Shifts) -> dict[int, Shifts]:
    weekdays = {"0": None} | {code: day for day, code in enumerate(DAY_CODES)}
    found = ((day.choice("DayType", weekdays, None), day) for day in days)
    return {weekday: _shifts(calendar, day, usual) for weekday, day in found if weekday is not None}


def _shifts(calendar: Node, day: Node, usual: Shifts) -> Shifts:
    times = [(time.text("FromTime"), time.text("ToTime")) for time in day.all("WorkingTimes/WorkingTime")]
    times = [time for time in times if any(time)]
    if not day.flag("DayWorking", absent=bool(times)):
        return ()
    return read_shifts(calendar.place, times) or usual


def _recurrence(exception: Node, first: date) -> Callable[[date], bool]:
    kind, every = exception.whole("Type", 1), max(1, exception.whole("Period", 1))
    if kind == _EVERY_N_DAYS:
        return lambda day: (day - first).days % every == 0
    if kind == _WEEKDAYS:
        return lambda day: day.weekday() < 5
    if kind == _WEEKLY:
        mask = exception.whole("DaysOfWeek")  # Sunday is the lowest bit, and weeks are counted from it
        sunday = first.toordinal() - first.isoweekday() % 7
        return lambda day: bool(mask >> day.isoweekday() % 7 & 1) and (day.toordinal() - sunday) // 7 % every == 0
    if kind in (_YEARLY_BY_DAY, _YEARLY_BY_POSITION):
        month, in_month = exception.whole("Month", first.month - 1) + 1, _day_in_month(exception, first)
        return lambda day: day.month == month and in_month(day)
    if kind in (_MONTHLY_BY_DAY, _MONTHLY_BY_POSITION):
        in_month = _day_in_month(exception, first)
        return lambda day: ((day.year - first.year) * 12 + day.month - first.month) % every == 0 and in_month(day)
    return lambda day: True


def _day_in_month(exception: Node, first: date) -> Callable[[date], bool]:
    if exception.whole("Type") in (_YEARLY_BY_DAY, _MONTHLY_BY_DAY):
        wanted = exception.whole("MonthDay", first.day)
        return lambda day: day.day == min(wanted, monthrange(day.year, day.month)[1])
    weekdays = exception.choice("MonthItem", _MONTH_ITEMS, {first.weekday()})
    position = exception.choice("MonthPosition", {str(place): place for place in range(5)}, 0)

    def is_at_position(day: date) -> bool:
        if day.weekday() not in weekdays:
            return False
        opening, length = monthrange(day.year, day.month)
        candidates = [offset + 1 for offset in range(length) if (opening + offset) % 7 in weekdays]
        return day.day == candidates[-1 if position == _LAST_POSITION else position]

    return is_at_position
