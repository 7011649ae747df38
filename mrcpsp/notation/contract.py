"""Damages as a contract states them, `5000/calendar day from 30 Jul 2027, cap 150000`, and a mode's notice."""

import re
from collections.abc import Iterator
from datetime import date
from decimal import Decimal
from typing import Any

from pydantic import ValidationError

from mrcpsp.model import Calendar, Damages, limits
from mrcpsp.model.faults import quoted
from mrcpsp.model.terms import first_cause
from mrcpsp.notation.durations import UNITS, WorkingTime
from mrcpsp.notation.errors import AmbiguousError, NotationError
from mrcpsp.notation.numbers import format_number, parse_number, tidy
from mrcpsp.notation.quotes import QuoteStyle
from mrcpsp.notation.spans import format_listed_time, parse_listed_time

_LONGEST = 300
_NAMES = {"per_day": "price", "due": "contract date", "cap": "cap", "bonus": "bonus"}
_OPENINGS = {
    "due": r"from|after|before|due(?: on| by)?|by",
    "cap": r"(?:with a )?cap(?:ped)?(?: at| of)?|max(?:imum)?(?: of)?|up to",
    "bonus": r"(?:with a )?bonus(?: of)?",
}
_OPENING = re.compile(
    "|".join(rf"\b(?P<{field}>{words})(?![^\W\d_])\.?:?" for field, words in _OPENINGS.items())
    + r"|[,;] (?=\D{0,4}\d[\d.,]*\D{0,4}(?:/| per | a )\D)",  # a price that does not come first
    re.IGNORECASE,
)
_RATE = re.compile(
    r"(.+?) ?(?:/| (?:per|a|each) ) ?(working |work ?|business |calendar |cal\.? )?([^\W\d_]+)(?: late| early)?",
    re.IGNORECASE,
)
_WORKING_DAYS = re.compile(r"([0-9]{1,9})(?:\.0+)? ?(?:d|days?|periods?)?", re.IGNORECASE)


def damages_example(time: WorkingTime) -> str:
    return f"5000/{'calendar day from 30 Jul 2027' if time.has_dates else 'period from period 40'}, cap 150000"


def parse_damages(text: str, style: QuoteStyle, due: int | date | None = None) -> Damages | None:
    """Days are counted *from* the contract date, so that day itself is free. `due` stands in if the text has none."""
    if not text.strip():
        return None
    terms: dict[str, Any] = {}
    days = set()
    example = f"as in {damages_example(style.time)}"
    for field, item in _items(tidy(text)):
        if field in terms:
            raise NotationError(f"the {_NAMES[field]} is given twice")
        try:
            terms[field], charged = _term(field, item, style)
        except AmbiguousError:
            raise
        except NotationError as error:
            raise NotationError(f"{_NAMES[field]}: {error}") from None
        days |= {charged} - {""}
    if len(days) > 1:
        raise NotationError("the price and the bonus must count the same days, working or calendar")
    if terms.keys().isdisjoint({"per_day", "bonus"}):
        raise NotationError(f"the price is missing, {example}")
    if terms.setdefault("due", due) is None:
        raise NotationError(f"the contract date is missing, {example}")
    try:
        return Damages.model_validate(terms | {"charged": days.pop() if days else "working"})
    except ValidationError as error:
        raise NotationError(f"{_NAMES[str(error.errors()[0]['loc'][0])]}: {first_cause(error)}") from None


def _items(text: str) -> Iterator[tuple[str, str]]:
    """Each field with its text. They are told apart by their words, as a comma may be part of a number or a date."""
    if len(text) > _LONGEST:
        raise NotationError(f"is longer than the limit of {_LONGEST} characters")
    openings = list(_OPENING.finditer(text))
    ends = [*(found.start() for found in openings), len(text)]
    if first := text[: ends[0]].strip(" ,;"):
        yield "per_day", first
    for found, end in zip(openings, ends[1:], strict=True):
        yield found.lastgroup or "per_day", text[found.end() : end].strip(" ,;")


def _term(field: str, text: str, style: QuoteStyle) -> tuple[int | date | Decimal, str]:
    """Its value, and which days it counts if it says so."""
    if not text:
        raise NotationError("is empty")
    if field == "due":
        return parse_listed_time(text, style.time, style.date_order), ""
    if "%" in text:
        raise NotationError(f"{quoted(text)} is a share of a sum that is not known here; give the amount")
    if field == "cap" or not (rate := _RATE.match(text)):
        return parse_number(text, style.decimal), ""
    price, kind, unit = rate[1], (rate[2] or "").casefold(), rate[3].casefold()
    if UNITS.get(unit) != "days" and unit != "period":
        raise NotationError(f"{quoted(text)} is not by the day; give the price of one working or calendar day")
    if rest := text[rate.end() :].strip(" ,;."):
        raise NotationError(f"{quoted(rest)} is not understood")
    if kind.startswith("c") and not style.time.has_dates:
        raise NotationError("charging by calendar day needs a calendar")
    return parse_number(price, style.decimal), kind and ("calendar" if kind.startswith("c") else "working")


def format_damages(damages: Damages | None, calendar: Calendar | None) -> str:
    if damages is None:
        return ""
    day = f"{damages.charged} day" if calendar else "period"
    items = [f"{format_number(damages.per_day)}/{day} from {format_listed_time(damages.due, WorkingTime.of(calendar))}"]
    items += [] if damages.cap is None else [f"cap {format_number(damages.cap)}"]
    items += [f"bonus {format_number(damages.bonus)}"] if damages.bonus else []
    return ", ".join(items)


def parse_notice(text: str, style: QuoteStyle) -> int:
    """In working days: `10`, `10d`, `2 weeks` or `14 calendar days`."""
    found = _WORKING_DAYS.fullmatch(tidy(text) or "0")
    try:
        days = int(found[1]) if found else style.notice(tidy(text))
    except NotationError:
        raise NotationError(f"{quoted(text)} is not a whole number of working days, such as 10 or 2 weeks") from None
    if not 0 <= days <= limits.MAX_NOTICE:
        raise NotationError(f"{quoted(text)} is above the limit of {limits.MAX_NOTICE:,} working days")
    return days
