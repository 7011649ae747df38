"""The tables of rentals and of materials."""

from abc import abstractmethod
from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace
from decimal import Decimal
from functools import partial
from typing import Any

from mrcpsp import notation, wording
from mrcpsp.model import Fault, Project, ProjectError, Renewable
from mrcpsp.model.faults import quoted
from mrcpsp.model.parts import NO_LIMIT, Resource
from mrcpsp.notation.days import format_days
from mrcpsp.notation.weather import format_weather, parse_weather
from mrcpsp.ui.editing import table, visit_cells
from mrcpsp.ui.editing.ids import ids_after
from mrcpsp.ui.editing.renames import Renames
from mrcpsp.ui.editing.table import Cells, Change, Column, Edit, Key
from mrcpsp.ui.editing.weeks import restated, week

RENTALS_IN_SIGHT = 8
_NO_LIMIT = "no limit"
_KINDS = ("renewable", "nonrenewable", "resource", "rental", "material")
CHARGED = {"working": "working days", "calendar": "calendar days"}
RUNS_ON = "A quote with no penalty runs on at its rates."
_QUOTE_HELP = (
    "Or type the quote for one unit: 900/day, 2800/week, 8000/4 weeks, min 3 days, delivery 1800. "
    "8000/calendar month runs from date to date, and with pro rata odd days cost their share. "
    "Extras: operator 45/h, erect and dismantle 12000, damage waiver 12%. "
    "To limit the advice, add: from 10 Mar 2027, up to 2 units, 5 days notice, stays on site."
)
_SHARED_HELP = "Type yes if any number of activities use it at once, as they do a scaffold."
_DAYS_OFF_HELP = "Its work pauses over these, as for a service: 23 Mar 2027, 5 Apr 2027 to 9 Apr 2027."
_WEATHER_HELP = "The working days that wind or rain takes from it: Jan 5 days, Feb 4 days. The plan ignores them."
_ID_AND_NAME = (
    Column("id", "ID", 70, "A short name of its own. Change it and the modes that use it follow.", stays_in_view=True),
    Column("name", "Name", 150, stays_in_view=True),
)


def is_rented(resource: Renewable) -> bool:
    return resource.has_due or resource.has_price


class _ResourceTable(table.Table):
    field: str  # of the project
    id_prefix: str

    def __init__(self, project: Project) -> None:
        super().__init__(project)
        self.spare_rows = max(2, 4 - len(getattr(project, self.field)))  # few, as the profiles stand below

    @abstractmethod
    def _parsers(self) -> dict[str, Callable[[str], Any]]: ...

    def _later_parsers(self, fields: dict[str, Any]) -> dict[str, Callable[[str], Any]]:
        """For the cells whose meaning depends on the row's other `fields`."""
        return {}

    def _completed(self, old: Any, fields: dict[str, Any], values: dict[str, Any]) -> dict[str, Any]:
        """The fields with the values of those cells, of which one may hold several."""
        return fields | values

    def free_ids(self) -> Iterator[str]:
        return ids_after("", {*self.project.renewable_by_id, *self.project.nonrenewable_by_id}, self.id_prefix)

    def apply(self, changes: Sequence[Change]) -> Edit:
        reader = table.CellReader(self)
        parsers: dict[str, Callable[[str], Any]] = {"id": table.read_id, "name": str, **self._parsers()}

        def changed(old: Resource | None, change: Change) -> dict[str, Any]:
            name = change.typed.get("name", old.name if old else "")
            place = f"{self.noun} {quoted(name or table.id_after(change))}"
            fields = dict(old or {}) | reader.read(place, change.typed, parsers)
            return self._completed(old, fields, reader.read(place, change.typed, self._later_parsers(fields)))

        resources = table.with_rows_changed(getattr(self.project, self.field), changes, changed)
        reader.check()
        renames = Renames(resources=table.changed_ids(changes))
        activities = list(map(renames.followed_by, self.project.activities))
        try:
            project = renames.finish(self.project, activities=activities, **{self.field: resources})
        except ProjectError as error:
            raise ProjectError(self._by_name(fault, resources) for fault in error.faults) from None
        redraws = self._changes_other_cells(project, changes)
        return Edit(project, self.describe(changes), table.keys_after(changes), renames, redraws)

    def _changes_other_cells(self, edited: Project, changes: Sequence[Change]) -> bool:
        return False

    def _by_name(self, fault: Fault, resources: Sequence[Any]) -> Fault:
        """The model knows a row by its id, and the planner by its name."""
        kind, _, rest = fault.place.partition(" ")
        for row in map(dict, resources if kind in _KINDS else ()):
            if row.get("name") and rest.startswith(key := quoted(row.get("id"))):
                return replace(fault, place=f"{self.noun} {quoted(row['name'])}{rest.removeprefix(key)}")
        return fault


