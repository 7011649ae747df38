"""Try a change: move a rental's or the contract's terms without touching the project, and see what that does."""

from contextlib import suppress
from dataclasses import replace
from functools import partial
from typing import Any

import streamlit as st

from mrcpsp import wording
from mrcpsp.analysis.whatif.allowed import objection, open_capacity, settled
from mrcpsp.analysis.whatif.comparison import Comparison
from mrcpsp.analysis.whatif.scenarios import keep_scenario, unused_name
from mrcpsp.jobs import Job
from mrcpsp.model import Project, ProjectError, Renewable, Result, limits
from mrcpsp.model.changes import with_changes
from mrcpsp.model.parts import Charged
from mrcpsp.model.terms import DAMAGES_FIELDS, Term, Value
from mrcpsp.notation import format_rent
from mrcpsp.ui.fields import bound
from mrcpsp.ui.session import background, state
from mrcpsp.ui.session.navigation import go_to
from mrcpsp.ui.text import escape, fault_list
from mrcpsp.ui.whatif import comparison as view
from mrcpsp.ui.whatif import conflicts, draft, trials, visits, work
from mrcpsp.ui.whatif.fields import contract_labels, term_input
from mrcpsp.wording.contract import damages_day

_NAME = "whatif.name"
LARGE_POLL_SECONDS = 1.5  # redrawing a large comparison takes time from the search


def has_changes() -> bool:
    return bool(draft.current().changes)


def outcome(before: Result) -> None:
    project, trial = before.project, draft.current()
    try:
        with_changes(project, changes := trial.priced(project))
    except ProjectError as error:
        st.caption(f"Trying: {escape(wording.changes_text(project, trial.changes))}")
        st.error(f"This change cannot be made:\n\n{fault_list(error)}", icon=":material/error:")
        st.button("Drop the change", on_click=draft.clear)
        return
    st.caption(f"Trying: {escape(wording.changes_text(project, changes))}")
    if reason := objection(project, changes):
        st.warning(f"**This scenario is not possible now.** {escape(reason)}", icon=":material/warning:")
    job = trials.job_for(before)
    background.follow(job, _draw, every=background.POLL_SECONDS if work.is_small(before) else LARGE_POLL_SECONDS)


def inputs(before: Result) -> None:
    project, trial = before.project, draft.current()
    trial.follow(project)
    resource = _chosen_resource(before)
    has_visits = resource is not None and visits.are_tried(resource)
    top, bottom = st.columns([1.2, 1.4, 1, 1, 1] if has_visits else 4), st.columns(4 if has_visits else 5)
    values = trial.changes
    with suppress(ProjectError):  # the outcome says why
        values = dict(trial.priced(project))

    def field(place: Any, term: Term, label: str, **options: Any) -> None:
        with place:
            value = values.get(term.key, term.value(project))
            if term.key not in values and (reason := settled(project, term)):
                options |= {"disabled": True, "help": escape(f"{wording.capitalised(reason)}.")}
            term_input(project, term, label, value, partial(_set, term), f"try.{term.key}", clearable=True, **options)

    if resource:
        per = wording.charged_word(project, resource)
        with top[0]:
            _resource_picker(project)
        with top[1]:
            visit = visits.picker(before, resource) if has_visits else None
        if visit or not has_visits:
            with top[-3]:
                _extension_input(project, Term(resource.id, "due", visit=visit))
            field(top[-2], Term(resource.id, "due", visit=visit), "Due back")
            field(top[-1], Term(resource.id, "release", visit=visit), "Released")
        field(bottom[0], Term(resource.id, "penalty"), f"Penalty a {wording.penalty_unit(project, resource)}")
        if resource.hire:
            about = "Its hire terms set the rent, which follows the dates and the capacity. Change them under Rentals."
            bottom[1].text_input("Hire terms", format_rent(resource, project.calendar), disabled=True, help=about)
        else:
            units = "the units of a visit" if has_visits else "its units"
            field(bottom[1], Term(resource.id, "rent"), f"Rent a {per}", help=f"For all {units} together.")
        if visit:
            field(bottom[2], Term(resource.id, "capacity", visit=visit), "Units", help="0 cancels this visit.")
        if has_visits:
            visits.list_input(project, resource)
        else:
            capacity = _capacity_term(project, resource)
            field(bottom[2], capacity, "Capacity", help="The rent follows it.")
            with bottom[3]:
                _capacity_from_input(project, capacity)
    overhead = f"Overhead a {wording.period_word(project)}"
    field(
        bottom[3 if has_visits else 4] if resource else top[0],
        Term(None, "overhead"),
        overhead,
        help="Of the whole project.",
    )
    if project.contract:
        places = st.columns(4)
        with places[0]:
            due = _contract_picker(before)
        with places[1]:
            _extension_input(project, due, project.contract[due.owner_id].charged)
        field(places[2], due, "Contract date")
        day = damages_day(project, project.contract[due.owner_id])
        field(places[3], Term(due.owner_id, "damages"), f"Damages a {day}")


