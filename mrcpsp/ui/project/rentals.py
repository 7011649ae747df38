"""What stands below the table of rentals: hints on their terms, and giving one to many activities."""

import streamlit as st

from mrcpsp import wording
from mrcpsp.analysis.booking import bookable_rentals
from mrcpsp.model import Activity, Project, ProjectError, Renewable
from mrcpsp.model.booking import has_price
from mrcpsp.notation import NotationError
from mrcpsp.ui import tables
from mrcpsp.ui.editing.table import read_amount
from mrcpsp.ui.editing.users import candidates, with_users
from mrcpsp.ui.grid import editor
from mrcpsp.ui.session import state
from mrcpsp.ui.text import escape
from mrcpsp.ui.whatif import booking

_MOST_NAMED = 8
_MOST_SELECTED_NAMED = 12
_MOST_ROWS = 7


def unused(project: Project) -> list[Renewable]:
    used = {key for activity in project.activities for mode in activity.modes for key in mode.demands if mode.uses(key)}
    return [row for row in project.renewables if row.id not in used]


def add_users(project: Project) -> None:
    rentals = {row.id: row.label for row in reversed(project.renewables)}  # the newest is the likeliest
    with st.container(horizontal=True, vertical_alignment="bottom"):
        rental = st.selectbox(
            "Rental", list(rentals), format_func=rentals.__getitem__, width=220, filter_mode="contains"
        )
        units = st.text_input("Units each", "1", width=90)
        words = st.text_input("Find activities", placeholder="Words in the name or group, such as: steel")
    picked = _picked(project, rental, words)
    count = wording.counted(len(picked), "activity", "activities")
    with st.container(horizontal=True, vertical_alignment="center", wrap=False):
        is_pressed = st.button("Add", type="primary", disabled=not picked, help="To every mode of these activities.")
        names = wording.listed([row.label for row in picked], _MOST_SELECTED_NAMED)
        st.caption(escape(f"Selected, {count}: {names}.") if picked else "Tick the activities that also need it.")
    if is_pressed:
        try:
            edited = with_users(project, rental, {row.id for row in picked}, read_amount(units.strip(), empty=1) or 0)
        except NotationError as error:
            st.warning(f"Units each: {escape(error)}")
        except ProjectError as error:
            editor.show_faults(error)
        else:
            state.edit(edited, f"Add {rentals[rental]} to {count}")
            st.toast(escape(f"{rentals[rental]} is added to {count}."), icon=":material/check:", duration="long")
            st.rerun()


def _picked(project: Project, rental: str, words: str) -> list[Activity]:
    """What a search finds starts out ticked."""
    found = candidates(project, rental, words)
    if not found:
        st.caption("No further activity has those words." if words.strip() else "Every activity has it already.")
        return []
    rows = [{"Add": bool(words.strip()), "ID": row.id, "Activity": row.name, "Group": row.group} for row in found]
    # A tick belongs to a row's position, so another list needs another key.
    key = f"rental_users_{hash((state.token(), rental, words, *(row.id for row in found)))}"
    with tables.fitted("rental_users", min(len(rows), _MOST_ROWS)):
        ticked = st.data_editor(
            rows,
            key=key,
            disabled=("ID", "Activity", "Group"),
            column_config={"Add": st.column_config.CheckboxColumn(width=40), "Activity": {"width": "large"}},
            height="stretch",
            row_height=tables.ROW_HEIGHT,
        )
    return [activity for activity, row in zip(found, ticked, strict=True) if row["Add"]]


def hints(project: Project) -> None:
    """Terms that are valid, and probably not what was meant."""
    rentals = project.renewables
    assign = "Pick the activities below." if project.activities else "Name it in the Uses column under Work."
    lines = []
    for text, names in (
        (
            f"No activity uses {{}} yet. {assign}",
            [row.label for row in unused(project)],
        ),
        (
            "There is no penalty for {}, so a late return costs nothing.",
            [row.label for row in rentals if row.due is not None and not row.penalty],
        ),
        (
            "Due is empty for {}, so no penalty or rent is charged yet.",
            [row.label for row in rentals if row.due is None and (row.penalty or has_price(row))],
        ),
    ):
        if names:
            lines.append(text.format(escape(wording.listed(names, _MOST_NAMED))))
    if rentals and not lines and all(row.due is None for row in rentals):
        lines.append("Nothing has a due time yet. Give what you rent a Due and a Penalty, and the plan weighs them.")
    if project.overhead == 1 and any(row.penalty or has_price(row) for row in rentals):
        lines.append(
            f"The overhead is 1 a {wording.period_word(project)}, as an import without costs sets it. "
            "Put in the real one under Settings, or a later finish counts for next to nothing."
        )
    if lines:
        st.info("  \n".join(lines))
    if any(row.due is None and row not in unused(project) for row in bookable_rentals(project)):
        st.button(
            "Propose dates and units", type="primary", icon=":material/event_available:", on_click=booking.open_it
        )
