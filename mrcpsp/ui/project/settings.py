"""What belongs to the project as a whole: its name, money, deadline and calendar."""

from collections.abc import Callable
from contextlib import suppress
from functools import partial
from typing import Any

import streamlit as st
from streamlit.delta_generator import DeltaGenerator

from mrcpsp import notation, wording
from mrcpsp.model import WEEKDAYS, Project, ProjectError, limits
from mrcpsp.model.rescaling import with_periods_per_day
from mrcpsp.notation.dates import next_monday
from mrcpsp.notation.days import format_days, format_short_days, parse_short_days
from mrcpsp.notation.errors import PartPeriodError
from mrcpsp.store import StoreError
from mrcpsp.ui.editing import calendars, contract, table
from mrcpsp.ui.editing.other_calendars import EXTRA_DAYS_HELP, SHORT_DAYS_HELP, CalendarTable
from mrcpsp.ui.editing.unsaved import Refusal
from mrcpsp.ui.fields import bound
from mrcpsp.ui.grid import editor
from mrcpsp.ui.session import state
from mrcpsp.ui.text import escape

Setter = Callable[[Project, Any], Project]
_TICKED = "settings.ticked"


def general(project: Project) -> None:
    unit = wording.period_word(project)
    _field(st.text_input, "Name", project.name, lambda old, text: old.replace(name=text.strip()))
    _field(st.text_area, "Description", project.description, lambda old, text: old.replace(description=text))
    _field(
        partial(st.text_input, placeholder="€, $ or CHF"),
        "Currency",
        project.currency,
        lambda old, text: old.replace(currency=text.strip()),
    )
    _field(
        partial(st.text_input, help=f"What the site costs for each working {unit} until the project is finished."),
        f"Overhead a {unit}",
        table.amount_cell(project.overhead),
        lambda old, text: old.replace(overhead=table.read_money(old, text.strip())),
    )
    _field(
        partial(st.text_input, placeholder="None", help=f"No plan may finish later. {table.time_hint(project)}"),
        "Deadline",
        table.finish_cell(project, project.deadline),
        lambda old, text: old.replace(deadline=table.read_time(old, text.strip())),
    )
    _field(
        partial(st.text_input, placeholder="None", help=contract.damages_hint(project)),
        "Damages on the finish",
        contract.damages_cell(project, project.damages),
        lambda old, text: old.replace(damages=contract.read_damages(old, text)),
    )


def calendar(project: Project) -> None:
    _field(st.toggle, "Plan in dates", project.calendar is not None, _with_dates)
    if project.calendar is None:
        st.caption("Time is counted in periods from 0. With dates, each period becomes a working day.")
        return
    with st.container(width=240):
        _field(
            partial(
                st.date_input,
                min_value=limits.FIRST_DATE,
                max_value=limits.LAST_DATE,
                format="YYYY-MM-DD",
                help="Dates that you typed, such as a rental's, stay where they are when this moves.",
            ),
            "Start",
            project.calendar.start,
            lambda old, day: calendars.with_calendar(old, start=day),
        )
    _field(
        partial(st.pills, options=WEEKDAYS, selection_mode="multi"),
        "Working days",
        list(project.calendar.workdays),
        _with_workdays,
    )
    days, public = st.columns(2)
    with days:
        editor.draw(calendars.HolidayTable(project), most_rows=7, note="")
    with public:
        _public_holidays(project)


