"""When the advice is worked out again, and what Undo does to advice that was taken."""

import pytest
from streamlit.testing.v1 import AppTest

from mrcpsp import jobs, solve
from mrcpsp.analysis.progress.agreed import agreed
from mrcpsp.model import Project
from mrcpsp.store import Store, default_path
from mrcpsp.ui.editing.document import Document
from mrcpsp.ui.editing.quote_line import split_line
from tests.jobs import tasks
from tests.under_way import laid_out

CRANE = {"id": "crane", "due": 9, "rent": 10, "penalty": 50}
JOB = Project(renewables=[CRANE], activities=[{"id": "lift", "modes": [{"duration": 4, "demands": {"crane": 1}}]}])


def page():
    import streamlit as st

    from mrcpsp.ui.session import advising, state

    state.edit(state.project().replace(**st.session_state.pop("edit", {})), "Edit")
    st.session_state["job"] = job = advising.known() or advising.start(may_wait=False)
    if job:
        job.wait(60)
        advising.known()


@pytest.fixture
def app(tmp_path, monkeypatch):
    monkeypatch.setenv("MRCPSP_DATA_DIR", str(tmp_path))
    store = Store(default_path())
    store.save_plan(store.create(JOB), solve(JOB, "cpsat"))
    return AppTest.from_function(page, default_timeout=90)


def test_advice_that_nobody_asked_for_joins_no_queue(app, monkeypatch):
    pool = jobs.Pool(cores=1)
    monkeypatch.setattr(jobs, "start", pool.start)
    monkeypatch.setattr("mrcpsp.jobs.turns.LONG_SECONDS", 600)
    other = pool.start(tasks.wait_for_stop, owner="Ann", seconds=10)
    assert app.run().session_state["job"] is None
    other.stop()
    assert other.wait(60) and app.run().session_state["job"].result.advice.actions
    pool.close()


def test_advice_is_worked_out_once_for_each_state_of_what_it_reads(app):
    def job_after(**edit):
        app.session_state["edit"] = edit
        return app.run().session_state["job"]

    first = job_after()
    assert [action.kind for action in first.result.advice.actions] == ["off_hire"]
    assert job_after() is first and job_after(name="Shed") is first
    assert job_after(turned_down=[{"id": "crane", "kind": "off_hire"}]).result.advice.actions == ()
    assert job_after(turned_down=[]) is first
    for edit in ({"uncertainty": {"most": 3}}, {"renewables": [CRANE | {"supplier": "Ace"}]}):
        earlier = job_after()
        assert job_after(**edit) is not earlier


def test_undo_and_redo_bring_back_the_plan_where_only_work_moved_also_after_a_reload(tmp_path):
    store, plans = Store(tmp_path / "projects.sqlite"), [laid_out(JOB, {"lift": start}) for start in range(3)]
    document = Document.create(store, JOB)
    document.set_plan(plans[0])
    for plan in plans[1:]:
        document.take(agreed(plan), "Start the lift later")
    document.edit(JOB.replace(name="Shed"), "Rename")
    for step, start in [("undo", 2), ("undo", 1), ("undo", 0), ("undo", 0), ("redo", 1), ("redo", 2), ("undo", 1)]:
        document = Document.open(store, document.saved.key)
        getattr(document, step)()
        assert document.plan_is_current and document.plan.schedule == plans[start].schedule
        assert document.plan.is_as_agreed == bool(start)


@pytest.mark.parametrize(
    ("text", "parts"),
    [
        ("900/day, delivery 1,800", ("", "900/day, delivery 1,800", "", False)),
        ("Crane 100 t: 900/day, penalty 2,500, delivery 90", ("Crane 100 t", "900/day, delivery 90", "2,500", False)),
        ("Scaffold: 1400/week; Shared; late penalty: 400/week", ("Scaffold", "1400/week", "400/week", True)),
        ("900/day, delivery: soon", ("", "900/day, delivery: soon", "", False)),
        ("900/day, supplier Shared Plant", ("", "900/day, supplier Shared Plant", "", False)),
        ("Crane: 900", ("Crane", "900", "", False)),
    ],
)
def test_a_quote_on_one_line_may_name_the_rental_and_its_penalty(text, parts):
    assert split_line(JOB, text) == parts
