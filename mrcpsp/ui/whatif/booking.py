"""The best booking: what to hire, when and how many, and what that saves."""

from collections.abc import Hashable

import streamlit as st

from mrcpsp import wording
from mrcpsp.analysis.advice.booking import Booking, bookable_rentals, coming_again, is_time_free
from mrcpsp.analysis.advice.hires import hire_uses
from mrcpsp.analysis.whatif.comparison import Comparison
from mrcpsp.analysis.whatif.scenarios import keep_scenario, unused_name
from mrcpsp.charts.booking import booking_chart
from mrcpsp.formats.tables.writing.hire_list import hire_list_csv, hired
from mrcpsp.jobs import Job
from mrcpsp.jobs.whatif_tasks import booking_task
from mrcpsp.model import Progress, Project, ProjectError
from mrcpsp.model.booking import obstacle
from mrcpsp.model.changes import with_changes
from mrcpsp.model.terms import Term
from mrcpsp.ui import plots
from mrcpsp.ui.fields import bound, kept
from mrcpsp.ui.session import background, solving, state
from mrcpsp.ui.session.navigation import go_to
from mrcpsp.ui.text import escape, file_name
from mrcpsp.ui.whatif import booking_text, buffers, comparison, work
from mrcpsp.ui.whatif.tables import show_table
from mrcpsp.wording.bookings import left_out_text

VIEW = "Best booking"
MAX_RENTALS_DRAWN = 20
_MAY_END_LATER = "booking.may_end_later"
_JOB, _SIGNED, _ASKED, _DROPPED = "whatif.booking", "booking.signed", "booking.asked", "booking.dropped"


def render(project: Project) -> None:
    with st.container(horizontal=True, vertical_alignment="center"):
        _signed_picker(project)
        buffers.switch()
        if is_time_free(project):
            about = "With no overhead and no deadline, time costs nothing, so the job would stretch for any saving."
            kept(st.toggle, "May end later", _MAY_END_LATER, False, help=about)
        _hire_list(project)
    if not _to_book(project):
        why = left_out_text(project, _obstacles(project)) or "Each rental is signed, or without work."
        st.info(f"Nothing is left to book. {escape(why)}", icon=":material/info:")
    elif job := _job(project):
        background.follow(job, _draw, every=0.5)
    elif not _is_waiting(project):
        st.button("Find the best booking", type="primary", icon=":material/play_arrow:", on_click=_ask)


def is_on_offer(project: Project) -> bool:
    return bool(_to_book(project)) and state.scratch().get(_DROPPED) != _key(project)


def headline(project: Project) -> None:
    """One line, for Overview. A booking that nobody asked for does not join a queue, to hold up those who did ask."""
    key = _key(project)
    is_unasked = background.find(_JOB, key) is None and state.scratch().get(_ASKED) != key
    job = _job(project)
    if job and job.queued and is_unasked:
        background.drop(_JOB)
        job = None
    if job:
        background.follow(job, lambda job: _line(booking_text.summary(job), "See the best booking"), every=1)
    else:
        _line("Other dates and units for the rentals may be cheaper.", "Find the best booking")


def open_it() -> None:
    """Go to the booking, and have it worked out whatever the project's size."""
    _ask()
    go_to(VIEW)


def _line(sentence: str, label: str) -> None:
    with st.container(horizontal=True, vertical_alignment="center"):
        st.markdown(sentence, width="stretch")
        if st.button(label, type="primary", icon=":material/arrow_forward:", icon_position="right"):
            open_it()
            st.rerun()


def _unsigned(project: Project) -> tuple[str, ...]:
    """One that has neither dates nor work yet is still being entered."""
    rentals = (row for row in bookable_rentals(project) if not row.signed)
    return tuple(row.id for row in rentals if row.is_hired or row.id in project.used_resources)


def _obstacles(project: Project) -> dict[str, str]:
    again = coming_again(project)
    found = {key: obstacle(project, project.renewable_by_id[key], key in again) for key in _unsigned(project)}
    return {key: why for key, why in found.items() if why}


def _to_book(project: Project) -> tuple[str, ...]:
    left_out = _obstacles(project)
    return tuple(key for key in _unsigned(project) if key not in left_out)


def _may_end_later() -> bool:
    return bool(state.scratch().get(_MAY_END_LATER))


def _key(project: Project) -> Hashable:
    """A booking carries its own copy of the project, so a new label needs a new one too."""
    labels = project.currency, project.renewables, tuple(activity.name for activity in project.activities)
    return state.token(), project.fingerprint, solving.settings(), _unsigned(project), _may_end_later(), labels


def _ask() -> None:
    state.scratch()[_ASKED] = _key(state.project())
    state.scratch().pop(_DROPPED, None)


def _is_small(project: Project) -> bool:
    return len(project.activities) <= solving.MAX_ACTIVITIES_SOLVED_UNASKED


