"""Network: the activities and their links."""

import streamlit as st

from mrcpsp.analysis import critical_chain
from mrcpsp.charts.network import network
from mrcpsp.ui import exploring, plots, solving, why_drawer


def render() -> None:
    st.title("Network")
    plan = solving.current_plan()
    if plan is None:
        return
    critical = critical_chain(plan)
    view = exploring.toolbar(plan, set(critical))
    if view.rows:
        chart = network(plan, view.rows, critical=critical, selected=why_drawer.selected())
        plots.show(chart, "network.chart", exploring.on_click)
        partial = sum(len(row.slots) for row in view.rows) < len(plan.project.activities)
        st.caption(
            "Click a box to see why it is there, or a group to open it. "
            "An arrow with no label is finish-to-start with no lag. "
            "The critical chain is the run of links and waits for resources that leads up to the finish."
            + (" Links to activities that are not shown are left out." if partial else "")
        )
    why_drawer.render(plan, exploring.focus)
