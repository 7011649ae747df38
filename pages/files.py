"""Files: the list of projects, and plans in from other programs and out to them."""

import streamlit as st

from mrcpsp.ui.files import export, import_preview, orders, own_file, printouts, projects
from mrcpsp.ui.progress.update import last_weeks_plan
from mrcpsp.ui.session import state
from mrcpsp.ui.shell import open_page


def project_list() -> None:
    projects.refusal()
    saved, start = st.columns([3, 2], gap="large")
    with saved:
        st.subheader("Your projects")
        projects.saved_projects()
    with start:
        st.subheader("Start a new one")
        projects.new_project()
        projects.upload()
        st.subheader("Open a sample")
        projects.sample_buttons()


def downloads() -> None:
    with st.container():
        plan, name = export.plan_to_write()
    first = st.container()
    with st.container():
        if plan is not None:
            printouts.cards(plan, name, last_weeks_plan(state.project()))
        orders.render(state.plan())
        if plan is not None:
            export.plan_downloads(plan, name)
    export.project_downloads()
    if plan is not None and own_file.comes_first():  # drawn last, so that the other files need not wait for it
        with first.container(border=True, key="own_file"):
            own_file.render(plan)


{"Projects": project_list, "Import": import_preview.render, "Export": downloads}[open_page().view]()
