"""What if: a change, a range of them, and the ones that were kept."""

import streamlit as st

from mrcpsp.ui.plan import notices
from mrcpsp.ui.session.navigation import go_to
from mrcpsp.ui.shell import open_page
from mrcpsp.ui.whatif import decisions, scenarios, sweep, try_change


def one_change() -> None:
    before = notices.plan_to_vary()
    if before is None:
        return
    try_change.inputs(before)
    if try_change.has_changes():
        try_change.outcome(before)
    else:
        st.info("Change any term above to see the new plan and its cost. The project itself stays as it is.")
        about = "The cost over a whole range of due dates, penalties or other terms."
        st.button("Sweep", type="tertiary", icon=":material/show_chart:", help=about, on_click=go_to, args=("Sweep",))
        decisions.render(before)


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


{"Try a change": one_change, "Sweep": range_of_changes, "Scenarios": kept_changes}[open_page().view]()
