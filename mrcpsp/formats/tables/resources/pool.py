"""A task list's resources and materials: those that sheets describe, and those that its rows only name."""

from contextlib import suppress
from datetime import date
from decimal import Decimal
from functools import lru_cache, partial

from mrcpsp.formats.amounts import QUANTITY_DECIMALS
from mrcpsp.formats.tables.cells.fields import Fields, without_empty
from mrcpsp.formats.tables.cells.values import Values
from mrcpsp.formats.tables.resources.hire_terms import HireTerms
from mrcpsp.formats.tables.rows.names import Names
from mrcpsp.formats.tables.sheets.sheet import Cell, Record
from mrcpsp.formats.tables.time.timing import Timing
from mrcpsp.formats.tables.words.headings import key_of
from mrcpsp.formats.tables.words.vocabularies import NAME_HEADINGS
from mrcpsp.model import WEEKDAYS, Project, ProjectError, Visit, limits
from mrcpsp.model.faults import quoted, suggestion
from mrcpsp.notation import NotationError, QuoteStyle, parse_capacity_changes, parse_visits
from mrcpsp.notation.demands import TypedDemand, parse_typed_demands
from mrcpsp.notation.weather import parse_weather

_MATERIAL_TYPES = ("material", "materiel")
_COST_TYPES = ("cost", "kosten", "cout", "costo")


