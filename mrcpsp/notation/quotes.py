"""Rents and penalties as a hire firm quotes them: `900/day, 2800/week, min 3 days, delivery 1800`."""

import math
import re
from collections.abc import Iterator
from dataclasses import dataclass, replace
from decimal import Decimal
from typing import Any, NamedTuple

from pydantic import ValidationError

from mrcpsp.model import Calendar, Hire, Renewable, limits
from mrcpsp.model.faults import quoted
from mrcpsp.model.hire import CENT
from mrcpsp.model.terms import first_cause
from mrcpsp.model.values import ZERO
from mrcpsp.notation.durations import STANDARD_TIME, UNITS, WorkingTime
from mrcpsp.notation.errors import AmbiguousError, NotationError
from mrcpsp.notation.numbers import CURRENCY, format_number, number_readings, parse_number, tidy
from mrcpsp.notation.quote_words import STAYS, items_of, labelled
from mrcpsp.notation.spans import format_moment, parse_moment

_PRICE = rf"(?:{CURRENCY.pattern} ?)?\d[\d.,'’ ]*+(?:-|{CURRENCY.pattern})?"
_RATE = re.compile(r"(.*?\d.*?) ?(?:/|\b(?:per|pro|par|por|je|an?|each|for)\b) ?(?:started )?(.+)", re.IGNORECASE)
_ADVERBS = {"daily": "day", "pd": "day", "weekly": "week", "pw": "week", "monthly": "month", "pcm": "month"}
_MONTH_DAYS = (30, 31, 60, 90)  # as a multiple of 7, these say how long a hire is from date to date
_PRICE_FIRST = re.compile(rf"({_PRICE}) ?(daily|weekly|monthly|p[./]?[dw]\.?|pcm)", re.IGNORECASE)
_RUN_FIRST = re.compile(
    rf"((?:\d{{1,3}}[ -]?|two[ -]|four[ -])?[^\W\d_]+?)(?: rate| hire| rental)?(?: ?[:=] ?| )({_PRICE})", re.IGNORECASE
)
_RUN = re.compile(r"(\d{1,5}|one|two|four)?[ -]?(working |work ?|calendar |cal\.? )?([^\W\d_]+)\.?", re.IGNORECASE)
_PRO_RATA = re.compile(
    r"(?:\b(?:then|thereafter|odd days|part weeks|part months|charged) )*\bpro[- ]?rat(?:a|ed)\b(?: thereafter)?",
    re.IGNORECASE,
)
_EACH_WAY = re.compile(r" ?(?:(each way|e/w|per (?:trip|way)|je (?:weg|fahrt))|round[ -]trip|lump sum)", re.IGNORECASE)
_PERCENT = re.compile(
    r"(.+?) ?(?:%|per ?cent)(?: (?:of|on) (?:the )?(?:hire|rent|rental)(?: charges?| rates?)?)?", re.IGNORECASE
)
_HOURS = re.compile(r"([\d.,]+)[ -]?([^\W\d_]+)\.?(?:(?: a | per | ?/ ?| )(?:day|shift))?", re.IGNORECASE)
_BY_THE_HOUR = re.compile(r"(.+?) ?(?:p[./]?h\.?|hourly)", re.IGNORECASE)
_TAX = re.compile(r"\b(?:VAT|GST|tax|MwSt|TVA|HT|BTW|IVA)\b", re.IGNORECASE)
_ADDED_UP = ("rates", "delivery", "erection")
_EARLIEST = re.compile(r"(?:available )?from (?:period )?(.+)", re.IGNORECASE)
_MOST_UNITS = re.compile(r"up to (.+?)(?: units?)?", re.IGNORECASE)
_LONGEST = 1_000
_EXAMPLE = "900/day, 2800/week, min 3 days, delivery 1800"
_NO_TERM = f"is not a number, or part of a quote such as {_EXAMPLE}"


