"""Which sheet of a file holds the task list, what its columns mean, and which sheets go with it."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, replace
from functools import cached_property

from mrcpsp.formats.options import ImportOptions, NeedsAnswerError, Question, flag_of
from mrcpsp.formats.tables import headings
from mrcpsp.formats.tables.grid import Grid
from mrcpsp.formats.tables.headings import MEANINGS, REPEATABLE, TASKS, amount_column, is_rate, key_of
from mrcpsp.formats.tables.sheet import Cell, Record, Sheet, sheet_of
from mrcpsp.model import Fault, ProjectError
from mrcpsp.model.faults import quoted, suggestion
from mrcpsp.notation.durations import UNITS

SCENARIO_SHEET = "Scenario data"
HELP_SHEET = "Read me"
_TASK_SHEETS = ("activities", "tasks", "task", "tasktable", "tasklist", "schedule")
_SIDE_SHEETS = {
    "rentals": (headings.RENTALS, ("rentals", "resources", "resourcetable", "resourcesheet", "renewables", "rsrc")),
    "materials": (headings.MATERIALS, ("materials", "nonrenewables")),
    "links": (headings.LINKS, ("links", "relationships", "dependencies", "taskpred")),
}
_SCHEDULING_MODES = {"auto scheduled", "manually scheduled"}  # under MS Project's "Task Mode"
_OWN_HEADINGS = {"id", "name", "group", "mode", "duration", "predecessors", "resources", "materials", "cost"}


@dataclass(frozen=True)
class Book:
    grids: list[Grid]
    tasks: Sheet
    sides: Mapping[str, Sheet]

    @cached_property
    def is_own(self) -> bool:
        """Whether mrcpsp wrote the task list, in which case each row is an activity and each number is meant."""
        return set(map(key_of, self.tasks.headings)) >= _OWN_HEADINGS

    def records(self, side: str) -> list[Record]:
        return self.sides[side].records if side in self.sides else []

    def texts(self, *meanings: str) -> Iterator[str]:
        """Every filled cell of those columns, on any sheet."""
        for sheet in (self.tasks, *self.sides.values()):
            yield from sheet.texts(*meanings)

    def grid(self, name: str) -> Grid | None:
        return _named(self.grids, (key_of(name),))

    @cached_property
    def settings(self) -> dict[str, Cell]:
        """The Settings sheet of a whole-project workbook, by the key of each setting's name."""
        grid = self.grid("Settings")
        if not grid:
            return {}
        sheet = Sheet(grid, grid.rows[0], [], {})
        pairs = ((Record(sheet, row), [*filter(None, row.cells), ""]) for row in grid.rows)
        settings = {key_of(cells[0]): Cell(cells[1], record, "") for record, cells in pairs}
        return settings if "mrcpspformat" in settings else {}

    def unread_sheets(self) -> list[str]:
        read = [self.tasks.grid, self.grid("Holidays"), *(sheet.grid for sheet in self.sides.values())]
        read += map(self.grid, ("Settings", SCENARIO_SHEET, HELP_SHEET)) if self.settings else ()
        return [grid.name for grid in self.grids if not any(grid is other for other in read)]


def book_of(grids: list[Grid], options: ImportOptions) -> Book:
    grids = [grid for grid in grids if grid.rows]
    if not grids:
        raise ProjectError.at("file", "is empty")
    sides = _side_sheets(grids, options)
    others = [grid for grid in grids if not any(grid is side.grid for side in sides.values())]
    if not others:
        sides, others = {}, grids
    tasks = sheet_of(_task_grid(others, options), TASKS, frozenset(map(key_of, options.columns)) - {""})
    tasks = replace(tasks, meanings=_task_meanings(tasks, sides))
    book = Book(grids, replace(tasks, meanings=_mapped(tasks, options.columns)), sides)
    for grid in () if book.is_own else grids:
        grid.normalise()
    return book


def _named(grids: list[Grid], keys: tuple[str, ...]) -> Grid | None:
    return next((grid for key in keys for grid in grids if key_of(grid.name) == key), None)


def _side_sheets(grids: list[Grid], options: ImportOptions) -> dict[str, Sheet]:
    sides = {}
    for side, (vocabulary, names) in _SIDE_SHEETS.items():
        if (grid := _named(grids, names)) and grid.name != options.sheet:
            sheet = sheet_of(grid, vocabulary)
            if sheet.has("id") or sheet.has("name") or (sheet.has("predecessor") and sheet.has("successor")):
                sides[side] = sheet
    return sides


def _task_grid(grids: list[Grid], options: ImportOptions) -> Grid:
    if options.sheet is not None and grids[0].name:
        for grid in grids:
            if grid.name.casefold() == options.sheet.casefold():
                return grid
        hint = suggestion(options.sheet, (grid.name for grid in grids))
        raise ProjectError.at(flag_of("sheet"), f"there is no filled sheet {quoted(options.sheet)}{hint}")
    visible = [grid for grid in grids if not grid.hidden] or grids
    candidates = [grid for grid in visible if _has_lengths(sheet_of(grid, TASKS))] or visible
    usual = [grid for grid in candidates if key_of(grid.name) in _TASK_SHEETS]
    if len(usual) == 1 or len(candidates) == 1:
        return (usual or candidates)[0]
    choices = {grid.name: f"{grid.name}, {len(grid.rows):,} rows" for grid in candidates}
    raise NeedsAnswerError(Question("sheet", "file", "Which sheet holds the task list?", choices))


def _has_lengths(sheet: Sheet) -> bool:
    return sheet.has("duration") or (sheet.has("start") and sheet.has("finish"))


