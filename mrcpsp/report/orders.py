"""Orders and amendments to print. Each supplier's begins a sheet, and names no other's prices."""

from collections.abc import Sequence
from functools import partial

from mrcpsp import wording
from mrcpsp.model import Project
from mrcpsp.model.orders import Order
from mrcpsp.model.parts import NO_LIMIT
from mrcpsp.report import templates
from mrcpsp.wording.orders import PROPOSAL, order_name, order_state


def html_orders(project: Project, orders: Sequence[Order], is_proposal: bool = False) -> str:
    def heading(order: Order) -> str:
        name = "Proposed hire" if is_proposal else f"Hire order: {order_name(order).lower()}"
        return name if is_proposal or order.amendment else "Hire order"

    about = (
        [orders[0].supplier[:50], order_state(orders[0], is_proposal)] if len(orders) == 1 else [PROPOSAL * is_proposal]
    )
    return templates.render(
        "orders.html",
        title=" · ".join(filter(None, [project.name[:70], *about])) or "Hire orders",
        footer=" · ".join(filter(None, [project.name[:70], *about])),
        sheets=[(heading(order), order) for order in orders],
        job=project.name,
        currency=project.currency.strip(),
        is_dated=project.calendar is not None,
        warning=PROPOSAL * is_proposal,
        day=wording.day_text,
        on_hire=partial(wording.on_hire_text, project),
        off_hire=partial(wording.off_hire_text, project),
        units=lambda units: "As needed" if units == NO_LIMIT else wording.number(units),
        money=partial(wording.price, project),
    )
