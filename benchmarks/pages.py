"""How long each page takes to draw in Chromium, and each edit to show, at 1,000 activities.

    python -m benchmarks.pages [PROJECT_FILE | --twin three-calendars | --twin hours | --drags]

The project is ten copies of the 100-activity sample, or a twin of that from benchmarks.calendars, unless a file is
given. It is solved first, and no solve runs while the clock does. A page's time runs from the click until its tables
and charts are drawn; the first visit also loads that page's code. An edit's time runs from Enter until it is saved and
the page is drawn again, and a selection's from the click on the Gantt chart until its panel is drawn.

--drags times only the chart of the 30-activity sample: from each drop until the new plan is drawn, solve included.
"""

import argparse
import statistics
import sys
import tempfile
import time
from collections.abc import Iterator

from playwright.sync_api import sync_playwright

from benchmarks.calendars import TWINS, plain
from mrcpsp import formats, samples
from mrcpsp.charts.rows import title_of
from mrcpsp.model import Activity, Project
from mrcpsp.solvers import solve
from mrcpsp.ui.session.navigation import VIEWS
from tests.browser.board import Board
from tests.browser.dashboard import LAPTOP, Dashboard
from tests.browser.server import Server, launch_chromium

TARGET_SECONDS, SELECTION_SECONDS, DROP_SECONDS = 2, 0.5, 0.7
SELECTIONS = 5
Figure = tuple[str, list[float], float]  # what was timed, its times and their target
EDITS = (
    ("Activities", "Name", "Renamed"),
    ("Activities", "ID", "first"),
    ("Modes", "Duration", "7"),
    ("Rentals", "Capacity", "99"),
    ("Rentals", "ID", "hoist"),
    ("Materials", "Unit cost", "3.5"),
)
_DRAWN = """() => {
    const all = kind => [...document.querySelectorAll(`[data-testid="stMain"] [data-testid="${kind}"]`)];
    const shown = kind => all(kind).filter(part => part.checkVisibility());
    return shown("stPlotlyChart").every(chart => chart.querySelector(".main-svg"))
        && [...document.querySelectorAll(".board")].every(board => board.querySelector(".work .barlayer"))
        && shown("stDataFrame").every(grid => grid.querySelector("canvas"));
}"""
_PAINTED = "() => new Promise(done => requestAnimationFrame(() => setTimeout(done)))"


def seconds_until_drawn(app: Dashboard, began: float) -> float:
    app.page.wait_for_function(_DRAWN, polling=20)
    app.page.evaluate(_PAINTED)
    return time.perf_counter() - began


def visit(app: Dashboard, view: str) -> float:
    began = time.perf_counter()
    app.go(view)
    return seconds_until_drawn(app, began)


def edit(app: Dashboard, view: str, column: str, text: str) -> float:
    app.go(view)
    editor = app.grid().open_cell(0, column)
    editor.fill(text)
    before = app.saved_project()
    with app.rerun():
        began = time.perf_counter()
        editor.press("Enter")
    seconds = seconds_until_drawn(app, began)
    if app.saved_project() == before:
        raise RuntimeError(f"the edit of {column} under {view} was not saved")
    return seconds


def seconds_until_text(app: Dashboard, began: float, selector: str, text: str) -> float:
    begins = "([selector, text]) => document.querySelector(selector)?.innerText.trim().startsWith(text)"
    app.page.wait_for_function(begins, arg=[selector, text], polling=10)
    return seconds_until_drawn(app, began)


def select(app: Dashboard, activity: Activity) -> float:
    Board(app).line(title_of(activity)).locator(".label").hover()
    app.page.mouse.down()
    with app.rerun():
        began = time.perf_counter()
        app.page.mouse.up()
        return seconds_until_text(app, began, ".st-key-panel [role=tabpanel]", f"{activity.label} ")


def drop(app: Dashboard, label: str, grip: str, days: int) -> float:
    Board(app).hold(label, grip, days)
    began = time.perf_counter()
    app.page.mouse.up()
    seconds = seconds_until_text(app, began, ".board .notice:not([hidden]) span", "The total goes")
    app.click("Drop")
    return seconds


def open_solved(app: Dashboard, project: Project) -> None:
    saved = app.store.create(project)
    app.store.save_plan(saved, solve(project, time_limit=5))
    app.open(view="Projects")


def measure(app: Dashboard, project: Project) -> Iterator[Figure]:
    open_solved(app, project)
    first = [visit(app, view) for view in VIEWS]
    for view, seconds in zip(VIEWS, first, strict=True):
        yield view, [seconds, visit(app, view)], TARGET_SECONDS
    app.go("Gantt chart")
    in_view = [row for row in project.activities[:40] if Board(app).line(title_of(row)).count()]
    yield "select an activity", [select(app, row) for row in in_view[:SELECTIONS]], SELECTION_SECONDS
    for name, column, text in EDITS:
        yield f"edit {name}, {column}", [edit(app, name, column, text)], TARGET_SECONDS
    began = time.perf_counter()
    app.click("Undo")
    yield "Undo", [seconds_until_drawn(app, began)], TARGET_SECONDS


def measure_drags(app: Dashboard, project: Project) -> Iterator[Figure]:
    open_solved(app, project)
    app.go("Gantt chart")
    rentals = [row.label for row in project.renewables if row.is_hired]
    drop(app, rentals[0], "due", 7)  # starts the worker
    moves = [(label, "due", days) for label in rentals for days in (3, -3)]
    moves += [(title_of(row), "pinned_start", 4) for row in project.activities[1:6]]
    times = [drop(app, *move) for move in moves]
    yield f"{len(times)} drops: median, most", [statistics.median(times), max(times)], DROP_SECONDS


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    choice = parser.add_mutually_exclusive_group()
    choice.add_argument("file", nargs="?")
    choice.add_argument("--twin", choices=TWINS, default="plain")
    choice.add_argument("--drags", action="store_true")
    options = parser.parse_args()
    if options.drags:
        project = samples.open_sample("warehouse")
    else:
        project = formats.load(options.file) if options.file else TWINS[options.twin](plain())
    print(f"{len(project.activities):,} activities, in seconds; a page has its first visit and its second")
    missed = 0
    with tempfile.TemporaryDirectory() as folder, Server(folder) as server, sync_playwright() as playwright:
        app = Dashboard(launch_chromium(playwright).new_context(viewport=LAPTOP), server)
        for name, times, target in (measure_drags if options.drags else measure)(app, project):
            over = f"  over the target of {target} s" * (max(times) > target)
            print(f"{name:28}" + "".join(f"{seconds:7.2f}" for seconds in times) + over, flush=True)
            missed += bool(over)
    return int(missed > 0)


if __name__ == "__main__":
    sys.exit(main())
