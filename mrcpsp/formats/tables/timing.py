"""A task list's calendar and durations, from what it states or from how its dates and durations fit."""

import re
from dataclasses import dataclass, replace
from datetime import date
from decimal import Decimal
from itertools import product

from mrcpsp.formats.amounts import whole_days
from mrcpsp.formats.options import ImportOptions, flag_of
from mrcpsp.formats.tables.book import Book
from mrcpsp.formats.tables.headings import unit_in, words_of
from mrcpsp.formats.tables.sheet import Cell, Record
from mrcpsp.formats.tables.tasks import Task
from mrcpsp.formats.tables.values import Values, is_nothing
from mrcpsp.model import WEEKDAYS, Calendar, limits
from mrcpsp.model.calendar import Weekday
from mrcpsp.model.faults import quoted
from mrcpsp.notation import NotationError, WorkingTime, format_number
from mrcpsp.notation.durations import Span

Week = tuple[Weekday, ...]
Time = int | date | None
_WEEKS: dict[str, Week] = {
    "mon-fri": WEEKDAYS[:5],
    "mon-sat": WEEKDAYS[:6],
    "all": WEEKDAYS,
    "sun-thu": (*WEEKDAYS[:4], "Sun"),
}
WEEK_NAMES = {"mon-fri": "Mon to Fri", "mon-sat": "Mon to Sat", "sun-thu": "Sun to Thu", "all": "all seven days"}
_DAY_LENGTHS = tuple(map(Decimal, ("8", "10", "9", "7.5", "12", "24")))
_ROWS_FITTED = 200


@dataclass(frozen=True)
class Timing:
    calendar: Calendar | None
    working_time: WorkingTime
    finish_is_worked: bool  # False where a finish names the day after the last one worked
    times: dict[Task, tuple[Time, Time]]
    origin: int = 0  # the number of the first period, where times are numbers

    def start_period(self, task: Task) -> int | None:
        start = self.times[task][0]
        if isinstance(start, date) and self.calendar:
            return self.calendar.start_period(start)
        return start - self.origin if isinstance(start, int) else None

    def length(self, task: Task) -> int | None:
        """The working days between the start and the finish."""
        start, finish = self.start_period(task), self.times[task][1]
        if start is None or finish is None:
            return None
        if isinstance(finish, int):
            return finish - self.origin - start + self.finish_is_worked
        calendar = self.calendar
        assert calendar
        return (calendar.finish_period(finish) if self.finish_is_worked else calendar.start_period(finish)) - start


def timing_of(book: Book, tasks: list[Task], values: Values, options: ImportOptions) -> Timing:
    stated_start = values.day(cell) if (cell := _stated(book, "project_start", "startdate")) else None
    times = _times(tasks, values, dated=stated_start is not None or not book.is_own)
    days = [time for pair in times.values() for time in pair if isinstance(time, date)]
    numbers = [start for start, _ in times.values() if isinstance(start, int)]
    origin = 0 if book.is_own else min([1, *numbers]) if numbers else 0
    working_time = WorkingTime(options.hours_per_day or Decimal(8), 5, options.duration_unit or "", values.decimal)
    weeks = _possible_weeks(book, values, options)
    if not days and not stated_start:
        return Timing(None, replace(working_time, days_per_week=len(weeks[0])), origin == 1, times, origin)
    calendar = Calendar(start=stated_start or min(days), holidays=tuple(_holidays(book, values)))
    in_hours = unit_in(book.tasks.heading("duration")) == "hours" or options.duration_unit == "hours"
    day_lengths = _DAY_LENGTHS if in_hours and not options.hours_per_day else (working_time.hours_per_day,)
    candidates = [
        Timing(
            calendar.replace(workdays=week),
            replace(working_time, days_per_week=len(week), hours_per_day=hours),
            finish_is_worked,
            times,
            origin,
        )
        for hours, finish_is_worked, week in product(day_lengths, (True, False), weeks)
    ]
    has_durations = any(book.tasks.texts("duration"))
    timing = _best_fit(candidates, tasks, values) if has_durations else _from_dates(candidates, days)
    _report_choices(timing, values, week_was_open=len(weeks) > 1)
    return timing