class RentalTable(_ResourceTable):
    noun, plural, field, id_prefix = "rental", "rentals", "renewables", "R"

    def columns(self) -> list[Column]:
        unit, when = wording.period_word(self.project), table.time_hint(self.project)
        example = "4 from 5 Apr 2027 to 9 Apr 2027" if self.project.calendar else "4 from period 20 to 25"
        has_quotes = _has_quotes(self.project)
        has_runs = any(row.penalty_days > 1 for row in self.project.renewables)
        penalty = f"For each {unit} that it is kept past Due. 4000/week is paid for each started week. {RUNS_ON}"
        rent = f"A number is for each {unit} from Release to Due, for all units together. {_QUOTE_HELP}"
        charged = "Whether rent and penalty also run on weekends and holidays."
        has_visits = any(row.visits for row in self.project.renewables)
        visits = Column("visits", "Visits", 330 if has_visits else 110, visit_cells.help_text(self.project))
        return [
            *_ID_AND_NAME,
            Column(
                "capacity",
                "Capacity",
                75,
                f"How many can work at once, or: {_NO_LIMIT}. Empty means 1.",
                is_number=True,
            ),
            Column("release", "Release", 122, f"When it arrives on site. Empty means from the start. {when}"),
            Column("due", "Due", 122, f"When it is due back. Leave it empty for what you own. {when}"),
            *[visits] * has_visits,
            Column("penalty", "Penalty" if has_runs else f"Penalty a {unit}", 100, penalty, is_number=True),
            Column("rent", "Rent or quote", 330 if has_quotes else 100, rent, is_number=not has_quotes),
            *[Column("days_off", "Days off", 110, _DAYS_OFF_HELP)] * bool(self.project.calendar),
            Column("capacity_changes", "Capacity changes", 215, f"When there are more or fewer, as in: {example}"),
            *[Column("charged", "Charged on", 115, charged, options=tuple(CHARGED.values()))]
            * bool(self.project.calendar),
            *[Column("weather", "Lost to weather", 300, _WEATHER_HELP)] * bool(self.project.calendar),
            *[visits] * (not has_visits),
            Column("shared", "Shared", 70, _SHARED_HELP),
            Column("signed", "Signed", 70, "Type yes, and the advice may extend it but not shorten or move it."),
            Column("supplier", "Supplier", 150, "The hire firm. The hire list names it."),
        ]

    def rows(self) -> dict[Key, Cells]:
        return {
            (row.id,): {
                "id": row.id,
                "name": row.name,
                "capacity": _NO_LIMIT if row.capacity == NO_LIMIT else table.amount_cell(row.capacity),
                "release": table.start_cell(self.project, row.release),
                "due": table.finish_cell(self.project, row.due),
                "penalty": self._price_cell(
                    row.penalty, row.penalty_days > 1, notation.format_penalty(row, self.project.calendar)
                ),
                "rent": self._price_cell(row.rent, bool(row.hire), notation.format_rent(row, self.project.calendar)),
                "days_off": format_days(row.days_off),
                "capacity_changes": notation.format_capacity_changes(row, self.project),
                "charged": CHARGED[row.charged],
                "weather": format_weather(row.weather, week(self.project, "working")),
                "shared": "yes" * row.shared,
                "signed": "yes" * row.signed,
                "supplier": row.supplier,
            }
            | visit_cells.cells(self.project, row)
            for row in self._in_order()
        }

    def _in_order(self) -> Sequence[Renewable]:
        """In a list that must be scrolled, what is rented comes first."""
        rows = self.project.renewables
        return rows if len(rows) <= RENTALS_IN_SIGHT else sorted(rows, key=lambda row: not is_rented(row))

    def _parsers(self) -> dict[str, Callable[[str], Any]]:
        return {
            "capacity": lambda text: NO_LIMIT if text.casefold() == _NO_LIMIT else table.read_amount(text, empty=1),
            "release": lambda text: table.read_time(self.project, text) or 0,
            "due": partial(table.read_time, self.project),
            "days_off": table.read_days,
            "shared": table.read_yes,
            "signed": table.read_yes,
            "supplier": str,
            "weather": lambda text: parse_weather(text, week(self.project, "working")),
            **({"charged": _read_charged} if self.project.calendar else {}),
        }

    def _later_parsers(self, fields: dict[str, Any]) -> dict[str, Callable[[str], Any]]:
        capacity = Decimal(fields.get("capacity", 1))
        style = notation.QuoteStyle.of(self.project.calendar, fields.get("charged", "working"))
        return {
            "capacity_changes": lambda text: notation.parse_capacity_changes(text, self.project, capacity),
            "penalty": lambda text: notation.parse_penalty(table.checked_money(self.project, text), style),
            "rent": partial(self._read_rent, style),
            "visits": partial(table.read_visits, self.project),
        }

    def _read_rent(self, style: notation.QuoteStyle, text: str) -> dict[str, Any]:
        terms, supplier = notation.split_supplier(text)
        rent, hire = notation.parse_rent(table.checked_money(self.project, terms), style)
        return {"rent": rent, "hire": hire} | ({"supplier": supplier} if supplier else {})

    def _completed(self, old: Any, fields: dict[str, Any], values: dict[str, Any]) -> dict[str, Any]:
        if "penalty" in values:
            values["penalty"], values["penalty_days"] = values["penalty"]
        values |= values.pop("rent", {})
        if "visits" in values:
            values |= visit_cells.fields_after(self.project, old, fields, values.pop("visits"))
        if old and old.charged != fields["charged"]:
            fields = fields | restated(old, week(self.project, old.charged), week(self.project, fields["charged"]))
        return fields | values

    def _changes_other_cells(self, edited: Project, changes: Sequence[Change]) -> bool:
        is_first_quote = _has_quotes(edited) and not _has_quotes(self.project)  # its column gets wider
        typed = [change.typed for change in changes]
        return is_first_quote or any(
            "visits" in row or "signed" in row or notation.split_supplier(row.get("rent", ""))[1] for row in typed
        )

    @staticmethod
    def _price_cell(amount: Decimal, is_quoted: bool, quote: str) -> str:
        return quote if is_quoted else table.amount_cell(amount or None)


