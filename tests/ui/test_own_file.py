from datetime import date

import pytest

from mrcpsp.store import KeptCopy, Store
from mrcpsp.ui.editing.document import Document
from mrcpsp.ui.files.import_draft import ImportDraft
from mrcpsp.ui.files.own_file import download_name
from mrcpsp.ui.progress.merging import Merge
from tests.formats.reading import durations
from tests.formats.updating.jobs import as_xer, job_of, read, without
from tests.formats.updating.test_newer_copy import edited

JOB = job_of(4)


@pytest.fixture
def merge(tmp_path, monkeypatch):
    """Merges a file into a job that was imported, and then edited and given a scenario."""

    def merge(name, data, kept=None):
        project = edited(read(as_xer(JOB)).project, "A00", modes=[{"duration": 9, "demands": {"crew": 1}}])
        project = project.replace(scenarios=[{"name": "Later", "changes": {"A03.not_before": "2027-05-03"}}])
        copy = KeptCopy("shed.xer", as_xer(JOB) if kept is None else kept)
        document = Document.create(Store(tmp_path / "projects.sqlite"), project, copy)
        monkeypatch.setattr("mrcpsp.ui.session.state.document", lambda: document)
        merging = Merge(ImportDraft(name, data))
        merging.draft.read()
        update = merging.update(project, merging.draft.imported)
        assert merging.update(project, merging.draft.imported) is update
        return update.project, merging.to_keep(update)

    return merge


def test_work_that_the_file_has_deleted_leaves_the_scenarios_too(merge):
    project, kept = merge("week 2.xer", as_xer(without(JOB, "A03")))
    assert (durations(project), project.scenarios[0].changes) == ({"A00": 9, "A01": 5, "A02": 5}, {})
    assert kept.name == "week 2.xer"


def test_a_list_from_the_site_deletes_nothing_and_does_not_replace_the_master(merge):
    project, kept = merge("site.csv", b"ID,Name,Days\nA00,Work A00,9\nA01,Work A01,2\nA02,Work A02,5\n")
    assert (durations(project), kept) == ({"A00": 9, "A01": 2, "A02": 5, "A03": 5}, None)


def test_once_the_last_copy_is_no_longer_kept_the_file_is_taken_as_it_is(merge):
    project, kept = merge("shed.xer", as_xer(JOB), kept=b"")
    assert (durations(project)["A00"], kept.content) == (5, as_xer(JOB))


@pytest.mark.parametrize(
    ("master", "name"),
    [
        ("Shed.XER", "Shed - plan 2027-03-08.xer"),
        ("Shed - plan 2027-03-01.xml", "Shed - plan 2027-03-08.xml"),
        ("Shed - plan 2027-03-08.XER", "Shed - plan 2027-03-08 (2).xer"),
        ("x" * 200 + ".xer", "x" * 50 + " - plan 2027-03-08.xer"),
    ],
)
def test_the_download_is_never_named_as_the_file_that_it_was_made_from(master, name):
    assert download_name(master, date(2027, 3, 8)) == name
