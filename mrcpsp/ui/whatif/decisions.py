"""The panel that shows what the planner's own pins, deadlines and budgets cost."""

from functools import partial

import streamlit as st

from mrcpsp import wording
from mrcpsp.analysis.whatif.decisions import decisions_of
from mrcpsp.analysis.whatif.outcome import Outcome, Saving
from mrcpsp.jobs.whatif_tasks import decisions_task
from mrcpsp.model import Project, Result
from mrcpsp.model.terms import Term
from mrcpsp.ui.session import background, solving, state
from mrcpsp.ui.whatif import work
from mrcpsp.ui.whatif.outcomes import show_outcomes

_JOB = "whatif.decisions"
MAX_PRICED_UNASKED = 10


def render(result: Result) -> None:
    """Draws nothing if the project has no such decisions."""
    project = result.project
    count = len(decisions_of(project))
    if not count or result.schedule is None or not state.plan_is_current() or solving.is_running():
        return
    st.subheader("What your own decisions cost")
    st.caption("Each pin, earliest start, deadline and budget, against a re-solve without it.")
    unasked = result.status == "optimal" and work.is_small(result) and count <= MAX_PRICED_UNASKED
    arguments = decisions_task, work.many_solves(), result
    button = f"Price {wording.counted(count, 'decision')}"
    if job := work.job_when_wanted(_JOB, work.job_key(result), button, unasked, *arguments):
        background.follow(job, partial(show_outcomes, _JOB, project, partial(_title, project), partial(_cost, project)))


def _title(project: Project, outcome: Outcome) -> str:
    if len(outcome.changes) > 1:
        return f"Your {len(outcome.changes):,} decisions together"
    return wording.decision_text(project, Term.of(next(iter(outcome.changes))))


def _cost(project: Project, saving: Saving) -> str:
    if saving.is_exact and saving.found >= 0:  # without its pin, a mode may have to wait for its notice
        return f"Costs {wording.money(project, saving.found) if saving.found else 'nothing'}"
    return f"Going without {wording.finding_text(project, saving)}"
