"""Rents and penalties as a hire firm quotes them: `900/day, 2800/week, min 3 days, delivery 1800`."""

import re
from collections.abc import Iterator
from dataclasses import dataclass
from decimal import Decimal
from typing import Any

from pydantic import ValidationError

from mrcpsp.model import Calendar, Hire, Renewable
from mrcpsp.model.faults import quoted
from mrcpsp.model.values import ZERO
from mrcpsp.notation.durations import STANDARD_TIME, UNITS, WorkingTime
from mrcpsp.notation.errors import NotationError
from mrcpsp.notation.numbers import CURRENCY, format_number, number_readings, parse_number, tidy
from mrcpsp.notation.spans import format_moment, parse_moment

_ITEMS = re.compile(
    r"[;\n|]|\+(?![\d.]+(?:h|min)\b)| plus | or |(?:(?<=/day)|(?<=/week)) (?=[£$€]?\d)"
    r"|,(?=\s*[^\d\s-])|(?<=[^\W\d_]),|,\s(?!\d{4}\s*(?:$|[,;]|\+[\d.]+[hm]))"
)
_PRICE = rf"(?:{CURRENCY.pattern} ?)?\d[\d.,'’ ]*+(?:-|{CURRENCY.pattern})?"
_RATE = re.compile(r"(.*?\d.*?) ?(?:/|\b(?:per|pro|an?|each|for)\b) ?(?:started )?(.+)", re.IGNORECASE)
_ADVERBS = {"daily": "day", "pd": "day", "weekly": "week", "pw": "week", "monthly": "month", "pcm": "month"}
_PRICE_FIRST = re.compile(rf"({_PRICE}) ?(daily|weekly|monthly|p[./]?[dw]\.?|pcm)", re.IGNORECASE)
_RUN_FIRST = re.compile(
    rf"((?:\d{{1,3}}[ -]?|two[ -]|four[ -])?[^\W\d_]+?)(?: rate)?(?: ?[:=] ?| )({_PRICE})", re.IGNORECASE
)
_RUN = re.compile(r"(\d{1,5}|one|two|four)?[ -]?(?:working |calendar )?([^\W\d_]+)\.?", re.IGNORECASE)
_TRANSPORT = r"(?:delivery|collection|transport|haulage|(?:de)?mob(?:ili[sz]ation)?)"
_DELIVERY = re.compile(
    rf"(?:(.+?) )?{_TRANSPORT}(?: ?(?:and|&|/) ?{_TRANSPORT})?:?(?(1)| (.+?))( each way)?", re.IGNORECASE
)
_MINIMUM = re.compile(r"min(?:imum|\.)?(?: hire)?:? (.+)|(.+) min(?:imum|\.)?(?: hire)?", re.IGNORECASE)
_EARLIEST = re.compile(r"(?:available )?from (?:period )?(.+)", re.IGNORECASE)
_MOST_UNITS = re.compile(r"up to (.+?)(?: units?)?", re.IGNORECASE)
_LONGEST = 1_000
_EXAMPLE = "900/day, 2800/week, min 3 days, delivery 1800"


