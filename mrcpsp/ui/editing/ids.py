"""Ids for new rows, in the style of those that the project already has."""

import re
from collections.abc import Collection, Iterator
from itertools import count, dropwhile, product
from string import ascii_uppercase

_NUMBERED = re.compile(r"(.{0,40}?)([0-9]{1,9})", re.DOTALL)
_LETTERED = re.compile("[A-Z]{1,2}")


def ids_after(last: str, taken: Collection[str], prefix: str = "") -> Iterator[str]:
    """T07 goes on as T08, and K as L. Other ids are followed by `prefix` and a number."""
    return (key for key in _sequence(last, prefix) if key not in taken)


def _sequence(last: str, prefix: str) -> Iterator[str]:
    if numbered := _NUMBERED.fullmatch(last):
        stem, digits = numbered.groups()
        return (f"{stem}{number:0{len(digits)}}" for number in count(int(digits) + 1))
    if _LETTERED.fullmatch(last):
        words = ("".join(letters) for size in count(1) for letters in product(ascii_uppercase, repeat=size))
        return dropwhile(last.__ne__, words)
    return (f"{prefix}{number}" for number in count(1))
