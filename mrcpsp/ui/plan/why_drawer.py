"""The drawer that says why a rental is kept as long as it is, on the pages that have no panel for that."""

import streamlit as st

from mrcpsp import wording
from mrcpsp.charts.costs import late_rentals
from mrcpsp.charts.rows import tag
from mrcpsp.model import Result
from mrcpsp.ui.plan import why
from mrcpsp.ui.session import state
from mrcpsp.ui.text import escape
from mrcpsp.ui.whatif import draft

# The list holds the selection, also after a click on a chart. Leaving the page therefore forgets it.
_PICKER = "why_drawer.picker"


def select(clicked: str | None) -> None:
    """From a callback: open the drawer on what a chart's tag names, or close it."""
    st.session_state[_PICKER] = clicked


def picker(result: Result) -> None:
    """The late rentals and then the other resources, for those who would rather type than click."""
    project = result.project
    late = (project.renewable_by_id[rental.resource] for rental in late_rentals(result))
    labels = {tag("resource", resource.id): f"{resource.label} (late)" for resource in late}
    for resource in project.renewables:
        labels.setdefault(tag("resource", resource.id), resource.label)
    st.selectbox(
        "Ask why",
        labels,
        index=None,
        format_func=labels.__getitem__,
        key=_PICKER,
        placeholder="Ask why a rental is kept",
        label_visibility="collapsed",
        icon=":material/help:",
        width=290,
        filter_mode="contains",
    )


def render(result: Result) -> None:
    """Call it after `picker`."""
    key = (st.session_state.get(_PICKER) or "").partition(":")[2]
    if key not in result.project.renewable_by_id:
        return
    title = f"Why: {escape(result.project.renewable_by_id[key].label[:80])}"

    @st.dialog(title, width=540, position="right", on_dismiss=lambda: select(None))
    def drawer() -> None:
        why.of_resource(result, key)
        found = why.extension(result, key) if state.plan_is_current() else None
        if found is None:
            return
        due, back = found
        which = f"visit {due.visit}" if due.visit else "it"
        label = f"Try extending {which} to {wording.finish_text(result.project, back)}"
        if st.button(label, key="why.extend", icon=":material/tune:"):
            draft.open_changes({due.key: back}, None)

    drawer()
