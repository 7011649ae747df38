"""The controls of an import: its questions, the meaning of each column, and the options."""

from collections.abc import Callable, Mapping
from itertools import islice
from typing import Any

import pandas as pd
import streamlit as st

from mrcpsp.formats.benchmark import DEFAULT_SEED
from mrcpsp.formats.code_pages import CODE_PAGES
from mrcpsp.formats.options import NUMBERINGS
from mrcpsp.formats.registry import BENCHMARK_EXTENSIONS, CONVERTED, TABLE_EXTENSIONS
from mrcpsp.formats.tables.sheet import Sheet
from mrcpsp.formats.tables.vocabularies import MEANINGS
from mrcpsp.formats.tables.working_week import WEEK_NAMES
from mrcpsp.ui.files.import_draft import Draft
from mrcpsp.ui.text import escape

_PLANNING_TOOL_EXTENSIONS = (".xer", ".xml", *CONVERTED)
_ACROSS = 4
_MOST_COLUMNS = 48
_MOST_ROWS = 500
_MOST_RADIO_BUTTONS = 5
_UNITS = {"hours": "Hours", "days": "Days", "weeks": "Weeks"}
_TABLE_OPTIONS: dict[str, tuple[str, Mapping[str, str]]] = {
    "dates": ("The file's start dates", {"keep": "Keep: nothing starts earlier", "free": "Free: only links count"}),
    "workdays": ("Working week", WEEK_NAMES),
    "duration_unit": ("A duration without a unit is in", _UNITS),
    "lag_unit": ("A lag without a unit is in", _UNITS),
    "links_by": ("Numbers in links are", {key: text.capitalize() for key, text in NUMBERINGS.items()}),
    "date_order": (
        "Order of a date",
        {"dmy": "Day first: 31/03/27", "mdy": "Month first: 03/31/27", "ymd": "Year first: 27-03-31"},
    ),
    "decimal": ("Decimal mark", {"point": "Point: 1,234.5", "comma": "Comma: 1.234,5"}),
}
_TERMS = {
    "classic": "The classic problem: earliest finish within the budgets",
    "paper": "Rentals drawn as in the paper",
}


def _bound(draft: Draft, name: str, value: object, accept: Callable[[Any], None]) -> dict[str, Any]:
    """Widget arguments that show the draft's value and write a change back, so that the draft alone holds state."""
    key = f"import_{draft.key}_{name}"
    st.session_state[key] = value
    return {"key": key, "on_change": lambda: accept(st.session_state[key])}


def _answering(draft: Draft, option: str, default: object = None) -> dict[str, Any]:
    return _bound(draft, option, draft.answers.get(option, default), lambda value: draft.answer(option, value))


def questions(draft: Draft) -> None:
    """What the file leaves open. A question stays after it is answered, so that the answer can be changed."""
    for option, question in draft.questions.items():
        choices, label, binding = question.choices, escape(question.text), _answering(draft, option)
        if len(choices) > _MOST_RADIO_BUTTONS:
            st.selectbox(
                label,
                list(choices),
                None,
                choices.__getitem__,
                placeholder="Choose one",
                **binding,
                filter_mode="contains",
            )
        else:
            labels = {value: escape(meaning) for value, meaning in choices.items()}
            st.radio(label, list(choices), None, labels.__getitem__, horizontal=True, **binding)
    if draft.extension in BENCHMARK_EXTENSIONS:
        label = "A benchmark file holds no prices or rental terms. Read it as"
        with st.container(horizontal=True, vertical_alignment="bottom", gap="large"):
            st.radio(label, list(_TERMS), format_func=_TERMS.__getitem__, **_answering(draft, "terms", "classic"))
            if draft.answers.get("terms") == "paper":
                st.text_input("Seed", width=160, **_answering(draft, "seed", DEFAULT_SEED))


def columns(draft: Draft, sheet: Sheet) -> None:
    filled = sheet.filled_columns
    st.caption("What each column holds. Change any that is wrong, and give a meaning to any that you need.")
    shown = filled
    if len(filled) > _MOST_COLUMNS:
        search = st.text_input("Find a column", placeholder=f"The first {_MOST_COLUMNS} of {len(filled)} are shown")
        shown = [column for column in filled if search.casefold() in sheet.headings[column].casefold()][:_MOST_COLUMNS]
    for start in range(0, len(shown), _ACROSS):
        for place, column in zip(st.columns(_ACROSS), shown[start : start + _ACROSS], strict=False):
            with place.container(gap="xxsmall"):
                _column(draft, sheet, column)
    rows = sheet.rows[:_MOST_ROWS]
    cells = {sheet.headings[column]: [str(row.cell(column)) for row in rows] for column in shown}
    st.caption("The file's rows" + (f", the first {_MOST_ROWS}" if len(sheet.rows) > _MOST_ROWS else ""))
    st.dataframe(pd.DataFrame(cells, index=pd.Index([row.number for row in rows], name="Row")))


def _column(draft: Draft, sheet: Sheet, column: int) -> None:
    heading = sheet.headings[column]
    meaning = sheet.meanings.get(column, "ignore")
    binding = _bound(draft, f"column_{column}", meaning, lambda value: draft.map_column(heading, value))
    label = escape(_cut(heading, 32))
    label = label if meaning == "ignore" else f"**{label}**"
    st.selectbox(label, list(MEANINGS), format_func=MEANINGS.__getitem__, **binding, filter_mode="contains")
    examples = dict.fromkeys(islice(filter(None, (row.cell(column) for row in sheet.rows)), 10))
    st.caption(escape(_cut(" · ".join(examples), 34)))


def _cut(text: str, length: int) -> str:
    return text if len(text) <= length else text[: length - 1] + "…"


def options(draft: Draft) -> None:
    st.caption("Whatever you leave empty is worked out from the file.")
    offered = dict(_TABLE_OPTIONS) if draft.extension in TABLE_EXTENSIONS else {}
    names = [grid.name for grid in draft.book.grids if grid.name] if draft.book else []
    if len(names) > 1:
        offered["sheet"] = ("Sheet with the task list", {name: name for name in names})
    if not names and draft.extension not in CONVERTED:
        offered["encoding"] = ("Text encoding", {"utf-8": "Unicode (UTF-8)"} | CODE_PAGES)
    with st.container(horizontal=True):
        for option, (label, choices) in offered.items():
            if option not in draft.questions:
                binding = _answering(draft, option)
                st.selectbox(
                    label,
                    list(choices),
                    None,
                    choices.__getitem__,
                    placeholder="Automatic",
                    width=240,
                    **binding,
                    filter_mode="contains",
                )
        if draft.extension in (*TABLE_EXTENSIONS, *_PLANNING_TOOL_EXTENSIONS):
            binding = _answering(draft, "hours_per_day")
            st.number_input(
                "Hours in a working day", 1.0, 24.0, None, 0.5, "%g", placeholder="Automatic", width=240, **binding
            )
        if draft.extension in TABLE_EXTENSIONS:
            hint = "For a list with progress: the first day still to be planned, such as 15 Mar 2027."
            binding = _bound(
                draft,
                "status_date",
                draft.answers.get("status_date") or "",
                lambda text: draft.answer("status_date", text.strip() or None),
            )
            st.text_input("Status date", placeholder="Automatic", help=hint, width=240, **binding)
