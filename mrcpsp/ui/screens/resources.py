"""Resources: how busy each one is over time, how each rental fares, and the materials used."""

from math import ceil

import streamlit as st

from mrcpsp.charts.profiles import profiles
from mrcpsp.charts.rentals import rentals_of
from mrcpsp.model import Result
from mrcpsp.report.tables import Cells, material_table, rental_table
from mrcpsp.ui import plots, solving, state, why_drawer

PROFILES_A_PAGE = 12


def render() -> None:
    st.title("Resources")
    plan = solving.current_plan()
    if plan is None:
        return
    if plan.project.renewables:
        _profiles(plan)
    else:
        st.info("This project has no cranes, crews or other resources yet.", icon=":material/info:")
        st.button("Add rentals", on_click=lambda: state.go_to("Rentals", rerun=False))
    _table("Rentals", rental_table(plan.project, rentals_of(plan)), ("Penalty", "Rent"))
    _table("Materials", material_table(plan), ("Used", "Budget", "Unit cost", "Cost"))
    why_drawer.render(plan)


def _profiles(plan: Result) -> None:
    resources = plan.project.renewable_by_id
    rented_first = list(dict.fromkeys([*(rental.resource for rental in rentals_of(plan)), *resources]))
    with st.container(horizontal=True, vertical_alignment="center"):
        picked = st.multiselect(
            "Resources to show",
            resources,
            format_func=lambda key: resources[key].label,
            key=f"resources.shown.{state.token()}",
            placeholder="All resources",
            label_visibility="collapsed",
            persist_state="session",
        )
        why_drawer.picker(plan)
    shown = picked or rented_first
    pages = ceil(len(shown) / PROFILES_A_PAGE)
    page = st.pagination(pages, key=f"resources.page of {pages}") if pages > 1 else 1
    days_off = " Grey bands are days off." if plan.project.calendar else ""
    st.caption(f"Units in use against the capacity (dashed). Use past the due date is hatched.{days_off}")
    chart = profiles(plan, shown[(page - 1) * PROFILES_A_PAGE : page * PROFILES_A_PAGE])
    plots.show(chart, "resources.profiles")


def _table(title: str, rows: list[Cells], numeric: tuple[str, ...]) -> None:
    if rows:
        st.subheader(title)
        columns = {name: st.column_config.TextColumn(alignment="right") for name in numeric}
        st.dataframe(rows, hide_index=True, column_config=columns)
