"""A task list's resources and materials: those that sheets describe, and those that its rows only name."""

from collections import defaultdict
from collections.abc import Iterator, Mapping
from decimal import Decimal
from itertools import accumulate
from typing import Any

from mrcpsp.formats.amounts import QUANTITY_DECIMALS
from mrcpsp.formats.limits import too_many
from mrcpsp.formats.tables.book import Book
from mrcpsp.formats.tables.headings import amount_column, key_of
from mrcpsp.formats.tables.sheet import Cell, Record
from mrcpsp.formats.tables.tasks import Names
from mrcpsp.formats.tables.values import Values
from mrcpsp.model import limits
from mrcpsp.model.faults import quoted, suggestion
from mrcpsp.notation import NotationError, format_number
from mrcpsp.notation.lists import TypedDemand, parse_typed_demands

Row = dict[str, Any]


def without_empty(row: Mapping[str, Any]) -> Row:
    return {key: value for key, value in row.items() if value is not None and value != ""}


class Resources:
    """Rows in the shape of the project file, which grow as `demands_of` meets new names."""

    def __init__(self, book: Book, values: Values, dated: bool) -> None:
        self._values, self._dated, self._book = values, dated, book
        self.renewables: list[Row] = []
        self.nonrenewables: list[Row] = []
        for record in book.records("rentals"):
            if key_of(record.text("type")) == "material":
                self.nonrenewables.append(self._identity(record))
            elif record.text("id") or record.text("name") or book.is_own:
                self.renewables.append(self._rental(record))
        self.nonrenewables += map(self._material, book.records("materials"))
        rows = [row for row in (*self.renewables, *self.nonrenewables) if "id" in row]
        self._names = Names((row["id"] for row in rows), ((row.get("name", ""), row["id"]) for row in rows))

    def _identity(self, record: Record) -> Row:
        key, name = str(record.text("id")), str(record.text("name"))
        if not key and not name:
            self._values.fault(record.place, "has neither an id nor a name")
        # Other programs number their resources, and a number would be a poor id to type in a demand.
        if not key or (key.isdigit() and name and not self._book.is_own):
            return without_empty({"id": name, "name": name})
        return without_empty({"id": key, "name": name})

    def _rental(self, record: Record) -> Row:
        values, row = self._values, self._identity(record)
        name = row.get("id", "")
        terms = {
            "capacity": values.quantity(record.cell("capacity"), name),
            "release": values.time(record.cell("release"), self._dated),
            "due": values.time(record.cell("due"), self._dated),
            "penalty": values.daily_rate(record.cell("penalty"), name),
            "rent": values.daily_rate(record.cell("rent"), name),
            "charged": values.optional(record.cell("charged"), _parse_charging),
        }
        return row | without_empty(terms)

    def _material(self, record: Record) -> Row:
        values, row = self._values, self._identity(record)
        name = row.get("id", "")
        terms = {
            "unit": str(record.text("unit")),
            "unit_cost": values.money(record.cell("unit_cost"), name, QUANTITY_DECIMALS),
            "budget": values.quantity(record.cell("budget"), name),
        }
        return row | without_empty(terms)

    def demands_of(self, record: Record, name: str) -> dict[str, Decimal]:
        demands: dict[str, Decimal] = {}
        for demand, is_material, cell in self._typed_demands(record):
            key = self._names.find(demand.id) or self._new(demand, is_material, cell)
            if key in demands:
                self._values.report.assumed("A resource that one row names twice counts twice", name)
            demands[key] = demands.get(key, Decimal(0)) + self._values.fitted_quantity(demand.amount, name)
        return demands

    def _typed_demands(self, record: Record) -> Iterator[tuple[TypedDemand, bool, Cell]]:
        values = self._values
        for listed, single in (("resources", "resource"), ("materials", "material")):
            for cell in record.cells(listed):
                if values.is_empty(cell):
                    continue
                for demand in (
                    values.parsed(cell, lambda text: parse_typed_demands(text, self._names, values.decimal)) or ()
                ):
                    yield demand, listed == "materials" or bool(demand.unit), cell
            for cell in record.cells(single):
                if amount := 1 if cell.text.casefold() in ("x", "yes") else values.number(cell):
                    _, key = amount_column(cell.heading) or (single, cell.heading)
                    yield TypedDemand(key, Decimal(amount)), single == "material", cell

    def _new(self, demand: TypedDemand, is_material: bool, cell: Cell) -> str:
        if self._book.settings:  # a whole project lists its resources, so this is a slip
            hint = suggestion(demand.id, (row.get("id", "") for row in (*self.renewables, *self.nonrenewables)))
            self._values.fault(cell.place, f"{quoted(demand.id)} is not on the Rentals or Materials sheet{hint}")
            return demand.id
        rows = self.nonrenewables if is_material else self.renewables
        if len(rows) >= limits.MAX_RESOURCES:
            raise too_many("resources or materials", limits.MAX_RESOURCES)
        rows.append(without_empty({"id": demand.id, "name": demand.id, "unit": demand.unit}))
        self._names.add(demand.id)
        return demand.id

    def fill_capacities(self, activities: list[Row], starts: Mapping[str, int]) -> None:
        """Where no limit is given, the least with which the file's own plan can run."""
        largest, peaks = _largest_demands(activities), _peaks(activities, starts)
        report = self._values.report
        for row in self.renewables:
            need = largest.get(key := row.get("id", ""), Decimal(0))
            if "capacity" not in row:
                row["capacity"] = capacity = max(need, peaks.get(key, need), Decimal(1))
                basis = "the file's dates use at once" if starts else "one activity needs"
                report.assumed(
                    f"Resources without a limit got the most that {basis}", f"{key}: {format_number(capacity)}"
                )
            elif need > row["capacity"] and not self._book.is_own:
                report.assumed(
                    "Limits that one activity exceeds were raised to its demand", f"{key}: {format_number(need)}"
                )
                row["capacity"] = need


def _parse_charging(text: str) -> str:
    for charging in ("working", "calendar"):
        if text.casefold().startswith(charging):
            return charging
    raise NotationError(f"{quoted(text)} is neither working nor calendar")


def _largest_demands(activities: list[Row]) -> dict[str, Decimal]:
    largest: dict[str, Decimal] = {}
    for mode in (mode for activity in activities for mode in activity["modes"] if mode["duration"]):
        for key, amount in mode["demands"].items():
            largest[key] = max(amount, largest.get(key, amount))
    return largest


def _peaks(activities: list[Row], starts: Mapping[str, int]) -> dict[str, Decimal]:
    changes: defaultdict[str, defaultdict[int, Decimal]] = defaultdict(lambda: defaultdict(Decimal))
    for activity in activities:
        if (start := starts.get(activity["id"])) is not None:
            mode = activity["modes"][0]
            for key, amount in mode["demands"].items():
                changes[key][start] += amount
                changes[key][start + mode["duration"]] -= amount
    return {key: max(accumulate(change[period] for period in sorted(change))) for key, change in changes.items()}
