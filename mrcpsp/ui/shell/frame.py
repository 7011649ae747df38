"""Draws the sidebar, and runs the file in pages/ that the address names."""

from contextvars import ContextVar
from pathlib import Path
from typing import NamedTuple

import streamlit as st
from streamlit.delta_generator import DeltaGenerator

from mrcpsp.ui.session import address, advising, background, navigation
from mrcpsp.ui.session.navigation import PAGES, Page, View
from mrcpsp.ui.shell import saving, status
from mrcpsp.ui.whatif import draft

_HERE = Path(__file__).parent
_PACKAGE = _HERE.parents[1]
# A wheel carries the folder inside the package; a checkout keeps it at the top.
FOLDER = _PACKAGE / "pages" if (_PACKAGE / "pages").is_dir() else _PACKAGE.parent / "pages"
_SCRIPTS = "".join(
    path.read_text(encoding="utf-8")
    for path in (*sorted((_HERE.parent / "grid").glob("*.js")), _HERE / "first_link.js", _HERE / "charts_ahead.js")
)
# Streamlit fetches its 5 MB of chart code only once a chart has arrived. Without such a file, nothing is sent ahead.
_CHART_CODE = [path.name for path in Path(st.__file__).parent.glob("static/static/js/PlotlyChart.*.js")]
_LEFT_A_POLL = "frame.left_a_poll"
_HOME = "home"  # Streamlit wants a name for the page at /, and does not serve it under that name


class _Route(NamedTuple):
    page: Page
    view: View
    target: st.Page


class _Run(NamedTuple):
    current: _Route
    routes: dict[str, _Route]  # by address


class OpenPage(NamedTuple):
    view: str  # the title of the one to draw
    heading: DeltaGenerator  # its right end is free for the page's own buttons


_run: ContextVar[_Run | None] = ContextVar("run", default=None)


def main() -> None:
    st.set_page_config(page_title="mrcpsp", page_icon="🏗️", layout="wide", initial_sidebar_state=240)
    st.html(_HERE / "style.css")
    routes = _routes()
    target = st.navigation([route.target for route in routes.values()], position="hidden")
    run = _Run(routes[target.url_path], routes)
    address.follow()
    was_polling = background.take_polling()
    if (destination := navigation.take_destination()) and destination != run.current.view:
        st.session_state[_LEFT_A_POLL] = was_polling
        st.switch_page(routes[destination.address].target, query_params=address.query())
    address.keep_in_step()
    draft.end_outside(run.current.view.title)
    with st.sidebar:
        saving.sidebar()
        with st.container():
            status.sidebar()
        advising.known()  # stops advice that an edit has outdated
        _menu(run)
        with st.container(key="what_changed"):
            status.changes()
        facts = f"window.mrcpspAddresses = {list(routes)}; window.mrcpspChartCode = {_CHART_CODE};"
        st.html(f"<script>{facts}{_SCRIPTS}</script>", unsafe_allow_javascript=True)
    # One container whether or not it holds anything: what stands below it keeps its place, and so its focus.
    with st.container(key="banners"):
        saving.banners()
    token = _run.set(run)
    try:
        target.run()
    finally:
        _run.reset(token)
    # A poll that was on its way names the page that was left, and would blank this one. A new run supersedes it.
    if st.session_state.pop(_LEFT_A_POLL, False):
        st.rerun()


def open_page() -> OpenPage:
    """Every file in pages/ calls this before it draws. It draws the title, and a link to each view."""
    run = _run.get()
    if run is None:  # on a cold server, Streamlit answers a link to a page with its file, and skips app.py
        main()
        st.stop()
    page, heading = run.current.page, st.container(horizontal=True, vertical_alignment="center", key="heading")
    heading.title(page.title, width="content")
    views = [view for view in page.views if view.is_listed or view == run.current.view]
    if len(views) > 1:
        with heading.container(horizontal=True, gap="xxsmall", key="views", width="content"):
            for view in views:
                route = run.current if view == run.current.view else run.routes[view.address]
                st.page_link(route.target, label=view.title, query_params=address.query())
    heading.space("stretch")
    return OpenPage(run.current.view.title, heading)


def _routes() -> dict[str, _Route]:
    routes = {}
    for page in PAGES:
        first = dict.fromkeys([page.file, *page.old_addresses], page.views[0])
        for path, view in (first | {view.address: view for view in page.views}).items():
            target = st.Page(FOLDER / f"{page.file}.py", title=view.title, url_path=path or _HOME, default=not path)
            routes[path] = _Route(page, view, target)
    return routes


def _menu(run: _Run) -> None:
    """Streamlit marks the link to the current address, so the current page links to that."""
    with st.container(key="menu", gap="xxsmall"):
        for page in PAGES:
            route = run.current if page == run.current.page else run.routes[page.views[0].address]
            icon = f":material/{page.icon}:"
            st.page_link(route.target, label=page.title, icon=icon, query_params=address.query(), width="stretch")
