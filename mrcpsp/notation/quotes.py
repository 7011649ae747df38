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
from mrcpsp.notation.dates import format_time, parse_time
from mrcpsp.notation.durations import UNITS, WorkingTime
from mrcpsp.notation.errors import NotationError
from mrcpsp.notation.numbers import format_number, number_readings, parse_number, tidy

_ITEMS = re.compile(r"[;\n+]|,(?=\s*[^\d\s-])|(?<=[^\W\d_]),|,\s(?!\d{4}\s*(?:$|[,;]))")
_RATE = re.compile(r"(.*?\d.*?) ?(?:/|\b(?:per|an?|each|for)\b) ?(?:started )?(.+)", re.IGNORECASE)
_RUN = re.compile(r"(\d{1,3}|two|four)?[ -]?(?:working |calendar )?([^\W\d_]+)\.?", re.IGNORECASE)
_TRANSPORT = r"(?:delivery|collection|transport|haulage|(?:de)?mobili[sz]ation)"
_DELIVERY = re.compile(
    rf"(?:(.+?) )?{_TRANSPORT}(?: ?(?:and|&|/) ?{_TRANSPORT})?:?(?(1)| (.+?))( each way)?", re.IGNORECASE
)
_MINIMUM = re.compile(r"min(?:imum|\.)?(?: hire)?:? (.+)|(.+) min(?:imum|\.)?(?: hire)?", re.IGNORECASE)
_EARLIEST = re.compile(r"(?:available )?from (?:period )?(.+)", re.IGNORECASE)
_MOST_UNITS = re.compile(r"up to (.+?)(?: units?)?", re.IGNORECASE)
_EXAMPLE = "900/day, 2800/week, min 3 days, delivery 1800"


@dataclass(frozen=True)
class QuoteStyle:
    """What a rental's week is, and how numbers and dates are written."""

    week: int = 5
    decimal: str | None = "point"
    date_order: str | None = None

    @classmethod
    def of(cls, calendar: Calendar | None, charged: str) -> "QuoteStyle":
        return cls(7 if charged == "calendar" else WorkingTime.of(calendar).days_per_week)

    def days(self, text: str) -> int:
        """`week`, `4 weeks` or `3 days`. A month of hire is four weeks."""
        found = _RUN.fullmatch(text.strip())
        lengths = {"days": 1, "weeks": self.week, "months": 4 * self.week}
        length = lengths.get(UNITS.get(found[2].casefold(), "")) if found else None
        if not found or not length:
            raise NotationError(f"{quoted(text)} is not a time of hire such as day, week, 4 weeks or 3 days")
        count = (found[1] or "1").casefold()
        return length * ({"two": 2, "four": 4}.get(count) or int(count))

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
    for item in filter(None, map(tidy, _ITEMS.split(text))):
        field, value = _term(item, style)
        if field not in ("rates", "delivery") and field in terms:
            raise NotationError(f"{quoted(item)} repeats a term of the quote")
        terms[field] = terms[field] + value if field in terms else value
    if not terms["rates"]:
        raise NotationError(f"{quoted(text)} has no rate; write a quote such as {_EXAMPLE}")
    try:
        return ZERO, Hire(**terms)
    except ValidationError as error:
        raise NotationError(f"{quoted(text)}: {error.errors()[0]['msg'].removeprefix('Value error, ')}") from None


def _term(item: str, style: QuoteStyle) -> tuple[str, Any]:
    if found := _DELIVERY.fullmatch(item):
        return "delivery", parse_number(found[1] or found[2], style.decimal) * (2 if found[3] else 1)
    if found := _MINIMUM.fullmatch(item):
        run = found[1] or found[2]
        return "minimum", style.days(f"{run} days" if run.isdecimal() else run)
    if found := _EARLIEST.fullmatch(item):
        return "earliest", parse_time(found[1], style.date_order)
    if found := _MOST_UNITS.fullmatch(item):
        return "most_units", parse_number(found[1], style.decimal)
    if found := _RATE.fullmatch(item):
        return "rates", [{"days": style.days(found[2]), "price": parse_number(found[1], style.decimal)}]
    raise NotationError(f"{quoted(item)} is not a number, or part of a quote such as {_EXAMPLE}")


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
        yield f"from {format_time(hire.earliest)}"
    if hire.most_units is not None:
        yield f"up to {format_number(hire.most_units)} unit{'s' * (hire.most_units != 1)}"


def parse_penalty(text: str, style: QuoteStyle) -> tuple[Decimal, int]:
    """`150`, or `4000/week`: the penalty, and the run of late days for which it is paid."""
    if found := _RATE.fullmatch(tidy(text)):
        return parse_number(found[1], style.decimal), style.days(found[2])
    return parse_number(text, style.decimal) if text.strip() else ZERO, 1


def format_penalty(resource: Renewable, calendar: Calendar | None) -> str:
    run = QuoteStyle.of(calendar, resource.charged).run_text(resource.penalty_days)
    return format_number(resource.penalty) + (f"/{run}" if resource.penalty_days > 1 else "")
