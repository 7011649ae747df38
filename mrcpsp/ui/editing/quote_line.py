"""A quote typed on one line, which may also give the rental's name, its penalty, and that work shares it."""

import re
from typing import NamedTuple

from mrcpsp.model import Project
from mrcpsp.notation import NotationError, QuoteStyle, parse_rent, split_supplier

_BEGIN, _END = r"(?:^|[,;])\s*", r"\s*(?=,(?!\d)|;|$)"
_PENALTY = re.compile(rf"{_BEGIN}(?:late )?penalty:?\s+(\S.*?){_END}", re.IGNORECASE)
_SHARED = re.compile(rf"{_BEGIN}shared{_END}", re.IGNORECASE)


class QuoteLine(NamedTuple):
    name: str
    quote: str
    penalty: str
    is_shared: bool


def split_line(project: Project, text: str) -> QuoteLine:
    """What stands before a colon is the name, unless the quote reads as it is, or that part begins with a rate."""
    penalty = _PENALTY.search(text)
    quote, shared = _SHARED.subn("", _PENALTY.sub("", text, count=1))
    name, _, rest = quote.partition(": ")
    if not rest or _is_quote(project, quote) or _is_quote(project, name.split(", ")[0]):
        name, rest = "", quote
    return QuoteLine(name.strip(), rest.strip(" ,;"), penalty[1] if penalty else "", bool(shared))


def _is_quote(project: Project, text: str) -> bool:
    try:
        return parse_rent(split_supplier(text)[0], QuoteStyle.of(project.calendar, "working"))[1] is not None
    except NotationError:
        return False
