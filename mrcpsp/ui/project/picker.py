"""A dialog in which activities are found and ticked, to change them all in one edit."""

from collections.abc import Callable, Mapping, Sequence
from decimal import Decimal

import streamlit as st

from mrcpsp import wording
from mrcpsp.model import Activity, Project, ProjectError, by_activity
from mrcpsp.notation import NotationError
from mrcpsp.ui import tables
from mrcpsp.ui.editing.table import read_amount
from mrcpsp.ui.editing.users import matching
from mrcpsp.ui.grid import editor
from mrcpsp.ui.session import state
from mrcpsp.ui.text import escape

_OPEN = "picker.open"
_ROWS = 7
_MOST_NAMED = 6
_PIXELS_A_LETTER = 6.4


def ask(title: str) -> None:
    state.scratch()[_OPEN] = title


def close() -> None:
    state.scratch().pop(_OPEN, None)


def dialog(title: str, body: Callable[[Project], None]) -> None:
    """Once asked for, it stays open over the runs that a solve sets off."""
    if state.scratch().get(_OPEN) == title:
        st.dialog(title, width="large", on_dismiss=close)(lambda: body(state.project()))()


def search_box(key: str | None = None) -> str:
    hint = "Words in the name or group. For several: steel, roof"
    return st.text_input("Find activities", key=key, placeholder=hint, icon=":material/search:")


def ticked(found: Sequence[Activity], *, at_first: bool, more: Mapping[str, Sequence[str]] | None = None) -> list[int]:
    """The positions of those ticked. `more` are further columns, which may change without losing a tick."""
    if not found:
        st.info("There is no such activity left.")
        return []
    more = {**(more or {}), **_dates(found)}
    columns = {"ID": [row.id for row in found], "Activity": [row.name for row in found], **more}
    if any(row.group for row in found):
        columns["Group"] = [row.group for row in found]
    widths = {title: st.column_config.Column(width=_width(title, cells)) for title, cells in more.items()}
    table = st.dataframe(
        columns,
        # A tick belongs to a row's position, so another list needs another key.
        key=f"picked_{hash((state.token(), len(state.project().renewables), at_first, *columns['ID']))}",
        on_select="rerun",
        selection_default={"selection": {"rows": list(range(len(found))) if at_first else []}},
        hide_index=True,
        column_config={"ID": st.column_config.Column(pinned=True), **widths},
        height=tables.ROW_HEIGHT * (_ROWS + 1) + 3,
        row_height=tables.ROW_HEIGHT,
    )
    return sorted(position for position in table.selection.rows if 0 <= position < len(found))


def found_and_ticked(activities: Sequence[Activity], words: str) -> list[Activity]:
    """What a search finds starts out ticked."""
    found = matching(activities, words)
    return [found[position] for position in ticked(found, at_first=bool(words.strip()))]


def _dates(activities: Sequence[Activity]) -> dict[str, list[str]]:
    """The column is there before the plan is, so that the plan's arrival loses no tick."""
    plan = state.current_schedule()
    slots = by_activity(plan.schedule or ()) if plan else {}
    texts = (wording.times_text(*plan.times_of(slots[row.id])) if plan else "" for row in activities)
    marks = (", done" if row.is_finished else ", under way" * bool(row.progress) for row in activities)
    return {"Dates": [(text + mark).removeprefix(", ") for text, mark in zip(texts, marks, strict=True)]}


def _width(title: str, cells: Sequence[str]) -> int:
    """The table sizes a column by its first rows, and only once."""
    return 24 + round(_PIXELS_A_LETTER * max(map(len, [title, *cells])))


def counted(activities: Sequence[object]) -> str:
    return wording.counted(len(activities), "activity", "activities")


def named(activities: Sequence[Activity]) -> str:
    return escape(f"{counted(activities)}: {wording.listed([row.label for row in activities], _MOST_NAMED)}")


def amount(
    label: str, text: str, empty: Decimal | int, read: Callable[[str], Decimal | int | None] = read_amount
) -> Decimal | int:
    try:
        return (read(text.strip()) or 0) if text.strip() else empty
    except NotationError as error:
        raise ProjectError.at(label, str(error)) from None


def attempt(edit: Callable[[], None]) -> None:
    try:
        edit()
    except ProjectError as error:
        editor.show_faults(error)


def finish(project: Project, what: str, news: str, then: Callable[[], None] | None = None) -> None:
    state.edit(project, what)
    st.toast(escape(news), icon=":material/check:")
    close()
    if then:
        then()
    st.rerun()
