"""How long pages take in one tab of Chromium while nine others solve.

    python -m benchmarks.team [PROJECT_FILE | --large] [--tabs 9] [--seconds 10] [--view Overview] [--one-computer]

Each tab has its own copy of the project, with a plan: the 100-activity sample, or with --large ten of those in one. The
nine show Overview, or the view that --view names, and press Solve at the same instant. The tenth then goes from
page to page until the last solve has ended. It has seen each page before, and is timed as in benchmarks.pages.

Colleagues' browsers run on their own computers, so the nine draw their pages at the lowest priority. With
--one-computer, and on Windows, they compete with the tenth and the server for the cores.
"""

import argparse
import os
import statistics
import sys
import tempfile
import time
from contextlib import suppress
from itertools import cycle
from pathlib import Path

from playwright.sync_api import Browser, sync_playwright

from benchmarks.calendars import plain
from benchmarks.pages import TARGET_SECONDS, visit
from mrcpsp import formats, samples
from mrcpsp.model import Result
from mrcpsp.solvers import solve
from mrcpsp.ui.session.navigation import VIEWS
from mrcpsp.ui.session.solving import Choices
from tests.browser.dashboard import LAPTOP, Dashboard
from tests.browser.server import Server, launch_chromium

ROUND = ("Gantt chart", "Activities", "Rentals", "Overview")
LOWEST_PRIORITY = 19
LEAD_SECONDS = 2  # in which every tab is told when to press
_SOLVE, _STOP = ".st-key-solving-solve button", ".st-key-solving-stop button"
_PRESS_AT = "([button, at]) => { setTimeout(() => document.querySelector(button).click(), 1000 * at - Date.now()) }"


def open_tab(browser: Browser, server: Server, plan: Result, seconds: int, view: str) -> Dashboard:
    tab = Dashboard(browser.new_context(viewport=LAPTOP), server)
    saved = tab.store.create(plan.project)
    tab.store.save_plan(saved, plan)
    with tab.rerun():
        tab.page.goto(f"{server.url}/{VIEWS['Solver'].address}?project={saved.key}")
    if seconds != Choices().time_limit:
        tab.fill("Time limit (seconds)", seconds)
    tab.go(view)
    return tab


def give_way(browser: Browser) -> None:
    if sys.platform == "win32":
        return
    for process in browser.new_browser_cdp_session().send("SystemInfo.getProcessInfo")["processInfo"]:
        with suppress(OSError):
            os.setpriority(os.PRIO_PROCESS, process["id"], LOWEST_PRIORITY)
            if os.getsid(process["id"]) != os.getsid(0):  # Linux may share the cores between sessions first
                Path(f"/proc/{process['id']}/autogroup").write_text(str(LOWEST_PRIORITY))


def solve_together(tabs: list[Dashboard]) -> None:
    at = time.time() + LEAD_SECONDS
    for tab in tabs:
        tab.page.evaluate(_PRESS_AT, [_SOLVE, at])
    time.sleep(max(0, at - time.time()))


def measure(tabs: list[Dashboard], reader: Dashboard) -> list[float]:
    for view in ROUND:
        visit(reader, view)
    print("alone:", *(f"{view} {visit(reader, view):.2f}" for view in ROUND), sep="  ")
    for tab in (*tabs, reader):
        tab.main.get_by_text("Working out the best booking").wait_for(state="detached")
    solve_together(tabs)
    began, times = time.perf_counter(), []
    for view in cycle(ROUND):
        at = time.perf_counter() - began
        times.append(visit(reader, view))
        busy = sum(tab.page.locator(_STOP).count() for tab in tabs)
        waiting = sum(tab.sidebar.get_by_text("Waiting for other solves").count() for tab in tabs)
        print(f"{at:5.1f}  {view:12}{times[-1]:6.2f}   {busy - waiting} solving, {waiting} waiting", flush=True)
        if not busy and len(times) >= len(ROUND):
            break
    return times


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    choice = parser.add_mutually_exclusive_group()
    choice.add_argument("file", nargs="?")
    choice.add_argument("--large", action="store_true")
    parser.add_argument("--tabs", type=int, default=9)
    parser.add_argument("--seconds", type=int, default=10, help="each solve's time limit")
    parser.add_argument("--view", choices=VIEWS, default="Overview", help="what the tabs that solve show")
    parser.add_argument("--one-computer", action="store_true")
    options = parser.parse_args()
    project = (
        formats.load(options.file) if options.file else plain() if options.large else samples.open_sample("viaduct")
    )
    plan = solve(project, time_limit=2)
    print(f"{len(project.activities):,} activities, {options.tabs} solves of {options.seconds} s; times in seconds")
    with tempfile.TemporaryDirectory() as folder, Server(folder) as server, sync_playwright() as playwright:
        theirs = launch_chromium(playwright)
        tabs = [open_tab(theirs, server, plan, options.seconds, options.view) for _ in range(options.tabs)]
        reader = open_tab(launch_chromium(playwright), server, plan, options.seconds, "Solver")
        if not options.one_computer:
            give_way(theirs)
        first, *later = measure(tabs, reader)
    print(f"first page {first:.2f}; later ones: median {statistics.median(later):.2f}, most {max(later):.2f}")
    return int(max(first, *later) > TARGET_SECONDS)


if __name__ == "__main__":
    sys.exit(main())
