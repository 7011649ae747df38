"""What if: what to book, what to ask the firm for, a change, a range of them, and the ones that were kept."""

import streamlit as st

from mrcpsp.analysis.advice.booking import bookable_rentals
from mrcpsp.analysis.advice.negotiation import negotiable
from mrcpsp.ui.plan import notices
from mrcpsp.ui.session import solving, state
from mrcpsp.ui.session.navigation import go_to
from mrcpsp.ui.shell import open_page
from mrcpsp.ui.whatif import booking, negotiate, scenarios, sweep, try_change


def best_booking() -> None:
    st.caption("The dates and units of all rentals, chosen together with the schedule for the least total cost.")
    project = state.project()
    if solving.is_running() or not project.activities:
        notices.current_plan()
    if not bookable_rentals(project):
        st.info(
            "No rental has a price yet. Type its rent or its quote, and leave its dates to us.", icon=":material/info:"
        )
        st.button("Add rental terms", type="primary", on_click=go_to, args=("Rentals",))
    elif project.activities:
        booking.render(project)


def negotiation() -> None:
    st.caption("Which rental to extend, bring forward, add to or shorten, and what that saves after rent.")
    before = notices.plan_to_vary(needs_schedule=True)
    if before is None:
        return
    has_visits = negotiate.visits_note(before.project)
    if negotiable(before.project):
        negotiate.render(before)
    elif not has_visits:
        st.info("Nothing is rented: no resource has both units and a due date.", icon=":material/info:")
        st.button("Add rental terms", type="primary", on_click=go_to, args=("Rentals",))


def one_change() -> None:
    before = notices.plan_to_vary()
    if before is None:
        return
    try_change.inputs(before)
    if try_change.has_changes():
        try_change.outcome(before)
    else:
        st.info("Change any term above to see the new plan and its cost. The project itself stays as it is.")


def range_of_changes() -> None:
    st.caption("How the cost moves over a range of due dates, penalties or other terms.")
    if before := notices.plan_to_vary():
        sweep.render(before)


def kept_changes() -> None:
    st.caption("Changes that you kept, each with its plan. The chosen plan is the one that Export writes.")
    notices.current_plan()
    plans = scenarios.listing()
    with st.container(horizontal=True):
        st.button("Try a change", icon=":material/tune:", on_click=go_to, args=("Try a change",))
        st.button("Export the chosen plan", icon=":material/download:", on_click=go_to, args=("Export",))
    if plans:
        st.subheader("Side by side")
        scenarios.side_by_side(plans)


VIEWS = {
    "Best booking": best_booking,
    "Negotiate": negotiation,
    "Try a change": one_change,
    "Sweep": range_of_changes,
    "Scenarios": kept_changes,
}
VIEWS[open_page().view]()
