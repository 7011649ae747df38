"""A file's bytes as text that gives the same bytes back."""

import codecs
from decimal import Decimal
from functools import lru_cache

from mrcpsp.formats.decoding import unmarked_utf16
from mrcpsp.formats.planning.records import moment_in

# UTF-32 first: its little-endian mark begins with that of UTF-16.
_WIDE = (
    (codecs.BOM_UTF32_LE, "utf-32-le"),
    (codecs.BOM_UTF32_BE, "utf-32-be"),
    (codecs.BOM_UTF16_LE, "utf-16-le"),
    (codecs.BOM_UTF16_BE, "utf-16-be"),
)
moment_of = lru_cache(maxsize=4096)(moment_in)  # a file has the same few dates again and again


def raw_encoding(data: bytes) -> str:
    """All that a patch adds is ASCII, so UTF-8 and every code page can pass through as Latin-1."""
    return next((name for mark, name in _WIDE if data.startswith(mark)), None) or unmarked_utf16(data) or "latin-1"


def figure(amount: Decimal, like: str = "") -> str:
    """With the decimal mark of the value that it replaces."""
    text = f"{round(amount, 6).normalize():f}"
    return text.replace(".", ",") if like.rfind(",") > like.rfind(".") else text
