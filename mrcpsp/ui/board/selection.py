"""The activity or resource that the views of Schedule have selected, as a chart's tag."""

from mrcpsp.charts.rows import rental_in
from mrcpsp.ui.session import state

_KEY = "board.selected"


def select(tag: object) -> None:
    state.scratch()[_KEY] = tag if isinstance(tag, str) else None


def current() -> str | None:
    tag: str | None = state.scratch().get(_KEY)
    return tag


def activity() -> str:
    """Its id, which need not be in the project; or nothing."""
    kind, _, key = (current() or "").partition(":")
    return key if kind == "activity" else ""


def resource() -> tuple[str, int | None]:
    """Likewise, with the number of the visit if one is selected."""
    return rental_in(current() or "")
