"""Scenarios: the kept what-ifs, side by side, and which of them is the chosen plan."""

from collections.abc import Callable
from contextlib import suppress
from functools import partial

import streamlit as st

from mrcpsp import wording
from mrcpsp.analysis.whatif import scenarios
from mrcpsp.analysis.whatif.allowed import objection
from mrcpsp.analysis.whatif.comparison import compare_solved
from mrcpsp.analysis.whatif.outcome import Outcome
from mrcpsp.charts.scenarios import scenario_chart
from mrcpsp.jobs import Job
from mrcpsp.jobs.whatif_tasks import refresh_task
from mrcpsp.model import Project, ProjectError, Result, Scenario
from mrcpsp.model.changes import checked_value, with_changes
from mrcpsp.model.terms import Term
from mrcpsp.ui import plots
from mrcpsp.ui.session import background, state
from mrcpsp.ui.text import escape, fault_list
from mrcpsp.ui.whatif import draft, straying, work
from mrcpsp.ui.whatif.tables import show_table

_JOB = "whatif.refresh"
_ERROR = "whatif.scenario_error"
_EFFECT = "Effect of its changes"
OWN_PLAN = "The project as it is"
MAX_COMPARED_UNASKED = 8


def listing() -> dict[str, Result]:
    """Draws a row for each scenario, and returns the plans that are still good, by name."""
    project = state.project()
    plans = _plans(project)
    if error := state.scratch().pop(_ERROR, None):
        st.error(fault_list(error), icon=":material/error:")
    _own_row(project, _own_plan())
    for scenario in project.scenarios:
        _scenario_row(project, scenario, plans[scenario.name])
    _refresh(project, [name for name, plan in plans.items() if plan is None])
    return {name: plan for name, plan in plans.items() if plan and plan.costs}


def _own_plan() -> Result | None:
    return state.plan() if state.plan_is_current() else None


def _plans(project: Project) -> dict[str, Result | None]:
    """Checking a scenario reads the whole project, so each is checked once for each state of the project."""
    known = state.scratch().get("whatif.scenario_plans", {})
    keys = {scenario.name: (project.fingerprint, scenario) for scenario in project.scenarios}
    fresh = {key: known[key] if key in known else scenarios.scenario_plan(project, name) for name, key in keys.items()}
    state.scratch()["whatif.scenario_plans"] = fresh
    return {name: fresh[key] for name, key in keys.items()}


def _edit(what: str, change: Callable[[Project], Project]) -> None:
    try:
        state.edit(change(state.project()), what)
    except ProjectError as error:
        state.scratch()[_ERROR] = error


def _choose_button(project: Project, name: str | None, can_be_chosen: bool) -> None:
    if project.chosen == name:
        st.markdown(":green-badge[:material/check: Chosen plan]", width="content")
    else:
        choose = partial(_edit, "Choose a plan", lambda project: project.replace(chosen=name))
        st.button("Choose", key=f"scenario.choose.{name or ''}", disabled=not can_be_chosen, on_click=choose)


def _summary(project: Project, name: str, plan: Result | None, about: str) -> None:
    cost = "" if plan is None or plan.total_cost is None else f" · {escape(wording.money(project, plan.total_cost))}"
    st.markdown(f"**{escape(name)}**{cost}  \n:small[{about}]", width="stretch")


def _own_row(project: Project, own: Result | None) -> None:
    with st.container(border=True, horizontal=True, vertical_alignment="center", wrap=False):
        _summary(project, OWN_PLAN, own, "The plan on screen, with no changes")
        _choose_button(project, None, can_be_chosen=True)
        if own is not None and own.schedule is not None:
            name = scenarios.unused_name(project, "Copy")
            keep = partial(_edit, "Keep a scenario", lambda project: scenarios.keep_scenario(project, name, {}, own))
            st.button("Keep a copy", on_click=keep)


