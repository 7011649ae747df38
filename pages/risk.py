"""Risk: what becomes of the plan when durations stray, and how far they may."""

import streamlit as st

from mrcpsp.ui.risk import chances, spread
from mrcpsp.ui.session import state
from mrcpsp.ui.shell import open_page


def spread_of_durations() -> None:
    project = state.project()
    st.caption("How far durations may stray from the plan. Risk and the advice use this, and the plan stays as it is.")
    spread.for_the_project(project)
    if project.activities:
        st.subheader("Activities with a range of their own")
        spread.by_activity(project)


page = open_page()
if page.view == "Spread":
    spread_of_durations()
else:
    chances.render(page.heading)
