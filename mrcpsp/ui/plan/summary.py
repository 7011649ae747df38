"""The job's state in a line, and what its progress has broken."""

import streamlit as st

from mrcpsp import wording
from mrcpsp.analysis.explain.breaks import breaks_of
from mrcpsp.analysis.progress.baseline import finish_moved_text
from mrcpsp.formats import schedule_csv
from mrcpsp.jobs.advice_task import Briefing
from mrcpsp.model import Project, Result, mode_cost
from mrcpsp.model.values import ZERO
from mrcpsp.ui.editing.contract import missed_deadlines
from mrcpsp.ui.project import contract
from mrcpsp.ui.session import state
from mrcpsp.ui.session.navigation import go_to
from mrcpsp.ui.text import escape, file_name
from mrcpsp.wording.briefing import lateness_text, state_parts, unordered_text
from mrcpsp.wording.exposure import missed_text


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


def state_line(plan: Result, briefing: Briefing | None) -> None:
    advice, risk = briefing or (None, None)
    at = "" if plan.project.calendar else "at "
    parts = (
        f":gray[{title}:] ends {at}**{escape(finish)}**, costs **{escape(cost)}**"
        for title, (finish, cost) in state_parts(plan, advice).items()
    )
    with st.container(border=True, gap="xxsmall", key="state"):
        st.markdown(" &ensp;·&ensp; ".join(parts))
        if missed := missed_text(plan, risk):
            st.markdown(f":orange[{escape(missed)}]")
        notes = [unordered_text(advice) if advice else "", _against_baseline(plan), lateness_text(plan, risk)]
        if any(notes):
            st.markdown(f":small[{escape(' '.join(filter(None, notes)))}]")


def _against_baseline(plan: Result) -> str:
    project, baseline = plan.project, plan.project.baseline
    if baseline is None:
        return ""
    rise = (plan.total_cost or ZERO) - sum(baseline.costs.values()) if baseline.costs else ZERO
    damages = plan.costs.damages - baseline.costs.get("damages", ZERO) if baseline.costs and plan.costs else ZERO
    changes = [
        finish_moved_text(plan),
        rise and f"{wording.money(project, abs(rise))} {'more' if rise > 0 else 'less'}",
    ]
    text = " and ".join(change for change in changes if change)
    cause = f" Damages account for {wording.money(project, damages, signed=True)}." * bool(damages)
    return (f"The plan is {text} than the baseline." if text else "The plan is as in the baseline.") + cause


def next_step(project: Project) -> None:
    """Where the advice has nothing to work on."""
    if project.has_finished():
        sentence, label, view = "The job has finished, so nothing is left to plan.", "Export the record", "Export"
    elif not any(row.has_due or row.has_price for row in project.renewables):
        sentence, label, view = "Nothing in this project is rented yet.", "Add rental terms", "Rentals"
        if _only_time_costs(project):
            sentence += " Only time has a price, so the cheapest plan is the one that finishes first."
    else:
        return
    with st.container(horizontal=True, vertical_alignment="center", border=True):
        st.markdown(sentence, width="stretch")
        st.button(label, type="primary", on_click=go_to, args=(view,))


def _only_time_costs(project: Project) -> bool:
    modes = (mode for activity in project.activities for mode in activity.modes)
    has_dates = any(key is not None for key in project.contract)
    return project.overhead > 0 and not has_dates and not any(mode_cost(project, mode) for mode in modes)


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
            if missed_deadlines(state.project()):
                contract.offer(state.project())