def _scenario_row(project: Project, scenario: Scenario, plan: Result | None) -> None:
    name = scenario.name
    about = escape(wording.changes_text(project, scenario.changes))
    if plan is None:
        about = f":orange-badge[Outdated] {escape(_why_outdated(project, scenario))} {about}"
    elif plan.schedule is None:
        about = f":red-badge[{wording.status_text(plan)}] {about}"
    elif reason := objection(project, scenario.changes):
        about = f":orange-badge[Not possible now] {escape(reason)} {about}"
    has_plan = plan is not None and plan.schedule is not None
    with st.container(border=True, horizontal=True, vertical_alignment="center", wrap=False):
        _summary(project, name, plan, about)
        _choose_button(project, name, has_plan)
        if st.button("Open", key=f"scenario.open.{name}", disabled=not (has_plan and scenario.changes)) and plan:
            changes = {key: checked_value(project, Term.of(key), value) for key, value in scenario.changes.items()}
            known = Outcome(changes, plan.status, plan.total_cost, plan.lower_bound, plan.schedule)
            draft.open_changes(changes, "Scenarios", known, is_kept=True)
        with st.popover("Rename"):
            key = f"scenario.name.{name}"
            rename = partial(
                _edit, "Rename a scenario", lambda old: scenarios.rename_scenario(old, name, st.session_state[key])
            )
            st.text_input("New name", name, key=key, on_change=rename, max_chars=200)
        delete = partial(_edit, "Delete a scenario", lambda old: scenarios.delete_scenario(old, name))
        st.button("Delete", key=f"scenario.delete.{name}", on_click=delete)


def _fault_of(project: Project, scenario: Scenario) -> str | None:
    try:
        with_changes(project, scenario.changes)
    except ProjectError as error:
        return str(error.faults[0])
    return None


def _why_outdated(project: Project, scenario: Scenario) -> str:
    fault = _fault_of(project, scenario)
    return f"It no longer fits the project ({fault})." if fault else "The project has changed since it was solved."


def _refresh(project: Project, outdated: list[str]) -> None:
    """Solve the outdated scenarios again, and store their new plans as one edit."""
    names = [name for name in outdated if not _fault_of(project, scenarios.find_scenario(project, name))]
    if not names:
        return
    button = f"Solve {wording.counted(len(names), 'outdated scenario')} again"
    key = state.token(), project.fingerprint
    job: Job[None] | None = work.job_when_wanted(
        _JOB, key, button, False, refresh_task, work.one_solve(), project, names
    )
    if job is None:
        return
    if job.done and job.updates:
        for name, result in job.updates:
            with suppress(ProjectError):  # renamed or deleted meanwhile
                project = scenarios.update_scenario(project, name, result)
        state.edit(project, "Solve scenarios again")
        background.drop(_JOB)
        st.rerun()
    background.follow(job, lambda job: work.progress(_JOB, job, f"{len(job.updates)} of {len(names)} solved…"))


def side_by_side(plans: dict[str, Result]) -> None:
    project, own = state.project(), _own_plan()
    names = list(plans)
    if len(names) > MAX_COMPARED_UNASKED:
        names = st.multiselect(
            "Scenarios to compare", names, default=names[:MAX_COMPARED_UNASKED], filter_mode="contains", wrap=True
        )
    shown = [(name, plans[name]) for name in names]
    rows = [
        _figures(project, name, plan) | _against(own, scenarios.find_scenario(project, name), plan)
        for name, plan in shown
    ]
    if own is not None and own.costs is not None:
        shown.insert(0, (OWN_PLAN, own))
        rows.insert(0, _figures(project, OWN_PLAN, own) | {_EFFECT: ""})
    if not rows:
        return
    show_table(rows)
    costs = [(name, plan.costs) for name, plan in shown if plan.costs]
    if len(costs) > 1:
        reference = ("the project as it is" if shown[0][1] is own else costs[0][0], costs[0][1])
        plots.show(scenario_chart(project, reference, costs[1:]), "whatif.scenarios")
    if any(plan.status != "optimal" for _, plan in shown):
        st.caption(
            "Some of these plans are not proven cheapest, so part of a gap between them may be luck in the search."
        )
    straying.compare(project, shown, own)


def _figures(project: Project, name: str, plan: Result) -> dict[str, str]:
    assert plan.costs is not None
    return {
        "Plan": name,
        **{
            wording.cost_label(project, kind): wording.money(project, cost) for kind, cost in plan.costs.by_kind.items()
        },
        "Total": wording.money(project, plan.costs.total),
        "Finish": wording.project_finish_text(project, plan.finish or 0),
    }


def _against(own: Result | None, scenario: Scenario, plan: Result) -> dict[str, str]:
    """What the scenario's changes do to the cost, which is less than the gap in totals if its search was luckier."""
    if own is None or own.costs is None:
        return {}
    comparison = compare_solved(own, scenario.changes, plan)
    project, saving = own.project, comparison.saving
    assert saving is not None
    notes = [] if saving.is_exact else [f"not proven: {wording.range_text(project, saving)}"]
    if comparison.found_anyway:
        notes.append(f"a further {wording.money(project, comparison.found_anyway)} is only a better plan")
    effect = wording.money(project, -saving.found, signed=True)
    return {_EFFECT: f"{effect} ({'; '.join(notes)})" if notes else effect}
