"""The weekly update: move the status date on, take the work before it as planned, and correct the exceptions."""

from collections.abc import Mapping
from datetime import date
from functools import partial

import streamlit as st

from mrcpsp import wording
from mrcpsp.analysis.playout.activity_list import ActivityList, ListEntry, activity_list_of, baseline_list
from mrcpsp.analysis.progress import weekly_update
from mrcpsp.analysis.progress.earlier_plan import EarlierPlan, earlier_plan
from mrcpsp.analysis.progress.knock_on import knock_on
from mrcpsp.analysis.progress.plan_times import carried, carried_start
from mrcpsp.formats.tables.progress.actuals import ReportedWeek
from mrcpsp.model import Activity, ActivityProgress, Project, ProjectError, Result, limits
from mrcpsp.model.pattern import day_number
from mrcpsp.model.times import Moment, day_of
from mrcpsp.store import KeptCopy, StatusUpdate
from mrcpsp.ui import tables
from mrcpsp.ui.editing import table
from mrcpsp.ui.editing.progress import ProgressTable
from mrcpsp.ui.fields import kept
from mrcpsp.ui.grid import editor
from mrcpsp.ui.session import state
from mrcpsp.ui.text import escape

_REFUSAL = "progress.refusal"
_PICKING = "progress.picking"
ORDERED = "Taken as ordered and pinned, as the last day to give notice has passed"
PERIODS_A_WEEK = 5  # without a calendar
Progress = Mapping[str, ActivityProgress | None]  # by activity


def _last(project: Project) -> StatusUpdate | None:
    """The one that led to today's status date, to which an Undo may have gone back."""
    updates = state.document().updates_in(project)
    return next((update for update in updates if update.until == project.status_period), None)


def last_weeks_plan(project: Project) -> EarlierPlan | None:
    """From before the last update or, where updates are more frequent, the first within a week."""
    update = _last(project)
    for older in state.document().updates_in(project):
        if update and older.until == update.since > _a_week_back(project):
            update = older
    return EarlierPlan(**update.earlier) if update and update.earlier else None


def _earlier_list(project: Project) -> ActivityList:
    """The modes and order that were being followed."""
    if (update := _last(project)) and update.listed:
        return {key: ListEntry(*turn, update.finishes.get(key)) for key, turn in update.listed.items()}
    if project.baseline:
        return baseline_list(project)
    return _course_in(project, state.document().previous_plan)


def _course_in(project: Project, plan: Result | None) -> ActivityList:
    return activity_list_of(carried(plan.schedule or (), plan.project, project)) if plan else {}


def _turns_in(project: Project, plan: Result | None) -> dict[str, tuple[str, int]]:
    return {key: (entry.mode, entry.start) for key, entry in _course_in(project, plan).items()}


def _finishes_in(project: Project, plan: Result | None) -> dict[str, int]:
    """Of the work that the plan has under way."""
    if plan is None:
        return {}
    begun = {row.id for row in plan.project.activities if row.progress and row.progress.finish is None}
    slots = carried(plan.schedule or (), plan.project, project)
    return {slot.activity: slot.finish for slot in slots if slot.activity in begun}


def _week(since: int, listed: Mapping[str, tuple[str, int]], finishes: Mapping[str, int]) -> ReportedWeek:
    return ReportedWeek(since, {key: start for key, (_, start) in listed.items()}, finishes)


def _past_week(project: Project) -> ReportedWeek:
    last = _last(project)
    return _week(last.since, last.listed, last.finishes) if last else ReportedWeek(max(0, _a_week_back(project)))


def weeks(project: Project) -> list[ReportedWeek]:
    """The time up to the status date and the time after it, each with the plan that was made for it."""
    plan = state.plan()
    return [_past_week(project), _week(project.status_period, _turns_in(project, plan), _finishes_in(project, plan))]


def progress_table(project: Project) -> ProgressTable:
    return ProgressTable(project, state.planned_modes(), _past_week(project))


