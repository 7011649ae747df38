"""Splits an XER file into its tables: tab-separated lines marked %T (table), %F (fields), %R (row) and %E (end)."""

import io
import re
from collections import defaultdict
from collections.abc import Iterator

from mrcpsp.formats import limits
from mrcpsp.formats.decoding import decode
from mrcpsp.formats.import_report import ImportReport
from mrcpsp.formats.options import ImportOptions
from mrcpsp.formats.planning.marks import is_mark
from mrcpsp.formats.planning.records import FileRecord, Strays, moment_in, number_in
from mrcpsp.model import ProjectError

_TABLES = {
    "CALENDAR", "CURRTYPE", "PROJCOST", "PROJECT", "PROJWBS", "RSRC", "RSRCRATE", "SCHEDOPTIONS", "TASK", "TASKPRED",
    "TASKRSRC", "UMEASURE", "RSRCCURVDATA", "RSRCLEVELLIST", "UDFVALUE",
}  # fmt: skip
LINE_MARKS = ("%T", "%F", "%R", "%E", "ERMHDR")
_CURRENCIES = re.compile(rb"%T\tCURRTYPE\r?\n%F.{0,1000}\n((?:%R.{0,1000}\n){1,500})")
_HOLDS_A_ONE = re.compile(rb"\t1(?:[.,]0+)?\s")
_CURRENCY_IN_HEADER = re.compile(rb"ERMHDR(?:\t[^\t\n]*){7}(\t[^\t\r\n]+)")
_HEADER_FIELDS = ["version", "date", "kind", "login", "user", "database", "module", "currency"]
_MOST_STRAY_TABS = 20
MAX_ROWS = 400_000  # of the tables that are read
MAX_VALUES = 5_000_000  # in those rows
MAX_LINES = 2_000_000


Row = FileRecord
Tables = defaultdict[str, list[Row]]  # by name; the file's first line is the table ERMHDR


def read_tables(data: bytes, options: ImportOptions, report: ImportReport) -> Tables:
    return _tables(decode(_without_foreign_currencies(data), options, report), report)


def _without_foreign_currencies(data: bytes) -> bytes:
    """Every export lists some twenty currencies, whose signs would mislead the guess of its code page."""
    if not (match := _CURRENCIES.search(data)):
        return data
    rows = match[1].splitlines(keepends=True)
    header = _CURRENCY_IN_HEADER.search(data[:1000])
    own = [row for row in rows if header and header[1] + b"\t" in row] or list(filter(_HOLDS_A_ONE.search, rows))
    rows = [row if row in own else b"\n" for row in rows]
    return b"".join([data[: match.start(1)], *rows, data[match.end(1) :]])


def _tables(text: str, report: ImportReport) -> Tables:
    if not text.lstrip().upper().startswith(("ERMHDR", "%T")):
        raise ProjectError.at("line 1", "this is not a Primavera XER file, which begins with ERMHDR")
    if text.count("\n") > MAX_LINES:
        raise limits.too_many("lines", MAX_LINES)
    tables: Tables = defaultdict(list)
    strays = Strays(report)
    tables["ERMHDR"] = [Row("line 1", dict(zip(_HEADER_FIELDS, _header(text), strict=False)), strays)]
    fields: list[str] = []
    table, rows, values, is_short = "", 0, 0, False
    for line, mark, cells in _lines(text):
        if mark == "%E":
            return tables
        is_short = mark != "%R" or len(cells) < len(fields)
        if mark == "%T":
            table, fields = "".join(cells).strip().upper(), []
        elif mark == "%F":
            fields = [cell.strip().lower() for cell in cells]
        elif mark == "%R" and table in _TABLES and (table != "UDFVALUE" or any(map(is_mark, cells))):
            rows, values = rows + 1, values + len(cells) - cells.count("")
            if rows > MAX_ROWS or values > MAX_VALUES:
                raise ProjectError.at("file", f"has more than the limit of {MAX_ROWS:,} rows or {MAX_VALUES:,} values")
            tables[table].append(_row(line, table, fields, cells, strays))
    if is_short:
        raise ProjectError.at("file", "breaks off in the middle of a table; export it again")
    report.assumed("The file lacks its closing line (%E), so it may be cut short: check the counts")
    return tables


def _header(text: str) -> list[str]:
    mark, *cells = text[:1000].lstrip().partition("\n")[0].split("\t")
    return cells if mark == "ERMHDR" else []


def _row(line: int, table: str, fields: list[str], cells: list[str], strays: Strays) -> Row:
    place = f"line {line} ({table})"
    is_padded = not any(cell.strip() for cell in cells[len(fields) :])
    if len(cells) > len(fields) and not (is_padded and all(map(_fits, fields, cells))):
        if (fitted := _without_stray_tabs(fields, cells)) is None and not is_padded:
            raise ProjectError.at(place, f"has more values than the {len(fields)} fields that its table names")
        if fitted:
            strays.mended("Rows with more values than fields were read in the one way that fits", place)
            cells = fitted
    values = {field: cell.replace('""', '"') for field, cell in zip(fields, cells, strict=False) if cell}
    return Row(place, values, strays, line=line)


def _without_stray_tabs(fields: list[str], cells: list[str]) -> list[str] | None:
    """A tab in a name shifts all that follows. Takes the reading under which dates are dates and numbers numbers."""
    if (extra := len(cells) - len(fields)) > _MOST_STRAY_TABS or not fields:
        return None
    texts = [at for at, field in enumerate(fields) if field.endswith(("_name", "_notes", "_descr"))][:_MOST_STRAY_TABS]
    joined = [[*cells[:at], " ".join(cells[at : at + extra + 1]), *cells[at + extra + 1 :]] for at in texts]
    readings = [each for each in (*joined, cells[: len(fields)]) if all(map(_fits, fields, each))]
    figures = {tuple(cell for field, cell in zip(fields, each, strict=True) if _is_figure(field)) for each in readings}
    return readings[0] if len(figures) == 1 else None


def _is_figure(field: str) -> bool:
    return field.endswith(("_date", "_cnt", "_qty", "_cost", "_per_hr", "_flag"))


def _fits(field: str, cell: str) -> bool:
    if not (text := cell.strip()):
        return True
    if field.endswith("_flag"):
        return text in ("Y", "N")
    if field.endswith("_type"):
        return number_in(text) is None and moment_in(text) is None
    return not _is_figure(field) or (moment_in if field.endswith("_date") else number_in)(text) is not None


def _lines(text: str) -> Iterator[tuple[int, str, list[str]]]:
    """A line with no mark continues the one before: some exports leave line breaks in notes and calendars."""
    parts: list[str] = []
    first = 0
    for number, line in enumerate(io.StringIO(text + "\n%T"), start=1):
        if line.lstrip(" ").startswith(LINE_MARKS):
            if parts:
                mark, *cells = " ".join(parts).split("\t", limits.MAX_COLUMNS)
                yield first, mark.strip(), cells
            first, parts = number, []
        if line.strip():
            parts.append(line.rstrip("\n"))


def grouped(rows: list[Row], field: str) -> Tables:
    groups: Tables = defaultdict(list)
    for row in rows:
        groups[row.text(field)].append(row)
    return groups
