"""What stands around the table of rentals: its buttons, giving a rental to activities, and hints."""

import streamlit as st

from mrcpsp import wording
from mrcpsp.analysis.advice.booking import bookable_rentals
from mrcpsp.model import Project, Renewable
from mrcpsp.ui.editing.users import candidates, with_users
from mrcpsp.ui.project import picker
from mrcpsp.ui.project.new_rental import TITLE, add_from_quote
from mrcpsp.ui.session.navigation import go_to
from mrcpsp.ui.text import escape

_NEW, _GIVE = TITLE, "Give a rental to activities"
_MOST_NAMED = 8


def unused(project: Project) -> list[Renewable]:
    return [row for row in project.renewables if row.id not in project.used_resources]


def buttons(project: Project) -> None:
    has_quote = bool(bookable_rentals(project))
    with st.container(horizontal=True):
        st.button(
            _NEW, type="secondary" if has_quote else "primary", icon=":material/add:", on_click=picker.ask, args=(_NEW,)
        )
        if project.renewables:
            st.button(_GIVE, icon=":material/checklist:", on_click=picker.ask, args=(_GIVE,))
    picker.dialog(_NEW, add_from_quote)
    picker.dialog(_GIVE, _give)


def _give(project: Project) -> None:
    rentals = {row.id: row.label for row in (*reversed(unused(project)), *reversed(project.renewables))}
    with st.container(horizontal=True):
        rental = st.selectbox(
            "Rental", list(rentals), format_func=rentals.__getitem__, width=220, filter_mode="contains"
        )
        words, units = picker.search_box(), st.text_input("Units each", "1", width=90)
    picked = picker.found_and_ticked(candidates(project, rental), words)
    with st.container(horizontal=True, vertical_alignment="center", wrap=False):
        is_pressed = st.button("Add", type="primary", disabled=not picked)
        st.caption(f"For every mode of {picker.named(picked)}." if picked else "Tick the activities that need it.")

    def give() -> None:
        edited = with_users(project, rental, {row.id for row in picked}, picker.amount("Units each", units, 1))
        name, count = rentals[rental], picker.counted(picked)
        picker.finish(edited, f"Add {name} to {count}", f"{name} is added to {count}.")

    if is_pressed:
        picker.attempt(give)


def hints(project: Project) -> None:
    """Terms that are valid, and probably not what was meant."""
    rentals = project.renewables
    assign = f"Press **{_GIVE}**." if project.activities else "Name it in the Uses column under Work."
    lines = []
    for text, names in (
        (
            f"No activity uses {{}} yet. {assign}",
            [row.label for row in unused(project) if row.capacity],
        ),
        (
            "There is no penalty for {}, so a late return costs nothing.",
            [row.label for row in rentals if row.is_hired and not (row.penalty or row.hire)],
        ),
        (
            "Due is empty for {}, so no penalty or rent is charged yet.",
            [row.label for row in rentals if not row.has_due and row.capacity and (row.penalty or row.has_price)],
        ),
        (
            "Cancelled: {}. To hire one again, type its capacity.",
            [row.label for row in rentals if row.has_price and not row.peak_capacity],
        ),
    ):
        if names:
            lines.append(text.format(escape(wording.listed(names, _MOST_NAMED))))
    if rentals and not lines and all(not row.has_due for row in rentals):
        lines.append("Nothing is rented yet. For what is listed, type a quote in its row, or a Due and a Penalty.")
    if project.overhead == 1 and any(row.penalty or row.has_price for row in rentals):
        lines.append(
            f"The overhead is 1 a {wording.period_word(project)}, as an import without costs sets it. "
            "Put in the real one under Settings, or a later finish counts for next to nothing."
        )
    if lines:
        st.info("  \n".join(lines))
    if {row.id for row in bookable_rentals(project) if not row.has_due} - {row.id for row in unused(project)}:
        st.button("Propose dates and units", type="primary", on_click=go_to, args=("Overview",))