def record(updated: Project, what: str, copy: KeptCopy | None = None) -> None:
    """An edit that may move the status date."""
    project, plan = state.project(), state.plan()
    since, kept = carried_start(project.status_period, project, updated), updated
    is_first = all(update.until > project.status_period for update in state.document().updates_in(project))
    if is_first and updated.status_date is not None and updated.status_period >= since:
        kept = weekly_update.with_first_baseline(state.current_schedule(), updated)
    if kept.status_period > since:
        earlier = earlier_plan(plan).to_dict() if plan else None
        update = StatusUpdate(since, kept.status_period, _turns_in(kept, plan), _finishes_in(kept, plan), earlier)
        state.document().note_update(update, kept)
    if kept is not updated:
        st.toast("The plan from before this update is kept as the baseline.", icon=":material/flag:")
    if names := ordered_names(plan, kept):
        st.toast(escape(f"{ORDERED}: {wording.listed(names)}."), icon=":material/push_pin:", duration="long")
    state.edit(weekly_update.with_modes_ordered(plan, kept), what, copy)


def ordered_names(plan: Result | None, updated: Project) -> list[str]:
    modes = weekly_update.ordered_modes(plan, updated)
    return [f"{mode} for {updated.activity_by_id[key].label}" for key, mode in modes.items()]


def _a_week_back(project: Project) -> int:
    if not project.calendar:
        return project.status_period - PERIODS_A_WEEK
    return project.status_period - sum(project.axis.pattern.week)


def _a_week_on(project: Project) -> int | date:
    if not project.calendar:
        return project.status_period + PERIODS_A_WEEK
    return min(limits.LAST_DATE, date.fromordinal(project.first_day(project.status_date or 0).toordinal() + 7))


def status_date_input(project: Project) -> int | date | None:
    """The date that the planner is moving to, if they have picked another. Nothing is edited until they confirm it."""
    key = f"progress.date.{project.status_date}.{bool(project.calendar)}"
    if state.scratch().get(_PICKING) != key:  # or Undo would bring back the date that was picked then
        state.scratch().pop(key, None)
        state.scratch()[_PICKING] = key
    now = None if project.status_date is None else project.start_time(project.status_date)
    now = day_of(now) if isinstance(now, date) else now  # the input holds no part of a day
    about = "The first day that is still to be planned. What lies before it is fact."
    field = partial(kept, key=key, at_first=now, clearable=True, help=about, width=170)
    picked: int | date | None
    if project.calendar:
        first, last = limits.FIRST_DATE, limits.LAST_DATE
        picked = field(st.date_input, "Status date", min_value=first, max_value=last, format="YYYY-MM-DD")
    else:
        picked = field(st.number_input, "Status date (period)", min_value=0, max_value=limits.MAX_HORIZON)
    following = _a_week_on(project.unchecked(status_date=picked))
    label = "A week on" if project.calendar else f"{PERIODS_A_WEEK} periods on"
    st.button(label, icon=":material/fast_forward:", on_click=state.scratch().update, args=({key: following},))
    if picked != now:
        st.button("Cancel", type="tertiary", on_click=state.scratch().update, args=({key: now},))
    if picked is None and now is not None:
        started = dict.fromkeys(row.id for row in project.activities if row.progress)
        removal = f"Remove the status date{' and all progress' if started else ''}"
        st.button(removal, on_click=_record_progress, args=(started, None, removal))
    return at_its_usual_time(project, picked) if picked is not None and picked != now else None


def at_its_usual_time(project: Project, picked: int | date) -> int | date:
    """Whole weeks on, the status date keeps its part of a day, if the day works that long."""
    now = project.start_time(project.status_date or 0)
    if not (isinstance(now, Moment) and isinstance(picked, date)) or picked.weekday() != now.weekday():
        return picked
    is_worked = project.axis.pattern.length_of(day_number(picked)) > now.periods
    return Moment.on(picked, now.periods) if is_worked else picked


def refusal() -> None:
    with st.container(key="faults_of_progress"):
        if error := state.scratch().pop(_REFUSAL, None):
            editor.show_faults(error)


def proposal(project: Project, plan: Result | None, status_date: int | date) -> None:
    """What should have happened by the new status date, with the buttons that move to it."""
    if project.start_period(status_date) < project.status_period:
        _going_back(project, status_date)
        return
    is_later = project.start_period(status_date) > project.status_period
    expected = weekly_update.expected_progress(plan, status_date) if plan and is_later else {}
    when = wording.start_text(project, status_date)
    with st.container(horizontal=True, vertical_alignment="center", border=True):
        if expected:
            st.markdown(f"Before {when}, {_expectation(expected)}.")
            st.button("Take them as planned", type="primary", on_click=_take_as_planned, args=(status_date,))
        else:
            idle = "No work was planned until then. " if plan and is_later else ""
            st.markdown(f"{idle}The status date becomes {when}.")
        st.button(
            "Only move the date" if expected else "Move the date",
            help="Record nothing now: all the work that is left is planned from that date on.",
            on_click=_record_progress,
            args=({}, status_date, "Move the status date"),
        )
    started = [row.unchecked(progress=expected.get(row.id, row.progress)) for row in project.activities]
    if names := ordered_names(plan, project.unchecked(status_date=status_date, activities=tuple(started))):
        way_out = "If one is not ordered, empty its pin afterwards under Pins and deadlines."
        st.info(
            f"This pins what had to be ordered by then: **{escape(wording.listed(names))}**. {way_out}",
            icon=":material/push_pin:",
        )
    if expected:
        _show_progress(project, expected)
        st.caption("You correct the exceptions in the next step.")


