"""Settings: what belongs to the project as a whole, and how it is solved."""

import streamlit as st

from mrcpsp.model import Project
from mrcpsp.ui.plan import notices, solver
from mrcpsp.ui.project import settings
from mrcpsp.ui.session import state
from mrcpsp.ui.session.navigation import go_to
from mrcpsp.ui.shell import open_page


def project_settings(project: Project) -> None:
    general, calendar = st.columns(2, gap="large")
    with general:
        st.subheader("General")
        settings.general(project)
    with calendar:
        st.subheader("Calendar")
        settings.calendar(project)
    settings.more_calendars(project)
    about = "The method and the time limit of the search."
    st.button("Solver", type="tertiary", icon=":material/memory:", help=about, on_click=go_to, args=("Solver",))


def solver_settings(project: Project) -> None:
    solver.choices()
    notices.current_plan()
    if project.activities:
        solver.last_solve(project)
        st.subheader("Dropped modes")
        solver.modes_ruled_out(project)


{"Project": project_settings, "Solver": solver_settings}[open_page().view](state.project())
