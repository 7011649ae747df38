"""The colleagues' tabs in benchmarks.team: in Chromium, or as the server sees one that is on another computer."""

import threading
import time
from collections.abc import Sequence
from contextlib import suppress

from playwright.sync_api import Browser
from streamlit.proto.BackMsg_pb2 import BackMsg
from streamlit.proto.ForwardMsg_pb2 import ForwardMsg
from streamlit.proto.WidgetStates_pb2 import WidgetState
from websockets.exceptions import ConnectionClosed
from websockets.sync.client import connect
from websockets.typing import Subprotocol

from mrcpsp.ui.session.navigation import VIEWS
from mrcpsp.ui.session.solving import Choices
from tests.browser.dashboard import LAPTOP, PATIENCE_MS, Dashboard
from tests.browser.server import Server

_LIMIT = "Time limit (seconds)"
_PRESS_AT = "([button, at]) => { setTimeout(() => document.querySelector(button).click(), 1000 * at - Date.now()) }"
_TICK_SECONDS = 0.05


class BrowserTab:
    def __init__(self, browser: Browser, server: Server, key: str, seconds: int, view: str) -> None:
        self.app = Dashboard(browser.new_context(viewport=LAPTOP), server)
        with self.app.rerun():
            self.app.page.goto(f"{server.url}/{VIEWS['Solver'].address}?project={key}")
        if seconds != Choices().time_limit:
            self.app.fill(_LIMIT, seconds)
        self.app.go(view)

    def press_solve_at(self, at: float) -> None:
        self.app.page.evaluate(_PRESS_AT, [".st-key-solving-solve button", at])

    def shows(self, text: str) -> bool:
        return bool(self.app.page.get_by_text(text).count())


class RemoteTab:
    """Asks for the runs and the polls that a browser would, and draws nothing."""

    def __init__(self, server: Server, key: str, seconds: int, view: str) -> None:
        address = f"ws://127.0.0.1:{server.port}/_stcore/stream"
        self._socket = connect(address, subprotocols=[Subprotocol("streamlit")], max_size=None, proxy=None)
        self._query = f"project={key}"
        self._texts: dict[tuple[int, ...], str] = {}  # by their place on the page
        self._widgets: dict[str, tuple[str, str]] = {}  # the id, and the fragment that holds it
        self._polls: dict[str, tuple[float, float]] = {}  # by fragment: the interval, and when the next is due
        self._drawn = threading.Event()
        threading.Thread(target=self._listen, daemon=True).start()
        self._open("Solver")
        self._open("Solver", [WidgetState(id=self._widgets[_LIMIT][0], double_value=seconds)])
        self._open(view)

    def press_solve_at(self, at: float) -> None:
        button, fragment = self._widgets["solving.solve"]
        threading.Timer(at - time.time(), self._ask, ([WidgetState(id=button, trigger_value=True)], fragment)).start()

    def shows(self, text: str) -> bool:
        return any(text in shown for shown in list(self._texts.values()))

    def _open(self, view: str, widgets: Sequence[WidgetState] = ()) -> None:
        self._page = VIEWS[view].address
        self._drawn.clear()
        self._ask(widgets)
        if not self._drawn.wait(PATIENCE_MS / 1000):
            raise TimeoutError(f"{view} was not drawn")

    def _ask(self, widgets: Sequence[WidgetState], fragment: str = "", is_poll: bool = False) -> None:
        message = BackMsg()
        run = message.rerun_script
        run.query_string, run.page_name, run.fragment_id, run.is_auto_rerun = self._query, self._page, fragment, is_poll
        run.widget_states.widgets.extend(widgets)
        self._socket.send(message.SerializeToString())

    def _listen(self) -> None:
        with suppress(ConnectionClosed):
            while True:
                with suppress(TimeoutError):
                    self._hear(ForwardMsg.FromString(self._socket.recv(_TICK_SECONDS, decode=False)))
                for fragment, (interval, due) in self._polls.items():
                    if time.monotonic() >= due:
                        self._polls[fragment] = interval, time.monotonic() + interval
                        self._ask((), fragment, is_poll=True)

    def _hear(self, message: ForwardMsg) -> None:
        match message.WhichOneof("type"):
            case "navigation":  # only a run of the whole page sends it
                self._polls.clear()
                self._texts.clear()
            case "auto_rerun":
                interval = message.auto_rerun.interval
                self._polls[message.auto_rerun.fragment_id] = interval, time.monotonic() + interval
            case "script_finished" if message.script_finished == ForwardMsg.FINISHED_SUCCESSFULLY:
                self._drawn.set()
            case "delta":
                element = message.delta.new_element
                self._texts[tuple(message.metadata.delta_path)] = element.markdown.body
                if element.button.id.endswith("solving.solve"):
                    self._widgets["solving.solve"] = element.button.id, message.delta.fragment_id
                elif element.number_input.label == _LIMIT:
                    self._widgets[_LIMIT] = element.number_input.id, message.delta.fragment_id