def _contract_picker(before: Result) -> Term:
    """At first, the contract date that is being tried, or else the dearest."""
    trial = draft.current()
    labels = {Term(key, "damages_due").key: label for key, label in contract_labels(before.project).items()}
    if trial.contract is None or trial.contract.key not in labels:
        tried = (term.owner_id for term in map(Term.of, trial.changes) if term.field in DAMAGES_FIELDS)
        dearest = sorted(before.costs.contract if before.costs else (), key=lambda row: -row.cost)
        keys = [*tried, *(row.activity for row in dearest), *before.project.contract]
        trial.contract = Term(next(key for key in keys if key in before.project.contract), "damages_due")

    def pick(key: str) -> None:
        draft.current().contract = Term.of(key)

    choices: dict[str, Any] = {"options": list(labels), "format_func": labels.get, "filter_mode": "contains"}
    bound(st.selectbox, "Contract", trial.contract.key, pick, "try.contract", **choices)
    return trial.contract


def _capacity_term(project: Project, resource: Renewable) -> Term:
    """The capacity that is being tried. For a rental that has come, it can change only from the status date on."""
    trial = draft.current()
    tried = (term for term in map(Term.of, trial.changes) if (term.owner_id, term.field) == (resource.id, "capacity"))
    time = trial.capacity_from
    is_usable = time is not None and (project.calendar or isinstance(time, int))
    return next(tried, Term(resource.id, "capacity", str(time)) if is_usable else open_capacity(project, resource))


def _capacity_from_input(project: Project, term: Term) -> None:
    def move(time: Any) -> None:
        trial = draft.current()
        trial.capacity_from = time
        if term.key in trial.changes:
            value = trial.changes.pop(term.key)
            trial.set(project, replace(term, since=None if time is None else str(time)), value)

    time = None if term.since is None else term.first_time(project)
    about = "Until its next change. Empty means from its release."
    release = Term(term.owner_id, "release")
    term_input(project, release, "Capacity from", time, move, "try.capacity_from", clearable=True, help=about)


def _chosen_resource(before: Result) -> Renewable | None:
    """At first, the one whose lateness costs most."""
    trial, resources = draft.current(), before.project.renewable_by_id
    if not resources:
        return None
    if trial.resource not in resources:
        rentals = before.costs.rentals if before.costs else ()
        dearest = max(rentals, key=lambda rental: rental.penalty_cost, default=None)
        trial.resource = dearest.resource if dearest else next(iter(resources))
    return resources[trial.resource or ""]


def _resource_picker(project: Project) -> None:
    trial, labels = draft.current(), wording.distinct_labels(project.renewables)

    def pick(key: str) -> None:
        draft.current().resource, draft.current().visit = key, None

    choices: dict[str, Any] = {"options": list(labels), "format_func": labels.get, "filter_mode": "contains"}
    bound(st.selectbox, "Resource", trial.resource, pick, "try.resource", **choices)


