"""The dialog that adds a rental from its quote, and reads the quote back with its price for the plan."""

from functools import partial

import streamlit as st

from mrcpsp import notation, wording
from mrcpsp.model import Project, ProjectError, Renewable
from mrcpsp.model.faults import quoted
from mrcpsp.ui.editing.new_rental import NewRental
from mrcpsp.ui.editing.quote_line import split_line
from mrcpsp.ui.editing.resources import RUNS_ON
from mrcpsp.ui.editing.table import read_money
from mrcpsp.ui.editing.users import candidates, with_new_rental
from mrcpsp.ui.project import picker
from mrcpsp.ui.session import state
from mrcpsp.ui.session.navigation import go_to
from mrcpsp.ui.text import escape

TITLE = "Add a rental from its quote"
_QUOTE = "Crane: 900/day, 2800/week, min 3 days, delivery 1800"
_QUOTE_HELP = (
    "It may also say: operator 45/h, erect and dismantle 12000, damage waiver 12%, 5 days notice, "
    "penalty 2000, shared, supplier Northside Lifting."
)
_SHARED_HELP = "As a scaffold: any number of activities use it at once, and it only has to be there."
_SITE = "What the site costs"
_OVERHEAD_HELP = "With none, time is all but free, and the job may be delayed to shorten the hire."
_RETURN_HELP = "The advice may then send it back while it is idle. Each visit pays the delivery again."


def add_from_quote(project: Project) -> None:
    unit = wording.period_word(project)
    key = f"new_rental.{len(project.renewables)}"  # each rental begins with empty fields

    def tick(label: str, as_quoted: bool, about: str) -> bool:
        return st.checkbox(label, as_quoted, key=f"{key}.{label}.{as_quoted}", help=about)

    with st.container(horizontal=True):
        hint = f"As it is written: {_QUOTE}"
        line = split_line(project, st.text_input("Quote for one unit", key=key, placeholder=hint, help=_QUOTE_HELP))
        name = st.text_input("Name", key=f"{key}.name", placeholder=line.name or "Crane", width=200).strip()
        hint, about = line.penalty or "Runs on at its rates", f"A {unit}, or 4000/week. {RUNS_ON}"
        penalty = st.text_input("Penalty if late", key=f"{key}.penalty", placeholder=hint, help=about, width=170)
    cells = {"name": name or line.name or "Crane", "rent": line.quote, "penalty": penalty.strip() or line.penalty}
    listed, faults = project, None
    try:
        listed = with_new_rental(project, cells)
    except ProjectError as error:
        faults = error
    hire = None if faults else listed.renewables[-1].hire
    reading = st.empty()
    with st.container(horizontal=True, vertical_alignment="bottom"):
        words = picker.search_box(f"{key}.search")
        units = st.text_input("Units each", "1", key=f"{key}.units", width=90)
        label, lacks_overhead = f"Overhead a {unit}", project.overhead <= 1  # an import without costs sets 1
        overhead = st.text_input(label, placeholder=_SITE, help=_OVERHEAD_HELP, width=170) if lacks_overhead else ""
        with st.container(width=230, gap=None):
            is_shared = tick("Work shares it", line.is_shared, _SHARED_HELP)
            stays = bool(hire and (hire.one_visit or hire.erection))
            can_return = tick("It can leave and come back", not stays, _RETURN_HELP)
    picked = picker.found_and_ticked(candidates(project, None), words)
    new = None
    try:
        if not faults:
            row = listed.renewables[-1].replace(shared=is_shared, hire=hire and hire.replace(one_visit=not can_return))
            price = picker.amount(label, overhead, project.overhead, partial(read_money, project))
            listed = listed.replace(renewables=[*project.renewables, row], overhead=price)
            users, each = {work.id for work in picked}, picker.amount("Units each", units, 1)
            new = NewRental.fitted(listed, state.current_schedule(), users, each)
    except ProjectError as error:
        faults = error
    if faults:
        reading.markdown(_warning(". ".join(f"{row.place.rpartition(', ')[2]}: {row.cause}" for row in faults.faults)))
    elif new:
        reading.caption(_reading(project, listed.renewables[-1]))
    _confirm(new, picker.counted(picked) if picked else "")


def _warning(text: str) -> str:
    return f":orange[:material/warning:] {escape(text)}"


def _reading(project: Project, row: Renewable) -> str:
    if not row.has_price:
        return "The quote is read back here, and priced below for the activities that you tick."
    terms = notation.format_rent(row, project.calendar) + f"/{wording.period_word(project)}" * (row.hire is None)
    terms += f", penalty {notation.format_penalty(row, project.calendar)}" * bool(row.penalty)
    return escape(f"Read as: {terms}" + f", supplier {row.supplier}" * bool(row.supplier))


def _confirm(new: NewRental | None, users: str) -> None:
    priced = new.for_the_plan() if new else None
    if new and priced:
        terms, rent = wording.terms_text(new.project, priced, with_units=True), wording.rent_text(new.project, priced)
        idle = f" It stands idle for {wording.counted(new.idle_days, wording.period_word(new.project))}." * bool(
            new.idle_days
        )
        lines = [f"**For this plan:** {escape(f'{terms}: {rent}.{idle}')}", *map(_warning, new.obstacles())]
        st.markdown("  \n".join(lines))
    with st.container(horizontal=True, vertical_alignment="center", wrap=False):
        is_booked = st.button("Add, and find the dates to book", type="primary", disabled=not (new and users))
        is_added = st.button("Add, and enter the next", disabled=not new, help="It has no dates or cost yet.")
        is_dated = st.button("Add for this plan", disabled=not priced, help="Hired for those dates. No work moves.")
        st.caption(f"For every mode of {users}." if users else "Tick the activities that need it.")
    if new and (is_booked or is_dated or is_added):
        picker.attempt(partial(_add, new, users, is_booked, is_dated))


def _add(new: NewRental, users: str, is_booked: bool, is_dated: bool) -> None:
    *others, row = new.project.renewables
    if any(other.label.casefold() == row.name.casefold() for other in others):
        raise ProjectError.at(
            "Name", f"{quoted(row.name)} is listed already; rename this, or type the quote in its row"
        )
    if is_booked and not row.has_price:
        raise ProjectError.at("Quote", f"the dates depend on its prices, such as {_QUOTE}")
    edited = new.with_dates() if is_dated else new.project
    plan = new.plan_in(edited)

    def then() -> None:
        if plan:
            state.set_plan(plan, is_advice=is_dated)
        if is_booked:
            go_to("Overview")
        elif not is_dated:
            picker.ask(TITLE)

    news = f"{row.name} is added" + f" to {users}" * bool(users) + "." + " No work has moved." * bool(plan and users)
    picker.finish(edited, f"Add {row.name}", news, then)
