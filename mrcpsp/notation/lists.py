"""Lists in one cell: predecessors (`7, 12SS+2d`) and demands (`crane: 1, concrete: 40.5`).

An id that would be misread, such as one with a comma in it, stands in double quotes. `known` holds the ids
that exist, which settles `A-1` (an id, or A with a lag) and `PRESS` (an id, or PRE start-to-start).
"""

import re
from collections.abc import Container, Iterable, Iterator, Mapping
from dataclasses import dataclass
from decimal import Decimal

from pydantic import ValidationError

from mrcpsp.model import LINK_TYPES, Link
from mrcpsp.model.faults import quoted
from mrcpsp.model.parts import LinkType
from mrcpsp.notation.durations import STANDARD_TIME, Span, WorkingTime, parse_span
from mrcpsp.notation.errors import AmbiguousError, NotationError
from mrcpsp.notation.numbers import format_number, number_readings, parse_number, tidy

# MS Project's names for FS, SS, FF and SF in German, Spanish and French.
_TRANSLATED = ("EA AA EE AE", "FC CC FF CF", "FD DD FF DF")
_TYPES: dict[str, LinkType] = {
    word: kind
    for words in (LINK_TYPES, *map(str.split, _TRANSLATED))
    for word, kind in zip(words, LINK_TYPES, strict=True)
}
_LONGEST_SUFFIX = 30
_QUOTED = re.compile(r'"((?:[^"]|"")++)"(.*)', re.DOTALL)
_LINK_SUFFIX = re.compile(rf"[ :(]*({'|'.join(_TYPES)})? ?((?(1)[+-]?|[+-]) ?[\d.][^()]*)?\)?", re.IGNORECASE)
_AMOUNT_SUFFIX = re.compile(r" ?(?:[:=×*]|(?<= )x) ?(?P<plain>.+)| ?\[(?P<square>.+)\]| ?\((?P<round>.+)\)")
_AMOUNT = re.compile(r"(-?[\d.,][\d.,' ]*?) ?(%|[^\W\d][^\d]*\d?)?")
# A comma inside brackets, or between the digits of a lag such as +1,5d, separates nothing.
_KEPT_WHOLE = r'"(?:[^"]|"")*+"|\[[^\[\]]*+\]|[+-]\d++,\d++ ?(?![FfSs]{2})[^\W\d]'
_ITEMS = {
    separators: re.compile(rf"(?:{_KEPT_WHOLE}|[^{separators}])++") for separators in (r";\n", r",;\n", r",;|/&\s")
}


@dataclass(frozen=True)
class TypedLink:
    """A link before its lag is rounded. `percent` is a lag as a share of the predecessor's duration."""

    id: str
    type: LinkType = "FS"
    lag: Span = Span(Decimal(0))  # noqa: RUF009
    percent: Decimal | None = None


def _items(text: str, separators: str) -> list[str]:
    return [item.strip() for item in _ITEMS[separators].findall(text) if item.strip()]


def _splits(item: str) -> Iterator[tuple[str, str]]:
    """Each way to cut an item into an id and what follows it, the longest id first."""
    if found := _QUOTED.fullmatch(item):
        yield found[1].replace('""', '"'), tidy(found[2])
        return
    for cut in range(len(item), max(0, len(item) - _LONGEST_SUFFIX), -1):
        if not item[cut - 1].isspace():
            yield item[:cut], " " * item[cut : cut + 1].isspace() + tidy(item[cut:])


def _in_quotes(key: str) -> str:
    return '"' + key.replace('"', '""') + '"'


def _bare_or_quoted(key: str, risky: str) -> str:
    return _in_quotes(key) if key != key.strip() or re.search(risky, key) else key


def _link(key: str, suffix: str, time: WorkingTime) -> TypedLink | None:
    found = _LINK_SUFFIX.fullmatch(suffix)
    if not found or (suffix and not any(found.groups())):
        return None
    kind, lag = _TYPES[(found[1] or "FS").upper()], found[2] or "0"
    try:
        if lag.endswith("%"):
            return TypedLink(key, kind, percent=parse_number(lag[:-1], time.decimal))
        return TypedLink(key, kind, parse_span(lag, time)) if found[2] else TypedLink(key, kind)
    except AmbiguousError:
        raise
    except NotationError:
        return None


def _known_link(item: str, known: Container[str], time: WorkingTime) -> TypedLink | None:
    links = (_link(key, suffix, time) for key, suffix in _splits(item) if key in known)
    return next(filter(None, links), None)


def _unknown_link(item: str, known: Container[str], time: WorkingTime) -> TypedLink:
    """The likeliest reading of a link to an id that does not exist, which the project then reports."""
    for key, suffix in _splits(item):
        typed = suffix.lstrip(" :(")[:2]
        if not item.startswith('"') and not (typed in LINK_TYPES or (typed.upper() in LINK_TYPES and key in known)):
            continue
        if link := _link(key, suffix, time):
            return link
        if key in known or item.startswith('"'):
            raise NotationError(f"{quoted(item)} is not a link such as 12, 12SS or 12FS+2d")
    return TypedLink(item)


