"""A file that turns out to be a later copy of the open project's, on its way to Progress."""

from collections.abc import Callable
from typing import Any

import streamlit as st

from mrcpsp.formats.registry import extension_of
from mrcpsp.formats.updating.matching import name_of
from mrcpsp.ui.files.import_draft import ImportDraft
from mrcpsp.ui.session import state
from mrcpsp.ui.session.navigation import go_to

HANDED_OVER = "later_copy.handed_over"
_OF_ONE_COPY = ("status_date", "keep_limits", "limits")


def answers_for(name: str) -> dict[str, Any]:
    """What was chosen for the last copy, if that was a file of this kind."""
    copy = state.document().copy
    if copy is None or extension_of(copy.name) != extension_of(name):
        return {}
    return {option: value for option, value in copy.options.items() if option not in _OF_ONE_COPY}


def is_of_open_project(draft: ImportDraft) -> bool:
    draft.read()
    if draft.imported is None:
        return False
    ours, theirs = (set(map(name_of, each.activities)) for each in (state.project(), draft.imported.project))
    return 2 * len(ours & theirs) > max(len(ours), len(theirs))


def button(draft: ImportDraft, label: str, leave: Callable[[], object]) -> None:
    def hand_over() -> None:
        state.scratch()[HANDED_OVER] = draft
        leave()
        go_to("Progress")

    st.button(label, icon=":material/merge:", on_click=hand_over)
