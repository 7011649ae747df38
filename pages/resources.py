"""Resources: each rental's terms beside its use over time, and the materials."""

from math import ceil

import streamlit as st

from mrcpsp import wording
from mrcpsp.analysis.advice.hires import hire_uses
from mrcpsp.charts.profiles import separate_profiles
from mrcpsp.charts.rentals import rental_outcomes
from mrcpsp.model import Project, Result
from mrcpsp.ui import plots
from mrcpsp.ui.editing.resources import RENTALS_IN_SIGHT, MaterialTable, RentalTable, is_rented
from mrcpsp.ui.editing.table import time_hint
from mrcpsp.ui.grid import editor, search
from mrcpsp.ui.plan import columns, notices, rental_terms, why_drawer
from mrcpsp.ui.project.rentals import buttons, hints
from mrcpsp.ui.session import state
from mrcpsp.ui.shell import open_page

PROFILES_A_PAGE = 8


def rentals(project: Project, rows: search.GridFilter) -> None:
    st.caption(
        f"Cranes, rigs and crews. One cannot work before its release, and each {wording.period_word(project)} that it "
        "is kept past its due time costs the penalty, or with none runs on at its quote. "
        "Leave Due empty for what you own. Type a rent as it is quoted: 900/day, 2800/week, delivery 1800."
    )
    if project.activities:
        buttons(project)
    start = f" The job starts on {wording.day_text(project.calendar.start)} (see Settings)." if project.calendar else ""
    table = RentalTable(project)
    more = (
        f"Rented ones come first: scroll for all {len(project.renewables):,}. "
        if len(project.renewables) > RENTALS_IN_SIGHT
        else ""
    )
    more += "More columns, such as Supplier, are to the right. " * any(row.hire for row in project.renewables)
    editor.draw(table, rows, most_rows=RENTALS_IN_SIGHT, note=f"{more}{editor.HOW_TO} {time_hint(project)}{start}")
    with st.container(key="hints"):
        hints(project)
    if not (project.renewables and project.activities):
        return
    if plan := notices.current_plan():
        profiles(plan, rows)
        why_drawer.render(plan)


def profiles(plan: Result, rows: search.GridFilter) -> None:
    assert plan.costs is not None
    found = rows.ids_in(RentalTable(plan.project))
    rented = [row for row in plan.costs.rentals if is_rented(plan.project.renewable_by_id[row.resource])]
    ranked = dict.fromkeys([*rental_outcomes(plan), *rented, *plan.costs.rentals])
    late_first = [row for row in ranked if row.resource in found]
    pages = ceil(len(late_first) / PROFILES_A_PAGE)
    with st.container(horizontal=True, vertical_alignment="center"):
        days_off = " Grey bands are days off." if plan.project.calendar else ""
        today = "" if plan.project.status_date is None else " The purple line is the status date."
        line = "what is booked" if any(row.visits for row in plan.project.renewables) else "the capacity"
        st.caption(f"Units in use against {line} (dashed). Use past the due date is hatched.{days_off}{today}")
        page = st.pagination(pages, key=f"resources.page of {pages}") if pages > 1 else 1
        why_drawer.picker(plan)
    shown = late_first[(page - 1) * PROFILES_A_PAGE : page * PROFILES_A_PAGE]
    charts = separate_profiles(plan, [rental.resource for rental in shown])
    uses = hire_uses(plan)
    for position, (rental, chart) in enumerate(zip(shown, charts, strict=True)):
        terms, profile = st.columns([2, 5], vertical_alignment="center")
        with terms:
            rental_terms.render(plan.project, uses[rental.resource])
        with profile:
            plots.show(chart, f"resources.profile.{position}")


def materials(project: Project, rows: search.GridFilter) -> None:
    st.caption(
        "Concrete, steel, fuel: what is used up, at a price for each unit. "
        "Say how much each activity needs in the Uses column under Work."
    )
    editor.draw(MaterialTable(project), rows, planned=columns.material_use(), note=editor.HOW_TO + columns.staleness())


view, heading = open_page()
with heading.container(width=290):
    wanted = search.GridFilter(search.box(view))
{"Rentals": rentals, "Materials": materials}[view](state.project(), wanted)
