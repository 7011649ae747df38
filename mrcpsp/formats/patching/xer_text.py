"""Changes cells and rows of an XER file, and leaves every other byte."""

import re
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field

from mrcpsp.formats.patching.raw import raw_encoding
from mrcpsp.formats.primavera.tables import LINE_MARKS, Row
from mrcpsp.model import ProjectError

_LINE = re.compile(r"[^\r\n]*(?:\r\n?|\n)|[^\r\n]+")


@dataclass
class _Table:
    name: str
    first: int  # the indexes of its lines
    heading: int = -1
    fields: list[str] = field(default_factory=list)
    rows: list[int] = field(default_factory=list)
    width: int = 0  # its fields in the file; more may be added
    added: list[Mapping[str, str]] = field(default_factory=list)


class XerText:
    """Rows are named by the line on which they begin, as the reader counts them."""

    def __init__(self, data: bytes) -> None:
        self._encoding = raw_encoding(data)
        self._lines: list[str] = _LINE.findall(data.decode(self._encoding))
        self._newline = self._lines[0][len(self._lines[0].rstrip("\r\n")) :] or "\r\n"
        self._tables: list[_Table] = []
        self._table_of: dict[int, _Table] = {}
        self._cells: dict[int, list[str]] = {}
        self._before: dict[int, str] = {}
        self._end = self._scan()

    def _scan(self) -> int:
        """Joins each row with the lines that continue it, and finds the closing line."""
        lines, last = self._lines, 0
        for at, line in enumerate(lines):
            mark = line.lstrip(" ")[:2]
            if mark == "%E":
                return at
            if mark == "%T":
                self._tables.append(_Table(line.strip()[2:].strip().upper(), at))
            elif mark == "%F" and self._tables:
                table = self._tables[-1]
                table.heading, table.fields = at, [cell.strip().lower() for cell in line.split("\t")[1:]]
                table.width = len(table.fields)
            elif mark == "%R" and self._tables:
                self._tables[-1].rows.append(at)
                self._table_of[at] = self._tables[-1]
            elif at and not line.lstrip(" ").startswith(LINE_MARKS):
                lines[last], lines[at] = lines[last] + line, ""
                continue
            last = at
        raise ProjectError.at("file", "lacks its closing line (%E), so it may be cut short; export it again")

    def rows(self, name: str) -> Iterator[tuple[int, dict[str, str]]]:
        """Of a table that the reader does not read."""
        for table in (each for each in self._tables if each.name == name):
            for at in (at for at in table.rows if self._lines[at]):
                yield at + 1, dict(zip(table.fields, self._split(at), strict=False))

    def _split(self, at: int) -> list[str]:
        return self._cells.get(at) or self._lines[at].rstrip("\r\n").split("\t")[1:]

    def set(self, row: Row, values: Mapping[str, str], *, adds_fields: bool = False) -> None:
        at = row.line - 1
        table = self._table_of[at]
        cells = self._cells[at] = self._cells.get(at) or _fitted(self._split(at), table, row)
        for name, value in values.items():
            if name not in table.fields:
                if not (adds_fields and value):
                    continue
                table.fields.append(name)
            column = table.fields.index(name)
            if column < len(cells) or value:
                cells += [""] * (column + 1 - len(cells))
                cells[column] = value

    def remove(self, line: int) -> None:
        self._lines[line - 1] = ""
        self._cells.pop(line - 1, None)

    def add(self, name: str, values: Mapping[str, str], fields: str = "", before: str = "") -> None:
        """If there is no such table, it gets those `fields`, and stands `before` another or else last."""
        if not (table := next((each for each in self._tables if each.name == name), None)):
            first = next((each.first for each in self._tables if each.name == before), self._end)
            self._tables.append(table := _Table(name, first, fields=fields.split() or list(values)))
        table.added.append(values)
        table.fields += [each for each in fields.split() if values.get(each) and each not in table.fields]

    def drop_if_empty(self, name: str) -> None:
        for table in (each for each in self._tables if each.name == name and each.heading >= 0):
            if not (table.added or any(self._lines[at] for at in table.rows)):
                self._lines[table.first] = self._lines[table.heading] = ""

    def content(self) -> bytes:
        lines = self._lines.copy()
        for table in self._tables:
            is_wider = table.heading >= 0 and len(table.fields) > table.width
            if is_wider:
                lines[table.heading] = _with_cells(
                    lines[table.heading],
                    lines[table.heading].rstrip("\r\n").split("\t")[1:] + table.fields[table.width :],
                )
            for at in (at for at in table.rows if lines[at] and (is_wider or at in self._cells)):
                cells = self._split(at)
                missing = len(table.fields) - len(cells) if is_wider else 0
                lines[at] = _with_cells(lines[at], cells + [""] * missing)
        for table in (each for each in self._tables if each.added):
            rows = [["%R", *(values.get(name, "") for name in table.fields)] for values in table.added]
            if table.heading < 0:
                rows[:0] = [["%T", table.name], ["%F", *table.fields]]
            text = "".join("\t".join(row) + self._newline for row in rows)
            if table.heading < 0:
                self._before[table.first] = self._before.get(table.first, "") + text
            else:
                lines[max([table.heading, *table.rows])] += text
        return "".join(self._before.get(at, "") + line for at, line in enumerate(lines)).encode(self._encoding)


def _with_cells(line: str, cells: list[str]) -> str:
    return "\t".join([line.partition("\t")[0].rstrip("\r\n"), *cells]) + line[len(line.rstrip("\r\n")) :]


def _fitted(cells: list[str], table: _Table, row: Row) -> list[str]:
    """A name with a tab in it stays one cell, where the reader took it to be."""
    if (extra := len(cells) - table.width) > 0:
        for at, name in enumerate(table.fields[: table.width]):
            if len(row.values.get(name, "").split()) > len(cells[at].split()) and name.endswith(
                ("_name", "_notes", "_descr")
            ):
                return [*cells[:at], "\t".join(cells[at : at + extra + 1]), *cells[at + extra + 1 :]]
    return cells
