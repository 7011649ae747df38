"""Numbers, lists and money."""

from collections.abc import Mapping, Sequence
from decimal import ROUND_HALF_UP, Decimal

from mrcpsp.model import Project
from mrcpsp.model.parts import NO_LIMIT

_MILLION = 1_000_000
_COST_LABELS: Mapping[str, str] = {
    "materials": "Materials",
    "tardiness": "Late penalties",
    "direct": "Direct costs",
    "overhead": "Overhead",
    "rent": "Rent",
    "damages": "Damages",
}


def cost_label(project: Project, kind: str) -> str:
    if kind == "tardiness" and any(resource.runs_on for resource in project.renewables):
        return "Kept past due"
    return _COST_LABELS[kind]


def number(amount: Decimal | int) -> str:
    """1,250 or 40.5: every digit, and no trailing zeros."""
    text = f"{Decimal(amount):,f}"
    return text.rstrip("0").rstrip(".") if "." in text else text


def quantity(amount: Decimal | int) -> str:
    """10.13 for units that were worked out as 10.133333. An amount below 1 keeps two digits."""
    amount = Decimal(amount)
    return number(round(amount, max(2, 1 - amount.adjusted())))


def counted(count: int, singular: str, plural: str = "") -> str:
    return f"{count:,} {singular if abs(count) == 1 else plural or singular + 's'}"


def listed(names: Sequence[str], most: int = 3) -> str:
    """Dig, Pour and Cure; or Dig, Pour, Cure and 4 others."""
    shown = [*names[:most], *([counted(len(names) - most, "other")] if len(names) > most else [])]
    return " and ".join(filter(None, [", ".join(shown[:-1]), *shown[-1:]]))


def capitalised(text: str) -> str:
    """Unlike `str.capitalize`, this leaves the rest as it is."""
    return text[:1].upper() + text[1:]


def money(project: Project, amount: Decimal | int, *, signed: bool = False) -> str:
    """A cost or a saving. `signed` also marks a rise with a plus."""
    return price(project, shown_amount(project, amount), signed=signed)


def shown_amount(project: Project, amount: Decimal | int) -> Decimal:
    """A job of millions is shown without cents, but a little is never shown as nothing."""
    amount = Decimal(amount)
    whole = amount.to_integral_value(ROUND_HALF_UP)
    return whole if whole not in (0, amount) and max(abs(amount), project.rough_cost) >= _MILLION else amount


def price(project: Project, amount: Decimal | int, *, signed: bool = False) -> str:
    """€1,250 or CHF 12.50. A rate keeps its cents in a job of any size."""
    size = abs(Decimal(amount))
    cents = size.quantize(Decimal("0.01"), ROUND_HALF_UP)
    digits = number(size) if size == size.to_integral_value() or (size < 1 and cents != size) else f"{cents:,f}"
    currency = project.currency.strip()
    sign = "−" if amount < 0 else "+" if signed and amount > 0 else ""
    return f"{sign}{currency}{' ' if currency[-1:].isalnum() else ''}{digits}"


def units_text(units: Decimal) -> str:
    return "no limit" if units == NO_LIMIT else f"{quantity(units)} unit{'s' * (units != 1)}"
