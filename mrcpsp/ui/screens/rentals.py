"""Cranes, rigs and crews, and the terms on which they are rented."""

import streamlit as st

from mrcpsp import wording
from mrcpsp.model import Project
from mrcpsp.ui import grid, state
from mrcpsp.ui.editing.resources import RentalTable
from mrcpsp.ui.text import escape

_MOST_NAMED = 8


def render() -> None:
    project = state.project()
    st.title("Rentals")
    st.caption(
        f"Cranes, rigs and crews. One cannot work before its release, and each {wording.period_word(project)} that it "
        "is kept past its due time costs the penalty. Leave Due empty for what you own."
    )
    search = grid.search_box("rentals")
    grid.draw(RentalTable(project), grid.Filter(search), search)
    _hints(project)


def _hints(project: Project) -> None:
    """Terms that are valid, and probably not what was meant."""
    used = {key for activity in project.activities for mode in activity.modes for key in mode.demands if mode.uses(key)}
    rentals = project.renewables
    for text, names in (
        (
            "No activity uses {} yet. Fill in the Uses column under Activities, or the table under Modes.",
            [row.label for row in rentals if row.id not in used],
        ),
        (
            "There is no penalty for {}, so a late return costs nothing.",
            [row.label for row in rentals if row.due is not None and not row.penalty],
        ),
        (
            "Due is empty for {}, so no penalty or rent is charged.",
            [row.label for row in rentals if row.due is None and (row.penalty or row.rent)],
        ),
    ):
        if names:
            more = f" and {len(names) - _MOST_NAMED} more" if len(names) > _MOST_NAMED else ""
            st.info(text.format(escape(", ".join(names[:_MOST_NAMED])) + more))