def more_calendars(project: Project) -> None:
    """Folded away until the project uses some of it."""
    calendar = project.calendar
    if calendar is None:
        return
    is_used = bool(project.calendars or calendar.extra_days or calendar.periods_per_day > 1)
    with st.expander("Part days and other calendars", expanded=state.scratch().setdefault("more calendars", is_used)):
        step, hours, extra, short = st.columns([2, 2, 4, 3])
        field = partial(_field, refused_in=st.container(key="faults_of_part_days"))
        steps, time = calendars.step_choices(project), notation.WorkingTime.of(calendar)
        hint = "No date moves when you change this. Typing 4h as a duration changes it too. Longer steps solve faster."
        with step:
            picker = partial(st.selectbox, options=list(steps), format_func=steps.get, help=hint, filter_mode=None)
            field(picker, "Plan in", calendar.periods_per_day, with_periods_per_day)
        with hours:
            field(
                partial(st.text_input, help="What turns hours into days. Every duration keeps its number of days."),
                "Hours a day",
                table.amount_cell(calendar.hours_per_day),
                lambda old, text: calendars.with_calendar(old, hours_per_day=table.read_amount(text.strip(), 8)),
            )
        with extra:
            field(
                partial(st.text_input, placeholder="None", help=EXTRA_DAYS_HELP),
                "Extra working days",
                format_days(calendar.extra_days),
                lambda old, text: calendars.with_calendar(old, extra_days=table.read_days(text)),
            )
        with short:
            box = partial(st.text_input, placeholder="None", help=SHORT_DAYS_HELP)
            field(box, "Short days", format_short_days(calendar.short_days, time), _with_short_days)
        note = (
            "Other calendars, such as a six-day week. Name one in the Calendar column under Work, where a dearer mode "
            "can work Saturdays. Curing needs none: type its duration as 3ed, for three elapsed days."
        )
        editor.draw(CalendarTable(project), most_rows=6, note=note)


def _with_workdays(project: Project, days: list[str]) -> Project:
    """Ticks in a row count as one change, or `min 4 days` would turn into a week on the way through a four-day week."""
    first, last = state.scratch().get(_TICKED, (None, None))
    first = first if last == project else project
    edited = calendars.with_calendar(first, workdays=days)
    state.scratch()[_TICKED] = first, edited
    return edited


def _with_short_days(project: Project, text: str) -> Project:
    try:
        short_days = parse_short_days(text, notation.WorkingTime.of(project.calendar))
    except PartPeriodError as error:
        if not (finer := table.fine_enough_for(project, [error.days])):
            raise
        return _with_short_days(finer, text)
    return calendars.with_calendar(project, short_days=short_days)


def _with_dates(project: Project, wanted: bool) -> Project:
    if not wanted:
        return calendars.without_calendar(project)
    document = state.document()
    with suppress(StoreError):  # saving this edit meets the same trouble, and reports it
        if document.saved and (dated := document.store.last_with(document.saved.key, "calendar")):
            return calendars.with_dates_of(project, dated)
    return calendars.with_calendar(project, start=next_monday())


def _public_holidays(project: Project) -> None:
    countries = calendars.countries()
    country = st.selectbox(
        "Public holidays of",
        countries,
        None,
        countries.__getitem__,
        placeholder="Choose a country",
        filter_mode="contains",
    )
    if country is None:
        return
    region: str | None = ""
    if regions := calendars.regions(country):
        choices = regions | {"": "Only the nationwide days"}
        region = st.selectbox(
            "Region", choices, None, choices.__getitem__, placeholder="Where is the site?", filter_mode="contains"
        )
    years = calendars.holiday_years(project)
    hint = "Choose the region first: its days differ." if region is None else f"From {years[0]} to {years[-1]}."
    st.button(
        "Add holidays", on_click=_add_holidays, args=(country, region or None), help=hint, disabled=region is None
    )


def _add_holidays(country: str, region: str | None) -> None:
    before = state.project()
    after = calendars.with_public_holidays(before, country, region)
    state.edit(after, f"Add the holidays of {calendars.countries()[country]}")
    added = len(after.dated_calendar.holidays) - len(before.dated_calendar.holidays)
    st.toast(escape(f"{wording.counted(added, 'holiday')} added."))


def _field(
    widget: Callable[..., object], label: str, value: object, setter: Setter, refused_in: DeltaGenerator | None = None
) -> None:
    """A widget that shows the project's value, or else what was typed into it and refused, with the reason."""
    key = f"setting_{label}"
    refusal = editor.unsaved().refusal(key, value)
    bound(widget, label, refusal.typed if refusal else value, partial(_change, label, key, value, setter), key)
    with refused_in or st.container(key=f"faults_{label}"):
        if refusal:
            editor.show_faults(refusal.error)


def _change(label: str, key: str, value: object, setter: Setter, typed: object) -> None:
    refusals = editor.unsaved().refusals
    refusals.pop(key, None)
    try:
        state.edit(setter(state.project(), typed), f"Change {label}")
    except notation.NotationError as error:
        refusals[key] = Refusal(label, value, typed, ProjectError.at(label, str(error)))
    except ProjectError as error:
        refusals[key] = Refusal(label, value, typed, error)