def _task_meanings(sheet: Sheet, sides: Mapping[str, Sheet]) -> dict[int, str]:
    """What the headings alone suggest, corrected by what else is there."""
    meanings = dict(sheet.meanings)
    for side, meaning in (("rentals", "resource"), ("materials", "material")):
        names = set(map(key_of, sides[side].texts("id", "name"))) if side in sides else set()
        names -= _OWN_HEADINGS
        for column, heading in enumerate(sheet.headings):
            if found := amount_column(heading):
                meanings[column] = found[0]
            elif key_of(heading) in names and meanings.get(column, "resources") == "resources":
                meanings[column] = meaning
    for column in sheet.columns("resources"):
        if (cells := _filled(sheet, column)) and all(cell.replace(".", "").isdigit() for cell in cells):
            meanings[column] = "resource"  # a column "Crew" that holds head counts
    if not sheet.has("id"):
        meanings |= _stand_in_for_id(sheet)
    misleading = _misleading(sheet)
    return {column: meaning for column, meaning in meanings.items() if not misleading.get(meaning)}


def _misleading(sheet: Sheet) -> dict[str, bool]:
    """Hours beside two dates are effort, a cost may be a rate, a unit may be m³, and a summary may be a sentence."""
    is_effort_or_countdown = key_of(sheet.heading("duration")) in ("hours", "daysremaining", "remainingdays")
    modes = {text.casefold() for text in sheet.texts("mode")}
    return {
        "duration": is_effort_or_countdown and sheet.has("start") and sheet.has("finish"),
        "cost": is_rate(sheet.heading("cost")),
        "mode": key_of(sheet.heading("mode")) == "taskmode" and modes <= _SCHEDULING_MODES,
        "duration_unit": any(text.casefold() not in UNITS for text in sheet.texts("duration_unit")),
        "summary": any(len(text) > len("false") for text in sheet.texts("summary")),
    }


def _filled(sheet: Sheet, column: int) -> list[str]:
    return [cell for row in sheet.rows if (cell := row.cell(column))]


def _stand_in_for_id(sheet: Sheet) -> dict[int, str]:
    """Textbook lists have `Activity` (A, B, C) beside `Description`."""
    names = [column for column, heading in enumerate(sheet.headings) if (TASKS.match(heading) or " ")[0] == "name"]
    for column in names:
        if len(names) == 2 and key_of(sheet.headings[column]) in ("activity", "task"):
            codes = _filled(sheet, column)
            if all(len(code) <= 3 or (" " not in code and not code.isalpha()) for code in codes):
                return dict.fromkeys(names, "name") | {column: "id"}
    codes = list(sheet.texts("outline"))
    return {sheet.columns("outline")[0]: "id"} if codes and len(set(codes)) > 0.9 * len(codes) else {}


def _mapped(sheet: Sheet, wishes: Mapping[str, str]) -> dict[int, str]:
    """The planner's word counts over what was recognised."""
    columns = {key_of(heading): column for column, heading in enumerate(sheet.headings)}
    columns |= {heading: column for column, heading in enumerate(sheet.headings)}
    wished, faults = {}, []
    for heading, meaning in wishes.items():
        column = columns.get(heading, columns.get(key_of(heading)))
        if column is None:
            cause = f"there is no column {quoted(heading)}{suggestion(heading, sheet.headings)}"
            faults.append(Fault(flag_of("columns"), cause))
        elif meaning not in MEANINGS:
            faults.append(Fault(flag_of("columns"), f"{quoted(meaning)} is not one of {', '.join(MEANINGS)}"))
        else:
            wished[column] = meaning
    if faults:
        raise ProjectError(faults)
    taken = set(wished.values()) - REPEATABLE
    meanings = {column: meaning for column, meaning in sheet.meanings.items() if meaning not in taken} | wished
    return {column: meaning for column, meaning in meanings.items() if meaning != "ignore"}


def check_columns(sheet: Sheet, options: ImportOptions) -> None:
    """Refuses a task list that lacks what every activity needs, or whose cells have slipped."""
    causes = list(_doubled_columns(sheet, options))
    if not (sheet.has("id") or sheet.has("name")):
        causes.append(_missing(sheet, "the activities' ids or names", "name"))
    if not _has_lengths(sheet):
        causes.append(_missing(sheet, "durations, nor for both start and finish", "duration"))
    faults = [Fault(sheet.place(sheet.header), cause) for cause in causes]
    if sheet.grid.separator and not faults:
        cause = f"has more cells than the header; put a cell that holds {quoted(sheet.grid.separator)} in double quotes"
        width = len(sheet.header.cells)
        faults = [Fault(sheet.place(row), cause) for row in sheet.rows if any(row.cells[width:])]
    if faults:
        raise ProjectError(faults)


def _missing(sheet: Sheet, what: str, meaning: str) -> str:
    found = ", ".join(map(quoted, sheet.headings[:12]))
    return f"no column was recognised for {what}, among {found}; name one with {flag_of('columns')} HEADING={meaning}"


def _doubled_columns(sheet: Sheet, options: ImportOptions) -> list[str]:
    causes = []
    keys = [key_of(sheet.header.cell(column)) for column in range(len(sheet.headings))]
    for meaning in sorted(set(sheet.meanings.values()) - REPEATABLE):
        columns = sheet.columns(meaning)
        if meaning not in options.columns.values():
            first = columns[0]
            twins = (column for column, key in enumerate(keys) if key == keys[first] and column not in sheet.meanings)
            columns = [first, *(twin for twin in twins if _filled(sheet, twin) not in ([], _filled(sheet, first)))]
        if len(columns) > 1:
            names = " and ".join(quoted(sheet.headings[column]) for column in columns)
            causes.append(f"{names} both hold the {meaning}; choose one with {flag_of('columns')} HEADING={meaning}")
    return causes
