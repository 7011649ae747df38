"""The imported file, as it follows a project through its history, other tabs and a store in trouble."""

import os
import sqlite3
from contextlib import closing

import pytest

from mrcpsp.store import KeptCopy
from mrcpsp.store.copies import COPIES_KEPT
from mrcpsp.ui.editing.document import Document
from tests.ui.test_document import JOB, SmallDisk, reopened

FIRST = KeptCopy("week 1.xer", b"\x00\xff one", {"project": "SHED", "keep_limits": ["crane"]})
SECOND = KeptCopy("week 2.xer", b"two", ids={"7": "A", "8": ""})


@pytest.fixture
def tab(tmp_path):
    return Document.create(SmallDisk(tmp_path / "projects.sqlite"), JOB, FIRST)


def execute(tab, statement):
    with closing(sqlite3.connect(tab.store.path, isolation_level=None)) as db:
        return db.execute(statement).fetchall()


def test_undo_and_redo_bring_the_copy_of_their_version(tab):
    tab.edit(JOB.replace(overhead=1), "edit")
    tab.edit(tab.project, "update that changes nothing", SECOND)
    tab.edit(JOB.replace(overhead=2), "edit")
    seen = []
    for step in (tab.undo, tab.undo, tab.redo, tab.undo):
        step()
        assert reopened(tab).copy == tab.copy
        seen.append(tab.copy)
    assert seen == [SECOND, FIRST, SECOND, FIRST]
    tab.edit(JOB.replace(overhead=3), "an edit in place of the update")
    assert reopened(tab).copy == FIRST


def test_only_the_last_few_files_take_room_and_the_latest_outlives_the_history(tab, monkeypatch):
    monkeypatch.setattr("mrcpsp.store.projects.UNDO_STEPS", COPIES_KEPT + 2)
    for week in range(COPIES_KEPT):
        tab.edit(tab.project, "update", KeptCopy(f"{week}.xer", b"later"))
    while tab.saved.undo:
        tab.undo()
    assert (tab.copy.name, tab.copy.content) == (FIRST.name, b"")
    tab.edit(tab.project, "update", SECOND)
    for overhead in range(1, 12):
        tab.edit(JOB.replace(overhead=overhead), "edit")
    assert reopened(tab).copy == SECOND
    assert execute(tab, "SELECT count(*) FROM copies") == [(1,)]


def test_a_duplicate_has_its_own_and_deleting_leaves_nothing(tab):
    tab.note_given_back(b"with the plan")
    duplicate = Document.create(tab.store, JOB, reopened(tab).copy)
    tab.store.delete(tab.saved.key)
    assert execute(tab, "SELECT key FROM copies") == [(duplicate.saved.key,)]
    assert reopened(duplicate).copy.given_back == b"with the plan"
    tab.edit(JOB.replace(overhead=1), "an edit puts it back")
    assert reopened(tab).copy.content == FIRST.content


def test_an_edit_in_a_tab_that_missed_the_update_does_not_bring_the_old_copy_back(tab):
    other, third = reopened(tab), reopened(tab)
    tab.edit(JOB.replace(overhead=1), "update", SECOND)
    other.edit(JOB.replace(name="Shed"), "edit")
    third.edit(JOB.replace(overhead=2), "an edit that clashes")
    assert (other.copy, reopened(tab).copy, reopened(third).copy) == (SECOND, SECOND, FIRST)


def test_on_a_full_disk_the_update_and_its_copy_wait_together(tab):
    large = KeptCopy("large.xer", os.urandom(100_000))
    tab.store.is_full = True
    tab.edit(JOB.replace(overhead=1), "update", large)
    tab.note_given_back(b"with the plan")
    assert tab.trouble
    assert (reopened(tab).project, reopened(tab).copy, tab.copy.content) == (JOB, FIRST, large.content)
    tab.store.is_full = False
    tab.sync()
    assert (reopened(tab).project.overhead, reopened(tab).copy) == (1, tab.copy)


def test_a_damaged_copy_does_not_keep_its_project_from_opening(tab):
    execute(tab, "UPDATE copies SET content = substr(content, 1, 5)")
    assert (reopened(tab).copy.name, reopened(tab).copy.content) == (FIRST.name, b"")
    execute(tab, "UPDATE copies SET about = x'00'")
    assert (reopened(tab).project, reopened(tab).copy) == (JOB, None)
