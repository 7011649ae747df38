"""Which sheet of a file holds the task list, and which sheets go with it."""

import re
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import pairwise, product

from mrcpsp.formats.decoding import decode
from mrcpsp.formats.import_report import ImportReport
from mrcpsp.formats.options import ImportOptions, NeedsAnswerError, Question, flag_of
from mrcpsp.formats.tables.grids.csv_grid import read_grid
from mrcpsp.formats.tables.grids.grid import Grid, SheetRow
from mrcpsp.formats.tables.grids.xlsx_grid import is_workbook, read_grids
from mrcpsp.formats.tables.sheets import columns
from mrcpsp.formats.tables.sheets.sheet import Cell, Record, Sheet, sheet_of
from mrcpsp.formats.tables.words.headings import key_of, words_of
from mrcpsp.formats.tables.words.vocabularies import (
    ASSIGNMENTS,
    CALENDARS,
    LINKS,
    MATERIALS,
    OWN_HEADINGS,
    RENTALS,
    TASKS,
)
from mrcpsp.model import ProjectError
from mrcpsp.model.faults import quoted, suggestion

SCENARIO_SHEET = "Scenario data"
HELP_SHEET = "Read me"
_TASK_SHEETS = ("activities", "tasks", "task", "tasklist", "schedule", "vorgang", "taches", "tareas")
_RESOURCE_SHEETS = (
    "rentals", "resources", "resource", "resourcesheet", "renewables", "rsrc",
    "ressource", "ressourcen", "ressources", "recursos",
)  # fmt: skip
_ASSIGNMENT_SHEETS = ("assignments", "assignment", "zuordnung", "zuordnungen", "affectations", "asignaciones")
_FOUR_DIGITS = re.compile("(?:[^0-9]*+[0-9]){4}")
_TABLE_WORDS = frozenset(("table", "tabelle", "tabla", "de", "des", "1"))
_SIDE_SHEETS = {
    "rentals": (RENTALS, _RESOURCE_SHEETS),
    "materials": (MATERIALS, ("materials", "nonrenewables")),
    "links": (LINKS, ("links", "relationships", "dependencies", "taskpred")),
    "assignments": (ASSIGNMENTS, _ASSIGNMENT_SHEETS),
    "calendars": (CALENDARS, ("calendars", "othercalendars")),
}
_SETTINGS = {"project_start": "startdate", "workdays": "workingweek", "holidays": "holidays"}
_SETTINGS |= {"finish_damages": "damagesonthefinish"}
_SETTINGS |= {meaning: key_of(heading) for meaning, heading in OWN_HEADINGS.items()}
_ENOUGH = (
    ("id",),
    ("name",),
    ("predecessor", "successor"),
    *product(("task", "task_id"), ("resource_name", "resource_id")),
)


@dataclass(frozen=True)
class Book:
    grids: list[Grid]
    tasks: Sheet
    sides: Mapping[str, Sheet]

    @cached_property
    def is_from_asana(self) -> bool:
        return not {"sectioncolumn", "blockedbydependencies"}.isdisjoint(map(key_of, self.tasks.headings))

    @property
    def sheets(self) -> tuple[Sheet, ...]:
        return self.tasks, *self.sides.values()

    def records(self, side: str) -> list[Record]:
        return self.sides[side].records if side in self.sides else []

    def texts(self, *meanings: str) -> Iterator[str]:
        """Every filled cell of those columns, on any sheet."""
        return (text for sheet in self.sheets for text in sheet.texts(*meanings))

    def stated(self, meaning: str) -> Cell | None:
        """A term of the calendar or the contract, from the Settings sheet or from any row of a column of its own."""
        cells = [self.settings[key]] if (key := _SETTINGS[meaning]) in self.settings else []
        cells += [record.cell(meaning) for record in self.tasks.records] if self.tasks.has(meaning) else []
        return next((cell for cell in cells if cell.text), None)

    def grid(self, name: str) -> Grid | None:
        return _named(self.grids, (key_of(name),))

    def rows_of(self, name: str) -> list[Record]:
        """Of a sheet that has no columns to speak of."""
        grid = self.grid(name)
        return [Record(Sheet(grid, grid.rows[0], [], {}), row) for row in grid.rows] if grid else []

    @cached_property
    def settings(self) -> dict[str, Cell]:
        """The Settings sheet of a whole-project workbook, by the key of each setting's name."""
        pairs = ((record, [*filter(None, record.row.cells), ""]) for record in self.rows_of("Settings"))
        settings = {key_of(cells[0]): Cell(cells[1], record, "") for record, cells in pairs}
        return settings if "mrcpspformat" in settings else {}

    @cached_property
    def holidays(self) -> list[Cell]:
        """The dates on the Holidays sheet. A holiday's name may stand beside its date, and a heading above it."""
        dates = ((record, list(filter(_FOUR_DIGITS.match, record.row.cells))) for record in self.rows_of("Holidays"))
        return [Cell(texts[0], record, "") for record, texts in dates if texts]

    def unread_sheets(self) -> list[str]:
        read = [self.grid("Holidays"), *(sheet.grid for sheet in self.sheets)]
        read += map(self.grid, ("Settings", SCENARIO_SHEET, HELP_SHEET)) if self.settings else ()
        return [grid.name for grid in self.grids if not any(grid is other for other in read)]


