"""The activity or resource that the views of Schedule have selected, as a chart's tag."""

from mrcpsp.charts.rows import Kind
from mrcpsp.ui.session import state

_KEY = "board.selected"


def select(tag: object) -> None:
    state.scratch()[_KEY] = tag if isinstance(tag, str) else None


def current() -> str | None:
    tag: str | None = state.scratch().get(_KEY)
    return tag


def of_kind(wanted: Kind) -> str:
    """Its id, which need not be in the project; or nothing."""
    kind, _, key = (current() or "").partition(":")
    return key if kind == wanted else ""
