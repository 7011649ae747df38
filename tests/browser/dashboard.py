"""One browser tab on the dashboard, driven as a planner would drive it."""

import time
from contextlib import contextmanager
from pathlib import Path
from urllib.parse import urlsplit

from playwright.sync_api import expect
from streamlit.proto.BackMsg_pb2 import BackMsg
from streamlit.proto.ForwardMsg_pb2 import ForwardMsg

from mrcpsp.store import Store
from mrcpsp.ui.session.navigation import PAGES, VIEWS

PATIENCE_MS = 30_000
LAPTOP = {"width": 1366, "height": 768}
expect.set_options(timeout=PATIENCE_MS)

_AT_REST = """() => document.querySelector('[data-test-script-state="notRunning"]')
    && document.querySelector('[data-testid="stMain"] :is(h1, [data-testid="stException"])')
    && !document.querySelector('[data-testid="stMain"] :is([data-testid="stSkeleton"], [data-stale="true"])')"""


def _path_of(view):
    return "/" + VIEWS[view].address


class Runs:
    """Follows the runs that the planner's actions ask for. The page itself does not tell them from polling."""

    def __init__(self, page):
        self.asked = self.answered = self._started = 0
        self._endings = []
        page.on("websocket", self._listen)

    def _listen(self, socket):
        socket.on("framesent", self._sent)
        socket.on("framereceived", self._received)

    def _sent(self, frame):
        message = BackMsg.FromString(frame)
        if message.HasField("rerun_script") and not message.rerun_script.is_auto_rerun:
            self.asked += 1
            self._endings = [ForwardMsg.FINISHED_SUCCESSFULLY]
            if message.rerun_script.fragment_id:
                self._endings.append(ForwardMsg.FINISHED_FRAGMENT_RUN_SUCCESSFULLY)

    def _received(self, frame):
        message = ForwardMsg.FromString(frame)
        if message.HasField("new_session"):
            self._started = self.asked
        elif message.HasField("script_finished") and message.script_finished in self._endings:
            self.answered = self._started


class Dashboard:
    def __init__(self, context, server):
        self.server = server
        self.store = Store(server.folder / "projects.sqlite")
        self.page = context.new_page()
        self.page.set_default_timeout(PATIENCE_MS)
        self.runs = Runs(self.page)
        self.main = self.page.get_by_test_id("stMain")
        self.sidebar = self.page.get_by_test_id("stSidebar")

    def open(self, project=None, view="Overview"):
        """Load the dashboard on a fresh copy of `project`, or else as a visitor with no link would."""
        query = "" if project is None else f"?project={self.store.create(project).key}"
        with self.rerun():
            self.page.goto(f"{self.server.url}{_path_of(view)}{query}")
        return self

    def reload(self):
        with self.rerun():
            self.page.reload()

    def settle(self):
        """Wait until the page is drawn. Fails if it shows a traceback."""
        self.page.wait_for_function(_AT_REST, polling=20)
        assert self.page.get_by_test_id("stException").all_inner_texts() == []

    def wait_until(self, condition):
        deadline = time.monotonic() + PATIENCE_MS / 1000
        while not condition():
            assert time.monotonic() < deadline, "waited in vain"
            self.page.wait_for_timeout(20)

    @contextmanager
    def rerun(self):
        """Wait for the run that the action inside the block sets off."""
        before = self.runs.asked
        yield
        self.wait_until(lambda: before < self.runs.asked == self.runs.answered)
        self.settle()

    def go(self, view):
        """By the menu, and then by the link to the view."""
        page = next(page for page in PAGES if VIEWS[view] in page.views)
        if self.main.locator("h1").inner_text() != page.title:
            self._follow(self.sidebar.locator(".st-key-menu"), page.title, page.views[0].title)
        if urlsplit(self.page.url).path == _path_of(view):
            return
        if VIEWS[view].is_listed:
            self._follow(self.main.locator(".st-key-views"), view, view)
        else:
            self.go(page.views[0].title)
            self.click(view, within=self.main)
            self.wait_until(lambda: urlsplit(self.page.url).path == _path_of(view))
            self.settle()

    def _follow(self, links, label, view):
        with self.rerun():
            links.get_by_role("link").filter(has=self.page.get_by_text(label, exact=True)).click()
            # The click may be held back for an edit, whose run is not the one to wait for.
            self.wait_until(lambda: urlsplit(self.page.url).path == _path_of(view))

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

    def advised(self):
        """Wait until the search for advice has ended. Returns the list of actions."""
        expect(self.main.locator(".st-key-actions")).not_to_be_empty()
        expect(self.main).not_to_contain_text("Stop and keep what is found")
        self.settle()
        return self.main.locator('[class*="st-key-action_"]')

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
        """A cell in view, for `expect(...).to_have_text(...)`. Rows count from 0."""
        return self.frame.locator(f'tr[aria-rowindex="{row + 2}"] td').nth(self.columns().index(column))

    def select(self, row, column):
        self.dashboard.wait_until(self._go_home)
        for step in range(row):
            self._move("ArrowDown", 1, step + 1)
        across = 1
        while self.frame.locator(f'th[aria-colindex="{across}"]').text_content() != column:
            across += 1
            self._move("ArrowRight", across, row)

    def _go_home(self):
        """A grid heeds keys only once the mouse has been over it, and may miss a try while it is being drawn."""
        self.frame.hover()
        self.frame.locator("canvas").first.focus()
        self.keyboard.press("ControlOrMeta+Home", delay=50)
        return self.frame.locator('#glide-cell-1-0[aria-selected="true"]').count() == 1

    def _move(self, key, across, down):
        self.keyboard.press(key)
        selector = f'#glide-cell-{across}-{down}[aria-selected="true"]'
        grid = self.frame.element_handle()
        self.dashboard.page.wait_for_function("([grid, cell]) => grid.querySelector(cell)", arg=[grid, selector])

    def open_cell(self, row, column):
        self.select(row, column)
        self.keyboard.press("Enter")
        return self.dashboard.page.locator("#portal").locator("textarea, input")

    def type(self, row, column, text, wait=True):
        """Replace a cell's text. With `wait=False`, go on at once as a quick typist does."""
        editor = self.open_cell(row, column)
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

    def tick(self, row):
        """A row that is in view."""
        self.frame.locator(".dvn-scroller").click(
            position={"x": 15, "y": self.HEADER_HEIGHT + (row + 0.5) * self.ROW_HEIGHT}
        )

    def delete(self, row):
        self.tick(row)
        with self.dashboard.rerun():
            self.frame.get_by_role("button", name="Delete row").click()
