"""A project's durations, lags and times as the text that its tables show: `3d`, `4h`, `1.5d`, `7ed`."""

import re
from dataclasses import replace
from datetime import date
from decimal import Decimal

from mrcpsp.model import Moment
from mrcpsp.model.faults import quoted
from mrcpsp.model.limits import HOURS_IN_A_DAY
from mrcpsp.model.times import day_of
from mrcpsp.notation.dates import format_day, parse_time
from mrcpsp.notation.durations import STANDARD_TIME, WorkingTime, parse_duration
from mrcpsp.notation.errors import NotationError
from mrcpsp.notation.numbers import format_number, tidy

_PART_OF_DAY = re.compile(r"(.{0,80}\d) ?\+ ?([\d.,]+ ?[^\W\d_]+)")


def span_parts(periods: int, time: WorkingTime, elapsed: bool = False) -> list[tuple[Decimal, str]]:
    """The size of a span as "days", "hours" and "minutes": days alone where they are halves or quarters."""
    days, rest = divmod(abs(periods), time.periods_per_day)
    if not rest or (days and 4 * rest % time.periods_per_day == 0):
        return [(Decimal(abs(periods)) / time.periods_per_day, "days")]
    hours = rest * Decimal(HOURS_IN_A_DAY if elapsed else time.hours_per_day) / time.periods_per_day
    part = (hours, "hours") if hours == round(hours, 2) else (round(60 * hours, 2), "minutes")
    return [(Decimal(days), "days"), part] if days else [part]


def format_span(periods: int, time: WorkingTime = STANDARD_TIME, elapsed: bool = False) -> str:
    """What `parse_span` reads back. In a project with no calendar it is a bare number."""
    if not time.has_dates:
        return str(periods)
    units = {"days": "d", "hours": "h", "minutes": "min"}
    parts = (f"{format_number(size)}{'e' * elapsed}{units[unit]}" for size, unit in span_parts(periods, time, elapsed))
    return "-" * (periods < 0) + " ".join(parts)


def parse_moment(text: str, time: WorkingTime = STANDARD_TIME, order: str | None = None) -> int | date:
    """A time of a project: a period, a date, or a date and the working time into it, as in `2 Mar 2027 +4h`.

    With part days, a whole number counts days from the start, as in `day 3` or `day 3 +4h`.
    """
    if not (found := _PART_OF_DAY.fullmatch(tidy(text))):
        typed = parse_time(text, order)
        return typed * time.periods_per_day if isinstance(typed, int) else typed
    day = parse_time(found[1], order)
    periods = parse_duration(found[2], replace(time, elapsed=False))
    if not 0 < periods < time.periods_per_day:
        raise NotationError(f"{quoted(text)} is not a date and part of its working day, such as 2027-03-02 +4h")
    return day * time.periods_per_day + periods if isinstance(day, int) else Moment.on(day, periods)


def part_of_day(when: int | date | None, time: WorkingTime) -> str:
    """To follow a date: " +4h" for a moment, and else nothing."""
    return f" +{format_span(when.periods, time)}" if isinstance(when, Moment) else ""


def format_moment(when: int | date, time: WorkingTime) -> str:
    """What `parse_moment` reads back."""
    if isinstance(when, date):
        return f"{day_of(when)}{part_of_day(when, time)}"
    days, periods = divmod(when, time.periods_per_day)
    return f"{'day ' * (time.periods_per_day > 1)}{days}" + (f" +{format_span(periods, time)}" if periods else "")


def parse_listed_time(text: str, time: WorkingTime, order: str | None) -> int | date:
    """A time in a list of spells, where a period of a project with dates is written `period 5`."""
    if time.has_dates and re.fullmatch(r"[0-9]{1,7}(?:\.[0-9]+)?", text):  # the 5 of "5 to 9 Apr" is no period
        raise NotationError(f"{quoted(text)} is not a whole date such as 5 Apr 2027")
    bare = re.sub(r"(?i)^periods? ", "", text)
    when = parse_moment(text, time, order) if bare == text else parse_time(bare, order)
    if isinstance(when, date) and not time.has_dates:
        raise NotationError(f"{quoted(text)} is a date, but the project has no calendar; give a period")
    return when


def format_listed_time(when: int | date, time: WorkingTime) -> str:
    if isinstance(when, date):
        return format_day(when) + part_of_day(when, time)
    return format_moment(when, time) if time.periods_per_day > 1 else f"period {when}"
