"""The last order issued to each supplier, as it was printed. It is a record: no solve reads it."""

from decimal import Decimal

from pydantic import Field

from mrcpsp.model import limits
from mrcpsp.model.values import ZERO, Amount, Count, Day, Flag, Frozen, Text, Time, Total


class OrderLine(Frozen):
    """One visit. Its rates are text, so that no later change of calendar restates what the firm was told."""

    id: Text = ""  # of the rental; empty once that is deleted, since its id may be used again
    name: Text = ""
    units: Amount = Decimal(1)
    release: Time
    due: Time
    rates: Text = ""
    price: Total | None = None
    made_up_of: Text = ""
    note: Text = ""
    change: Text = ""  # since the order before
    cancelled: Flag = False

    @property
    def label(self) -> str:
        return self.name or self.id


class Order(Frozen):
    supplier: Text  # empty for the rentals that name none
    amendment: Count = 0  # its number; the first order is no amendment
    issued: Day | None = None  # None for a draft
    lines: tuple[OrderLine, ...] = Field(default=(), max_length=limits.MAX_ORDER_LINES)
    total_before: Total | None = None

    @property
    def standing(self) -> list[OrderLine]:
        return [line for line in self.lines if not line.cancelled]

    @property
    def total(self) -> Decimal:
        return sum((line.price or ZERO for line in self.standing), ZERO)


def firm_of(supplier: str) -> str:
    """Names that differ only in capitals and spaces are one firm's."""
    return " ".join(supplier.casefold().split())
