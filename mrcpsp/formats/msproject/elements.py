"""Writes values as MS Project spells them."""

import json
import re
from collections.abc import Mapping
from datetime import datetime, time
from decimal import Decimal
from typing import Any
from xml.etree.ElementTree import Element, SubElement

from mrcpsp.formats.msproject.codes import NO_CURRENCY, TextField

# A sign that several currencies share stands for the most used of them.
_CURRENCY_CODES = {
    "$": "USD", "US$": "USD", "A$": "AUD", "C$": "CAD", "NZ$": "NZD", "R$": "BRL", "€": "EUR", "£": "GBP", "¥": "JPY",
    "₹": "INR", "₩": "KRW", "₪": "ILS", "₺": "TRY", "₽": "RUB", "zł": "PLN", "Kč": "CZK",
}  # fmt: skip


def add(parent: Element, tag: str, **values: object) -> Element:
    return fill(SubElement(parent, tag), **values)


def fill(element: Element, **values: object) -> Element:
    """Adds a child for each value that is not None. The schema fixes their order, so callers keep to it."""
    for tag, value in values.items():
        if value is not None:
            SubElement(element, tag).text = _text(value)
    return element


def _text(value: object) -> str:
    if isinstance(value, datetime | time):
        return value.isoformat()
    if isinstance(value, Decimal):
        return f"{value.normalize():f}"
    return str(int(value) if isinstance(value, bool) else value)


def add_custom(element: Element, field: TextField, value: str | Mapping[str, Any]) -> None:
    if value:
        text = value if isinstance(value, str) else json.dumps(value, ensure_ascii=False)
        add(element, "ExtendedAttribute", FieldID=field.id, Value=text)


def duration(minutes: Decimal | int) -> str:
    whole_minutes, seconds = divmod(round(minutes * 60), 60)
    return f"PT{whole_minutes // 60}H{whole_minutes % 60}M{seconds}S"


def currency_code(currency: str) -> str:
    currency = currency.strip()
    return currency.upper() if re.fullmatch("[A-Za-z]{3}", currency) else _CURRENCY_CODES.get(currency, NO_CURRENCY)
