"""Fits the numbers that other programs write to the decimals that a project holds."""

from decimal import ROUND_HALF_UP, Decimal

from mrcpsp.formats.import_report import ImportReport
from mrcpsp.model import limits

# The decimals of a price and a quantity add up in their product, and each one takes a tenfold off the largest total.
MONEY_DECIMALS = 2
QUANTITY_DECIMALS = 3
_NOISE = Decimal("1e-9")  # what binary fractions leave behind, as in 0.30000000000000004


def rounded(value: Decimal, decimals: int, report: ImportReport, what: str, name: str) -> Decimal:
    """`value` to `decimals` places, or to three digits if it is below 1. `what` is a plural such as "Costs"."""
    if not value.is_finite() or value.copy_abs() > limits.MAX_AMOUNT:
        return value  # the project refuses it by name
    is_small = value.copy_abs() < 1
    places = min(max(decimals, 2 - value.adjusted()), limits.MAX_DECIMALS) if is_small else decimals
    result = value.quantize(Decimal(10) ** -places, ROUND_HALF_UP)
    if abs(result - value) > _NOISE:
        report.rounded(f"{what} rounded to {places} decimals", name)
    return result
