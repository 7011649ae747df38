"""Colours and layout that all charts share.

A figure sets no background or text colour and uses mid-tone fills, so one figure suits a light and a dark page.
"""

import html
import textwrap
from collections.abc import Callable, Iterable, Mapping
from itertools import cycle
from typing import Any

import plotly.graph_objects as go

from mrcpsp.model import Project

Spec = dict[str, Any]  # a trace, shape or layout as Plotly's JSON has it
Fit = Callable[[str, int], str]  # makes a name fit so many characters: `text` or `wrapped`
_MOST_LINES = 5

# Okabe and Ito's colours come first, as they stay apart under colour blindness. Their vermilion is kept for ALERT.
RESOURCE_COLOURS = (
    "#1F7FC2", "#E69F00", "#009E73", "#CC79A7", "#72C4F0", "#D9CB3F",
    "#7B61C9", "#8C6239", "#7FD1B9", "#A23B72", "#6B7F2A", "#B9A9F0",
)  # fmt: skip
ACCENT = "#1F7FC2"
ALERT = "#D9480F"  # late or critical; always with hatching, weight or words as well
ALERT_TEXT = "#E2541B"
NEUTRAL = "#8A94A3"
STATUS = "#B04FD6"
DONE, DONE_EDGE = "#1C2733", "rgba(255,255,255,0.85)"
DAY_OFF = "rgba(255,255,255,0.8)"
GRID = "rgba(138,148,163,0.22)"
SHADE = "rgba(138,148,163,0.11)"
CLEAR = "rgba(0,0,0,0)"
SPACE = "\u00a0"  # Plotly drops ordinary spaces at either end of a text
# Greys, so that no kind of cost can be taken for a resource.
COST_COLOURS: Mapping[str, str] = {
    "materials": "#9FB0C6",
    "tardiness": ALERT,
    "direct": "#51688A",
    "overhead": "#C4BBAA",
    "rent": "#7D8794",
    "damages": "#8E3B5F",
}
LEGEND: Spec = {"orientation": "h", "x": 0, "xref": "container", "y": 1, "yref": "container", "yanchor": "top"}


def resource_colours(project: Project) -> dict[str, str]:
    return dict(zip(project.renewable_by_id, cycle(RESOURCE_COLOURS)))


def faded(colour: str, opacity: float) -> str:
    red, green, blue = bytes.fromhex(colour[1:])
    return f"rgba({red},{green},{blue},{opacity})"


def hatched(colour: str) -> Spec:
    """A bar's marker that stands out without its colour."""
    pattern = {"shape": "/", "fgcolor": colour, "bgcolor": faded(colour, 0.15), "size": 6, "solidity": 0.4}
    return {"color": colour, "pattern": pattern, "line": {"color": colour, "width": 1}}


def text(plain: str, limit: int | None = None) -> str:
    """Users' text, cut to `limit` characters, in which Plotly finds no tag, formula or template."""
    plain = " ".join(plain.split())
    if limit is not None and len(plain) > limit:
        tail = limit // 3  # the end of a name is often all that tells it from the next: "pier 3"
        plain = f"{plain[: limit - tail - 1].rstrip()}…{plain[-tail:].lstrip()}"
    return html.escape(plain, quote=False).replace("$", "&#36;").replace("%{", "&#37;{")


def wrapped(plain: str, width: int) -> str:
    """As `text`, but whole, on lines of `width` characters. Only a name of absurd length loses its end."""
    return "<br>".join(map(text, textwrap.wrap(plain, width, max_lines=_MOST_LINES, placeholder="…")))


def hover(title: str, *lines: str) -> str:
    """A tooltip from plain text."""
    return "<br>".join([f"<b>{text(title, 70)}</b>", *(text(line, 90) for line in lines if line)])


def alert(plain: str) -> str:
    """Text in the alert colour, at full strength even among an axis's faded labels."""
    return f'<span style="color:{ALERT_TEXT};fill-opacity:1">{text(plain)}</span>'


def figure(traces: Iterable[Any], height: int, **layout: Any) -> go.Figure:
    shared = {
        "height": height,
        "paper_bgcolor": CLEAR,
        "plot_bgcolor": CLEAR,
        "margin": {"l": 8, "r": 8, "t": 32, "b": 8},
        "hovermode": "closest",
        "hoverlabel": {"align": "left"},
        "legend": LEGEND,
    }
    return go.Figure(data=list(traces), layout=shared | layout)
