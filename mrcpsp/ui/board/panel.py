"""The panel beside the chart: all about the selected activity or resource, to read and to edit."""

from collections.abc import Callable
from functools import partial

import streamlit as st

from mrcpsp import wording
from mrcpsp.analysis.advice.booking import bookable_rentals
from mrcpsp.analysis.advice.hires import hire_uses
from mrcpsp.analysis.whatif.allowed import settled
from mrcpsp.analysis.whatif.outcome import Outcome
from mrcpsp.charts.rows import tag, title_of
from mrcpsp.jobs import Job
from mrcpsp.jobs.whatif_tasks import modes_task
from mrcpsp.model import Activity, Result, by_activity, mode_cost
from mrcpsp.model.terms import Term, Value
from mrcpsp.ui.board import asking, fields, selection
from mrcpsp.ui.editing.activities import ActivityTable
from mrcpsp.ui.editing.modes import ModeTable
from mrcpsp.ui.editing.resources import RentalTable
from mrcpsp.ui.editing.table import Table
from mrcpsp.ui.plan import filters, rental_terms, why
from mrcpsp.ui.progress.update import progress_table
from mrcpsp.ui.session import background, solving, state
from mrcpsp.ui.session.navigation import go_to
from mrcpsp.ui.text import escape
from mrcpsp.ui.whatif import draft, work
from mrcpsp.wording.contract import contract_name, damages_terms_text, ordered_note

WIDTH = 310
_MODES_JOB = "whatif.modes"
_DATES = (("pinned_start", "pinned_mode"), ("not_before", "deadline"), ("predecessors",), ("name",))
_PROGRESS = (("start", "finish"), ("remaining",), ("mode", "paused"))
_TERMS = (("release", "due"), ("capacity", "penalty"), ("rent",), ("charged",), ("days_off",), ("capacity_changes",))
_VISIT_TERMS = (("visits",), ("penalty",), ("rent",), ("charged",), ("days_off",))


def render(plan: Result) -> None:
    """`plan` is the one that is drawn, which may be a what-if. The fields are always those of the project."""
    activity = plan.project.activity_by_id.get(selection.activity())
    key, number = selection.resource()
    resource = plan.project.renewable_by_id.get(key)
    project = state.project()
    edits: dict[str, Callable[[], None]]
    if activity:
        key = activity.id
        edits = {
            "Modes": partial(_modes, key),
            "Dates": lambda: _row(ActivityTable(project), key, _DATES + (("damages",),) * bool(project.contract)),
            "Progress": partial(_progress, key),
        }
        edits = edits if key in project.activity_by_id else {}
        _frame(title_of(activity), "activity", {"Why": partial(_why_activity, plan, key), **edits})
    elif resource:
        edits = {"Terms": partial(_terms, key)} if key in project.renewable_by_id else {}
        tabs: dict[str, Callable[[], None]] = {"Why": partial(_why_resource, plan, key), **edits}
        if number and number <= len(resource.visits or ()):  # a trial or an edit may have taken it away
            _frame(
                wording.visit_label(resource, number), "visit", {"Visit": partial(_visit, plan, key, number), **tabs}
            )
        else:
            _frame(resource.label, "resource", tabs)
    elif selection.current() == tag("contract", "") and plan.project.damages:
        _frame(contract_name(plan.project, None), "contract", {"Why": partial(_why_finish, plan)})


def _frame(title: str, kind: str, tabs: dict[str, Callable[[], None]]) -> None:
    with st.container(width=WIDTH, key="panel", gap=None):
        with st.container(horizontal=True, wrap=False, gap=None, vertical_alignment="center"):
            st.markdown(f"**{escape(title)}**", width="stretch")
            st.button("Close", type="tertiary", icon=":material/close:", on_click=selection.select, args=(None,))
        places = st.tabs(list(tabs), key=f"panel.{kind}", on_change="rerun")
        for place, draw in zip(places, tabs.values(), strict=True):
            if place.open:
                with place, st.container(gap="xsmall"):
                    draw()


def _row(table: Table, key: str, layout: tuple[tuple[str, ...], ...]) -> None:
    fields.render(table, (key,), table.rows()[key,], layout)


def _try_button(label: str, term: Term, value: Value, key: str) -> None:
    st.button(label, key=key, on_click=_try, args=(term, value))


def _try(term: Term, value: Value) -> None:
    asking.ask(term, value)
    go_to("Gantt chart")


def _why_activity(plan: Result, key: str) -> None:
    _extension_of_time(plan, key)
    why.of_activity(plan, key)
    label, icon = "Show only it and its neighbours", ":material/center_focus_strong:"
    st.button(label, type="tertiary", icon=icon, on_click=filters.focus, args=(key,))


def _why_finish(plan: Result) -> None:
    st.markdown(f"**Contract.** {escape(wording.capitalised(damages_terms_text(plan.project, None)))}.")
    _extension_of_time(plan, None)
    if last := max(plan.schedule or (), key=lambda slot: (slot.finish, slot.start), default=None):
        why.of_activity(plan, last.activity)


