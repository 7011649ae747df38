"""A rental's rent and penalty: as bare numbers, as they are quoted, or in a column for each term of the quote."""

import re
from dataclasses import replace
from decimal import Decimal

from mrcpsp.formats.tables.cells.fields import Fields
from mrcpsp.formats.tables.cells.values import Values
from mrcpsp.formats.tables.grids.grid import Number
from mrcpsp.formats.tables.sheets.sheet import Cell, Record
from mrcpsp.formats.tables.words.cell_words import NO
from mrcpsp.formats.tables.words.headings import unit_in
from mrcpsp.model import Hire
from mrcpsp.model.faults import quoted
from mrcpsp.model.values import ZERO
from mrcpsp.notation import NotationError, QuoteStyle, parse_penalty, parse_rent, split_supplier
from mrcpsp.notation.numbers import number_readings
from mrcpsp.notation.quotes import parse_term

_RATE_COLUMNS = {"day_rate": "days", "week_rate": "weeks", "month_rate": "months"}
_EXTRAS = ("delivery", "erection", "operator")
_COUNT = re.compile(r"(?<![\d.,])([1-9]\d?)[ -]?(?:d|w|mo|cal)", re.IGNORECASE)  # as in Rent (4 weeks)
_BY_DATE = re.compile(r"\bcal(?:endar|\.)? ?(?:month|days)|\bpcm\b", re.IGNORECASE)


