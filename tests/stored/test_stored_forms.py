"""What users have stored must open, whole, for ever. Never rewrite these files: add new ones beside them."""

import json
import sqlite3
import subprocess
import sys
from contextlib import closing
from decimal import Decimal
from pathlib import Path

import pytest

import mrcpsp
from mrcpsp import formats
from mrcpsp.analysis.whatif.scenarios import chosen_plan
from mrcpsp.store import SCHEMA_VERSION, KeptCopy, Store, StoreError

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


def rows_of(store):
    with closing(sqlite3.connect(store.path)) as database:
        tables = [database.execute(f"SELECT * FROM {table}").fetchall() for table in ("projects", "steps", "plans")]
        return database.execute("PRAGMA user_version").fetchone()[0], tables


_WRITER = """
import pathlib, sys
from mrcpsp.model import Project
from mrcpsp.store import KeptCopy, Store
print(flush=True)
sys.stdin.read()
Store(pathlib.Path(sys.argv[1])).create(Project(activities=()), KeptCopy("job.xer", b"job"))
"""


@pytest.mark.parametrize("dump", ["schema-1.sql", "schema-1-format-2.sql"])
def test_two_processes_at_once_migrate_a_store_of_schema_1_and_lose_no_row(dump, tmp_path):
    store = store_of(dump, tmp_path)
    _, before = rows_of(store)
    pipes = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE}
    command = [sys.executable, "-c", _WRITER, store.path]
    with subprocess.Popen(command, **pipes) as first, subprocess.Popen(command, **pipes) as second:
        with closing(sqlite3.connect(store.path)) as gate:  # both find schema 1, and wait for the lock
            gate.execute("BEGIN IMMEDIATE")
            for writer in (first, second):
                writer.stdout.readline()
            for writer in (first, second):
                writer.stdin.close()
            with pytest.raises(subprocess.TimeoutExpired):
                first.wait(0.3)
        assert (first.wait(), second.wait()) == (0, 0)
    version, after = rows_of(store)
    assert version == SCHEMA_VERSION
    assert [rows[: len(old)] for rows, old in zip(after, before, strict=True)] == before
    copies = [store.load_copy(store.load(entry.key)) for entry in store.entries()]
    assert sorted(copy.content if copy else b"" for copy in copies) == [b"", b"job", b"job"]


def test_a_store_of_schema_1_that_cannot_be_written_still_opens_and_is_left_as_it_was(tmp_path):
    class ReadOnly(Store):
        def _connect(self):
            return sqlite3.connect(f"{self.path.as_uri()}?mode=ro", uri=True, isolation_level=None)

    store = ReadOnly(store_of("schema-1.sql", tmp_path).path)
    before, version = rows_of(store), store.load(store.entries()[0].key)
    assert (version.project, store.load_copy(version)) == (mrcpsp.load(HERE / "format-1.json"), None)
    with pytest.raises(StoreError, match="cannot be used"):
        store.save(version, version.project, "update", KeptCopy("job.xer", b"job"))
    assert rows_of(store) == before


def test_a_store_of_schema_2_opens_with_the_imported_copy_of_each_version(tmp_path):
    store = store_of("schema-2.sql", tmp_path)
    latest = store.load(store.entries()[0].key)
    found = []
    for version in (latest, store.undo(latest)):
        copy = store.load_copy(version)
        read = formats.read(copy.content, copy.name, formats.ImportOptions.of(**copy.options))
        assert read.project.activities == version.project.activities
        found.append((copy.name, copy.ids, copy.missed, copy.given_back))
    assert found == [
        ("shed 2.csv", {"A": "A", "B": "B"}, {"B": "2027-03-05"}, b""),
        ("shed.csv", None, {}, b"with a plan"),
    ]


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
