"""Solving the changes that are being tried, and applying them. The chart and Try a change share the one job."""

from collections.abc import Hashable

import streamlit as st

from mrcpsp.analysis.whatif.comparison import Comparison
from mrcpsp.jobs import MOMENT, Job
from mrcpsp.jobs.whatif_tasks import compare_task
from mrcpsp.model import Result
from mrcpsp.model.changes import with_changes
from mrcpsp.ui.session import background, state
from mrcpsp.ui.whatif import draft, work

JOB = "whatif.try"


def key_for(before: Result) -> Hashable:
    # The comparison carries its own copy of the project, so a new label needs a new one too.
    project = before.project
    labels = project.currency, project.renewables, tuple((row.name, row.group) for row in project.activities)
    return work.job_key(before, tuple(draft.current().priced(project).items()), labels)


def job_for(before: Result) -> Job[Comparison]:
    key, trial = key_for(before), draft.current()
    job = background.find(JOB, key)
    if job is None:
        arguments = work.one_solve(), before, trial.priced(before.project), trial.known(before.project)
        job = background.start(JOB, key, compare_task, *arguments, seconds=MOMENT)
        if before.status == "optimal":  # a proof is probably moments away, and one drawing is quicker than two
            job.wait(background.QUICK_SECONDS)
    return job


def apply(comparison: Comparison) -> None:
    state.edit(with_changes(state.project(), comparison.changes), "Apply a change")
    state.set_plan(comparison.after)
    drop()
    st.toast("Applied to the project. Undo takes it back.", icon=":material/check:")


def drop() -> None:
    background.drop(JOB)
    draft.clear()
