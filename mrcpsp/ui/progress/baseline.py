"""Keeping a baseline, and the plan against it."""

from datetime import date

import streamlit as st

from mrcpsp import wording
from mrcpsp.analysis.progress.baseline import baseline_finish, baseline_of
from mrcpsp.model import Project, Result
from mrcpsp.ui.session import solving, state
from mrcpsp.ui.whatif.comparison import cost_rows
from mrcpsp.ui.whatif.tables import show_table
from mrcpsp.wording import moved_text, variance


def menu() -> None:
    project = state.project()
    can_keep = state.current_schedule() is not None and not solving.is_running()
    about = "Overview and the Gantt chart then show every later plan against this one."
    if project.baseline is None:
        st.button("Keep as baseline", icon=":material/flag:", help=about, disabled=not can_keep, on_click=_keep)
        return
    with st.popover("Baseline", icon=":material/flag:"):
        st.button("Replace it with the plan on screen", help=about, disabled=not can_keep, on_click=_keep)
        st.button(
            "Remove it", on_click=lambda: state.edit(state.project().replace(baseline=None), "Remove the baseline")
        )


def _keep() -> None:
    if (plan := state.plan()) and plan.schedule is not None:
        state.edit(state.project().replace(baseline=baseline_of(plan)), "Keep a baseline")
        st.toast("This plan is now the baseline.", icon=":material/flag:")


def comparison(plan: Result) -> None:
    project, baseline = plan.project, plan.project.baseline
    assert baseline is not None and plan.costs is not None
    costs, dates = st.columns([2, 3], gap="large")
    with costs:
        if baseline.costs:
            show_table(cost_rows(project, baseline.costs, plan.costs.by_kind, ("Baseline", "Now")))
            if variance.lacks_damages(plan):
                st.caption(variance.NO_DAMAGES_THEN)
        else:
            st.caption("This baseline came from a file, and holds dates alone.")
    rows = [
        _row(project, project.renewable_by_id[row.resource].label, baseline.returns.get(row.resource), row.returned)
        for row in plan.costs.rentals
        if baseline.returns
        and project.renewable_by_id[row.resource].has_due
        and (row.returned is not None or row.resource in baseline.returns)
    ]
    finishes = {row.id: row.finish for row in baseline.activities}
    rows += [
        _row(project, project.activity_by_id[row.activity].label, finishes[row.activity], row.finish)
        for row in plan.costs.contract
        if row.activity is not None and row.activity in finishes
    ]
    with dates:
        show_table([*rows, _row(project, "Project finish", baseline_finish(project), plan.finish)])


def _row(project: Project, name: str, then: int | date | None, now: int | None) -> dict[str, str]:
    was = None if then is None else project.finish_period(then)
    texts = ["Not used" if time is None else wording.finish_text(project, time) for time in (then, now)]
    return {
        "Returned or finished" if project.contract else "Returned": name,
        "Baseline": texts[0],
        "Now": texts[1],
        "Change": "" if was is None or now is None or was == now else moved_text(project, was, now),
    }