@dataclass(frozen=True)
class QuoteStyle:
    """What a rental's week is, and how numbers and dates are written."""

    week: int = 5
    decimal: str | None = "point"
    date_order: str | None = None
    time: WorkingTime = STANDARD_TIME

    @classmethod
    def of(cls, calendar: Calendar | None, charged: str) -> "QuoteStyle":
        time = WorkingTime.of(calendar)
        return cls(7 if charged == "calendar" else time.days_per_week, time=time)

    def days(self, text: str) -> int:
        """`week`, `4 weeks` or `3 days`. A month of hire is four weeks."""
        found = _RUN.fullmatch(text.strip())
        lengths = {"days": 1, "weeks": self.week, "months": 4 * self.week}
        word = found[2].casefold() if found else ""
        length = lengths.get(UNITS.get(_ADVERBS.get(word, word), ""))
        if not found or not length:
            raise NotationError(f"{quoted(text)} is not a time of hire such as day, week, 4 weeks or 3 days")
        count = (found[1] or "1").casefold()
        return length * ({"one": 1, "two": 2, "four": 4}.get(count) or int(count))

    def minimum(self, text: str) -> int:
        """A bare number counts days."""
        return int(text) if re.fullmatch("[0-9]{1,5}", text) else self.days(text)

    def run(self, days: int) -> tuple[int, str]:
        """So many days as a number of "week" or "day"."""
        return (days // self.week, "week") if self.week > 1 and days % self.week == 0 else (days, "day")

    def run_text(self, days: int, one: str = "") -> str:
        count, unit = self.run(days)
        return f"{one}{unit}" if count == 1 else f"{count} {unit}s"


def parse_rent(text: str, style: QuoteStyle) -> tuple[Decimal, Hire | None]:
    """A bare number is a rent a day for all units together. Anything else is a quote for one unit."""
    if not text.strip():
        return ZERO, None
    if number_readings(text):
        return parse_number(text, style.decimal), None
    terms: dict[str, Any] = {"rates": [], "delivery": ZERO}
    for item in filter(None, map(tidy, _ITEMS.split(re.sub(r"\(([^()]*)\)", r";\1;", _short(text))))):
        field, value = _term(item, style)
        if field not in ("rates", "delivery") and field in terms:
            raise NotationError(f"{quoted(item)} repeats a term of the quote")
        terms[field] = terms[field] + value if field in terms else value
    if not terms["rates"]:
        raise NotationError(f"{quoted(text)} has no rate; write a quote such as {_EXAMPLE}")
    if len({rate["days"] for rate in terms["rates"]}) < len(terms["rates"]):
        raise NotationError(f"{quoted(text)} has two rates for the same number of days; keep one")
    try:
        return ZERO, Hire(**terms)
    except ValidationError as error:
        raise NotationError(f"{quoted(text)}: {error.errors()[0]['msg'].removeprefix('Value error, ')}") from None


def _term(item: str, style: QuoteStyle) -> tuple[str, Any]:
    if found := _DELIVERY.fullmatch(item):
        return "delivery", parse_number(found[1] or found[2], style.decimal) * (2 if found[3] else 1)
    if found := _MINIMUM.fullmatch(item):
        return "minimum", style.minimum(found[1] or found[2])
    if found := _EARLIEST.fullmatch(item):
        return "earliest", parse_moment(found[1], style.time, style.date_order)
    if found := _MOST_UNITS.fullmatch(item):
        return "most_units", parse_number(found[1], style.decimal)
    if rate := _rate(item, style):
        return "rates", [{"price": rate[0], "days": rate[1]}]
    raise NotationError(f"{quoted(item)} is not a number, or part of a quote such as {_EXAMPLE}")


def _short(text: str) -> str:
    if len(text) > _LONGEST:
        raise NotationError(f"is longer than the limit of {_LONGEST:,} characters")
    return text


def _rate(item: str, style: QuoteStyle) -> tuple[Decimal, int] | None:
    """The price and the days of `900/day`, `2800 pw` or `week rate: 2800`."""
    if found := _PRICE_FIRST.fullmatch(item):
        price, run = found[1], re.sub(r"[./]", "", found[2])
    elif found := _RATE.fullmatch(item):
        price, run = found.groups()
    elif found := _RUN_FIRST.fullmatch(item):
        run, price = found.groups()
    else:
        return None
    return parse_number(price, style.decimal), style.days(run)


def format_rent(resource: Renewable, calendar: Calendar | None) -> str:
    if resource.hire is None:
        return format_number(resource.rent)
    return ", ".join(_items(resource.hire, QuoteStyle.of(calendar, resource.charged)))


def _items(hire: Hire, style: QuoteStyle) -> Iterator[str]:
    yield from (f"{format_number(rate.price)}/{style.run_text(rate.days)}" for rate in hire.rates)
    if hire.minimum:
        yield f"min {style.run_text(hire.minimum, one='1 ')}"
    if hire.delivery:
        yield f"delivery {format_number(hire.delivery)}"
    if hire.earliest is not None:
        yield f"from {format_moment(hire.earliest, style.time)}"
    if hire.most_units is not None:
        yield f"up to {format_number(hire.most_units)} unit{'s' * (hire.most_units != 1)}"


def parse_penalty(text: str, style: QuoteStyle) -> tuple[Decimal, int]:
    """`150`, or `4000/week`: the penalty, and the run of late days for which it is paid."""
    if not number_readings(text) and (rate := _rate(tidy(_short(text)), style)):
        return rate
    return parse_number(text, style.decimal) if text.strip() else ZERO, 1


def format_penalty(resource: Renewable, calendar: Calendar | None) -> str:
    run = QuoteStyle.of(calendar, resource.charged).run_text(resource.penalty_days)
    return format_number(resource.penalty) + (f"/{run}" if resource.penalty_days > 1 else "")
