"""The cells that hold damages, and a mode's notice."""

from dataclasses import replace
from datetime import date

from mrcpsp.formats.tables.cells.values import Values
from mrcpsp.formats.tables.grids.grid import Number
from mrcpsp.formats.tables.sheets.sheet import Cell
from mrcpsp.formats.tables.time.timing import Timing
from mrcpsp.formats.tables.words.cell_words import NO
from mrcpsp.formats.tables.words.headings import unit_in
from mrcpsp.model import Damages
from mrcpsp.notation import NotationError, QuoteStyle, parse_damages, parse_notice
from mrcpsp.notation.numbers import number_readings


def damages_in(cell: Cell, name: str, timing: Timing, values: Values, due: int | date | None = None) -> Damages | None:
    """`due` is for a cell that gives only the price."""

    def parse(text: str) -> Damages | None:
        if text.casefold() in NO:
            return None
        if (unit := unit_in(cell.heading)) not in (None, "days"):
            raise NotationError(f"is under a heading in {unit}; give the price of one working or calendar day")
        damages = parse_damages(text, _style(cell, timing, values), due)
        is_by_date = "calendar" in cell.heading.casefold() and "work" not in text.casefold()
        return damages.replace(charged="calendar") if damages and is_by_date else damages

    if (damages := values.optional(cell, parse)) is None:
        return None
    amounts = {field: amount for field in ("per_day", "cap", "bonus") if (amount := getattr(damages, field))}
    return damages.unchecked(**{field: values.fitted_money(amount, cell, name) for field, amount in amounts.items()})


def notice_in(cell: Cell, timing: Timing, values: Values) -> int:
    """In another program's list, that column may hold remarks."""

    def read(values: Values, cell: Cell) -> int | None:
        unit = unit_in(cell.heading) if number_readings(cell.text) else None
        kind = "calendar " * (unit == "days" and "calendar" in cell.heading.casefold())
        style = _style(cell, timing, values)
        return values.optional(cell, lambda text: parse_notice(f"{text} {kind}{unit}" if unit else text, style))

    return (read(values, cell) if values.is_own else values.unless_stray(read, cell)) or 0


def _style(cell: Cell, timing: Timing, values: Values) -> QuoteStyle:
    decimal = "point" if isinstance(cell.text, Number) else values.decimal
    return replace(QuoteStyle.of(timing.calendar, "working"), decimal=decimal, date_order=values.date_order)