class _Run(NamedTuple):
    times: int
    kind: str  # "working", "calendar" or not said
    unit: str

    @classmethod
    def read(cls, text: str) -> "_Run":
        found = _RUN.fullmatch(text.strip())
        word = found[3].casefold() if found else ""
        unit = UNITS.get(_ADVERBS.get(word, word), "")
        if not found or unit not in ("days", "weeks", "months"):
            raise NotationError(f"{quoted(text)} is not a time of hire such as day, week, 4 weeks or 3 days")
        count, kind = (found[1] or "1").casefold(), "c" if word == "pcm" else (found[2] or "")[:1].casefold()
        number = {"one": 1, "two": 2, "four": 4}.get(count) or int(count)
        return cls(number, {"w": "working", "c": "calendar"}.get(kind, ""), unit)

    @property
    def is_calendar_months(self) -> bool:
        return (self.kind, self.unit) == ("calendar", "months")


def _reads_as_dates(run: _Run) -> bool:
    return not run.kind and (run.times % 7 == 0 or run.times in _MONTH_DAYS)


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
        """`week`, `4 weeks` or `3 days`. A month of hire is four weeks, and so are `28 days`."""
        run = _Run.read(text)
        if run.is_calendar_months:
            return self._among(run.times * limits.LONGEST_MONTH)
        if run.unit != "days":
            return run.times * self.week * (4 if run.unit == "months" else 1)
        return self._among(run.times) if run.kind == "calendar" or _reads_as_dates(run) else run.times

    def _among(self, calendar_days: int) -> int:
        """The most that are charged."""
        weeks, rest = divmod(calendar_days, 7)
        return weeks * self.week + min(rest, self.week)

    def rate(self, price: Decimal, run: str) -> tuple[str, Any]:
        """As a field of a `Hire`, and its value."""
        if _Run.read(run) == (1, "calendar", "months"):
            return "per_month", price
        return "rates", [{"price": price, "days": self.days(run)}]

    def minimum(self, text: str, by_month: bool = False) -> dict[str, int]:
        """As a term of a `Hire`. A bare number counts days, and months are the calendar's where the rate's are."""
        if re.fullmatch("[0-9]{1,5}", text):
            return {"minimum": int(text)}
        run = _Run.read(text)
        is_by_month = run.is_calendar_months or (by_month and run.unit == "months")
        return {"minimum_months": run.times} if is_by_month else {"minimum": self.days(text)}

    def notice(self, text: str) -> int:
        """In working days, however the rental is charged. 48 hours are two days."""
        if (hours := _hours(text, self)) is not None:
            return math.ceil(hours / limits.HOURS_IN_A_DAY)
        return replace(self, week=self.time.days_per_week).days(re.sub(r"['’]s?$", "", text))

    def run(self, days: int) -> tuple[int, str]:
        """So many days as a number of "week" or "day"."""
        return (days // self.week, "week") if self.week > 1 and days % self.week == 0 else (days, "day")

    def run_text(self, days: int, one: str = "") -> str:
        count, unit = self.run(days)
        if unit == "day" and self.week < 7 and _reads_as_dates(_Run(count, "", "days")):
            unit = "working day"
        return f"{one}{unit}" if count == 1 else f"{count} {unit}s"


def parse_rent(text: str, style: QuoteStyle) -> tuple[Decimal, Hire | None]:
    """A bare number is a rent a day for all units together. Anything else is a quote for one unit."""
    if not text.strip():
        return ZERO, None
    if number_readings(text):
        return parse_number(text, style.decimal), None
    terms = _terms(items_of(_PRO_RATA.sub(";", _short(text))), style)
    terms["pro_rata"] = bool(_PRO_RATA.search(text))
    terms |= style.minimum(terms.pop("minimum", "0"), "per_month" in terms)
    if not terms["rates"] and "per_month" not in terms:
        raise NotationError(f"{quoted(text)} has no rate; write a quote such as {_EXAMPLE}")
    if len({rate["days"] for rate in terms["rates"]}) < len(terms["rates"]):
        raise NotationError(f"{quoted(text)} has two rates for the same number of days; keep one")
    try:
        return ZERO, Hire(**terms)
    except ValidationError as error:
        field = str(error.errors()[0]["loc"][0]).replace("_", " ")
        raise NotationError(f"{quoted(text)}: {field}: {first_cause(error)}") from None


def _terms(items: list[str], style: QuoteStyle) -> dict[str, Any]:
    """One error names all that is not understood."""
    terms: dict[str, Any] = {"rates": []}
    errors: list[NotationError] = []
    for item in items:
        try:
            for field, value in _term(item, style).items():
                if field in terms and field not in _ADDED_UP:
                    raise NotationError(f"{quoted(item)} repeats a term of the quote")
                terms[field] = terms[field] + value if field in terms else value
        except NotationError as error:
            errors.append(error)
    if errors:
        causes = [str(error).replace(_NO_TERM, "is not understood") for error in errors[:-1]]
        raise NotationError(". ".join([*causes, str(errors[-1])])) if causes else errors[0]
    if "hours" in terms:
        hours, text = terms.pop("hours")
        if "operator_hours" not in terms:
            raise NotationError(f"{quoted(text)} counts only for an operator by the hour; hire is by the day or longer")
        terms["operator_hours"] = hours
    return terms


def _term(item: str, style: QuoteStyle) -> dict[str, Any]:
    if STAYS.fullmatch(item):
        return {"one_visit": True}
    if found := _EARLIEST.fullmatch(item):
        return {"earliest": parse_moment(found[1], style.time, style.date_order)}
    if found := _MOST_UNITS.fullmatch(item):
        return {"most_units": parse_number(found[1], style.decimal)}
    if (hours := _hours(item, style)) is not None:
        return {"hours": (hours, item)}
    return _priced_term(item, style)


def _priced_term(item: str, style: QuoteStyle) -> dict[str, Any]:
    if _TAX.search(item):
        raise NotationError(f"{quoted(item)} is not a number that a plan counts; give the prices without tax")
    named = labelled(item)
    try:
        if named:
            return parse_term(*named, style)
        if rate := _rate(item, style):
            return dict([style.rate(*rate)])
    except AmbiguousError:
        raise
    except NotationError as error:
        if named:
            raise NotationError(f"{quoted(item)} is not understood: {error}") from None
        if not item[0].isalpha():  # any other is no rate at all, as `fuel 50/day` is not
            raise NotationError(f"{error} (in {quoted(item)})") from None
    raise NotationError(f"{quoted(item)} {_NO_TERM}")


def parse_term(field: str, text: str, style: QuoteStyle) -> dict[str, Any]:
    """What a quote says after a word such as `operator`, as fields of a `Hire`."""
    if field == "minimum":
        if (hours := _hours(text, style)) is not None:
            return {"hours": (max(hours, style.time.hours_per_day), text)}
        style.minimum(text)  # refuses a bad one; what its months are depends on the rates
        return {field: text}
    if field == "notice":
        return {field: style.notice(text)}
    if field == "operator":
        return _operator(text, style)
    if field == "waiver":
        if not (found := _PERCENT.fullmatch(text)):
            raise NotationError("a damage waiver is a percentage of the hire, such as 12%")
        return {field: parse_number(found[1], style.decimal)}
    way = _EACH_WAY.search(text)
    return {field: parse_number(_EACH_WAY.sub("", text), style.decimal) * (2 if way and way[1] else 1)}


def _operator(text: str, style: QuoteStyle) -> dict[str, Any]:
    if not (rate := _rate(_BY_THE_HOUR.sub(r"\1/h", text) if _BY_THE_HOUR.fullmatch(text) else text, style)):
        raise NotationError("an operator is paid by the hour or the day, as in operator 45/h")
    price, run = rate
    if UNITS.get(run.casefold().rstrip(".")) == "hours":
        return {"operator": price, "operator_hours": style.time.hours_per_day if price else None}
    if (per_day := price / max(1, 1 if run.casefold() == "shift" else style.days(run))) % CENT and per_day != price:
        raise NotationError("it comes to no even price a day; give the operator's price for an hour or a day")
    return {"operator": per_day}


def _hours(text: str, style: QuoteStyle) -> Decimal | None:
    """Of `48 hours`, `8 h a day` or `10-hour shift`."""
    found = _HOURS.fullmatch(re.sub(r"['’]s?$", "", text))
    return parse_number(found[1], style.decimal) if found and UNITS.get(found[2].casefold()) == "hours" else None


def _short(text: str) -> str:
    if len(text) > _LONGEST:
        raise NotationError(f"is longer than the limit of {_LONGEST:,} characters")
    return text


def _rate(item: str, style: QuoteStyle) -> tuple[Decimal, str] | None:
    """The price and the run of `900/day`, `2800 pw` or `week rate: 2800`."""
    if found := _PRICE_FIRST.fullmatch(item):
        price, run = found[1], re.sub(r"[./]", "", found[2])
    elif found := _RATE.fullmatch(item):
        price, run = found.groups()
    elif found := _RUN_FIRST.fullmatch(item):
        run, price = found.groups()
    else:
        return None
    return parse_number(price, style.decimal), run


def format_rent(resource: Renewable, calendar: Calendar | None) -> str:
    if resource.hire is None:
        return format_number(resource.rent)
    return ", ".join(_items(resource.hire, QuoteStyle.of(calendar, resource.charged)))


def _items(hire: Hire, style: QuoteStyle) -> Iterator[str]:
    yield from (f"{format_number(rate.price)}/{style.run_text(rate.days)}" for rate in hire.rates)
    if hire.per_month is not None:
        yield f"{format_number(hire.per_month)}/calendar month"
    if hire.pro_rata:
        yield "pro rata"
    if hire.minimum_months:
        yield f"min {hire.minimum_months} calendar month{'s' * (hire.minimum_months > 1)}"
    if hire.minimum:
        yield f"min {style.run_text(hire.minimum, one='1 ')}"
    yield from _extras(hire)
    if hire.notice:
        yield f"notice {hire.notice} working day{'s' * (hire.notice > 1)}"
    if hire.one_visit:
        yield "stays on site"
    if hire.earliest is not None:
        yield f"from {format_moment(hire.earliest, style.time)}"
    if hire.most_units is not None:
        yield f"up to {format_number(hire.most_units)} unit{'s' * (hire.most_units != 1)}"


def _extras(hire: Hire) -> Iterator[str]:
    if hire.delivery:
        yield f"delivery {format_number(hire.delivery)}"
    if hire.erection:
        yield f"erect and dismantle {format_number(hire.erection)}"
    if hire.operator:
        hours = f"h ({format_number(hire.operator_hours)} h a day)" if hire.operator_hours else "day"
        yield f"operator {format_number(hire.operator)}/{hours}"
    if hire.waiver:
        yield f"damage waiver {format_number(hire.waiver)}%"


def parse_penalty(text: str, style: QuoteStyle) -> tuple[Decimal, int]:
    """`150`, or `4000/week`: the penalty, and the run of late days for which it is paid."""
    if not number_readings(text) and (rate := _rate(tidy(_short(text)), style)):
        return rate[0], style.days(rate[1])
    return parse_number(text, style.decimal) if text.strip() else ZERO, 1


def format_penalty(resource: Renewable, calendar: Calendar | None) -> str:
    run = QuoteStyle.of(calendar, resource.charged).run_text(resource.penalty_days)
    return format_number(resource.penalty) + (f"/{run}" if resource.penalty_days > 1 else "")
