import io
import re
import zipfile
from dataclasses import fields
from pathlib import Path

import pytest

from mrcpsp.formats import READERS, ImportOptions, flag_of, limits
from mrcpsp.formats.planning import xml_tree as xml
from mrcpsp.formats.planning.rates import MAX_RATE_CHANGES
from mrcpsp.formats.planning.work_time import DayBudget
from mrcpsp.formats.primavera import tables as xer
from mrcpsp.formats.tables.words.vocabularies import MEANINGS
from mrcpsp.formats.tables.writing.xlsx import CELL_CHARACTERS
from mrcpsp.model import limits as model
from tests.formats.reading import BENCHMARK, project_of, refusal, workbook

DOCS = Path(__file__).parents[2] / "docs" / "reference"
STATED = {
    "Activities": model.MAX_ACTIVITIES,
    "Modes of": model.MAX_MODES,
    "Links": model.MAX_LINKS,
    "Resources": model.MAX_RESOURCES,
    "Changes of one resource's capacity": model.MAX_CAPACITY_CHANGES,
    "Visits": model.MAX_VISITS,
    "Working days": model.MAX_NOTICE,
    "Calendars": model.MAX_CALENDARS,
    "Periods in a day": model.MAX_PERIODS_PER_DAY,
    "Rates": model.MAX_RATES,
    "Days of": model.MAX_RATE_DAYS,
    "Calendar months": model.MAX_MINIMUM_MONTHS,
    "Scenarios": model.MAX_SCENARIOS,
    "Pieces of advice": model.MAX_REFUSALS,
    "Suppliers": model.MAX_ORDERS,
    "Lines of one order": model.MAX_ORDER_LINES,
    "Amendments": model.MAX_AMENDMENTS,
    "Characters in": model.MAX_TEXT,
    "Periods in a duration": model.MAX_DURATION,
    "Periods in the horizon": model.MAX_HORIZON,
    "The factor": model.MAX_OVERRUN,
    "Runs": model.MAX_RUNS,
    "An amount": model.MAX_AMOUNT,
    "Decimals": model.MAX_DECIMALS,
    "A sum": model.MAX_SCALED_TOTAL,
    "Megabytes in a file": limits.MAX_FILE_BYTES // limits.MEGABYTE,
    "Levels": limits.MAX_NESTING,
    "Values in a project": limits.MAX_JSON_VALUES,
    "Keys": limits.MAX_JSON_KEYS,
    "Rows in a table": limits.MAX_ROWS,
    "Columns": limits.MAX_COLUMNS,
    "Cells": limits.MAX_CELLS,
    "Links and demands": limits.MAX_LIST_ITEMS,
    "Megabytes in a workbook": limits.MAX_UNPACKED_BYTES // limits.MEGABYTE,
    "Parts": limits.MAX_ARCHIVE_PARTS,
    "Sheets": limits.MAX_SHEETS,
    "Characters written": CELL_CHARACTERS,
    "Megabytes in a benchmark": limits.MAX_BENCHMARK_BYTES // limits.MEGABYTE,
    "Elements": xml.MAX_ELEMENTS,
    "XML elements": xml.MAX_PARENT_ELEMENTS,
    "Kinds": xml.MAX_ELEMENT_NAMES,
    "Attributes": xml.MAX_ATTRIBUTES,
    "Changes of one": MAX_RATE_CHANGES,
    "Lines in an XER": xer.MAX_LINES,
    "Rows in the XER": xer.MAX_ROWS,
    "Values in those": xer.MAX_VALUES,
    "Exception days": DayBudget.LIMIT,
}
ROWS = [["id", "duration", "predecessors"], ["A", "1", ""], ["B", "1", "A"], ["C", "1", "A;B"], ["D", "1", "A;B;C"]]
TEXT = "\n".join(map(",".join, ROWS))
JSON = '{"format": 1, "activities": [{"id": "A", "modes": [{"duration": 1}]}]}'


