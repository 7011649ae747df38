"""One browser tab on the dashboard, driven as a planner would drive it."""

from contextlib import contextmanager
from pathlib import Path

from playwright.sync_api import expect

from mrcpsp.store import Store

PATIENCE_MS = 30_000
LAPTOP = {"width": 1366, "height": 768}
expect.set_options(timeout=PATIENCE_MS)

# A short run can start and end between two looks, so the page counts the runs itself.
_COUNT_RUNS = """
window.runsEnded = 0;
new MutationObserver(changes => changes.forEach(change => {
    if (change.target.getAttribute(change.attributeName) === "notRunning") window.runsEnded++;
})).observe(document, {subtree: true, attributeFilter: ["data-test-script-state"]});
"""
_AT_REST = """runs => window.runsEnded > runs
    && document.querySelector('[data-test-script-state="notRunning"]')
    && !document.querySelector('[data-testid="stSkeleton"], [data-stale="true"]')"""


class Dashboard:
    def __init__(self, context, server):
        self.server = server
        self.store = Store(server.folder / "projects.sqlite")
        self.page = context.new_page()
        self.page.set_default_timeout(PATIENCE_MS)
        self.page.add_init_script(_COUNT_RUNS)
        self.main = self.page.get_by_test_id("stMain")
        self.sidebar = self.page.get_by_test_id("stSidebar")

    def open(self, project=None, screen=""):
        """Load the dashboard on a fresh copy of `project`, or else as a visitor with no link would."""
        query = "" if project is None else f"?project={self.store.create(project).key}"
        self.page.goto(f"{self.server.url}/{screen.lower().replace(' ', '-')}{query}")
        self.settle()
        return self

    def reload(self):
        self.page.reload()
        self.settle()

    def settle(self, after_runs=0):
        """Wait until the page is drawn. Fails if it shows a traceback."""
        self.page.wait_for_function(_AT_REST, arg=after_runs, polling=20)
        assert self.page.get_by_test_id("stException").all_inner_texts() == []

    @contextmanager
    def rerun(self):
        """Wait for the run that the action inside the block sets off."""
        runs = self.page.evaluate("window.runsEnded")
        yield
        self.settle(runs)

    def go(self, screen):
        link = (
            self.sidebar.locator(".st-key-menu")
            .get_by_role("link")
            .filter(has=self.page.get_by_text(screen, exact=True))
        )
        with self.rerun():
            link.click()

    def click(self, button, within=None):
        """Press the first visible button with that label."""
        with self.rerun():
            self._button(button, within).click()

    def fill(self, label, text):
        """Type into a text or number field, and press Enter."""
        field = self.page.get_by_label(label, exact=True).and_(self.page.locator("input"))
        with self.rerun():
            field.fill(str(text))
            field.press("Enter")

    def choose(self, label, option):
        """Pick an option of a select box."""
        box = self.page.get_by_role("combobox", name=label)
        box.click()
        box.fill(option)
        with self.rerun():
            self.page.get_by_role("option", name=option).first.click()

    def upload(self, name, data):
        with self.rerun():
            file = {"name": name, "mimeType": "application/octet-stream", "buffer": data}
            self.main.locator("input[type=file]").first.set_input_files(file)

    def download(self, button):
        """Press a download button. Returns the file's name and bytes."""
        with self.page.expect_download() as pending:
            self._button(button).click()
        return pending.value.suggested_filename, Path(pending.value.path()).read_bytes()

    def saved_project(self):
        """This tab's project, as the store holds it."""
        self.page.wait_for_url("**project=*")
        return self.store.load(self.page.evaluate("new URLSearchParams(location.search).get('project')")).project

    def grid(self, index=0):
        return Grid(self, self.main.get_by_test_id("stDataFrame").nth(index))

    def _button(self, label, within=None):
        labelled = self.page.get_by_text(label, exact=True)
        return (within or self.page).locator("button:visible").filter(has=labelled).first


class Grid:
    """A table. It is drawn on a canvas, so cells are reached by keyboard and read from its accessible copy."""

    HEADER_HEIGHT = ROW_HEIGHT = 33

    def __init__(self, dashboard, frame):
        self.dashboard = dashboard
        self.frame = frame
        self.keyboard = dashboard.page.keyboard

    def columns(self):
        """The headers in view."""
        expect(self.frame.locator("th").first).to_be_attached()
        return self.frame.locator("th").all_text_contents()

    def cell(self, row, column):
        """A locator for `expect(...).to_have_text(...)`. Rows count from 0."""
        return self.frame.locator(f'tr[aria-rowindex="{row + 2}"] td').nth(self.columns().index(column))

    def select(self, row, column):
        target = self.columns().index(column)
        self.frame.locator(".dvn-scroller").click(position={"x": 50, "y": self.HEADER_HEIGHT * 1.5})
        self.keyboard.press("Escape")
        self.frame.locator("canvas").first.focus()
        for key in ["ControlOrMeta+Home"] + ["ArrowDown"] * row + ["ArrowRight"] * target:
            self.keyboard.press(key, delay=10)
        expect(self.cell(row, column)).to_have_attribute("aria-selected", "true")

    def type(self, row, column, text, wait=True):
        """Replace a cell's text. With `wait=False`, go on at once as a quick typist does."""
        self.select(row, column)
        self.keyboard.press("Enter")
        editor = self.dashboard.page.locator("#portal").locator("textarea, input")
        editor.fill(str(text))
        if wait:
            with self.dashboard.rerun():
                editor.press("Enter")
        else:
            editor.press("Enter")
        expect(editor).to_have_count(0)

    def paste(self, row, column, rows):
        """Paste a block of cells, as copied from a spreadsheet."""
        self.select(row, column)
        text = "\n".join("\t".join(map(str, cells)) for cells in rows)
        self.dashboard.page.evaluate("text => navigator.clipboard.writeText(text)", text)
        with self.dashboard.rerun():
            self.keyboard.press("ControlOrMeta+v")

    def delete(self, row):
        """Tick a row that is in view, and delete it."""
        self.frame.locator(".dvn-scroller").click(
            position={"x": 15, "y": self.HEADER_HEIGHT + (row + 0.5) * self.ROW_HEIGHT}
        )
        with self.dashboard.rerun():
            self.frame.get_by_role("button", name="Delete row").click()
