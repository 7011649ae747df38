"""Cranes, rigs and crews, and the terms on which they are rented."""

import streamlit as st

from mrcpsp import wording
from mrcpsp.model import Project, ProjectError
from mrcpsp.notation import NotationError
from mrcpsp.ui import grid, state
from mrcpsp.ui.editing.resources import RentalTable
from mrcpsp.ui.editing.table import read_amount, time_hint
from mrcpsp.ui.editing.users import users_of, with_users
from mrcpsp.ui.text import escape

_MOST_NAMED = 8


def render() -> None:
    project = state.project()
    st.title("Rentals")
    st.caption(
        f"Cranes, rigs and crews. One cannot work before its release, and each {wording.period_word(project)} that it "
        "is kept past its due time costs the penalty. Leave Due empty for what you own."
    )
    search = grid.search_box("rentals")
    grid.draw(
        RentalTable(project), grid.Filter(search), search, most_rows=8, note=f"{grid.HOW_TO} {_about_times(project)}"
    )
    with st.container():
        _hints(project)
    if project.renewables and project.activities:
        _add_users(project)


def _about_times(project: Project) -> str:
    start = f" The job starts on {wording.day_text(project.calendar.start)} (see Settings)." if project.calendar else ""
    return f"{time_hint(project)}{start}"


def _add_users(project: Project) -> None:
    st.subheader("Add a rental to activities")
    rentals = {row.id: row.label for row in reversed(project.renewables)}  # the newest is the likeliest
    with st.container(horizontal=True, vertical_alignment="bottom"):
        rental = st.selectbox("Rental", list(rentals), format_func=rentals.__getitem__, width=200)
        users = users_of(project, rental)
        taken = set(users)
        others = {
            row.id: f"{row.id} {row.name}".strip()
            for row in project.activities
            if row.id not in taken and any(mode.duration for mode in row.modes)
        }
        picked = st.multiselect(
            f"Activities that also need it ({len(users):,} so far)",
            list(others),
            format_func=others.__getitem__,
            placeholder="Type part of a name",
        )
        units = st.text_input("Units each", "1", width=90)
        is_pressed = st.button("Add", disabled=not picked, help="To every mode of these activities.")
    if is_pressed:
        try:
            edited = with_users(project, rental, set(picked), read_amount(units.strip(), empty=1) or 0)
        except NotationError as error:
            st.warning(f"Units each: {escape(error)}")
        except ProjectError as error:
            grid.show_faults(error)
        else:
            state.edit(edited, f"Add {rentals[rental]} to {wording.counted(len(picked), 'activity', 'activities')}")
            st.rerun()


def _hints(project: Project) -> None:
    """Terms that are valid, and probably not what was meant."""
    used = {key for activity in project.activities for mode in activity.modes for key in mode.demands if mode.uses(key)}
    rentals = project.renewables
    assign = "Pick the activities below." if project.activities else "Name it in the Uses column under Activities."
    hints = []
    for text, names in (
        (
            f"No activity uses {{}} yet. {assign}",
            [row.label for row in rentals if row.id not in used],
        ),
        (
            "There is no penalty for {}, so a late return costs nothing.",
            [row.label for row in rentals if row.due is not None and not row.penalty],
        ),
        (
            "Due is empty for {}, so no penalty or rent is charged. Type a first guess, and Negotiate improves on it.",
            [row.label for row in rentals if row.due is None and (row.penalty or row.rent)],
        ),
    ):
        if names:
            more = f" and {len(names) - _MOST_NAMED} more" if len(names) > _MOST_NAMED else ""
            hints.append(text.format(escape(", ".join(names[:_MOST_NAMED])) + more))
    if project.overhead == 1 and any(row.penalty or row.rent for row in rentals):
        hints.append(
            f"The overhead is 1 a {wording.period_word(project)}, as an import without costs sets it. "
            "Put in the real one under Settings, or a later finish counts for next to nothing."
        )
    if hints:
        st.info("  \n".join(hints))