def test_the_page_states_every_limit_as_it_is():
    page = (DOCS / "limits.md").read_text(encoding="utf-8")
    rows = re.findall(r"(?m)^\| (.+) \| ([\d,]+) \|$", page)
    for (label, figure), (beginning, limit) in zip(rows, STATED.items(), strict=True):
        assert (label[: len(beginning)], figure) == (beginning, f"{limit:,}")
    assert f"{model.FIRST_DATE} to {model.LAST_DATE}" in page
    defined = [name for module in (model, limits, xml, xer) for name in vars(module) if name.startswith("MAX_")]
    assert len(defined) + 3 == len(STATED)  # CELL_CHARACTERS, MAX_RATE_CHANGES and DayBudget.LIMIT


def test_the_reference_names_every_extension_option_and_column():
    page = "".join((DOCS / name).read_text(encoding="utf-8") for name in ("formats.md", "task-lists.md"))
    names = [*READERS, *MEANINGS, *(flag_of(option.name) for option in fields(ImportOptions))]
    assert [name for name in names if f"`{name}`" not in page] == []


@pytest.mark.parametrize(
    ("limit", "value", "name", "content"),
    [
        ("MAX_FILE_BYTES", 20, "a.json", JSON),
        ("MAX_NESTING", 4, "a.json", JSON),
        ("MAX_JSON_VALUES", 3, "a.json", JSON),
        ("MAX_JSON_KEYS", 1, "a.json", JSON),
        ("MAX_NESTING", 2, "a.csv", "id,duration\n1,1\n1.1,1\n1.1.1,1\n"),
        ("MAX_ROWS", 4, "a.csv", TEXT),
        ("MAX_COLUMNS", 2, "a.csv", TEXT),
        ("MAX_CELLS", 10, "a.csv", TEXT),
        ("MAX_LIST_ITEMS", 2, "a.csv", TEXT),
        ("MAX_ROWS", 4, "a.xlsx", workbook(Plan=ROWS)),
        ("MAX_CELLS", 10, "a.xlsx", workbook(Plan=ROWS)),
        ("MAX_SHEETS", 1, "a.xlsx", workbook(Plan=ROWS, Notes=[])),
        ("MAX_ARCHIVE_PARTS", 3, "a.xlsx", workbook(Plan=ROWS)),
        ("MAX_UNPACKED_BYTES", 1000, "a.xlsx", workbook(Plan=ROWS)),
        ("MAX_BENCHMARK_BYTES", 100, "a.mm", BENCHMARK),
    ],
    ids=lambda value: value if isinstance(value, str) and len(value) < 22 else "",
)
def test_each_limit_is_enforced(limit, value, name, content, monkeypatch):
    assert project_of(content, name).activities
    monkeypatch.setattr(limits, limit, value)
    assert "the limit of" in refusal(content, name)


def test_deep_nesting_is_refused_but_brackets_in_names_do_not_count():
    assert "nested deeper" in refusal("[" * 100_000, "a.json")
    assert project_of(JSON.replace('"A"', '"\\"' + "[" * 100 + '"'), "a.json").activities


def test_too_many_activities():
    assert "limit of 10,000 activities" in refusal('{"activities": [' + "{}," * 10_000 + "{}]}", "a.json")
    assert "limit of 10,000 activities" in refusal("id,duration\n" + "".join(f"{key},1\n" for key in range(10_001)))


def test_entities_in_a_workbook_are_not_expanded():
    file = io.BytesIO()
    with zipfile.ZipFile(io.BytesIO(workbook(Plan=ROWS))) as source, zipfile.ZipFile(file, "w") as target:
        for name in source.namelist():
            declaration = b'<!DOCTYPE worksheet [<!ENTITY a "aaaa">]>'
            target.writestr(name, source.read(name).replace(b"<worksheet ", declaration + b"<worksheet "))
    assert "damaged" in refusal(file.getvalue())