def _expectation(expected: Mapping[str, ActivityProgress]) -> str:
    finished = sum(progress.finish is not None for progress in expected.values())
    busy = len(expected) - finished
    count = f"**{wording.counted(finished or busy, 'activity', 'activities')}**"
    if not finished:
        return f"{count} should be under way"
    return f"{count} should have finished" + (f", and **{busy:,}** should be under way" if busy else "")


def _going_back(project: Project, status_date: int | date) -> None:
    earlier = weekly_update.earlier_progress(project, status_date)
    lost = f" That takes back progress on **{wording.counted(len(earlier), 'activity', 'activities')}**."
    with st.container(horizontal=True, vertical_alignment="center", border=True):
        st.markdown(
            f"The status date goes back to {wording.start_text(project, status_date)}.{lost if earlier else ''}"
        )
        what = "Move the status date back"
        st.button("Move the date back", on_click=_record_progress, args=(earlier, status_date, what))
    if earlier:
        _show_progress(project, earlier)


def _show_progress(project: Project, recorded: Progress) -> None:
    rows = [
        {
            "ID": key,
            "Name": project.activity_by_id[key].name,
            "Started": table.start_cell(project, progress.start) if progress else "Not started",
            "Finished": table.finished_cell(project, progress) if progress else "",
            "Left": _left_cell(project, key, progress),
        }
        for key, progress in recorded.items()
    ]
    with tables.fitted("expected", len(rows)):
        st.dataframe(rows, hide_index=True, height="stretch", row_height=tables.ROW_HEIGHT)


def _left_cell(project: Project, key: str, progress: ActivityProgress | None) -> str:
    if progress is None or not progress.remaining:
        return ""
    mode = project.activity_by_id[key].unchecked(progress=progress).mode_in_use
    return (wording.short_span if project.calendar else wording.span)(project, progress.remaining, mode.calendar)


def _take_as_planned(status_date: int | date) -> None:
    """A search may have found a better plan since the button was drawn."""
    if (plan := state.plan()) and state.plan_is_current():
        _record_progress(weekly_update.expected_progress(plan, status_date), status_date, "Take the work as planned")


def _record_progress(progress: Progress, status_date: int | date | None, what: str) -> None:
    try:
        record(weekly_update.with_progress(state.project(), progress, status_date), what)
    except ProjectError as error:
        state.scratch()[_REFUSAL] = error


def _since(project: Project) -> int:
    """The status date before this one, or a week ago if that move is not on record."""
    update = _last(project)
    return update.since if update else _a_week_back(project)


def in_this_update(project: Project) -> frozenset[str]:
    """The activities that are at work, have lately finished, or should have started."""
    since, now = _since(project), project.status_period
    listed = _earlier_list(project)

    def belongs(activity: Activity) -> bool:
        if activity.progress is None:
            return activity.id in listed and listed[activity.id].start < now
        return activity.progress.finish is None or project.finish_period(activity.progress.finish) > since

    return frozenset(activity.id for activity in project.activities if belongs(activity))


def held_up(project: Project) -> None:
    """Offers to pass an overrun on to the work that was taken as started behind it."""
    since = _since(project)
    new = {row.id for row in project.activities if row.progress and project.start_period(row.progress.start) >= since}
    later = knock_on(project, new, _earlier_list(project))
    with st.container(key="hints"):
        if later:
            names = escape(wording.listed([project.activity_by_id[key].label for key in later]))
            with st.container(horizontal=True, vertical_alignment="center", wrap=False):
                st.warning(f"Recorded as started while still waiting for other work or for a resource: **{names}**.")
                st.button(
                    "Pass the delay on",
                    help="That work then starts as soon as it could have, or has not started yet.",
                    on_click=_record_progress,
                    args=(later, project.status_date, "Pass a delay on"),
                )