def _stated(book: Book, meaning: str, setting: str) -> Cell | None:
    """A term of the calendar, from the Settings sheet or from any row of a column of its own."""
    cells = [book.settings[setting]] if setting in book.settings else []
    cells += [record.cell(meaning) for record in book.tasks.records] if book.tasks.has(meaning) else []
    return next((cell for cell in cells if cell.text), None)


def _times(tasks: list[Task], values: Values, dated: bool) -> dict[Task, tuple[Time, Time]]:
    times = {
        task: (values.time(task.first.cell("start"), dated), values.time(task.first.cell("finish"), dated))
        for task in tasks
    }
    has_dates = any(isinstance(time, date) for pair in times.values() for time in pair)
    for task, pair in times.items():
        for meaning, time in zip(("start", "finish"), pair, strict=True):
            if has_dates and isinstance(time, int):
                values.fault(task.first.cell(meaning).place, f"{time} is a number, but the other rows have dates")
                times[task] = (None, None)
    return times


def _possible_weeks(book: Book, values: Values, options: ImportOptions) -> list[Week]:
    if options.workdays:
        return [_WEEKS[options.workdays]]
    if (cell := _stated(book, "workdays", "workingweek")) and (week := values.parsed(cell, _parse_week)):
        return [week]
    if "calendar" in words_of(book.tasks.heading("duration")):
        return [WEEKDAYS]
    return list(_WEEKS.values())


def _parse_week(text: str) -> Week:
    """`Mon, Tue, Thu` or `Mon-Fri`."""
    days: list[Weekday] = []
    for item in re.findall(r"[^\s,;]+", re.sub(r" ?[-–] ?| to ", "-", text)):
        ends = [name[:3].capitalize() for name in item.split("-")]
        if len(ends) > 2 or not set(ends) <= set(WEEKDAYS):
            raise NotationError(f"{quoted(text)} is not a working week such as Mon-Fri or Mon, Tue, Thu")
        first, last = WEEKDAYS.index(ends[0]), WEEKDAYS.index(ends[-1])
        days += [WEEKDAYS[(first + step) % 7] for step in range((last - first) % 7 + 1)]
    return tuple(day for day in WEEKDAYS if day in days)


def _holidays(book: Book, values: Values) -> list[date]:
    cells = []
    if stated := _stated(book, "holidays", "holidays"):
        cells += [replace(stated, text=text.strip()) for text in re.split(r"[;,]", stated.text)]
    if grid := book.grid("Holidays"):
        sheet = replace(book.tasks, grid=grid)
        for row in grid.rows:
            # A holiday's name may stand beside its date, and a heading above it.
            dates = [text for text in row.cells if len(re.findall("[0-9]", text)) >= 4][:1]
            cells += [Cell(text, Record(sheet, row), "") for text in dates]
            if not dates and row is not grid.rows[0]:
                values.report.left_out("Rows of the Holidays sheet without a date", f"row {row.number}")
    return [day for day in map(values.day, cells) if day]


def _best_fit(candidates: list[Timing], tasks: list[Task], values: Values) -> Timing:
    """The calendar under which the most durations agree with their dates; the usual one if none stands out."""
    dated = [task for task in tasks if None not in candidates[0].times[task]][:_ROWS_FITTED]

    def agreeing(timing: Timing) -> int:
        spans = ((values.span(task.first.cell("duration"), timing.working_time), timing.length(task)) for task in dated)
        return sum(span is not None and length is not None and 0 <= length - span.days < 1 for span, length in spans)

    best = max(candidates, key=agreeing)
    if agreeing(best) * 2 > len(dated):
        return best
    starts = [start for start, _ in best.times.values() if isinstance(start, date)]
    return _first_that_works(candidates, starts)