def _extension_input(project: Project, due: Term, charged: Charged = "working") -> None:
    """The due date again, as a distance from the one in the contract."""
    unit = f"{charged} days" if project.calendar else "periods"
    label = f"{'Extension of time' if due.field == 'damages_due' else 'Extend by'} ({unit})"
    tried: Any = draft.current().value(project, due)
    if due.value(project) is None or tried is None:
        st.number_input(label, value=None, disabled=True, placeholder="It has no due date")
        return
    own = due.position(project, due.value(project), charged)

    def extend(days: int | None) -> None:
        later = due.time_at(project, max(0, own + (days or 0) * project.periods_per_day), charged)
        _set(due, later if days else due.value(project))

    most = limits.MAX_DURATION
    distance = max(-most, min(most, (due.position(project, tried, charged) - own) // project.periods_per_day))
    limits_of: dict[str, Any] = {
        "min_value": -most,
        "max_value": most,
        "step": 1,
        "disabled": bool(settled(project, due)),
    }
    bound(st.number_input, label, distance, extend, f"try.{due.key}.by", **limits_of)


def _set(term: Term, value: Value) -> None:
    project = state.project()
    # Only the due date of a rental that comes once can be none: emptying any other field puts it back.
    if value is None and (term.field != "due" or term.visit):
        draft.current().changes.pop(term.key, None)
    else:
        draft.current().set(project, term, value)


def _draw(job: Job[Comparison]) -> None:
    comparison = work.so_far(job)
    if comparison is not None:
        view.verdict(comparison)
    work.progress(trials.JOB, job, "Looking for a cheaper plan…" if comparison else "Solving…")
    if comparison is None:
        return
    if job.done:
        _actions(comparison)
        if comparison.after.status == "infeasible":
            conflicts.render(comparison.after.project, in_trial=True)
    view.details(comparison)


def _actions(comparison: Comparison) -> None:
    project, trial = state.project(), draft.current()
    has_plan = comparison.after.schedule is not None
    kept = next(
        (
            old
            for old in project.scenarios
            if (old.changes, old.schedule) == (comparison.changes, comparison.after.schedule)
            and old.basis == comparison.after.project.fingerprint
        ),
        None,
    )
    with st.container(horizontal=True, vertical_alignment="center"):
        if kept:
            st.markdown(f":green-badge[:material/check: Kept as {escape(kept.name)}]", width="content")
            st.button("Compare and choose", type="primary", on_click=go_to, args=("Scenarios",))
        elif has_plan:
            default = unused_name(project, wording.short_name(project, trial.changes))
            st.text_input(
                "Scenario name", key=_NAME, placeholder=default, label_visibility="collapsed", width=300, max_chars=200
            )
            st.button("Keep as scenario", type="primary", on_click=_keep, args=(comparison, default))
        can_apply = has_plan and not objection(project, comparison.changes)
        st.button("Apply to the project", on_click=trials.apply, args=(comparison,), disabled=not can_apply)
        st.button("Drop the change", on_click=draft.clear)
        if trial.came_from:
            back = partial(go_to, trial.came_from)
            st.button(f"Back to {trial.came_from}", type="tertiary", icon=":material/arrow_back:", on_click=back)
    if comparison.better_before is not None:
        gain = escape(wording.money(project, comparison.found_anyway))
        st.button(
            f"Take the better plan, {gain} cheaper, without the change",
            on_click=_take,
            args=(comparison.better_before,),
        )
    if error := state.scratch().pop("whatif.keep_error", None):
        st.error(fault_list(error))


def _keep(comparison: Comparison, default_name: str) -> None:
    name = st.session_state[_NAME].strip() or default_name
    try:
        state.edit(keep_scenario(state.project(), name, comparison.changes, comparison.after), "Keep a scenario")
    except ProjectError as error:
        state.scratch()["whatif.keep_error"] = error
    else:
        st.session_state[_NAME] = ""


def _take(plan: Result) -> None:
    state.set_plan(plan)
    draft.clear()