def _extension_of_time(plan: Result, key: str | None) -> None:
    project, outcomes = plan.project, plan.costs.contract if plan.costs else ()
    late = next((row for row in outcomes if row.activity == key and row.cost > 0), None)
    if late and state.plan_is_current():
        day = project.last_day(late.finish) if project.calendar else late.finish
        _try_button(
            f"Try an extension to {wording.finish_text(project, day)}", Term(key, "damages_due"), day, "panel.extend"
        )


def _why_resource(plan: Result, key: str) -> None:
    if (found := why.extension(plan, key)) and state.plan_is_current():
        due, back = found
        which = f"visit {due.visit}" if due.visit else "it"
        _try_button(f"Try {which} until {wording.finish_text(plan.project, back)}", due, back, "panel.extend")
    why.of_resource(plan, key)


def _visit(plan: Result, key: str, number: int) -> None:
    project, visit = plan.project, hire_uses(plan)[key].visits[number - 1]
    rental_terms.render_visit(project, visit)
    if not state.plan_is_current():
        return
    due, units, back = Term(key, "due", visit=number), Term(key, "capacity", visit=number), visit.outcome.returned
    if back and visit.outcome.charged_tardiness and not settled(project, due):
        day = project.last_day(back) if project.calendar else back
        _try_button(f"Try it until {wording.finish_text(project, day)}", due, day, "panel.extend")
    if not project.is_past(visit.resource.release):
        st.button("Try without this visit", key="panel.cancel", on_click=_cancel, args=(units,))


def _cancel(units: Term) -> None:
    selection.select(tag("resource", units.owner_id or ""))  # its number now belongs to the next
    _try(units, 0)


def _terms(key: str) -> None:
    resource = state.project().renewable_by_id[key]
    supplier = (("supplier",),) * bool(resource.supplier)
    _row(RentalTable(state.project()), key, (_VISIT_TERMS if resource.visits else _TERMS) + supplier)
    if any(row.id == key for row in bookable_rentals(state.project())):
        st.button("See the advice", type="tertiary", icon=":material/call:", on_click=go_to, args=("Overview",))


def _progress(key: str) -> None:
    project = state.project()
    if project.status_date is None:
        st.caption("The job has no status date yet. The first update sets it.")
        st.button("Record progress", on_click=go_to, args=("Progress",))
        return
    st.caption(f"As at the status date, {wording.start_text(project, project.status_date)}.")
    _row(progress_table(project), key, _PROGRESS)


def _modes(key: str) -> None:
    activity, plan = state.project().activity_by_id[key], state.current_schedule()
    job = None
    if plan and len(activity.modes) > 1 and not activity.progress and not solving.is_running():
        arguments = work.is_small(plan), modes_task, work.many_solves(), plan, key
        job = work.job_when_wanted(_MODES_JOB, work.job_key(plan, key), "What would the others cost?", *arguments)
    is_pricing = job is not None and not job.done
    table = ModeTable(state.project())
    rows = table.rows()
    for mode in activity.modes:
        with st.container(border=True, gap="xsmall"):
            _mode_heading(activity, mode.name, plan, job)
            fields.render(table, (key, mode.name), rows[key, mode.name], [("duration", "cost")])
    st.button("Add or change modes", type="tertiary", icon=":material/edit:", on_click=go_to, args=("Modes",))
    if job and is_pricing:
        background.poll(lambda: None, until=lambda: job.done, every=background.poll_seconds(job))


def _mode_heading(activity: Activity, name: str, plan: Result | None, job: Job[list[Outcome]] | None) -> None:
    project, mode, pin = state.project(), activity.mode(name), Term(activity.id, "pinned_mode")
    in_use = plan is not None and by_activity(plan.schedule or ())[activity.id].mode == name
    with st.container(horizontal=True, wrap=False, vertical_alignment="center"):
        st.markdown(f"**{escape(name)}**" + " :green-badge[In use]" * in_use, width="stretch")
        if draft.current().changes.get(pin.key) == name:
            st.markdown(":blue-badge[Being tried]", width="content")
        elif plan and not in_use and not activity.progress:
            _try_button("Try", pin, name, f"panel.try.{name}")
    lines = [wording.uses_text(project, mode)]
    if (price := mode_cost(project, mode)) != mode.cost:
        lines.append(f"{wording.money(project, price)} with its materials")
    text = [f":gray[{escape(line)}]" for line in lines if line]
    if job and not in_use:
        outcome = next((one for one in work.so_far(job) or () if one.changes == {pin.key: name}), None)
        doing = "Waiting for other solves…" if job.queued else "Re-solving…"
        text.append(escape(_effect(outcome) if outcome else job.error or doing))
    if text:
        st.markdown("  \n".join(text))


def _effect(outcome: Outcome) -> str:
    project = state.project()
    certainty = f"{wording.certainty_text(project, outcome)}."
    if outcome.saving is None:
        return certainty
    scope = "With no other change" if draft.current().changes else "Over the whole job"
    effect = f"{scope} it {wording.finding_text(project, outcome.saving)}."
    effect = effect if outcome.saving.is_exact else f"{effect} {certainty}"
    return f"{effect} {ordered_note(project, outcome.changes, outcome.schedule)}".rstrip()