def _first_that_works(candidates: list[Timing], days: list[date]) -> Timing:
    """The first calendar in which none of the days is a weekend."""
    weekdays = {WEEKDAYS[day.weekday()] for day in days}
    fitting = (timing for timing in candidates if timing.calendar and weekdays <= set(timing.calendar.workdays))
    return next(fitting, candidates[0])


def _from_dates(candidates: list[Timing], days: list[date]) -> Timing:
    """With dates alone, a finish is a day of work unless work always begins on the day that other work ends."""
    timing = _first_that_works(candidates, days)
    starts = {task: timing.start_period(task) or 0 for task in timing.times if timing.length(task) is not None}
    last_days = [start + (timing.length(task) or 0) - 1 for task, start in starts.items()]
    first_days = set(starts.values())
    same_day = sum(last in first_days and last > start for last, start in zip(last_days, starts.values(), strict=True))
    always = same_day >= 3 and not any(last + 1 in first_days for last in last_days)
    return replace(timing, finish_is_worked=not (always and all(timing.length(task) != 1 for task in starts)))


def _report_choices(timing: Timing, values: Values, week_was_open: bool) -> None:
    if week_was_open and timing.calendar:
        week = WEEK_NAMES[next(key for key, days in _WEEKS.items() if days == timing.calendar.workdays)]
        values.report.assumed(f"The working week is {week}, which fits the file's dates best ({flag_of('workdays')})")
    if not timing.finish_is_worked:
        values.report.assumed("A finish in this file is the day after the last day worked")


def duration_of(task: Task, record: Record, timing: Timing, values: Values) -> int:
    cell, report = record.cell("duration"), values.report
    length = timing.length(task) if record is task.first else None
    is_milestone = values.flag(task.first.cell("milestone")) or cell.text.casefold() == "milestone"
    if is_milestone and (is_nothing(cell.text) or cell.text.isalpha()) and (length or 0) <= 1:
        return 0
    if is_nothing(cell.text):
        return _duration_from_dates(task, cell, length, values)
    span = values.span(cell, timing.working_time)
    if span is None:
        return 0
    if not 0 <= span.days <= limits.MAX_DURATION:
        cause = "is negative" if span.days < 0 else f"is above the limit of {limits.MAX_DURATION:,} days"
        values.fault(cell.place, f"{quoted(cell.text)} {cause}")
        return 0
    duration = days_of(span, "Durations", task.label, timing, values)
    if duration and is_milestone:
        report.assumed("Milestones that have a duration keep it", task.label)
    if duration and length not in (None, duration):
        report.assumed("Where a duration and its dates disagree, the duration counts", task.label)
    return duration


def _duration_from_dates(task: Task, cell: Cell, length: int | None, values: Values) -> int:
    if length is None:
        values.fault(cell.place, f"{quoted(task.label)} has no duration, nor a start and a finish; a milestone has 0")
    elif length < 0 or (length == 0 and task.first.text("start") != task.first.text("finish")):
        values.fault(task.first.place, f"{quoted(task.label)} has no working day between its start and its finish")
    else:
        values.report.assumed("Durations were counted from the start and the finish", count=1)
    return length or 0


def days_of(span: Span, what: str, name: str, timing: Timing, values: Values) -> int:
    """Whole working days, with each conversion on the way reported. `what` is "Durations" or "Lags"."""
    time, report = timing.working_time, values.report
    if span.elapsed:
        report.assumed(f"{what} in elapsed time became their average in working days", name)
    elif span.units & {"hours", "minutes"}:
        report.assumed(f"A working day has {format_number(time.hours_per_day)} hours ({flag_of('hours_per_day')})")
    if span.units & {"weeks", "months"} and not span.elapsed:
        report.assumed(f"A week has {time.days_per_week} working days, and a month has four weeks")
    return whole_days(span.days, report, what, name)
