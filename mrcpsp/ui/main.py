"""The navigation and the sidebar."""

from collections.abc import Callable
from dataclasses import dataclass
from importlib import import_module
from pathlib import Path

import streamlit as st

from mrcpsp.ui import saving, solving, state

_STYLE = Path(__file__).with_name("style.css")
_SCRIPT = Path(__file__).with_name("grid.js").read_text(encoding="utf-8")


@dataclass(frozen=True)
class Screen:
    title: str
    module: str  # in mrcpsp/ui/screens/
    icon: str

    @property
    def url_path(self) -> str:
        return self.title.lower().replace(" ", "-")

    def render(self) -> None:
        # Imported on the first visit, so that the first page does not wait for every other page's libraries.
        render: Callable[[], None] = import_module(f"mrcpsp.ui.screens.{self.module}").render
        render()


SECTIONS = {
    "Plan": (
        Screen("Overview", "overview", "dashboard"),
        Screen("Schedule", "schedule", "view_timeline"),
        Screen("Network", "network", "account_tree"),
        Screen("Resources", "resources", "bar_chart"),
        Screen("Solver", "solver", "speed"),
    ),
    "What if": (
        Screen("Negotiate", "negotiate", "handshake"),
        Screen("Try a change", "try_change", "tune"),
        Screen("Sweep", "sweep", "show_chart"),
        Screen("Scenarios", "scenarios", "bookmarks"),
    ),
    "Project": (
        Screen("Activities", "activities", "checklist"),
        Screen("Modes", "modes", "alt_route"),
        Screen("Rentals", "rentals", "precision_manufacturing"),
        Screen("Materials", "materials", "inventory_2"),
        Screen("Settings", "settings", "settings"),
    ),
    "Files": (
        Screen("Projects", "projects", "folder_open"),
        Screen("Import", "import_file", "upload"),
        Screen("Export", "export", "download"),
    ),
}
SCREENS = tuple(screen for screens in SECTIONS.values() for screen in screens)


def main() -> None:
    st.set_page_config(page_title="mrcpsp", page_icon="🏗️", layout="wide")
    st.html(_STYLE)
    pages = {
        screen.title: st.Page(screen.render, title=screen.title, url_path=screen.url_path, default=screen is SCREENS[0])
        for screen in SCREENS
    }
    current = st.navigation(list(pages.values()), position="hidden")
    if (destination := state.take_destination()) and destination != current.title:
        st.switch_page(pages[destination], query_params=saving.address())
    saving.keep_in_step()
    with st.sidebar:
        saving.sidebar()
        with st.container():
            solving.sidebar()
        _menu(pages)
        st.html(f"<script>{_SCRIPT}</script>", unsafe_allow_javascript=True)
    # One container whether or not it holds anything: what stands below it keeps its place, and so its focus.
    with st.container(key="banners"):
        saving.banners()
    current.run()


def _menu(pages: dict[str, st.Page]) -> None:
    """Two links a row, so that the whole menu fits a laptop's screen below the plan's status."""
    with st.container(key="menu", gap=None):
        for section, screens in SECTIONS.items():
            st.caption(section)
            with st.container(horizontal=True, gap=None):
                for screen in screens:
                    st.page_link(
                        pages[screen.title], icon=f":material/{screen.icon}:", query_params=saving.address(), width=130
                    )
