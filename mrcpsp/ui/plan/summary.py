"""The plan in a few figures, and what to do next."""

from decimal import Decimal
from typing import Any, Literal

import streamlit as st

from mrcpsp import wording
from mrcpsp.analysis.explain.breaks import breaks_of
from mrcpsp.analysis.progress.baseline import baseline_finish, finish_against_baseline
from mrcpsp.charts.costs import late_rentals
from mrcpsp.charts.rentals import rental_outcomes
from mrcpsp.formats import schedule_csv
from mrcpsp.model import Project, Result, mode_cost
from mrcpsp.model.charges import overhead_days
from mrcpsp.model.values import ZERO
from mrcpsp.ui.plan import notices
from mrcpsp.ui.session import state
from mrcpsp.ui.session.navigation import go_to
from mrcpsp.ui.text import escape, file_name
from mrcpsp.ui.whatif import booking
from mrcpsp.wording import moved_text
from mrcpsp.wording.rentals import late_visits_note


def download_button(plan: Result) -> None:
    chosen = state.project().chosen
    elsewhere = f" Your chosen plan, {escape(chosen)}, is under Files → Export." if chosen else ""
    st.download_button(
        "Download CSV",
        lambda: schedule_csv(plan),
        file_name(f"{plan.project.name} schedule{'' if state.plan_is_current() else ' (out of date)'}", "csv"),
        "text/csv",
        icon=":material/download:",
        help=f"The schedule on screen, a row an activity.{elsewhere}",
        on_click="ignore",
    )


def headlines(plan: Result) -> None:
    project, finish = plan.project, plan.finish or 0
    size = wording.counted(len(project.activities), "activity", "activities")
    length = f"{wording.counted(overhead_days(project, finish), 'working day')}, {size}" if project.calendar else size
    penalties = wording.money(project, plan.costs.tardiness if plan.costs else 0)
    rentals = wording.counted(len(rental_outcomes(plan)), "rental")
    cost, ending, lateness = (column.container(border=True, height="stretch", gap=None) for column in st.columns(3))
    rise, slip = _against_baseline(plan)
    cost.metric("Total cost", escape(wording.money(project, plan.total_cost or 0)), **rise)
    if state.plan_is_current():
        cost.badge(
            escape(wording.status_text(plan)),
            color=notices.badge_colour(plan),
            help=escape(wording.status_detail(plan)),
        )
    else:
        cost.badge("Out of date", color="orange")
    ending.metric("Finish", wording.capitalised(wording.project_finish_text(project, finish)), **slip)
    ending.caption(length)
    lateness.metric(wording.cost_label(project, "tardiness"), escape(penalties))
    late = f"{len(late_rentals(plan)) or 'None'} of {rentals} late"
    lateness.caption(late if rental_outcomes(plan) else "No rentals")


def _against_baseline(plan: Result) -> tuple[dict[str, Any], dict[str, Any]]:
    """The arguments that give the cost's metric, and the finish's, a line on the baseline."""
    project, baseline = plan.project, plan.project.baseline

    def delta(change: Decimal | int, text: str) -> dict[str, Any]:
        if not change:
            return {"delta": "As in the baseline", "delta_color": "gray", "delta_arrow": "off"}
        colour = "red" if change > 0 else "green"
        return {"delta": escape(f"{text} than the baseline"), "delta_color": colour, "delta_arrow": "off"}

    rise = (plan.total_cost or ZERO) - sum(baseline.costs.values()) if baseline and baseline.costs else None
    slip, then = finish_against_baseline(plan), project.finish_period(baseline_finish(project) or 0)
    return (
        {} if rise is None else delta(rise, f"{wording.money(project, abs(rise))} {'more' if rise > 0 else 'less'}"),
        {} if slip is None else delta(slip, moved_text(project, then, then + slip)),
    )


def next_step(plan: Result) -> None:
    late = late_rentals(plan)
    if all(row.progress and row.progress.finish is not None for row in plan.project.activities):
        sentence, label, view = "The job has finished, so nothing is left to plan.", "Export the record", "Export"
    elif not rental_outcomes(plan):
        sentence, label, view = "Nothing in this project has a due date yet.", "Add rental terms", "Rentals"
        if _only_time_costs(plan.project):
            sentence += " Only time has a price, so the cheapest plan is the one that finishes first."
    elif late:
        name = escape(plan.project.renewable_by_id[late[0].resource].label)
        delay = wording.charged_span(plan.project, late[0]) + late_visits_note(late[0])
        several = f"{len(late)} rentals come back late. The dearest overrun is on **{name}**: {delay}."
        sentence = several if late[1:] else f"One rental comes back late: **{name}**, by {delay}."
        label, view = "Which rental should I extend?", "Negotiate"
    else:
        sentence = "Every rental is back in time, but other dates may allow a cheaper plan."
        label, view = "Which rental should I extend?", "Negotiate"
    can_book = view != "Export" and booking.is_on_offer(state.project())
    with st.container(border=True):
        if can_book:
            booking.headline(state.project())
        if late or not can_book:
            with st.container(horizontal=True, vertical_alignment="center"):
                st.markdown(sentence, width="stretch")
                kind: Literal["primary", "secondary"] = "secondary" if can_book else "primary"
                arrow = ":material/arrow_forward:"
                st.button(label, type=kind, icon=arrow, icon_position="right", on_click=go_to, args=(view,))


def _only_time_costs(project: Project) -> bool:
    modes = (mode for activity in project.activities for mode in activity.modes)
    return project.overhead > 0 and not any(mode_cost(project, mode) for mode in modes)


def broken_by_facts(project: Project) -> None:
    """A lapsed deadline or budget binds no plan any more, so it must not go unseen."""
    sentences = [f"- {escape(sentence)}" for sentence in breaks_of(project)]
    if sentences:
        with st.expander(
            f"What the progress so far has broken ({len(sentences)})",
            expanded=bool(project.lapsed),
            icon=":material/warning:",
        ):
            st.markdown("\n".join(sentences))
