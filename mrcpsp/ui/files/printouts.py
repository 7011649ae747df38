"""The two things to print: the report, and the look-ahead for the site."""

from datetime import date
from functools import partial

import streamlit as st

from mrcpsp.analysis.advice.actions import Advice
from mrcpsp.analysis.progress.earlier_plan import EarlierPlan
from mrcpsp.charts.rows import Arrangement, Filter
from mrcpsp.model import Project, Result, limits
from mrcpsp.report import html_look_ahead, html_report, look_ahead
from mrcpsp.report.sections import SECTIONS, USUAL_SECTIONS
from mrcpsp.report.window import Window
from mrcpsp.ui.session import advising, state
from mrcpsp.ui.text import file_name
from mrcpsp.wording.orders import NOT_IN_FORCE

_OUT_OF_DATE = "Out of date: this plan is from before the last edit"


def cards(plan: Result, name: str, last_week: EarlierPlan | None) -> None:
    report, site = st.columns(2, border=True)
    with report:
        _report(plan, name)
    with site:
        _look_ahead(plan, caveat(plan, name), last_week)


def print_button(plan: Result, name: str, section: str, wanted: Filter, arrangement: Arrangement) -> None:
    """One section of the report, for a page that the browser could not print whole."""
    window = Window(*wanted.dates) if wanted.dates else None
    name = name or caveat(plan, name)
    st.download_button(
        "Print",
        partial(html_report, plan, name, sections=[section], window=window, wanted=wanted, arrangement=arrangement),
        file_name(f"{plan.project.name} - {section}", "html"),
        help="The activities that are shown, as a file to print on A4 or A3. Files → Export has more choices.",
        icon=":material/print:",
        on_click="ignore",
        disabled=bool(window and window.is_empty(plan.project)),
    )


def caveat(plan: Result, name: str) -> str:
    """For a plan whose terms are not the project's. Paper outlives the notice that the page has."""
    return "" if plan.project.fingerprint == state.project().fingerprint else NOT_IN_FORCE if name else _OUT_OF_DATE


def _report(plan: Result, name: str) -> None:
    project = plan.project
    st.markdown("**Report** :gray[for the office, with costs. Prints on A4 or A3.]")
    names = list(SECTIONS)
    sections = st.pills(
        "Sections", names, selection_mode="multi", default=USUAL_SECTIONS, label_visibility="collapsed", wrap=True
    )
    note, advice = caveat(plan, name), _advice_on(plan)
    with st.container(horizontal=True, vertical_alignment="bottom"):
        first, last = _time_input(project, "From", None), _time_input(project, "To", None)
        window = Window.of(plan, first, last)
        trouble = "“To” must not come before “From”." if window and window.is_empty(project) else ""
        trouble = trouble if sections else "Pick at least one section."
        st.download_button(
            "Printable report",
            # A search that moves work belongs in a worker, and this runs in the server.
            partial(
                html_report, plan, name, sections=sections, window=window, caveat=note, advice=advice, moves="none"
            ),
            file_name(" - ".join(filter(None, (project.name, name, "report"))), "html"),
            icon=":material/print:",
            on_click="ignore",
            disabled=bool(trouble),
        )
    if trouble:
        st.warning(trouble)
    elif "Commercial" in sections and not (advice or note or name or project.has_finished()):
        st.caption("Its actions keep your dates. Open Overview first to print the advice that you see there.")


def _advice_on(plan: Result) -> Advice | None:
    """That which Overview shows, if it is about this plan."""
    briefing, shown = advising.so_far(advising.known()), state.current_schedule()
    is_shown = shown and (shown.project.fingerprint, shown.schedule) == (plan.project.fingerprint, plan.schedule)
    return briefing.advice if briefing and is_shown else None


def _look_ahead(plan: Result, note: str, last_week: EarlierPlan | None) -> None:
    project = plan.project
    st.markdown("**Look-ahead** :gray[for the site, without prices. Prints on A4 or A3.]")
    with st.container(horizontal=True, vertical_alignment="bottom"):
        first = _time_input(project, "Starting", look_ahead.usual_start(project))
        weeks = st.number_input("Weeks", 1, look_ahead.MAX_WEEKS, look_ahead.USUAL_WEEKS, width=130)
    with st.container(horizontal=True, vertical_alignment="center"):
        by = st.radio(
            "Arranged",
            look_ahead.ARRANGEMENTS,
            format_func="By {}".format,
            horizontal=True,
            label_visibility="collapsed",
        )
        st.download_button(
            "Look-ahead",
            partial(html_look_ahead, plan, first, weeks, by, note, earlier=last_week),
            file_name(f"{project.name} - look-ahead", "html"),
            icon=":material/print:",
            on_click="ignore",
        )


def _time_input(project: Project, label: str, value: date | int | None) -> date | int | None:
    key = f"printout {label} {state.token()} {value}"
    if project.calendar is None:
        period = None if value is None else project.start_period(value)
        return st.number_input(f"{label} period", 0, limits.MAX_HORIZON, period, key=key, width=130)
    day = None if value is None else project.first_day(value)
    return st.date_input(label, day, limits.FIRST_DATE, limits.LAST_DATE, key=key, format="YYYY-MM-DD", width=130)
