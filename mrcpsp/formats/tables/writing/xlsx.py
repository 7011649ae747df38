"""Rows to a tidy Excel workbook in which text is never a formula."""

import io
import re
from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass, field
from datetime import date, datetime
from typing import Any

from mrcpsp.formats.tables.grids.grid import Value, trimmed
from mrcpsp.model import ProjectError
from mrcpsp.model.faults import quoted

CELL_CHARACTERS = 32_767  # Excel's limit
_NARROWEST, _WIDEST = 11, 60
_ROWS_MEASURED = 200


@dataclass(frozen=True)
class Worksheet:
    """The first row is the header. `texts` and `money` name columns by their headings."""

    name: str
    rows: Sequence[Sequence[Value]]
    texts: Collection[str] = ()
    money: Collection[str] = ()
    widths: Mapping[int, int] = field(default_factory=dict)
    hidden: bool = False


def write_workbook(worksheets: Sequence[Worksheet]) -> bytes:
    from openpyxl import Workbook  # slow to import, and most runs write no workbook

    book = Workbook()
    book.remove(book.worksheets[0])
    book.properties.creator = "mrcpsp"
    for worksheet in worksheets:
        sheet = book.create_sheet(worksheet.name)
        _fill(sheet, worksheet)
        _lay_out(sheet, worksheet)
    file = io.BytesIO()
    book.save(file)
    return file.getvalue()


def check_cells(worksheets: Sequence[Worksheet]) -> None:
    """Raises what writing them would, in a fraction of the time."""
    for worksheet in worksheets:
        for number, row in enumerate(worksheet.rows, start=1):
            for value in row:
                if isinstance(value, str) and value:
                    _escaped(value, worksheet, number)


def _fill(sheet: Any, worksheet: Worksheet) -> None:
    header = worksheet.rows[0]
    for number, row in enumerate(worksheet.rows, start=1):
        for column, value in enumerate(row):
            if value is None or value == "":
                continue
            cell = sheet.cell(number, column + 1)
            if isinstance(value, str):
                cell.value = _escaped(value, worksheet, number)
                cell.data_type = "s"
                cell.number_format = "@"  # so that it stays text when someone edits the cell
                continue
            cell.value = value
            if isinstance(value, date):
                cell.number_format = "ddd d mmm yyyy" + " hh:mm" * isinstance(value, datetime)
            elif header[column] in worksheet.money:
                cell.number_format = "#,##0.00####"


def _escaped(text: str, worksheet: Worksheet, number: int) -> str:
    """Protects what would be lost on the way back: carriage returns, and spaces at either end."""
    text = re.sub(r"\r|_(?=x[0-9A-Fa-f]{4})", lambda found: _code(found[0]), text)
    if text[0] != trimmed(text[0]):
        text = _code(text[0]) + text[1:]
    if text[-1] != trimmed(text[-1]):
        text = text[:-1] + _code(text[-1])
    if len(text) > CELL_CHARACTERS:
        place = f"sheet {quoted(worksheet.name)}, row {number}"
        raise ProjectError.at(place, f"needs more than the {CELL_CHARACTERS:,} characters that a cell can hold")
    return text


def _code(character: str) -> str:
    return f"_x{ord(character):04X}_"


def _lay_out(sheet: Any, worksheet: Worksheet) -> None:
    from openpyxl.styles import Font, PatternFill

    for column, cell in enumerate(sheet[1]):
        cell.font, cell.fill = Font(name="Calibri", bold=True, color="FFFFFF"), PatternFill("solid", fgColor="1F4E79")
        values = [row[column] for row in worksheet.rows[:_ROWS_MEASURED] if column < len(row)]
        longest = max(16 if isinstance(value, date) else len(str(value or "")) for value in values)
        dimension = sheet.column_dimensions[cell.column_letter]
        dimension.width = worksheet.widths.get(column, min(max(longest + 4, _NARROWEST), _WIDEST))
        if cell.value in worksheet.texts:
            dimension.number_format = "@"  # in new rows too, 2.10 stays an id and 3,4 stays two links
    sheet.freeze_panes = "A2"
    sheet.print_title_rows = "1:1"
    sheet.page_setup.orientation = "landscape"
    sheet.page_setup.fitToHeight = 0
    sheet.sheet_properties.pageSetUpPr.fitToPage = True
    sheet.sheet_state = "hidden" if worksheet.hidden else "visible"