def grids_of(data: bytes, options: ImportOptions, report: ImportReport) -> list[Grid]:
    """By the content, since CSV files and workbooks often carry each other's extension."""
    if is_workbook(data):
        return read_grids(data)
    return [read_grid(decode(data, options, report))]


def book_of(grids: list[Grid], options: ImportOptions) -> Book:
    grids = [grid for grid in grids if grid.rows]
    if not grids:
        raise ProjectError.at("file", "is empty")
    sides = _side_sheets(grids, options)
    others = [grid for grid in grids if not any(grid is side.grid for side in sides.values())]
    if not others:
        sides, others = {}, grids
    tasks = sheet_of(_task_grid(others, options), TASKS, frozenset(map(key_of, options.columns)) - {""})
    tasks = columns.with_ganttprojects_order(tasks)
    if "rentals" not in sides and (section := _resource_section(tasks)):
        sides["rentals"], whole = section, tasks.grid
        above = replace(whole, rows=[row for row in whole.rows if row.number < section.grid.rows[0].number])
        grids, tasks = [above if grid is whole else grid for grid in grids], replace(tasks, grid=above)
    tasks = replace(tasks, meanings=columns.task_meanings(tasks, sides))
    if text := next(tasks.texts("calendars"), ""):  # a single table holds that sheet as CSV, in one cell
        sides["calendars"] = sheet_of(_calendar_grid(text, tasks.heading("calendars")), CALENDARS)
    book = Book(grids, replace(tasks, meanings=columns.mapped(tasks, options.columns)), sides)
    for grid in () if book.tasks.is_own else (*grids, *(side.grid for side in sides.values())):
        grid.normalise()
    return book


def _calendar_grid(text: str, heading: str) -> Grid:
    grid = replace(read_grid(text), name=heading)
    if not grid.rows:
        raise ProjectError.at(f"column {quoted(heading)}", "holds no calendars; empty it")
    return grid


def _named(grids: list[Grid], keys: tuple[str, ...]) -> Grid | None:
    return next((grid for key in keys for grid in grids if key in (key_of(grid.name), _subject(grid))), None)


def _subject(grid: Grid) -> str:
    """MS Project calls its sheets `Task_Table1` and the like, in the planner's language."""
    return "".join(word for word in words_of(grid.name) if word not in _TABLE_WORDS).removesuffix("table")


def _side_sheets(grids: list[Grid], options: ImportOptions) -> dict[str, Sheet]:
    sides = {}
    for side, (vocabulary, names) in _SIDE_SHEETS.items():
        if (grid := _named(grids, names)) and grid.name != options.sheet:
            sheet = sheet_of(grid, vocabulary)
            is_enough = any(all(map(sheet.has, meanings)) for meanings in _ENOUGH)
            if is_enough and (side != "calendars" or sheet.has("workdays")):
                sides[side] = sheet
    return sides


def _resource_section(tasks: Sheet) -> Sheet | None:
    """GanttProject lists its resources below the tasks, after blank rows and under a header of their own."""
    for index, (above, row) in enumerate(pairwise(tasks.rows), start=1):
        if row.number > above.number + 1 and (meanings := _resource_header(row, tasks)):
            return replace(sheet_of(replace(tasks.grid, rows=tasks.rows[index:]), RENTALS), meanings=meanings)
    return None


def _resource_header(row: SheetRow, tasks: Sheet) -> Mapping[int, str]:
    """What its columns mean, if the row is such a header."""
    grid = replace(tasks.grid, rows=[row])
    if any(map(str.isdigit, "".join(row.cells))) or sheet_of(grid, TASKS).has_lengths:
        return {}
    meanings = dict(sheet_of(grid, RENTALS).meanings)
    meanings |= {
        n: tasks.meanings[n]
        for n in (*tasks.columns("id"), *tasks.columns("name"))
        if row.cell(n) == tasks.header.cell(n)
    }
    return meanings if "name" in meanings.values() and len(meanings) > 1 else {}


def _task_grid(grids: list[Grid], options: ImportOptions) -> Grid:
    if options.sheet is not None and grids[0].name:
        for grid in grids:
            if grid.name.casefold() == options.sheet.casefold():
                return grid
        hint = suggestion(options.sheet, (grid.name for grid in grids))
        raise ProjectError.at(flag_of("sheet"), f"there is no filled sheet {quoted(options.sheet)}{hint}")
    visible = [grid for grid in grids if not grid.hidden] or grids
    candidates = [grid for grid in visible if sheet_of(grid, TASKS).has_lengths] or visible
    usual = [grid for grid in candidates if _subject(grid) in _TASK_SHEETS]
    if len(usual) == 1 or len(candidates) == 1:
        return (usual or candidates)[0]
    choices = {grid.name: f"{grid.name}, {len(grid.rows):,} rows" for grid in candidates}
    raise NeedsAnswerError(Question("sheet", "file", "Which sheet holds the task list?", choices))
