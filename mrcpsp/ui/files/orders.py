"""Each supplier's order, to issue, print and send."""

from datetime import date

import streamlit as st

from mrcpsp import wording
from mrcpsp.analysis.orders import orders_of, with_issued
from mrcpsp.formats.tables.writing.order_csv import orders_csv
from mrcpsp.model import ProjectError, Result
from mrcpsp.model.orders import Order
from mrcpsp.report.orders import html_orders
from mrcpsp.ui.session import state
from mrcpsp.ui.text import escape, fault_list, file_name
from mrcpsp.wording.orders import NO_SUPPLIER, order_name, order_summary

_ISSUING = "Downloads it to print, and remembers it, so that the next one shows what changed. Undo takes that back."


def render(plan: Result | None) -> None:
    """The orders have the open project's terms. Its plan only tells where those will not do."""
    project = state.project()
    if not (orders := orders_of(project)):
        return
    costs = plan.costs if plan and plan.project.fingerprint == project.fingerprint else None
    late = {row.resource for row in costs.rentals if row.charged_tardiness} if costs else set()
    with st.container(border=True):
        st.markdown("**Orders** :gray[for the hire firms, on the project's own terms.]")
        for order in orders:
            with st.container(horizontal=True, vertical_alignment="center"):
                _row(order, [*dict.fromkeys(line.label for line in order.standing if line.id in late)])


def _row(order: Order, late: list[str]) -> None:
    project, name, today = state.project(), order_name(order).lower(), date.today()
    warning = f"  \n:orange[The plan keeps {escape(wording.listed(late))} past the off-hire date.]" * bool(late)
    summary = f"**{escape(order.supplier or NO_SUPPLIER)}** :gray[{escape(order_summary(project, order))}]"
    st.markdown(summary + warning, width="stretch")
    stem = " - ".join(filter(None, (project.name[:30], order.supplier[:30], name)))
    st.download_button(
        "Print again" if order.issued else f"Issue {name}",
        html_orders(project, [order.unchecked(issued=order.issued or today)]),
        file_name(stem, "html"),
        key=f"order.print.{order.supplier}",
        help=None if order.issued else _ISSUING,
        icon=":material/print:",
        on_click="ignore" if order.issued else _issue,
        args=(order, today),
    )
    data, key = orders_csv(project, [order]), f"order.csv.{order.supplier}"
    st.download_button("CSV", data, file_name(stem, "csv"), key=key, icon=":material/download:", on_click="ignore")


def _issue(order: Order, day: date) -> None:
    try:
        state.edit(with_issued(state.project(), order, day), f"Issue {order_name(order).lower()}")
    except ProjectError as error:
        st.toast(f"The order is printed, but cannot be remembered:\n{fault_list(error)}")
