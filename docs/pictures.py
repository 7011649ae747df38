"""Draws the pictures of the manual, by following each guide's clicks in the real dashboard.

    python -m docs.pictures [SCENE]...

With no names it runs every scene. It fails where a label that it presses has gone from the screen.
"""

import argparse
import tempfile
from collections.abc import Callable
from pathlib import Path

from playwright.sync_api import FloatRect, expect, sync_playwright

from mrcpsp import formats
from mrcpsp.samples import open_sample
from tests.browser.board import Board
from tests.browser.dashboard import LAPTOP, Dashboard
from tests.browser.server import Server, launch_chromium

DOCS = Path(__file__).parent
_NOTHING_MOVES = """() => !document.querySelector('[data-testid="stToast"], [data-testid="stSpinner"]')
    && !document.body.innerText.includes("Stop and keep what is found")"""


def save(app: Dashboard, name: str, height: int = LAPTOP["height"]) -> None:
    app.page.mouse.move(LAPTOP["width"] - 1, 0)
    app.page.wait_for_function(_NOTHING_MOVES)
    app.page.wait_for_timeout(1500)  # charts and tables draw after the page is at rest
    top: FloatRect = {"x": 0, "y": 0, "width": LAPTOP["width"], "height": height}
    app.page.screenshot(path=DOCS / "pictures" / f"{name}.png", clip=top)


def solved(app: Dashboard) -> None:
    expect(app.sidebar).to_contain_text("Cheapest possible")
    app.settle()


def guide_tables(page: str) -> list[list[list[str]]]:
    """The rows of each table in a guide, so that what is typed here is what the reader is told to type."""
    blocks = (DOCS / "guide" / page).read_text(encoding="utf-8").split("\n\n")
    tables = [block.splitlines()[2:] for block in blocks if block.startswith("|")]
    return [[[cell.strip() for cell in line.split("|")[1:-1]] for line in table] for table in tables]


def first_plan(app: Dashboard) -> None:
    rentals, work, *_ = guide_tables("first-plan.md")
    app.open(open_sample(), "Projects")
    solved(app)
    app.main.get_by_placeholder("Its name").fill("Workshop")
    app.click("New project")
    app.go("Project")
    app.fill("Currency", "€")
    app.fill("Overhead a day", 300)
    with app.rerun():
        app.main.get_by_test_id("stDateInput").get_by_role("spinbutton").first.click()
        app.page.keyboard.type("20270301", delay=100)
        app.main.locator("h1").click()
    app.go("Rentals")
    app.grid().paste(0, "Name", rentals)
    app.go("Activities")
    app.grid().paste(0, "Name", work)
    solved(app)
    save(app, "work", 640)
    app.go("Modes")
    app.click("Add a mode to…")
    app.click("A copy to edit")
    app.fill("Find activities", "steel")
    app.click("Add")
    for column, text in {"Mode": "Pre-assembled", "Duration": "2", "Cost": "1500"}.items():
        app.grid().type(1, column, text)
    solved(app)
    app.go("Overview")
    app.advised()


def programme(app: Dashboard) -> None:
    """The warehouse as a planning tool might have it: not levelled, with no rental terms, and with tight limits."""
    warehouse = open_sample("warehouse")
    ample = [{"id": row.id, "name": row.name, "capacity": row.capacity + 2} for row in warehouse.renewables]
    unlevelled = formats.write(warehouse.replace(renewables=ample, overhead=0), "warehouse.xml")
    tight = unlevelled.replace(b"<MaxUnits>10</MaxUnits>", b"<MaxUnits>8</MaxUnits>")
    app.open(open_sample(), "Import")
    solved(app)
    app.upload("warehouse.xml", tight)
    expect(app.main).to_contain_text("The file's dates exceed these limits")
    save(app, "import", 660)
    app.click("Import", within=app.main)
    app.click("Add a rental from its quote")
    app.fill("Quote for one unit", "Telehandler: 190/day, 560/week, delivery 300")
    app.fill("Find activities", "roof, clad")
    app.fill("Overhead a day", 650)
    save(app, "quote", 710)
    app.click("Add, and find the dates to book")
    expect(app.advised().filter(has_text="Telehandler")).to_have_count(1)


def advice(app: Dashboard) -> None:
    app.open(open_sample("culvert")).advised()
    with app.rerun():
        app.main.get_by_text("Keep my dates").click()
    actions = app.advised()
    save(app, "advice", 620)
    app.click("Why", within=actions.first)
    expect(actions.first).to_contain_text("Chance of being late")
    save(app, "why")
    app.click("Take")
    app.download("Issue order")


def weekly_update(app: Dashboard) -> None:
    app.open(open_sample())
    solved(app)
    app.go("Progress")
    app.click("A week on")
    app.click("Take them as planned")
    app.grid().type(1, "Days left, or % done", "+3")
    save(app, "progress", 700)
    app.click("See what it costs")
    app.advised()
    save(app, "slip", 712)


def changes(app: Dashboard) -> None:
    app.open(open_sample(), "Gantt chart")
    solved(app)
    board = Board(app)
    board.drag("60 t crane", "due", 4)
    expect(app.main).to_contain_text("This change saves")
    board.select("H · Lift span into place")
    save(app, "drag")
    app.click("Details")
    app.click("Keep as scenario")
    app.click("Compare and choose")
    expect(app.main.get_by_role("button", name="Choose").first).to_be_visible()


def risk(app: Dashboard) -> None:
    app.open(open_sample(), "Chances")
    expect(app.main).to_contain_text("See what to do")
    save(app, "risk", 720)


def export(app: Dashboard) -> None:
    app.open(open_sample(), "Export")
    solved(app)
    save(app, "export", 612)
    app.download("Look-ahead")


SCENES: dict[str, Callable[[Dashboard], None]] = {
    scene.__name__: scene for scene in (first_plan, programme, advice, weekly_update, changes, risk, export)
}


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("scenes", nargs="*", metavar="SCENE", help=", ".join(SCENES))
    names = parser.parse_args().scenes or list(SCENES)
    if unknown := [name for name in names if name not in SCENES]:
        parser.error(f"there is no scene {unknown[0]}: choose from {', '.join(SCENES)}")
    with tempfile.TemporaryDirectory() as folder, Server(folder) as server, sync_playwright() as playwright:
        context = launch_chromium(playwright).new_context(
            viewport=LAPTOP, permissions=["clipboard-read", "clipboard-write"]
        )
        for name in names:
            print(name, flush=True)
            app = Dashboard(context, server)
            SCENES[name](app)
            app.page.close()


if __name__ == "__main__":
    main()
