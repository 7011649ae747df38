"""What users have stored must open, whole, for ever. Never rewrite these files: add new ones beside them."""

import json
import sqlite3
from contextlib import closing
from decimal import Decimal
from pathlib import Path

import mrcpsp
from mrcpsp.analysis.whatif.scenarios import chosen_plan
from mrcpsp.store import Store

HERE = Path(__file__).parent


def store_of(dump, folder):
    store = Store(folder / "projects.sqlite")
    with closing(sqlite3.connect(store.path)) as database:
        database.executescript((HERE / dump).read_text(encoding="utf-8"))
    return store


def test_a_project_file_of_format_1_opens_whole_and_solves_as_it_did():
    project = mrcpsp.load(HERE / "format-1.json")
    assert project.to_dict() == json.loads((HERE / "format-1.json").read_text(encoding="utf-8"))
    assert mrcpsp.solve(project).total_cost == Decimal("2358.125")
    assert chosen_plan(project).result.total_cost == Decimal("1996.125")


def test_a_store_of_schema_1_opens_with_its_plan_and_history(tmp_path):
    store = store_of("schema-1.sql", tmp_path)
    [entry] = store.entries()
    version = store.load(entry.key)
    assert version.project == mrcpsp.load(HERE / "format-1.json")
    assert store.load_plan(entry.key).total_cost == Decimal("2358.125")
    assert store.undo(version).project.scenarios == ()


def test_a_project_file_of_format_2_opens_whole_and_solves_as_it_did():
    project = mrcpsp.load(HERE / "format-2.json")
    assert project.to_dict() == json.loads((HERE / "format-2.json").read_text(encoding="utf-8"))
    assert mrcpsp.solve(project).total_cost == 1743
    assert chosen_plan(project).result.total_cost == Decimal("1290.5")


def test_a_store_with_a_job_under_way_opens_with_its_plan_and_history(tmp_path):
    store = store_of("schema-1-format-2.sql", tmp_path)
    [entry] = store.entries()
    version, plan = store.load(entry.key), store.load_plan(entry.key)
    assert version.project == mrcpsp.load(HERE / "format-2.json")
    assert plan.total_cost == 1743
    assert [(slot.start, slot.resumes) for slot in plan.schedule] == [(-2, None), (3, None), (4, 8), (13, None)]
    assert store.undo(store.undo(version)).project.format == 1


def test_a_project_file_with_calendars_quotes_and_ranges_opens_whole_and_solves_as_it_did():
    project = mrcpsp.load(HERE / "format-2-calendars.json")
    assert project.to_dict() == json.loads((HERE / "format-2-calendars.json").read_text(encoding="utf-8"))
    assert mrcpsp.solve(project).total_cost == Decimal("2010.5")
    assert chosen_plan(project).result.total_cost == 1970


def test_a_project_file_of_format_3_opens_whole_and_solves_as_it_did():
    project = mrcpsp.load(HERE / "format-3.json")
    assert project.to_dict() == json.loads((HERE / "format-3.json").read_text(encoding="utf-8"))
    assert mrcpsp.solve(project).total_cost == 1400 + 1000 + 5 * 150 + 800
