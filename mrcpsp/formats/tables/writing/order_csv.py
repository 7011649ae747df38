"""Orders as CSV. Its columns are always the same, for a firm's system to read, and are named as in the hire list."""

from collections.abc import Iterable

from mrcpsp.formats.tables.grids.csv_grid import write_csv
from mrcpsp.formats.tables.grids.grid import Value
from mrcpsp.model import Project
from mrcpsp.model.orders import Order, OrderLine
from mrcpsp.wording import units_text
from mrcpsp.wording.orders import order_state

_HEADINGS = (
    "Rental", "Supplier", "Units", "On hire", "Off hire", "Change", "Rates", "Price", "Made up of", "Currency", "Notes",
    "Job", "Order",
)  # fmt: skip


def orders_csv(project: Project, orders: Iterable[Order], is_proposal: bool = False) -> bytes:
    rows = ([*_row(project, order, line), order_state(order, is_proposal)] for order in orders for line in order.lines)
    return write_csv([_HEADINGS, *rows])


def _row(project: Project, order: Order, line: OrderLine) -> list[Value]:
    """What is cancelled has no units, so that it cannot be booked by mistake, and a sum leaves it out."""
    units, change = (0, f"{line.change}: was {units_text(line.units)}") if line.cancelled else (line.units, line.change)
    what = line.label, order.supplier, units, project.start_time(line.release), project.finish_time(line.due), change
    return [*what, line.rates, line.price, line.made_up_of, project.currency, line.note, project.name]
