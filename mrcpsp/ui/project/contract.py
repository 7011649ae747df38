"""Offers to turn deadlines into damages, and asks for their price."""

from functools import partial

import streamlit as st

from mrcpsp import wording
from mrcpsp.model import Project, ProjectError
from mrcpsp.notation import NotationError
from mrcpsp.ui.editing import contract
from mrcpsp.ui.project import picker
from mrcpsp.ui.session import state
from mrcpsp.ui.text import escape
from mrcpsp.wording.contract import contract_name

_TITLE = "Turn into damages"


def _dropped(project: Project) -> list[contract.FixedDate]:
    copy = state.document().copy
    return contract.dropped_deadlines(project, copy.missed) if copy else []


def offer(project: Project) -> None:
    if contract.fixed_dates(project) or _dropped(project):
        about = "A deadline rules out every later plan. Damages put the contract's price on lateness instead."
        st.button(f"{_TITLE}…", icon=":material/gavel:", help=about, on_click=picker.ask, args=(_TITLE,))
    picker.dialog(_TITLE, _ask_for_price)


def lapsed_warning(project: Project) -> None:
    if missed := contract.missed_deadlines(project):
        names = escape(wording.listed([contract.fixed_date_text(project, row) for row in missed]))
        subject, it = ("This deadline has", "it") if len(missed) == 1 else ("These deadlines have", "them")
        st.warning(f"{subject} lapsed, so no plan hurries for {it}: **{names}**. Damages would price each late day.")
    if dropped := _dropped(project):
        names = escape(wording.listed([contract.fixed_date_text(project, row) for row in dropped]))
        st.info(f"The import left out deadlines that are out of reach: **{names}**. Damages would price each late day.")


def terms_in_full(project: Project) -> None:
    """Their column is too narrow for them, or else it would push the pins out of view."""
    lines = [
        f"**{escape(row.id)} · {escape(row.label)}:** {escape(contract.damages_cell(project, row.damages))}"
        for row in project.activities
        if row.damages
    ]
    with st.container(key="damages_in_full"):
        if lines:
            st.caption("  \n".join(lines))


def _ask_for_price(project: Project) -> None:
    dates = [*_dropped(project), *contract.fixed_dates(project)]
    usual = [*_dropped(project), *contract.missed_deadlines(project)] or [
        row for row in dates if row.field == "deadline"
    ]
    with st.form("as_damages", border=False):
        chosen = st.multiselect(
            "Dates",
            dates,
            usual or (dates if len(dates) == 1 else []),
            partial(contract.fixed_date_text, project),
            filter_mode="contains",
        )
        day = "calendar day" if project.calendar else "period"
        price = st.text_input("Price of lateness", placeholder=f"5000/{day}, cap 150000")
        days = " A bare number counts working days." if project.calendar else ""
        st.caption(f"Each date then binds no plan: a later finish pays this price instead.{days}")
        if st.form_submit_button(_TITLE, type="primary"):
            picker.attempt(partial(_turn, chosen, price))


def _turn(dates: list[contract.FixedDate], price: str) -> None:
    if not dates:
        raise ProjectError.at("Dates", "choose at least one")
    try:
        edited = contract.as_damages(state.project(), dates, price)
    except NotationError as error:
        raise ProjectError.at("Price of lateness", str(error).removeprefix("price: ")) from None
    names = wording.listed([contract_name(edited, row.key) for row in dates])
    picker.finish(
        edited, f"Turn {wording.counted(len(dates), 'date')} into damages", f"Lateness now has a price: {names}."
    )
