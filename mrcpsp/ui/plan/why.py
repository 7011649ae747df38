"""The Why panel: what holds an activity or a rental where the plan has it."""

from functools import partial

import streamlit as st

from mrcpsp.analysis import phrases
from mrcpsp.analysis.changes import Term
from mrcpsp.analysis.explanations import Explainer, Explanation
from mrcpsp.jobs.whatif_tasks import modes_task
from mrcpsp.model import Result
from mrcpsp.ui.session import background, state
from mrcpsp.ui.text import escape
from mrcpsp.ui.whatif import draft, work
from mrcpsp.ui.whatif.outcomes import show_outcomes

_JOB = "whatif.modes"
SHOWN_STEPS = 6
MAX_STEPS = 200


def render(result: Result, activity_id: str | None = None, resource_id: str | None = None) -> None:
    if activity_id is not None:
        _explanation(Explainer(result).activity(activity_id), "What holds it there")
        _other_modes(result, activity_id)
    elif resource_id is not None:
        _explanation(Explainer(result).resource(resource_id), "What keeps it that long")
        _offer_to_extend(result, resource_id)


def _explanation(explanation: Explanation, heading: str) -> None:
    st.markdown(escape(explanation.summary))
    if explanation.chain:
        steps = [f"{number}. {escape(step)}" for number, step in enumerate(explanation.chain[:MAX_STEPS], start=1)]
        steps[0] += "".join(f" {escape(reason)}" for reason in explanation.also[:SHOWN_STEPS])
        st.markdown(f"**{heading}**\n\n" + "\n".join(steps[:SHOWN_STEPS]))
        if earlier := steps[SHOWN_STEPS:]:
            with st.expander(f"The chain goes back {len(explanation.chain) - SHOWN_STEPS:,} more"):
                st.markdown("\n".join(earlier))
    if explanation.slack:
        st.markdown(f"**Float**\n\n{escape(explanation.slack)}")


def _other_modes(result: Result, activity_id: str) -> None:
    activity = result.project.activity_by_id[activity_id]
    if len(activity.modes) == 1 or activity.progress or not state.plan_is_current():
        return
    st.markdown("**Its other modes**")
    arguments = modes_task, work.many_solves(), result, activity_id
    key = work.job_key(result, activity_id)
    if job := work.job_when_wanted(_JOB, key, "What would they cost?", False, *arguments):
        show = partial(
            show_outcomes,
            _JOB,
            result.project,
            lambda outcome: f"{next(iter(outcome.changes.values()))}",
            lambda saving: f"After a re-solve, it {phrases.finding_text(result.project, saving)}",
        )
        background.follow(job, show)


def _offer_to_extend(result: Result, resource_id: str) -> None:
    rental = next(rental for rental in result.costs.rentals if rental.resource == resource_id) if result.costs else None
    if rental and rental.charged_tardiness and rental.returned and state.plan_is_current():
        due = Term(resource_id, "due")
        back = result.project.last_day(rental.returned) if result.project.calendar else rental.returned
        if st.button("Try extending it to then", key="why.extend", icon=":material/tune:"):
            draft.open_changes({due.key: back}, None)