class ResourcePool:
    """Rows in the shape of the project file, which grow as `id_of` meets new names."""

    def __init__(self, timing: Timing, values: Values) -> None:
        book = values.book
        self._values, self._dated, self._book = values, timing.is_dated, book
        self._time, self._has_calendar = timing.working_time, timing.calendar is not None
        self._rentals: list[tuple[Fields, Record]] = []
        self.renewables: list[Fields] = []
        self.nonrenewables: list[Fields] = []
        named = [record.text("id") for record in book.records("rentals") if record.text("name")]
        self._is_numbered = bool(named) and all(map(str.isdigit, named))
        self.records: dict[str, Record] = {}  # of the Rentals sheet
        self.cost_items: set[str] = set()  # MS Project's resources of the type Cost
        for record in book.records("rentals"):
            self._add(record)
        for record in book.records("materials"):
            _append(self.nonrenewables, self._material(record), record.place)
        rows = [row for row in (*self.renewables, *self.nonrenewables) if "id" in row]
        self.names = Names((row["id"] for row in rows), ((row.get("name", ""), row["id"]) for row in rows))
        self.by_number = {record.text("id"): key for key, record in self.records.items() if record.text("id")}

    def _add(self, record: Record) -> None:
        kind, key, name = key_of(record.text("type")), record.text("id"), record.text("name")
        # MS Project lists a resource 0, which stands for nobody, and its blank rows.
        if not self._values.is_own and not name and (not key or self._is_numbered):
            if key not in ("", "0"):
                self._values.report.left_out("Resources without a name", key)
            return
        if kind in _COST_TYPES:
            self.cost_items.add(name)
            return
        if kind in _MATERIAL_TYPES:
            row = self._identity(record) | without_empty({"unit": str(record.text("unit"))})
        else:
            row = self._rental(record)
        _append(self.nonrenewables if kind in _MATERIAL_TYPES else self.renewables, row, record.place)
        self.records[row.get("id", "")] = record

    def _identity(self, record: Record) -> Fields:
        key, name = str(record.text("id")), str(record.text("name"))
        if not key and not name:
            self._values.fault(record.place, "has neither an id nor a name")
        if self._values.is_own:
            return without_empty({"id": key or name, "name": name})
        if key and name in self.records:
            name = f"{name} ({key})"
            self._values.report.assumed("Resources that share a name were kept apart", name)
        # Other programs number their resources, and a number would be a poor id to type in a demand.
        return without_empty({"id": name if not key or (key.isdigit() and name) else key, "name": name or key})

    def _rental(self, record: Record) -> Fields:
        values, row = self._values, self._identity(record)
        name = row.get("id", "")
        terms: Fields = {
            "capacity": values.quantity(record.cell("capacity"), name),
            "release": values.time(record.cell("release"), self._dated),
            "due": values.time(record.cell("due"), self._dated),
            "charged": values.optional(record.cell("charged"), _parse_charging),
            "days_off": self._days_off(record.cell("days_off"), name),
            "weather": self._weather(record.cell("weather"), name),
            "signed": values.flag(record.cell("signed")) or None,
            "shared": values.unless_stray(Values.flag, record.cell("shared")) or None,
        }
        if self._book.settings:  # a whole project has no stray cells
            values.flag(record.cell("shared"))
        week = len(WEEKDAYS) if terms["charged"] == "calendar" else self._time.days_per_week
        prices = HireTerms(record, name, QuoteStyle(week, values.decimal, values.date_order, self._time), values)
        is_due = terms["due"] is not None or bool(record.text("visits"))
        row |= without_empty(terms | prices.penalty() | prices.rent(terms["capacity"], is_due) | prices.supplier())
        self._rentals.append((row, record))
        return row

    def _days_off(self, cell: Cell, name: str) -> tuple[date, ...] | None:
        if self._book.settings:
            return self._values.days(cell)
        days = self._values.unless_stray(Values.days, cell) or ()  # it may hold a count, or weekdays
        if days and not self._has_calendar:
            self._values.report.left_out("Days off, as the list has no dates", name)
        return days if self._has_calendar else None

    def _weather(self, cell: Cell, name: str) -> dict[str, Decimal] | None:
        def read(values: Values, cell: Cell) -> dict[str, Decimal] | None:
            return values.optional(cell, partial(parse_weather, days_per_week=self._time.days_per_week))

        if self._book.settings:
            return read(self._values, cell)
        shares = self._values.unless_stray(read, cell)  # it may hold yes or no
        if shares and not self._has_calendar:
            self._values.report.left_out("Days lost to weather, as the list has no dates", name)
        return shares if self._has_calendar else None

    def add_availability(self, frame: Project) -> None:
        """Last, as the day on which a capacity comes back depends on the days that are worked."""
        values = self._values
        for row, record in self._rentals:
            cell = record.cell("capacity_changes")
            parse = partial(parse_capacity_changes, project=frame, capacity=row.get("capacity", Decimal(1)))
            changes = values.optional(cell, partial(parse, order=values.date_order, decimal=values.decimal))
            row["capacity_changes"] = changes or ()
            row |= without_empty({"visits": self._visits(record.cell("visits"), frame) or None})

    def _visits(self, cell: Cell, frame: Project) -> tuple[Visit, ...] | None:
        def read(values: Values, cell: Cell) -> tuple[Visit, ...] | None:
            return values.optional(cell, lambda text: parse_visits(text, frame, values.date_order, values.decimal))

        is_a_count = not self._book.settings and cell.text.isdecimal()
        return self._values.unless_stray(read, cell) if is_a_count else read(self._values, cell)

    def _material(self, record: Record) -> Fields:
        values, row = self._values, self._identity(record)
        name = row.get("id", "")
        terms = {
            "unit": str(record.text("unit")),
            "unit_cost": values.money(record.cell("unit_cost"), name, QUANTITY_DECIMALS),
            "budget": values.quantity(record.cell("budget"), name),
        }
        return row | without_empty(terms)

    def id_of(self, demand: TypedDemand, is_material: bool, cell: Cell) -> str:
        if key := self.names.find(demand.id):
            return key
        if self._book.settings:  # a whole project lists its resources, so this is a slip
            hint = suggestion(demand.id, (row.get("id", "") for row in (*self.renewables, *self.nonrenewables)))
            self._values.fault(cell.place, f"{quoted(demand.id)} is not on the Rentals or Materials sheet{hint}")
            return demand.id
        row = without_empty({"id": demand.id, "name": _name_beside(cell.record, demand.id), "unit": demand.unit})
        _append(self.nonrenewables if is_material else self.renewables, row, cell.place)
        self.names.add(demand.id)
        return demand.id


def _append(rows: list[Fields], row: Fields, place: str) -> None:
    if len(rows) >= limits.MAX_RESOURCES:
        raise ProjectError.at(place, f"brings more than the limit of {limits.MAX_RESOURCES} resources or materials")
    rows.append(row)


def _parse_charging(text: str) -> str:
    for charging in ("working", "calendar"):
        if text.casefold().startswith(charging):
            return charging
    raise NotationError(f"{quoted(text)} is neither working nor calendar")


def _name_beside(record: Record, key: str) -> str:
    """The name that mrcpsp's own lists give beside an id, as in `60 t crane (R1): 1`, or else the id."""
    for listed, named in zip(("resources", "materials"), NAME_HEADINGS, strict=True):
        if record.text(named):
            name = _pairs(record.text(listed), record.text(named)).get(key, "")
            if name.endswith(ending := f" ({key})"):
                return name.removesuffix(ending)
    return key


@lru_cache(maxsize=2)
def _pairs(ids: str, names: str) -> dict[str, str]:
    with suppress(NotationError):
        pairs = zip(parse_typed_demands(ids), parse_typed_demands(names), strict=False)
        return {demand.id: named.id for demand, named in pairs}
    return {}
