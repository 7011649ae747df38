"""Overview: what the plan costs, when it ends, which rentals are late, and what to do about them."""

import streamlit as st

from mrcpsp import wording
from mrcpsp.charts.costs import MAX_PENALTY_BARS, cost_by_kind, late_rentals, penalties_by_resource
from mrcpsp.charts.rentals import rental_chart, rentals_of
from mrcpsp.formats import schedule_csv
from mrcpsp.model import Project, Result, mode_cost
from mrcpsp.ui import decisions, plots, solving, state, why_drawer
from mrcpsp.ui.text import escape, file_name

MAX_RENTALS_DRAWN = 20


def render() -> None:
    title, actions = st.columns([1, 2], vertical_alignment="bottom")
    title.title("Overview")
    plan = solving.current_plan()
    if plan is None:
        return
    with actions.container(horizontal=True, horizontal_alignment="right"):
        st.button("See the schedule", icon=":material/view_timeline:", on_click=_go_to, args=("Schedule",))
        _download(plan)
    _headlines(plan)
    _next_step(plan)
    _costs(plan)
    _rentals(plan)
    if state.plan_is_current():
        decisions.render(plan)
    if plan.project.description:
        st.caption(escape(plan.project.description))
    why_drawer.render(plan)


def _go_to(screen: str) -> None:
    state.go_to(screen, rerun=False)


def _download(plan: Result) -> None:
    chosen = state.project().chosen
    elsewhere = f" Your chosen plan, {escape(chosen)}, is on the Export screen." if chosen else ""
    st.download_button(
        "Download CSV",
        lambda: schedule_csv(plan),
        file_name(f"{plan.project.name} schedule{'' if state.plan_is_current() else ' (out of date)'}", "csv"),
        "text/csv",
        icon=":material/download:",
        help=f"The schedule on screen, a row an activity.{elsewhere}",
        on_click="ignore",
    )


def _headlines(plan: Result) -> None:
    project, finish = plan.project, plan.finish or 0
    size = wording.counted(len(project.activities), "activity", "activities")
    length = f"{wording.counted(finish, 'working day')}, {size}" if project.calendar else size
    penalties = wording.money(project, plan.costs.tardiness if plan.costs else 0)
    rentals = wording.counted(len(rentals_of(plan)), "rental")
    cost, ending, lateness = (column.container(border=True, height="stretch", gap=None) for column in st.columns(3))
    cost.metric("Total cost", escape(wording.money(project, plan.total_cost or 0)))
    if state.plan_is_current():
        cost.badge(
            escape(wording.status_text(plan)),
            color=solving.badge_colour(plan),
            help=escape(wording.status_detail(plan)),
        )
    else:
        cost.badge("Out of date", color="orange")
    ending.metric("Finish", wording.capitalised(wording.project_finish_text(project, finish)))
    ending.caption(length)
    lateness.metric("Late penalties", escape(penalties))
    lateness.caption(f"{len(late_rentals(plan)) or 'None'} of {rentals} late" if rentals_of(plan) else "No rentals")


def _next_step(plan: Result) -> None:
    late = late_rentals(plan)
    if not rentals_of(plan):
        sentence, label, screen = "Nothing in this project has a due date yet.", "Add rental terms", "Rentals"
        if _only_time_costs(plan.project):
            sentence += " Only time has a price, so the cheapest plan is the one that finishes first."
    elif late:
        name = escape(plan.project.renewable_by_id[late[0].resource].label)
        delay = wording.charged_span(plan.project, late[0])
        several = f"{len(late)} rentals come back late. The dearest overrun is on **{name}**: {delay}."
        sentence = several if late[1:] else f"One rental comes back late: **{name}**, by {delay}."
        label, screen = "Which rental should I extend?", "Negotiate"
    else:
        sentence = "Every rental is back in time, but other dates may allow a cheaper plan."
        label, screen = "Which rental should I extend?", "Negotiate"
    with st.container(border=True, horizontal=True, vertical_alignment="center"):
        st.markdown(sentence, width="stretch")
        st.button(
            label,
            type="primary",
            icon=":material/arrow_forward:",
            icon_position="right",
            on_click=_go_to,
            args=(screen,),
        )


def _only_time_costs(project: Project) -> bool:
    modes = (mode for activity in project.activities for mode in activity.modes)
    return project.overhead > 0 and not any(mode_cost(project, mode) for mode in modes)


def _costs(plan: Result) -> None:
    by_kind, by_resource = st.columns([4, 5], gap="medium")
    with by_kind:
        st.subheader("Cost by kind")
        plots.show(cost_by_kind(plan), "overview.costs")
    with by_resource:
        st.subheader("Late penalties")
        late = late_rentals(plan)
        if late:
            plots.show(penalties_by_resource(plan), "overview.penalties", why_drawer.select)
        if len(late) > MAX_PENALTY_BARS:
            st.caption(f"The {MAX_PENALTY_BARS} dearest of {len(late)}. The Resources screen lists them all.")
        elif not late:
            st.caption("No rental is kept past its due date.")


def _rentals(plan: Result) -> None:
    rentals = rentals_of(plan)
    if not rentals:
        return
    with st.container(horizontal=True, vertical_alignment="center"):
        st.subheader("Rentals")
        why_drawer.picker(plan)
    plots.show(rental_chart(plan, rentals[:MAX_RENTALS_DRAWN]), "overview.rentals", why_drawer.select)
    more = " The Resources screen lists the rest." if len(rentals) > MAX_RENTALS_DRAWN else ""
    st.caption(f"Solid until it is returned, pale until it is due, hatched past due. Click a rental to see why.{more}")
