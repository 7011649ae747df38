"""Overview: the job's state, what to do about it, and where the money goes."""

import streamlit as st

from mrcpsp import wording
from mrcpsp.charts.costs import MAX_PENALTY_BARS, cost_by_kind, damages_by_date, late_rentals, penalties_by_resource
from mrcpsp.charts.rentals import rental_chart, rental_outcomes
from mrcpsp.model import Result
from mrcpsp.ui import plots
from mrcpsp.ui.advice import actions
from mrcpsp.ui.files import orders
from mrcpsp.ui.plan import notices, summary, why_drawer
from mrcpsp.ui.progress import baseline
from mrcpsp.ui.session import advising
from mrcpsp.ui.session.navigation import go_to
from mrcpsp.ui.shell import OpenPage, open_page
from mrcpsp.ui.text import escape

MAX_RENTALS_DRAWN = 20


def overview(page: OpenPage) -> None:
    plan = notices.current_plan()
    if plan is None:
        return
    with page.heading:
        if plan.project.status_date is not None:
            label = f"Status date: {wording.start_text(plan.project, plan.project.status_date)}"
            st.button(label, icon=":material/event_available:", on_click=go_to, args=("Progress",))
        st.button("See the schedule", icon=":material/view_timeline:", on_click=go_to, args=("Gantt chart",))
        summary.download_button(plan)
    advice(plan)
    if plan.project.baseline:
        st.subheader("Against the baseline")
        baseline.comparison(plan)
    costs(plan)
    rental_windows(plan)
    if plan.project.description:
        st.caption(escape(plan.project.description))
    why_drawer.render(plan)


def advice(plan: Result) -> None:
    is_open = not plan.project.has_finished()
    job = advising.known() or (advising.start(may_wait=False) if is_open and advising.subject() else None)
    briefing = advising.so_far(job)
    summary.state_line(plan, briefing)
    with st.container(key="hints"):
        summary.broken_by_facts(plan.project)
        summary.next_step(plan.project)
    if is_open:
        actions.render(job, briefing)
        orders.render(plan)


def costs(plan: Result) -> None:
    by_kind, by_resource = st.columns([4, 5], gap="medium")
    with by_kind:
        st.subheader("Cost by kind")
        plots.show(cost_by_kind(plan), "overview.costs")
    with by_resource:
        if dates := len(plan.project.contract):
            st.subheader("Damages")
            plots.show(damages_by_date(plan), "overview.damages")
            if dates > MAX_PENALTY_BARS:
                st.caption(f"The {MAX_PENALTY_BARS} largest of {dates}.")
        st.subheader(wording.cost_label(plan.project, "tardiness"))
        late = late_rentals(plan)
        if late:
            plots.show(penalties_by_resource(plan), "overview.penalties", why_drawer.select)
        if len(late) > MAX_PENALTY_BARS:
            st.caption(f"The {MAX_PENALTY_BARS} dearest of {len(late)}. Resources lists them all.")
        elif not late:
            st.caption("No rental is late if all goes to plan. Risk gives the chance of each.")


def rental_windows(plan: Result) -> None:
    rentals = rental_outcomes(plan)
    if not rentals:
        return
    with st.container(horizontal=True, vertical_alignment="center"):
        st.subheader("Rentals")
        why_drawer.picker(plan)
    plots.show(rental_chart(plan, rentals[:MAX_RENTALS_DRAWN]), "overview.rentals", why_drawer.select)
    more = " Resources lists the rest." if len(rentals) > MAX_RENTALS_DRAWN else ""
    away = ", dotted off site" if any(rental.visits for rental in rentals) else ""
    st.caption(f"Solid where it works, pale where it is idle{away}, hatched past due. Click a rental to see why.{more}")


overview(open_page())
