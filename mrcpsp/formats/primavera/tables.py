"""Splits an XER file into its tables: tab-separated lines marked %T (table), %F (fields), %R (row) and %E (end)."""

import io
import re
from collections import defaultdict
from collections.abc import Iterator

from mrcpsp.formats import limits
from mrcpsp.formats.decoding import decode
from mrcpsp.formats.import_report import ImportReport
from mrcpsp.formats.options import ImportOptions
from mrcpsp.formats.planning.records import Record
from mrcpsp.model import ProjectError

_TABLES = {
    "CALENDAR", "CURRTYPE", "PROJCOST", "PROJECT", "PROJWBS", "RSRC", "RSRCRATE", "SCHEDOPTIONS", "TASK", "TASKPRED",
    "TASKRSRC", "UMEASURE",
}  # fmt: skip
_MARKS = ("%T", "%F", "%R", "%E", "ERMHDR")
_CURRENCIES = re.compile(rb"%T\tCURRTYPE\r?\n%F.{0,1000}\n((?:%R.{0,1000}\n){1,500})")
_HOLDS_A_ONE = re.compile(rb"\t1(?:[.,]0+)?\s")
MAX_ROWS = 400_000  # of the tables that are read
MAX_VALUES = 5_000_000  # in those rows
MAX_LINES = 2_000_000


class Row(Record):
    __slots__ = ()

    def digits(self, field: str) -> str:
        """P6 writes the decimal mark of the machine that it runs on, and never groups digits."""
        return self.text(field).replace(",", ".")


Tables = defaultdict[str, list[Row]]


def read_tables(data: bytes, options: ImportOptions, report: ImportReport) -> Tables:
    return _tables(decode(_without_foreign_currencies(data), options, report), report)


def _without_foreign_currencies(data: bytes) -> bytes:
    """Every export lists some twenty currencies, whose signs would mislead the guess of its code page."""
    if not (match := _CURRENCIES.search(data)):
        return data
    rows = [row if _HOLDS_A_ONE.search(row) else b"\n" for row in match[1].splitlines(keepends=True)]
    return b"".join([data[: match.start(1)], *rows, data[match.end(1) :]])


def _tables(text: str, report: ImportReport) -> Tables:
    if not text.lstrip().upper().startswith(("ERMHDR", "%T")):
        raise ProjectError.at("line 1", "this is not a Primavera XER file, which begins with ERMHDR")
    if text.count("\n") > MAX_LINES:
        raise limits.too_many("lines", MAX_LINES)
    tables: Tables = defaultdict(list)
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
        elif mark == "%R" and table in _TABLES:
            rows, values = rows + 1, values + len(cells) - cells.count("")
            if rows > MAX_ROWS or values > MAX_VALUES:
                raise ProjectError.at("file", f"has more than the limit of {MAX_ROWS:,} rows or {MAX_VALUES:,} values")
            tables[table].append(_row(f"line {line} ({table})", fields, cells))
    if is_short:
        raise ProjectError.at("file", "breaks off in the middle of a table; export it again")
    report.assumed("The file lacks its closing line (%E), so it may be cut short: check the counts")
    return tables


def _row(place: str, fields: list[str], cells: list[str]) -> Row:
    if any(cell.strip() for cell in cells[len(fields) :]):
        raise ProjectError.at(place, f"has more values than the {len(fields)} fields that its table names")
    return Row(place, {field: cell.replace('""', '"') for field, cell in zip(fields, cells, strict=False) if cell})


def _lines(text: str) -> Iterator[tuple[int, str, list[str]]]:
    """A line with no mark continues the one before: some exports leave line breaks in notes and calendars."""
    parts: list[str] = []
    first = 0
    for number, line in enumerate(io.StringIO(text + "\n%T"), start=1):
        if line.lstrip(" ").startswith(_MARKS):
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
