"""Numbers with either decimal mark, grouped digits and currency signs."""

import re
from decimal import Decimal

from mrcpsp.model.faults import quoted
from mrcpsp.notation.errors import AmbiguousError, NotationError

_LONGEST = 60
# Full-width characters and dashes only: Unicode's own folding would turn 2² into 22.
_PLAIN_FORMS = {0xFEE0 + code: code for code in range(0x21, 0x7F)} | dict.fromkeys(map(ord, "−–"), ord("-"))
_CURRENCY = (
    r"(?:[A-Z]{0,2}\$|[£¥€₹₽₩₪₺₴₫]|kr\.?|zł|Kč|USD|EUR|GBP|CHF|CAD|AUD|NZD|SEK|NOK|DKK|PLN|CZK|INR|JPY|CNY|AED|SAR|ZAR)"
)
CURRENCY = re.compile(_CURRENCY)
_NO_CENTS = re.compile(r"(?<=\d)([.,])--?(?![\d-])")  # as in 1.200,- €
_WRAPPED = re.compile(rf"([+-]?) ?(?:{_CURRENCY} ?)?([+-]?)(.+?)(?: ?{_CURRENCY})?")


def _spelling(mark: str, other: str) -> re.Pattern[str]:
    grouped = rf"[1-9]\d{{0,2}}(?:[{other} '’]\d{{3}})+|[1-9]\d?(?:{other}\d\d)+{other}\d{{3}}"  # the second is Indian
    return re.compile(rf"(?=.*\d)({grouped}|\d*)(?:{mark}(\d*))?([eE][+-]?\d{{1,3}})?", re.ASCII)


_SPELLINGS = {"point": _spelling(r"\.", ","), "comma": _spelling(",", r"\.")}


def tidy(text: str) -> str:
    """Text with plain digits, spaces and minus signs, in whatever form a word processor left them."""
    return " ".join((text if text.isascii() else text.translate(_PLAIN_FORMS)).split())


def number_readings(text: str) -> dict[str, Decimal]:
    """The value under each decimal mark, "point" and "comma", that makes sense of the text."""
    wrapped = _WRAPPED.fullmatch(_NO_CENTS.sub(r"\g<1>00", tidy(text))) if len(text) <= _LONGEST else None
    if not wrapped or (wrapped[1] and wrapped[2]):
        return {}
    readings = {}
    for mark, spelling in _SPELLINGS.items():
        if found := spelling.fullmatch(wrapped[3]):
            whole = re.sub(r"\D", "", found[1]) or "0"
            fraction = f".{found[2]}" if found[2] else ""
            readings[mark] = Decimal(f"{wrapped[1]}{wrapped[2]}{whole}{fraction}{found[3] or ''}")
    return readings


def parse_number(text: str, decimal: str | None = "point") -> Decimal:
    """`decimal` settles only what could be read both ways, such as 1,234."""
    readings = number_readings(text)
    if not readings:
        raise NotationError(f"{quoted(text)} is not a number")
    if decimal in readings:
        return readings[decimal]
    if len(set(readings.values())) > 1:
        shown = {mark: f"{format_number(value)} (decimal {mark})" for mark, value in readings.items()}
        raise AmbiguousError(quoted(text), "decimal", shown)
    return next(iter(readings.values()))


def format_number(number: Decimal | int) -> str:
    text = f"{Decimal(number):f}"
    return text.rstrip("0").rstrip(".") if "." in text else text