class MaterialTable(_ResourceTable):
    noun, plural, field, id_prefix = "material", "materials", "nonrenewables", "M"

    def columns(self) -> list[Column]:
        return [
            *_ID_AND_NAME,
            Column("unit", "Unit", 90, "Such as m³, t or litres."),
            Column("unit_cost", "Unit cost", 120, "The price of one unit.", is_number=True),
            Column(
                "budget", "Budget in units", 120, "The most that the whole job may use. Empty means no limit.", True
            ),
        ]

    def rows(self) -> dict[Key, Cells]:
        return {
            (row.id,): {
                "id": row.id,
                "name": row.name,
                "unit": row.unit,
                "unit_cost": table.amount_cell(row.unit_cost or None),
                "budget": table.amount_cell(row.budget),
            }
            for row in self.project.nonrenewables
        }

    def _parsers(self) -> dict[str, Callable[[str], Any]]:
        price = partial(table.read_money, self.project)
        return {"unit": str, "unit_cost": price, "budget": partial(table.read_amount, empty=None)}


def _has_quotes(project: Project) -> bool:
    return any(row.hire for row in project.renewables)


def _read_charged(text: str) -> str:
    word = text.casefold().removesuffix(" days") or "working"
    if word not in CHARGED:
        raise notation.NotationError(f"must be {' or '.join(CHARGED.values())}, not {quoted(text)}")
    return word
