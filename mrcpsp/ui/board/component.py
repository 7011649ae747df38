"""Puts the board on the page, and hands on what the browser sends."""

import re
from collections.abc import Callable, Mapping
from functools import cache, partial
from pathlib import Path
from typing import Any

import streamlit as st
from plotly.offline import get_plotlyjs

from mrcpsp.ui.session import state

Handler = Callable[[Mapping[str, Any]], None]
_HERE = Path(__file__).parent
_MODULES = ("view.js", "pane.js", "move.js", "input.js", "controls.js", "board.js")
_HEARD = "board.heard"  # the number of the browser's last message
_PLOTLY_IS_READY = """
window.mrcpspPlotly = window.Plotly;
window.dispatchEvent(new Event("mrcpsp-plotly"));
export default () => {};
"""


def _read(name: str) -> str:
    return (_HERE / name).read_text(encoding="utf-8")


@cache
def _board() -> Callable[..., Any]:
    """Streamlit takes one module, so ours are joined."""
    script = re.sub(r"^import .*\n", "", "".join(map(_read, _MODULES)), flags=re.MULTILINE)
    parts = {"html": _read("board.html"), "css": _read("board.css"), "js": script}
    return st.components.v2.component("mrcpsp_board", isolate_styles=False, **parts)


@cache
def _plotly() -> Callable[..., Any]:
    """The copy in the plotly package, so that nothing is fetched from a network."""
    return st.components.v2.component("mrcpsp_plotly", js=f"{get_plotlyjs()}\n;{_PLOTLY_IS_READY}")


def send_plotly() -> None:
    """Call it first, so that the browser reads the 5 MB while the chart is worked out."""
    place = st.empty()  # held either way, so that the board below is not rebuilt
    if _HEARD not in st.session_state:  # a browser that has sent a message has it
        with place:
            _plotly()(key="plotly_library")


def show(data: Mapping[str, Any], **handlers: Handler) -> None:
    """Each handler gets the browser's message of that name, unchecked but for being a mapping."""
    key = f"board_{state.token()}"

    def hear(event: str) -> None:
        message = st.session_state[key].get(event)
        if isinstance(message, Mapping) and type(number := message.get("number")) is int:
            st.session_state[_HEARD] = max(number, st.session_state.get(_HEARD, 0))
            handlers[event](message)

    callbacks = {f"on_{event}_change": partial(hear, event) for event in handlers}
    _board()(key=key, data={**data, "project": state.token(), "heard": st.session_state.get(_HEARD, 0)}, **callbacks)
