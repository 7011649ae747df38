"""How long pages take in one tab of Chromium while nine others solve.

    python -m benchmarks.team [PROJECT_FILE | --large] [--tabs 9] [--seconds 10] [--view Overview] [--browsers]

Each tab has its own copy of the project, with a plan: the 100-activity sample, or with --large ten of those in one. The
nine press Solve at the same instant. The tenth then goes from page to page until the last solve has ended. It has seen
each page before, and is timed as in benchmarks.pages.

The nine stand for other computers: they load the server as browsers do, but draw nothing. With --browsers they are tabs
of a second Chromium, which takes this machine's cores from the server and from the tenth.
"""

import argparse
import statistics
import sys
import tempfile
import time
from collections.abc import Sequence
from functools import partial
from itertools import cycle

from playwright.sync_api import sync_playwright

from benchmarks.calendars import plain
from benchmarks.pages import TARGET_SECONDS, visit
from benchmarks.team_tabs import BrowserTab, RemoteTab
from mrcpsp import formats, samples
from mrcpsp.model import Result
from mrcpsp.solvers import solve
from mrcpsp.store import Store
from mrcpsp.ui.session.navigation import VIEWS
from tests.browser.server import Server, launch_chromium

ROUND = ("Gantt chart", "Activities", "Rentals", "Overview")
LEAD_SECONDS = 2  # in which every tab is told when to press
LONGEST_SECONDS = 600


def saved_copy(server: Server, plan: Result) -> str:
    store = Store(server.folder / "projects.sqlite")
    saved = store.create(plan.project)
    store.save_plan(saved, plan)
    return saved.key


def measure(tabs: Sequence[BrowserTab | RemoteTab], tenth: BrowserTab) -> list[float]:
    give_up = time.monotonic() + LONGEST_SECONDS
    for view in ROUND:
        visit(tenth.app, view)
    while any(tab.shows("Stop and keep what is found") for tab in [*tabs, tenth]) and time.monotonic() < give_up:
        time.sleep(0.5)
    print("alone:", *(f"{view} {visit(tenth.app, view):.2f}" for view in ROUND), sep="  ")
    began = time.time() + LEAD_SECONDS
    for tab in tabs:
        tab.press_solve_at(began)
    time.sleep(max(0, began - time.time()))
    times, was_busy = [], False
    for view in cycle(ROUND):
        at = time.time() - began
        times.append(visit(tenth.app, view))
        solving, waiting = (sum(tab.shows(text) for tab in tabs) for text in ("Searching…", "Waiting for other"))
        print(f"{at:5.1f}  {view:12}{times[-1]:6.2f}   {solving} solving, {waiting} waiting", flush=True)
        was_busy |= solving > 0
        if (not solving + waiting and len(times) >= len(ROUND)) or time.monotonic() > give_up:
            break
    if not was_busy:
        raise SystemExit("No tab was seen solving: take a project that is not proven at once.")
    return times


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    choice = parser.add_mutually_exclusive_group()
    choice.add_argument("file", nargs="?", default=samples.FOLDER / "viaduct.json")
    choice.add_argument("--large", action="store_true")
    parser.add_argument("--tabs", type=int, default=9)
    parser.add_argument("--seconds", type=int, default=10, help="each solve's time limit")
    parser.add_argument("--view", choices=VIEWS, default="Overview", help="what the tabs that solve show")
    parser.add_argument("--browsers", action="store_true")
    options = parser.parse_args()
    plan = solve(plain() if options.large else formats.load(options.file), time_limit=2)
    print(f"{len(plan.project.activities):,} activities, {options.tabs} solves of {options.seconds} s; in seconds")
    with tempfile.TemporaryDirectory() as folder, Server(folder) as server, sync_playwright() as playwright:
        tenth = BrowserTab(launch_chromium(playwright), server, saved_copy(server, plan), options.seconds, "Solver")
        new_tab = partial(BrowserTab, launch_chromium(playwright)) if options.browsers else RemoteTab
        tabs = [new_tab(server, saved_copy(server, plan), options.seconds, options.view) for _ in range(options.tabs)]
        first, *later = measure(tabs, tenth)
    print(f"first page {first:.2f}; later ones: median {statistics.median(later):.2f}, most {max(later):.2f}")
    return int(max(first, *later) > TARGET_SECONDS)


if __name__ == "__main__":
    sys.exit(main())
