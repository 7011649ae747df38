"""What holds an activity or a rental where the plan has it."""

from datetime import date

import streamlit as st

from mrcpsp.analysis.explain.explanations import Explainer
from mrcpsp.analysis.whatif.allowed import objection
from mrcpsp.model import Result
from mrcpsp.model.terms import Term
from mrcpsp.ui.text import escape
from mrcpsp.wording.reasons import Explanation

SHOWN_STEPS = 6
MAX_STEPS = 200


def of_activity(result: Result, activity_id: str) -> None:
    _explanation(Explainer(result).activity(activity_id), "What holds it there")


def of_resource(result: Result, resource_id: str) -> None:
    _explanation(Explainer(result).resource(resource_id), "What keeps it that long")


def extension(result: Result, resource_id: str) -> tuple[Term, date | int] | None:
    """The due date that would put a late rental in time, or the dearest of its late visits, if that can be had."""
    project, outcomes = result.project, result.costs.rentals if result.costs else ()
    rental = next((rental for rental in outcomes if rental.resource == resource_id), None)
    if rental is None:
        return None
    for number, visit in sorted(enumerate(rental.each_visit, start=1), key=lambda pair: -pair[1].penalty_cost):
        if visit.charged_tardiness and visit.returned:
            term = Term(resource_id, "due", visit=number if rental.visits else None)
            back = project.last_day(visit.returned) if project.calendar else visit.returned
            if not objection(project, {term.key: back}):
                return term, back
    return None


def _explanation(explanation: Explanation, heading: str) -> None:
    st.markdown(escape(explanation.summary))
    if explanation.about_float:
        st.markdown(f"**Float.** {escape(explanation.about_float)}")
    if explanation.chain:
        steps = [f"{number}. {escape(step)}" for number, step in enumerate(explanation.chain[:MAX_STEPS], start=1)]
        steps[0] += "".join(f" {escape(reason)}" for reason in explanation.also[:SHOWN_STEPS])
        st.markdown(f"**{heading}**\n\n" + "\n".join(steps[:SHOWN_STEPS]))
        if earlier := steps[SHOWN_STEPS:]:
            with st.expander(f"The chain goes back {len(explanation.chain) - SHOWN_STEPS:,} more"):
                st.markdown("\n".join(earlier))