def _refuse_ranges(text: str, known: Container[str]) -> None:
    """Some planners write 1-3 for the rows 1, 2 and 3, and others for a lead of three days."""
    for item in _items(text, r",;\n") if "-" in text and text not in known else ():
        found = re.fullmatch(r"([0-9]{1,9}) ?- ?([0-9]{1,9})", item)
        if (
            found
            and item not in known
            and all(end in known for end in found.groups())
            and int(found[1]) < int(found[2])
        ):
            advice = f"list each id, or write {found[1]}FS-{found[2]}d"
            raise NotationError(f"{quoted(item)} could be a range of activities or a lag; {advice}")


def parse_links(text: str, known: Container[str] = (), time: WorkingTime = STANDARD_TIME) -> list[TypedLink]:
    _refuse_ranges(text, known)
    for separators in _ITEMS:
        links = [_known_link(item, known, time) for item in _items(text, separators)]
        if all(links) and (links or not text.strip()):
            return list(filter(None, links))
    return [_known_link(item, known, time) or _unknown_link(item, known, time) for item in _items(text, r",;\n")]


def parse_predecessors(text: str, known: Container[str] = (), time: WorkingTime = STANDARD_TIME) -> tuple[Link, ...]:
    """Links with lags in whole periods. Part of a day is refused, not rounded."""
    links = []
    for link in parse_links(text, known, time):
        if link.percent is not None:
            raise NotationError(f"give the lag after {quoted(link.id)} in days, not as a percentage")
        lag = link.lag.whole_days(text)
        try:
            links.append(Link(id=link.id, type=link.type, lag=lag))
        except ValidationError as error:
            raise NotationError(f"{quoted(text)}: {error.errors()[0]['ctx']['error']}") from None
    return tuple(links)


def format_predecessors(links: Iterable[Link], known: Container[str] = (), unit: str = "d") -> str:
    """The text that `parse_predecessors` reads back. Pass `unit=""` for a project in periods."""
    items = []
    for link in links:
        suffix = "" if link.is_plain else link.type + (f"{link.lag:+}{unit}" if link.lag else "")
        item = _bare_or_quoted(link.id, r'[",;\n\r\[\]]') + suffix
        if suffix or link.id not in known:
            reading = _known_link(item, known, STANDARD_TIME) or _unknown_link(item, known, STANDARD_TIME)
            if reading.id != link.id:
                item = _in_quotes(link.id) + suffix
        items.append(item)
    text = ", ".join(items)
    return "; ".join(items) if len(items) > 1 and _known_link(text, known, STANDARD_TIME) else text


@dataclass(frozen=True)
class TypedDemand:
    """`unit` is what followed the amount, as in MS Project's `Concrete[40 m³]`."""

    id: str
    amount: Decimal = Decimal(1)
    unit: str = ""


def _demand(item: str, known: Container[str], decimal: str | None) -> TypedDemand:
    for key, suffix in _splits(item):
        if not suffix and (key in known or key != item):
            return TypedDemand(key)
        found = _AMOUNT_SUFFIX.fullmatch(suffix)
        amount = _AMOUNT.fullmatch(found[found.lastgroup or 0].strip()) if found else None
        if found and amount and number_readings(amount[1]) and not (found["round"] and amount[2] not in (None, "%")):
            number = parse_number(amount[1], decimal)
            return TypedDemand(key, number / 100) if amount[2] == "%" else TypedDemand(key, number, amount[2] or "")
        if key in known and (amount := _AMOUNT.fullmatch(suffix[1:])) and suffix[0] == " " and not amount[2]:
            return TypedDemand(key, parse_number(amount[1], decimal))
        if re.match(r" ?[:=\[]" if key in known else r" ?[:=\[] ?[-\d]", suffix):
            raise NotationError(f"{quoted(item)} is not a demand such as crane: 2")
    if counted := re.fullmatch(r"([0-9.]+) ?[x×] (.+)", item):
        return TypedDemand(counted[2], parse_number(counted[1], decimal))
    return TypedDemand(item)


def parse_typed_demands(text: str, known: Container[str] = (), decimal: str | None = "point") -> list[TypedDemand]:
    # In "crane: 1,5, pump: 2" the first comma is a decimal mark.
    text = re.sub(r'("(?:[^"]|"")*+")|([:=] ?)(\d[\d.]*+(?:,\d[\d.]*+)++)', _in_brackets, text)
    return [demand for item in _items(text, r",;\n") for demand in _demands(item, known, decimal)]


def _demands(item: str, known: Container[str], decimal: str | None) -> list[TypedDemand]:
    """`Crane + Gang` names two resources, unless one is called that."""
    whole = _demand(item, known, decimal)
    if " + " not in item or whole.id != item or item in known:
        return [whole]
    return [_demand(part.strip(), known, decimal) for part in item.split(" + ") if part.strip()]


def _in_brackets(found: re.Match[str]) -> str:
    return found[1] or f"[{found[3]}]"


def parse_demands(text: str, known: Container[str] = (), decimal: str | None = "point") -> dict[str, Decimal]:
    """`crane: 2`, `crane=2`, `crane[200%]` and `2 x crane` mean the same. A bare name is one unit."""
    demands: dict[str, Decimal] = {}
    for demand in parse_typed_demands(text, known, decimal):
        if demand.id in demands:
            raise NotationError(f"{quoted(demand.id)} is named twice")
        demands[demand.id] = demand.amount
    return demands


def format_demands(demands: Mapping[str, Decimal]) -> str:
    risky = r'[",;:=\n\r\[\]]'
    return ", ".join(f"{_bare_or_quoted(key, risky)}: {format_number(amount)}" for key, amount in demands.items())
