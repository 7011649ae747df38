"""Work: the activities, the ways of doing each, the planner's pins and the progress, all with their planned dates."""

import streamlit as st

from mrcpsp import wording
from mrcpsp.model import Project
from mrcpsp.ui.editing.activities import ActivityTable
from mrcpsp.ui.editing.modes import ModeTable
from mrcpsp.ui.editing.table import time_hint
from mrcpsp.ui.grid import editor, search
from mrcpsp.ui.plan import columns, notices
from mrcpsp.ui.progress import baseline, elsewhere, update
from mrcpsp.ui.project import contract
from mrcpsp.ui.project.modes import toolbar as mode_toolbar
from mrcpsp.ui.session import state
from mrcpsp.ui.session.navigation import go_to
from mrcpsp.ui.shell import open_page


def activities(project: Project) -> None:
    st.caption(
        f"{wording.counted(len(project.activities), 'activity', 'activities')}. To add one, type its name and "
        "duration in the next empty row. Predecessors are IDs, with a link type and lag if needed: 7, 12SS+2d."
    )
    with st.container(horizontal=True):
        rows = search.activity_filter("activities")
    about_uses = "" if project.activities else "Uses names what you list under Resources, as in: Crane, Crew: 4. "
    if project.status_date is not None:
        about_uses += "Once work has started, its dates come from Progress, and not from its duration. "
    editor.draw(
        ActivityTable(project),
        rows,
        hidden=("not_before", "deadline", "damages", "pinned_start", "pinned_mode", "as_late_as_possible", "modes"),
        planned=columns.activity_dates(after="group"),
        note=about_uses + editor.HOW_TO + columns.staleness(),
    )


def modes(project: Project) -> None:
    st.caption(
        "A mode is one way to do an activity, such as precast or cast in place. "
        "The plan picks the modes that make the whole job cheapest."
    )
    if not project.activities:
        st.info("There are no activities yet.")
        st.button("Add activities", on_click=go_to, args=("Activities",))
        return
    rows = mode_toolbar()
    editor.draw(ModeTable(project), rows, planned=columns.mode_dates(), note=editor.HOW_TO + columns.staleness())


def pins_and_deadlines(project: Project) -> None:
    lapsed = " Those that have passed, or are out of reach, bind no longer." if project.lapsed else ""
    priced = " Damages bind no plan: they put a price on lateness." if project.contract else ""
    priced += " They stand in full below the table." * any(row.damages for row in project.activities)
    st.caption(f"Every plan keeps to these, and Overview shows what they cost.{lapsed}{priced}")
    with st.container(key="lapsed_deadlines"):
        contract.lapsed_warning(project)
    with st.container(horizontal=True):
        rows = search.activity_filter("activities")
        contract.offer(project)
    editor.draw(
        ActivityTable(project),
        rows,
        hidden=("duration", "predecessors", "uses", "calendar", "group"),
        planned=columns.activity_dates(after="name"),
        note=f"{time_hint(project)} Empty a cell to lift it.{columns.staleness()}",
    )
    contract.terms_in_full(project)


def progress(project: Project) -> None:
    if elsewhere.has_a_file_waiting():
        elsewhere.render_waiting(project)
        return
    plan = state.current_schedule()
    with st.container(horizontal=True, vertical_alignment="bottom"):
        moving_to = update.status_date_input(project)
        st.space("stretch")
        baseline.menu()
        if project.status_date is not None:
            st.button("See what it costs", icon=":material/arrow_forward:", on_click=go_to, args=("Overview",))
    update.refusal()
    if moving_to is not None:
        if plan is None:
            notices.current_plan()
        update.proposal(project, plan, moving_to)
        return
    if project.status_date is None:
        st.info("Once the job has started, pick a status date: the first day that is still to be planned.")
    else:
        progress_table(project)
    with st.expander("Paste progress, or take it from a newer copy of your file"):
        elsewhere.render(project)


def progress_table(project: Project) -> None:
    with st.container(horizontal=True, vertical_alignment="center"):
        with st.container(width=290):
            words = search.box("progress")
        everything = st.toggle("All activities") or bool(words)
    rows = search.GridFilter(words, None if everything else update.in_this_update(project), (str(everything),))
    note = (
        f"Correct what did not go to plan: type the {wording.period_word(project)}s left, 60% for the part done, "
        "+3 for three late, or a date. A crew that is short goes under Resources, as a capacity change."
    )
    table = update.progress_table(project)
    hidden = () if any(len(activity.modes) > 1 for activity in project.activities) else ("mode",)
    editor.draw(
        table, rows, hidden=hidden, planned=columns.planned_finish(), most_rows=11, note=note + columns.staleness()
    )
    update.held_up(project)


VIEWS = {"Activities": activities, "Modes": modes, "Pins and deadlines": pins_and_deadlines, "Progress": progress}
VIEWS[open_page().view](state.project())
