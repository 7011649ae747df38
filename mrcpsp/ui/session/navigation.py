"""The pages, the views that each one has, and their addresses."""

from dataclasses import dataclass

import streamlit as st

_DESTINATION = "destination"


@dataclass(frozen=True)
class View:
    title: str
    address: str
    is_listed: bool = True  # or else a button on its page's first view leads to it


@dataclass(frozen=True)
class Page:
    title: str
    file: str  # in pages/. It is also an address, which opens the first view.
    icon: str
    views: tuple[View, ...]
    old_addresses: tuple[str, ...] = ()  # of views that its first has replaced


PAGES = (
    Page("Overview", "overview", "dashboard", (View("Overview", ""),), ("booking", "negotiate")),
    Page(
        "Schedule",
        "schedule",
        "view_timeline",
        (View("Gantt chart", "schedule"), View("Table", "table"), View("Network", "network")),
    ),
    Page(
        "Work",
        "work",
        "checklist",
        (
            View("Activities", "activities"),
            View("Modes", "modes"),
            View("Pins and deadlines", "pins"),
            View("Progress", "progress"),
        ),
    ),
    Page(
        "Resources",
        "resources",
        "precision_manufacturing",
        (View("Rentals", "rentals"), View("Materials", "materials")),
    ),
    Page(
        "What if",
        "what_if",
        "tune",
        (View("Try a change", "try-a-change"), View("Sweep", "sweep", is_listed=False), View("Scenarios", "scenarios")),
    ),
    Page("Risk", "risk", "casino", (View("Chances", "risk"), View("Spread", "spread"))),
    Page(
        "Files",
        "files",
        "folder_open",
        (View("Projects", "projects"), View("Import", "import"), View("Export", "export")),
    ),
    Page("Settings", "settings", "settings", (View("Project", "settings"), View("Solver", "solver", is_listed=False))),
)
VIEWS = {view.title: view for page in PAGES for view in page.views}


def go_to(view: str) -> None:
    """Switch to the view with that title in the next run. Outside a widget's callback, follow it with `st.rerun`."""
    st.session_state[_DESTINATION] = VIEWS[view]


def take_destination() -> View | None:
    destination: View | None = st.session_state.pop(_DESTINATION, None)
    return destination
