"""Lists in one cell, of links or of demands: how they split into items, and an item into an id and the rest.

An id that would be misread, such as one with a comma in it, stands in double quotes. `known` holds the ids
that exist, which settles `A-1` (an id, or A with a lag) and `PRESS` (an id, or PRE start-to-start).
"""

import re
from collections.abc import Container, Iterator

from mrcpsp.notation.numbers import tidy

_LONGEST_SUFFIX = 30
_QUOTED = re.compile(r'"((?:[^"]|"")++)"(.*)', re.DOTALL)
_MOST_COMMAS_IN_A_NAME = 5
# A comma inside brackets, or between the digits of a lag such as +1,5d, separates nothing.
_KEPT_WHOLE = r'"(?:[^"]|"")*+"|\[[^\[\]]*+\]|[+-]\d++,\d++ ?(?![FfSs]{2})[^\W\d]'
SEPARATORS = (r";\n", r",;\n", r",;|/&\s")  # the surest first
_ITEMS = {separators: re.compile(rf"(?:{_KEPT_WHOLE}|[^{separators}])++") for separators in SEPARATORS}


def items_of(text: str, separators: str) -> list[str]:
    return [item.strip() for item in _ITEMS[separators].findall(text) if item.strip()]


def splits_of(item: str) -> Iterator[tuple[str, str]]:
    """Each way to cut an item into an id and what follows it, the longest id first."""
    if found := _QUOTED.fullmatch(item):
        yield found[1].replace('""', '"'), _suffix(found[2])
        return
    at = item.find("@")  # a calendar's name follows it, and may be long
    cuts = (cut for end in (len(item), at) for cut in range(end, max(0, end - _LONGEST_SUFFIX), -1))
    for cut in dict.fromkeys(cuts):
        if not item[cut - 1].isspace():
            yield item[:cut], " " * item[cut : cut + 1].isspace() + _suffix(item[cut:])


def _suffix(text: str) -> str:
    """A calendar's name stays as it is typed."""
    terms, at, name = text.partition("@")
    return tidy(terms) + at + name


def in_quotes(key: str) -> str:
    return '"' + key.replace('"', '""') + '"'


def bare_or_quoted(key: str, risky: str) -> str:
    return in_quotes(key) if key != key.strip() or re.search(risky, key) else key


def rejoined(items: list[str], known: Container[str]) -> list[str]:
    """Puts a name such as `Pack, then ship` together again, where it stands in a list without quotes."""
    joined, start = [], 0
    while start < len(items):
        ends = range(min(len(items), start + _MOST_COMMAS_IN_A_NAME + 1), start + 1, -1)
        runs = () if items[start] in known else ((end, ", ".join(items[start:end])) for end in ends)
        start, item = next((run for run in runs if run[1] in known), (start + 1, items[start]))
        joined.append(item)
    return joined
