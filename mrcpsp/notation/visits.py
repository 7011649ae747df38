"""A rental's visits, in one cell: `1 Mar 2027 to 5 Mar 2027 (2 units, signed); 31 May 2027`."""

import re
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from datetime import date
from typing import Any

from pydantic import ValidationError

from mrcpsp.model import Visit, limits
from mrcpsp.model.faults import quoted
from mrcpsp.model.project_data import ProjectData
from mrcpsp.model.terms import first_cause
from mrcpsp.notation.dates import date_readings
from mrcpsp.notation.durations import WorkingTime
from mrcpsp.notation.errors import NotationError
from mrcpsp.notation.numbers import format_number, parse_number, tidy
from mrcpsp.notation.spans import format_listed_time, parse_listed_time

_LONGEST = 200  # of one visit
_NUMBER = r"\d+(?:[.,]\d+)?"
_UNITS = rf"(?<![\d.,/-])({_NUMBER}) ?units?\b|^({_NUMBER}) ?(?:[x×]|from\b|on\b)|[x×] ?({_NUMBER})$"
# Not the commas of "Mar 5, 2027", of "Mon, 1 Mar 2027", of "1,5 units" or within brackets.
_BETWEEN_VISITS = re.compile(
    r"(?<=[\d)])(?: and |,(?! ?\d{4}(?![-/.\d]))(?!\d{1,3} ?(?:unit|[x×h]))(?![^()]{0,40}\)))"
    r"|(?:(?<=unit)|(?<=units)|(?<=signed)),(?![^()]{0,40}\))",
    re.IGNORECASE,
)
_TO = re.compile(r" (?:to|until|till|through|-) |\.\.|(?<=[^\W\d] \d{4})-|^(\d\d?)-(?=\d\d? [^\W\d])", re.IGNORECASE)


def visits_example(project: ProjectData) -> str:
    if project.calendar:
        return "1 Mar 2027 to 5 Mar 2027 (2 units, signed); 31 May 2027 to 1 Jun 2027"
    return "0 to 5 (2 units, signed); 40 to 42"


def parse_visits(
    text: str, project: ProjectData, order: str | None = None, decimal: str | None = "point"
) -> tuple[Visit, ...]:
    """Of the project, only its calendar is read. Whether they are in order is for the project to check."""
    reader, visits = _Reader(project, order, decimal), list[Visit]()
    for number, item in enumerate(_items(text), start=1):
        if number > limits.MAX_VISITS:
            raise NotationError(f"has more than the limit of {limits.MAX_VISITS:,} visits")
        visits.append(reader.visit(item))
    return tuple(visits)


def format_visits(visits: Iterable[Visit], project: ProjectData) -> str:
    """The text that `parse_visits` reads back."""
    time = WorkingTime.of(project.calendar)
    return "; ".join(_text(visit, time) for visit in visits)


def _text(visit: Visit, time: WorkingTime) -> str:
    first, last = (format_listed_time(when, time) for when in (visit.release, visit.due))
    if first.startswith("period"):
        last = last.removeprefix("period ")
    days = first if first == last and isinstance(visit.due, date) else f"{first} to {last}"
    notes = [f"{format_number(visit.units)} units"] * (visit.units != 1) + ["signed"] * visit.signed
    return f"{days} ({', '.join(notes)})" if notes else days


def _items(text: str) -> Iterator[str]:
    """A comma may part two visits, or a visit from its units, which then stand before every visit or after."""
    for line in filter(None, map(tidy, re.split(r"[;\n]", text))):
        parts = [part.strip() for part in _BETWEEN_VISITS.split(line) if part.strip(", ")]
        units_lead = bool(parts) and _is_units(parts[0])
        item, has_days = "", False
        for part in parts:
            is_days = not _is_units(part) and part.casefold() != "signed"
            if has_days and (is_days or (units_lead and _is_units(part))):
                yield item
                item, has_days = "", False
            item, has_days = f"{item} {part}".strip(), has_days or is_days
        if item:
            yield item


def _is_units(part: str) -> bool:
    return re.fullmatch(_UNITS, part, re.IGNORECASE) is not None


@dataclass(frozen=True)
class _Reader:
    project: ProjectData
    order: str | None
    decimal: str | None

    def visit(self, item: str) -> Visit:
        if len(item) > _LONGEST:
            raise self._unreadable(item)
        rest, signed = re.subn(r"(?i)\bsigned\b", " ", re.sub(r"[()]|,(?= ?[Ss]igned)|(?<=igned),", " ", item))
        terms: dict[str, Any] = {"signed": bool(signed)}
        rest = tidy(rest)
        if found := re.search(_UNITS, rest, re.IGNORECASE):
            terms["units"] = parse_number(found[1] or found[2] or found[3], self.decimal)
            rest = f"{rest[: found.start()]} {rest[found.end() :]}"
        terms["release"], terms["due"] = self._times(re.sub(r"(?i)^(?:from|on) ", "", rest.strip(", ")), item)
        try:
            return Visit(**terms)
        except ValidationError as error:
            raise NotationError(f"{quoted(item)}: {first_cause(error)}") from None

    def _times(self, text: str, item: str) -> tuple[int | date, int | date]:
        found = _TO.search(text)
        first, last = (found[1] or text[: found.start()], text[found.end() :]) if found else (text, text)
        if not found and not date_readings(text.partition("+")[0]):
            raise self._unreadable(item)
        if first.casefold().startswith("period") and last.isdecimal():
            last = f"period {last}"
        time = WorkingTime.of(self.project.calendar)
        release, due = (parse_listed_time(end.strip(), time, self.order) for end in (_completed(first, last), last))
        return release, due

    def _unreadable(self, item: str) -> NotationError:
        return NotationError(f"{quoted(item)} is not a visit; write them as {visits_example(self.project)}")


def _completed(first: str, last: str) -> str:
    """The first day of `1 to 5 Mar 2027`, or of `1 Mar to 5 Mar 2027`."""
    words = last.split()
    if date_readings(first) or len(words) != 3 or not words[0].isdecimal() or not date_readings(last):
        return first
    whole = " ".join([first, *words[len(first.split()) :]])
    return whole if date_readings(whole) else first
