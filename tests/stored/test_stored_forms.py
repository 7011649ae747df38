"""What users have stored must open, whole, for ever. Never rewrite these files: add new ones beside them."""

import json
import sqlite3
from contextlib import closing
from decimal import Decimal
from pathlib import Path

import mrcpsp
from mrcpsp.analysis import chosen_plan
from mrcpsp.store import Store

HERE = Path(__file__).parent


def test_a_project_file_of_format_1_opens_whole_and_solves_as_it_did():
    project = mrcpsp.load(HERE / "format-1.json")
    assert project.to_dict() == json.loads((HERE / "format-1.json").read_text(encoding="utf-8"))
    assert mrcpsp.solve(project).total_cost == Decimal("2358.125")
    assert chosen_plan(project).result.total_cost == Decimal("1996.125")


def test_a_store_of_schema_1_opens_with_its_plan_and_history(tmp_path):
    store = Store(tmp_path / "projects.sqlite")
    with closing(sqlite3.connect(store.path)) as database:
        database.executescript((HERE / "schema-1.sql").read_text(encoding="utf-8"))
    [entry] = store.entries()
    version = store.load(entry.key)
    assert version.project == mrcpsp.load(HERE / "format-1.json")
    assert store.load_plan(entry.key).total_cost == Decimal("2358.125")
    assert store.undo(version).project.scenarios == ()