def _is_waiting(project: Project) -> bool:
    """For today's plan, which the booking has to beat."""
    return solving.is_running() and (_is_small(project) or state.scratch().get(_ASKED) == _key(project))


def _job(project: Project) -> Job[Booking] | None:
    key = _key(project)
    is_wanted = _is_small(project) or state.scratch().get(_ASKED) == key
    if not is_wanted or state.scratch().get(_DROPPED) == key or _is_waiting(project):
        return None
    arguments = work.one_solve(), project, state.plan(), _unsigned(project), _may_end_later()
    return background.ensure(_JOB, key, booking_task, *arguments, seconds=solving.settings().time_limit)


def _signed_picker(project: Project) -> None:
    labels = wording.distinct_labels(bookable_rentals(project))
    bound(
        st.multiselect,
        "Leave as it is",
        [key for key in labels if project.renewable_by_id[key].signed],
        _sign,
        _SIGNED,
        options=list(labels),
        format_func=labels.__getitem__,
        placeholder="Leave out a rental whose contract is signed…",
        label_visibility="collapsed",
        filter_mode="contains",
        width=520,
    )


def _sign(signed: list[str]) -> None:
    project = state.project()
    rentals = [row.replace(signed=row.id in signed) if row.is_bookable else row for row in project.renewables]
    state.edit(project.replace(renewables=rentals), "Change which contracts are signed")


def _draw(job: Job[Booking]) -> None:
    booking = job.result
    if booking is None and isinstance(job.latest, Progress) and job.latest.total_cost is not None:
        proof = wording.proof_text("feasible", job.latest.total_cost, job.latest.lower_bound)
        st.info(escape(f"Best so far: {wording.money(state.project(), job.latest.total_cost)}. {proof}."))
    work.progress(_JOB, job, "Choosing dates, units and the schedule together…")
    if booking is None:
        return
    name = VIEW
    if with_slack := job.done and buffers.with_slack(booking, booking_text.finish_sentence(booking)):
        booking, name = with_slack, f"{VIEW} with slack"
    else:
        booking_text.verdict(booking)
    if booking.total_cost is None:
        return
    if lifted := {key: None for key in booking.changes if Term.of(key).owner_id not in booking.resources}:
        what = wording.changes_text(booking.before.project, lifted)
        st.warning(escape(f"It also removes what the progress has put out of reach: {what}."))
    _actions(booking, name)
    plots.show(booking_chart(booking.before, booking.after, booking.resources[:MAX_RENTALS_DRAWN]), "booking.windows")
    more = f" The chart shows the first {MAX_RENTALS_DRAWN}." * (len(booking.resources) > MAX_RENTALS_DRAWN)
    st.caption(f"Solid where a rental works, pale where it is paid for and idle, hatched past due.{more}")
    old, new = hire_uses(booking.before), hire_uses(booking.after)
    show_table([row for key in booking.resources for row in booking_text.rental_rows(booking, old.get(key), new[key])])
    if left_out := left_out_text(state.project(), _obstacles(state.project())):
        st.caption(escape(left_out))
    if booking.changes:
        comparison.details(Comparison(booking.changes, booking.before, booking.after, None), with_returns=False)


def _actions(booking: Booking, name: str) -> None:
    project = state.project()
    scenario = next((row for row in project.scenarios if row.basis == booking.after.project.fingerprint), None)
    with st.container(horizontal=True, vertical_alignment="center"):
        if booking.changes:
            st.button("Apply to the project", type="primary", on_click=_apply, args=(booking,))
            if scenario:
                st.markdown(f":green-badge[:material/check: Kept as {escape(scenario.name)}]", width="content")
            else:
                st.button("Keep as scenario", on_click=_keep, args=(booking, name))
            st.button("Drop it", on_click=lambda: state.scratch().update({_DROPPED: _key(project)}))
            _hire_list(booking.after.project, is_proposal=True)


def _hire_list(project: Project, *, is_proposal: bool = False) -> None:
    if hired(project):
        label = "Proposed hire list" if is_proposal else "Hire list"
        data, name = hire_list_csv(project, is_proposal), file_name(f"{project.name} {label.lower()}", "csv")
        which = "under this booking, which is not applied" if is_proposal else "as the project has them"
        about = f"Each rental's units, dates and price {which}."
        st.download_button(label, data, name, icon=":material/download:", help=about, on_click="ignore")


def _keep(booking: Booking, name: str) -> None:
    project = state.project()
    try:
        state.edit(
            keep_scenario(project, unused_name(project, name), booking.changes, booking.after), "Keep a scenario"
        )
    except ProjectError as error:
        st.toast(escape(error))


def _apply(booking: Booking) -> None:
    state.edit(with_changes(state.project(), booking.changes), "Apply the best booking")
    state.set_plan(booking.after, is_advice=True)
    st.toast("Applied to the project. Undo takes it back.", icon=":material/check:")
