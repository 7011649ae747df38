"""Days in one cell: `23 Mar 2027, 5 Apr 2027 to 9 Apr 2027`, the week `Mon-Sat`, and short days such as `Fri 4h`."""

import re
from collections.abc import Iterable, Mapping
from datetime import date, timedelta
from itertools import groupby

from mrcpsp.model import WEEKDAYS
from mrcpsp.model.faults import quoted
from mrcpsp.notation.dates import format_day, parse_date
from mrcpsp.notation.durations import WorkingTime, parse_duration
from mrcpsp.notation.errors import NotationError
from mrcpsp.notation.numbers import tidy
from mrcpsp.notation.spans import format_span

_LONGEST_RUN = 3660
_ITEMS = re.compile(r"[;\n]|(?<=\d{4}),|(?<=[-/.]\d\d),|(?<=\d[hd]),|(?<=\dmin),")  # not the comma of "Mar 5, 2027"
_TO = re.compile(r" (?:to|until|-) ", re.IGNORECASE)
_NAMES = ("monday", "tuesday", "wednesday", "thursday", "friday", "saturday", "sunday")
_SHORT_DAY = re.compile(r"(.+?):? ([\d.,]+ ?[^\W\d_]+)")


def _items(text: str) -> list[str]:
    return list(filter(None, map(tidy, _ITEMS.split(text))))


def parse_days(text: str, order: str | None = None) -> tuple[date, ...]:
    days: set[date] = set()
    for item in _items(text):
        ends = [parse_date(part, order) for part in _TO.split(item, maxsplit=1)]
        length = (ends[-1] - ends[0]).days
        if not 0 <= length <= _LONGEST_RUN:
            raise NotationError(f"{quoted(item)} {'ends before it begins' if length < 0 else 'is over ten years'}")
        days.update(ends[0] + timedelta(days=offset) for offset in range(length + 1))
    return tuple(sorted(days))


def _runs(numbers: Iterable[int]) -> list[list[int]]:
    """Three or more in a row stay together."""
    groups = groupby(enumerate(sorted(numbers)), key=lambda pair: pair[1] - pair[0])
    runs = ([number for _, number in group] for _, group in groups)
    return [part for run in runs for part in ([[run[0], run[-1]]] if len(run) > 2 else ([one] for one in run))]


def format_days(days: Iterable[date]) -> str:
    runs = _runs(day.toordinal() for day in days)
    return ", ".join(" to ".join(format_day(date.fromordinal(day)) for day in run) for run in runs)


def _weekday(word: str) -> int | None:
    word = word.casefold().rstrip(".").removesuffix("s")
    return next((number for number, name in enumerate(_NAMES) if len(word) > 1 and name.startswith(word)), None)


def parse_week(text: str) -> tuple[str, ...]:
    """`Mon-Sat`, `Sun to Thu`, or `Mon, Wed, Fri`."""
    days: set[int] = set()
    for item in re.findall(r"[^,;\s]+", re.sub(r"(?i) ?- ?| to ", "-", tidy(text))):
        first, last = _weekday(item.partition("-")[0]), _weekday(item.split("-", 1)[-1])
        if first is None or last is None:
            raise NotationError(f"{quoted(item)} is not a weekday; type days such as Mon-Sat, or Mon, Wed, Fri")
        days.update((first + offset) % 7 for offset in range((last - first) % 7 + 1))
    if not days:
        raise NotationError("is still empty; type days such as Mon-Sat")
    return tuple(WEEKDAYS[day] for day in sorted(days))


def format_week(workdays: Iterable[str]) -> str:
    names: tuple[str, ...] = WEEKDAYS
    return ", ".join("-".join(names[day] for day in run) for run in _runs(map(names.index, workdays)))


def parse_short_days(text: str, time: WorkingTime, order: str | None = None) -> dict[str, int]:
    days: dict[str, int] = {}
    for item in _items(text):
        if not (found := _SHORT_DAY.fullmatch(item)):
            raise NotationError(f"{quoted(item)} is not a day and its hours, such as Fri 4h or 24 Dec 2027 4h")
        weekday, periods = _weekday(found[1]), parse_duration(found[2], time)
        if not 0 < periods <= time.periods_per_day:
            raise NotationError(f"{quoted(item)} must be more than nothing, and at most a whole day")
        days[parse_date(found[1], order).isoformat() if weekday is None else WEEKDAYS[weekday]] = periods
    return days


def format_short_days(days: Mapping[str, int], time: WorkingTime) -> str:
    names = {key: key if key in WEEKDAYS else format_day(date.fromisoformat(key)) for key in days}
    return ", ".join(f"{names[key]} {format_span(periods, time)}" for key, periods in days.items())
