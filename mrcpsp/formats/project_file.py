"""The JSON project file."""

import json
import re
from collections import Counter
from decimal import Decimal, InvalidOperation
from itertools import accumulate
from typing import Any

from mrcpsp.formats import limits
from mrcpsp.formats.decoding import decode
from mrcpsp.formats.import_report import ImportReport
from mrcpsp.formats.options import ImportOptions
from mrcpsp.model import Project, ProjectError
from mrcpsp.model.faults import quoted
from mrcpsp.model.limits import MAX_ACTIVITIES, MAX_LINKS

_LINE_WIDTH = 120
_LONGEST_NUMBER = 100
_NOT_A_BRACKET = re.compile(r'(?:"(?:[^"\\]++|\\.)*+"?|[^"\[\]{}]++)++', re.DOTALL)
_DEPTH_STEPS = {"[": 1, "{": 1, "]": -1, "}": -1}


def read_project_file(data: bytes, options: ImportOptions, report: ImportReport) -> Project:
    report.is_whole_project = True
    contents = parse_json(decode(data, options, report))
    _check_counts(contents)
    return Project.from_dict(contents)


def parse_json(text: str) -> Any:
    """Numbers keep their exact decimals. NaN and infinity pass, so that the project refuses them by their place."""
    _check_shape(text)
    try:
        return json.loads(
            text, parse_float=_decimal, parse_int=_integer, parse_constant=Decimal, object_pairs_hook=_object
        )
    except json.JSONDecodeError as error:
        cause = error.msg.removesuffix(" at").removesuffix(" starting")
        place = f"line {error.lineno}, column {error.colno}"
        raise ProjectError.at(place, f"this is not valid JSON: {cause[0].lower()}{cause[1:]}") from None


def _check_shape(text: str) -> None:
    if max(text.count(","), text.count('"') // 4, text.count("[") + text.count("{")) > limits.MAX_JSON_VALUES:
        raise limits.too_many("values", limits.MAX_JSON_VALUES)
    brackets = _NOT_A_BRACKET.sub("", text)
    if max(accumulate(map(_DEPTH_STEPS.__getitem__, brackets)), default=0) > limits.MAX_NESTING:
        raise limits.too_deep()


def _check_counts(data: Any) -> None:
    """The project checks these too, but only after it has examined every entry."""
    activities = data.get("activities") if isinstance(data, dict) else None
    if not isinstance(activities, list):
        return
    if len(activities) > MAX_ACTIVITIES:
        raise limits.too_many("activities", MAX_ACTIVITIES)
    lists = (row.get("predecessors") for row in activities if isinstance(row, dict))
    if sum(len(links) for links in lists if isinstance(links, list)) > MAX_LINKS:
        raise limits.too_many("links", MAX_LINKS)


def _decimal(text: str) -> Decimal:
    try:
        return Decimal(text)
    except InvalidOperation:
        raise ProjectError.at(f"the number {quoted(text)}", "is far outside the limits") from None


def _integer(text: str) -> int | Decimal:
    return int(text) if len(text) <= _LONGEST_NUMBER else Decimal(text)


def _object(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
    if len(pairs) > limits.MAX_JSON_KEYS:
        raise limits.too_many("keys in one entry", limits.MAX_JSON_KEYS)
    result = dict(pairs)
    if len(result) < len(pairs):
        repeated, _ = Counter(key for key, _ in pairs).most_common(1)[0]
        owner = next((value for key, value in pairs if key in ("id", "name")), None)
        place = f"the entry {quoted(owner)}" if owner else f"the entry that begins with {quoted(pairs[0][0])}"
        raise ProjectError.at(place, f"the key {quoted(repeated)} is given twice; keep one")
    return result


def write_project_file(project: Project) -> bytes:
    return (_laid_out(project.to_dict(), "") + "\n").encode()


def _laid_out(value: Any, indent: str) -> str:
    """JSON with whatever fits kept on one line, so that the file is easy to read and to compare."""
    flat = json.dumps(value, ensure_ascii=False)
    if not isinstance(value, dict | list) or (indent and len(indent) + len(flat) <= _LINE_WIDTH):
        return flat
    inner = indent + "  "
    if isinstance(value, dict):
        lines = [f"{json.dumps(key, ensure_ascii=False)}: {_laid_out(item, inner)}" for key, item in value.items()]
    else:
        lines = [_laid_out(item, inner) for item in value]
    return f"{flat[0]}\n{inner}" + f",\n{inner}".join(lines) + f"\n{indent}{flat[-1]}"