class HireTerms:
    def __init__(self, record: Record, name: str, style: QuoteStyle, values: Values) -> None:
        self._record, self._name, self._style, self._values = record, name, style, values

    def penalty(self) -> Fields:
        cell, values = self._record.cell("penalty"), self._values
        if _is_quoted(cell):
            price, days = values.optional(cell, lambda text: parse_penalty(text, self._style)) or (ZERO, 1)
            return {"penalty": values.fitted_money(price, cell, self._name), "penalty_days": days}
        penalty = values.money(cell, self._name)
        days = self._days_in_heading(cell) if penalty else 1
        if days > 1:
            values.report.assumed("A penalty by the week or month is paid in full for each that is begun", self._name)
        return {"penalty": penalty, "penalty_days": days}

    def supplier(self) -> Fields:
        """From its own column, or else from the quote."""
        own = self._record.cell("supplier")
        cells = (self._record.cell(meaning) for meaning in ("rent", *_RATE_COLUMNS))
        in_quote = next(filter(None, (split_supplier(cell.text)[1] for cell in cells if _is_quoted(cell))), "")
        name = str(own.text) if self._values.is_own or not self._values.is_empty(own) else ""
        if name and in_quote not in ("", name):
            self._values.report.left_out("Suppliers in a quote, beside another under Supplier", in_quote)
        return {"supplier": name or in_quote}

    def rent(self, capacity: Decimal | None, is_due: bool) -> Fields:
        """A bare rent by the day is for all units together, and a quote is for one."""
        cell, values = self._record.cell("rent"), self._values
        hire: Fields = {"rates": [], "delivery": ZERO, "erection": ZERO} | self._quote(values, cell)
        rent = None if _is_quoted(cell) else values.money(cell, self._name)
        if rent and self._days_in_heading(cell) > 1:
            hire, rent = _merged(hire, self._rate(rent, _run_in(cell.heading))), None
        hire = self._with_columns(hire)
        if not any(hire.values()):
            return {"rent": rent}
        if rent and (capacity not in (None, 1) or any(rate["days"] == 1 for rate in hire["rates"])):
            text = "Hire terms beside a Rent that is for all units together; give one unit's, such as 900/day"
            values.report.left_out(text, self._name)
            return {"rent": rent}
        hire["rates"] = [{"days": 1, "price": rent}] * bool(rent) + hire["rates"]
        if not hire["rates"] and hire.get("per_month") is None:
            values.report.left_out("Minimum hires and transport of resources without a rate", self._name)
            return {}
        if not values.is_own:
            weeks = f"for a week of {self._style.week} days; a month, or 28 days, is four weeks"
            values.report.assumed(f"Hire rates are for one unit, and {weeks}", self._name)
        if not values.is_own and not is_due:
            values.report.assumed("Hire costs nothing until it has a Due date", self._name)
        return {"hire": hire}

    def _days_in_heading(self, cell: Cell) -> int:
        unit = _unit_of(cell.heading)
        if unit in _RATE_COLUMNS.values():
            return self._style.days(_run_in(cell.heading))
        self._values.fault(cell.place, f"is a rate by the {unit.removesuffix('s')}; give the rate for a day or a week")
        return 1

    def _quote(self, values: Values, cell: Cell) -> Fields:
        def parse(text: str) -> Hire | None:
            rent, hire = parse_rent(split_supplier(text)[0], self._style)
            if rent:
                raise NotationError(f"{quoted(text)} has no rate such as 900/day; or put the name under Supplier")
            return hire

        hire = values.optional(cell, parse) if _is_quoted(cell) else None
        if hire is None:
            return {}
        rates = [{"days": rate.days, "price": values.fitted_money(rate.price, cell, self._name)} for rate in hire.rates]
        monthly = hire.per_month and values.fitted_money(hire.per_month, cell, self._name)
        return self._fitted(dict(hire), values, cell) | {"rates": rates, "per_month": monthly}

    def _fitted(self, terms: Fields, values: Values, cell: Cell) -> Fields:
        return terms | {key: values.fitted_money(terms[key], cell, self._name) for key in _EXTRAS if key in terms}

    def _rate(self, price: Decimal, run: str) -> Fields:
        return dict([self._style.rate(price, run)])

    def _with_columns(self, hire: Fields) -> Fields:
        """Such a column may hold something else, as Delivery may a date."""
        for meaning, unit in _RATE_COLUMNS.items():
            cell = self._record.cell(meaning)
            if _is_quoted(cell):
                hire = _merged(hire, self._values.unless_stray(self._quote, cell) or {})
            elif price := self._price(meaning):
                is_by_date = unit == "months" and _BY_DATE.search(cell.heading)
                hire = _merged(hire, self._rate(price, "calendar month" if is_by_date else unit))
        by_month = hire.get("per_month") is not None
        minimum = self._values.unless_stray(self._minimum, self._record.cell("minimum"), by_month) or {}
        hire |= dict.fromkeys(("minimum", "minimum_months"), 0) if any(minimum.values()) else {}
        for field in ("operator", "waiver", "notice"):
            hire = _merged(hire, self._values.unless_stray(self._term, self._record.cell(field), field) or {})
        delivery = self._price("delivery") + self._price("collection")
        erection = self._price("erection") + self._price("dismantling")
        return _merged(hire, {"delivery": delivery, "erection": erection, **minimum})

    def _term(self, values: Values, cell: Cell, field: str) -> Fields:
        """A bare number has the unit that its heading names."""
        text, unit = str(cell.text), unit_in(cell.heading)
        if number_readings(text):
            if field == "operator" and unit:
                text = f"{text}/{unit}"
            elif field == "notice":
                text = f"{text} {unit if unit not in (None, 'days') else 'working days'}"
            elif field == "waiver" and "%" in cell.heading and min(number_readings(text).values()) >= 1:
                text = f"{text}%"
        style = replace(self._style, decimal="point") if isinstance(cell.text, Number) else self._style
        terms = None if text.casefold() in NO else values.optional(cell, lambda _: parse_term(field, text, style))
        return self._fitted(terms or {}, values, cell)

    def _minimum(self, values: Values, cell: Cell, by_month: bool) -> dict[str, int] | None:
        unit = f" {unit_in(re.sub(r'(?i)^min', '', cell.heading)) or ''}" * cell.text.isdecimal()
        return values.optional(cell, lambda text: self._style.minimum(f"{text}{unit}".strip(), by_month))

    def _price(self, meaning: str) -> Decimal:
        def read(values: Values, cell: Cell) -> Decimal | None:
            if meaning not in _RATE_COLUMNS and unit_in(cell.heading):
                values.fault(cell.place, "is a time, not a price")
                return None
            return values.money(cell, self._name)

        cell = self._record.cell(meaning)
        return (self._values.unless_stray(read, cell) or ZERO) * (2 if "each way" in cell.heading.casefold() else 1)


def _unit_of(heading: str) -> str:
    return unit_in(heading) or ("months" if _BY_DATE.search(heading) else "days")


def _run_in(heading: str) -> str:
    """The time that a heading's price is for, as a quote would give it."""
    count, kind = _COUNT.search(heading), "calendar " * bool(_BY_DATE.search(heading))
    kind = "working " if "working" in heading.casefold() else kind
    return f"{count[1] if count else 1} {kind}{_unit_of(heading)}"


def _merged(hire: Fields, more: Fields) -> Fields:
    return hire | {
        key: hire[key] + term if key in ("rates", "delivery", "erection") else term
        for key, term in more.items()
        if term
    }


def _is_quoted(cell: Cell) -> bool:
    return any(map(str.isalpha, cell.text)) and any(map(str.isdigit, cell.text)) and not number_readings(cell.text)
