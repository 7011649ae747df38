import sqlite3
import subprocess
import sys
from contextlib import closing
from decimal import Decimal

import pytest

from mrcpsp.model import Progress, Project, Result, Slot
from mrcpsp.samples import open_sample
from mrcpsp.store import SCHEMA_VERSION, DamagedStoreError, StaleError, Store, StoreError, default_path

JOB = Project(name="'); DROP TABLE projects; --", activities=[{"id": "A", "modes": [{"duration": 2, "cost": 0.1}]}])
PLAN = Result(
    JOB,
    "feasible",
    (Slot(activity="A", mode="1", start=0, finish=2),),
    lower_bound=Decimal("0.05"),
    seconds=1.5,
    nodes=7,
    note="stopped",
    history=(Progress(0.5, Decimal("0.1"), None),),
)


@pytest.fixture
def store(tmp_path):
    return Store(tmp_path / "not yet there" / "projects.sqlite")


def execute(store, statement):
    with closing(sqlite3.connect(store.path, isolation_level=None)) as db:
        return db.execute(statement).fetchall()


def test_the_folder_comes_from_the_environment(monkeypatch, tmp_path):
    monkeypatch.setenv("MRCPSP_DATA_DIR", str(tmp_path))
    assert default_path() == tmp_path / "projects.sqlite"


@pytest.mark.parametrize("project", [JOB, open_sample()])
def test_a_project_comes_back_unchanged(store, project):
    key = store.create(project).key
    assert Store(store.path).load(key).project == project
    assert [(entry.name, entry.activities) for entry in store.entries()] == [(project.name, len(project.activities))]
    assert execute(store, "PRAGMA user_version") == [(SCHEMA_VERSION,)]


def test_the_list_starts_with_the_project_last_used(store):
    first, second = store.create(JOB), store.create(JOB)
    assert [entry.key for entry in store.entries()] == [second.key, first.key]
    store.mark_opened(first.key)
    assert [entry.key for entry in store.entries()] == [first.key, second.key]


def test_undo_and_redo_name_their_edit_and_a_new_edit_ends_redo(store):
    version = store.save(store.create(JOB), JOB.replace(name="one"), "first")
    version = store.undo(store.save(version, JOB.replace(name="two"), "second"))
    assert (version.project.name, version.undo, version.redo) == ("one", "first", "second")
    assert store.load(version.key) == version
    version = store.redo(version)
    assert (version.project.name, version.redo) == ("two", None)
    version = store.save(store.undo(store.undo(version)), JOB.replace(name="three"), "third")
    assert (version.undo, version.redo) == ("third", None)
    assert store.undo(version).project == JOB


def test_the_history_is_bounded(store, monkeypatch):
    monkeypatch.setattr("mrcpsp.store.projects.UNDO_STEPS", 3)
    version = store.create(JOB)
    for overhead in range(1, 7):
        version = store.save(version, JOB.replace(overhead=overhead), "edit")
    while version.undo:
        version = store.undo(version)
    assert version.project.overhead == 3


def test_a_stale_revision_is_refused_even_if_the_other_edit_was_undone(store):
    base = store.create(JOB)
    store.undo(store.save(base, JOB.replace(name="theirs"), "edit"))
    with pytest.raises(StaleError):
        store.save(base, JOB.replace(name="mine"), "edit")


def test_the_plan_is_kept_whole_but_not_from_a_stale_tab(store):
    base = store.create(JOB)
    store.save_plan(base, PLAN)
    store.save(base, JOB.replace(overhead=1), "edit")
    store.save_plan(base, Result(JOB, "unknown"))
    assert store.load_plan(base.key) == PLAN


def test_deleting_leaves_nothing_behind(store):
    version = store.create(JOB)
    store.save_plan(version, PLAN)
    store.delete(version.key)
    assert store.load(version.key) is None
    assert execute(store, "SELECT key FROM steps UNION SELECT key FROM plans") == []


def test_a_newer_schema_is_refused_and_left_alone(store):
    store.create(JOB)
    execute(store, f"PRAGMA user_version = {SCHEMA_VERSION + 1}")
    before = store.path.read_bytes()
    with pytest.raises(StoreError, match="newer mrcpsp") as refusal:
        store.create(JOB)
    assert not isinstance(refusal.value, DamagedStoreError)
    assert store.path.read_bytes() == before


@pytest.mark.parametrize("damage", [lambda data: b"not a database" * 99, lambda data: data[:5000]])
def test_a_damaged_file_is_reported_and_can_be_set_aside(store, damage):
    store.create(JOB)
    damaged = damage(store.path.read_bytes())
    store.path.write_bytes(damaged)
    with pytest.raises(DamagedStoreError):
        store.entries()
    assert store.set_aside().read_bytes() == damaged
    assert store.entries() == []


def test_a_damaged_project_is_reported_and_a_damaged_plan_dropped(store):
    version = store.create(JOB)
    store.save_plan(version, PLAN)
    execute(store, "UPDATE steps SET project = substr(project, 1, 20)")
    execute(store, "UPDATE plans SET plan = x'00'")
    with pytest.raises(StoreError, match="saved project is damaged"):
        store.load(version.key)
    assert store.load_plan(version.key) is None


def test_a_folder_that_cannot_be_made_is_reported(tmp_path):
    (tmp_path / "file").write_text("")
    with pytest.raises(StoreError, match="cannot be used"):
        Store(tmp_path / "file" / "projects.sqlite").entries()


def test_a_process_that_dies_in_the_middle_of_a_write_loses_nothing_saved(store):
    version = store.create(JOB)
    script = """
import os, sqlite3, sys
db = sqlite3.connect(sys.argv[1], isolation_level=None)
db.execute("PRAGMA cache_size = 1")
db.execute("BEGIN")
db.execute("UPDATE steps SET project = zeroblob(3000000)")
os._exit(9)
"""
    subprocess.run([sys.executable, "-c", script, store.path], check=False)
    assert store.path.stat().st_size > 1_000_000
    assert store.load(version.key) == version
