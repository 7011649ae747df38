"""Reads the values of one row of a file. A value that cannot be read counts as absent, and the report names it."""

import re
from collections.abc import Mapping
from contextlib import suppress
from dataclasses import KW_ONLY, dataclass
from datetime import datetime, timedelta
from decimal import Decimal
from typing import TypeVar

from mrcpsp.formats.import_report import ImportReport
from mrcpsp.model import ProjectError, limits
from mrcpsp.model.faults import quoted
from mrcpsp.model.values import ZERO

T = TypeVar("T")
R = TypeVar("R", bound="FileRecord")
# Some programs write a binary fraction out in full, which can take a thousand digits.
DIGITS = r"(?:[0-9]{1,30}(?:[.,][0-9]{0,1100})?|[.,][0-9]{1,1100})"
_NUMBER = re.compile(rf"[+-]?{DIGITS}(?:[eE][+-]?[0-9]{{1,3}})?")
_GROUPED = re.compile(r"[+-]?[0-9]{1,3}([.,])[0-9]{3}(?:\1[0-9]{3}){0,4}(?!\1)[.,][0-9]{1,30}")
_LARGEST = 10**15
_LOOSE_MOMENT = re.compile(
    r"([0-9]{4})[-/.]([0-9]{1,2})[-/.]([0-9]{1,2})(?:[T ]([01]?[0-9]|2[0-4])[:.]([0-5]?[0-9])(?:[:.][0-9.]+)?)?"
)
_LINE_BREAKS = re.compile("[\x00-\x08\x0b-\x1f\x7f\ufffe\uffff]+")
_FLAGS = dict.fromkeys(("1", "true", "y", "yes"), True) | dict.fromkeys(("0", "false", "n", "no"), False)
_NO_DATE = ("NA", "1899-12-30 00:00", "0001-01-01T00:00:00")  # MS Project's, Primavera's and .NET's


class Strays:
    """Reports each odd value of a file once, however often it is read."""

    def __init__(self, report: ImportReport) -> None:
        self._report = report
        self._named: set[str] = set()

    def skipped(self, name: str) -> None:
        if self._is_new(name):
            self._report.left_out("Values that could not be read, and count as not given", name)

    def mended(self, text: str, name: str) -> None:
        if self._is_new(name):
            self._report.assumed(text, name)

    def _is_new(self, name: str) -> bool:
        is_new = name not in self._named
        self._named.add(name)
        return is_new


@dataclass(slots=True)
class FileRecord:
    place: str
    values: dict[str, str]
    strays: Strays
    _: KW_ONLY
    line: int = 0  # on which a row of a table begins

    def skip(self, field: str, text: str | None = None) -> None:
        """Names the field's value in the report, or the part of it that `text` gives."""
        text = self.text(field) if text is None else text
        self.strays.skipped(f"{self.place}, {field}: {quoted(text) if text else 'missing'}")

    def unreadable(self, field: str, expected: str) -> ProjectError:
        """For a value without which there is no plan."""
        return ProjectError.at(f"{self.place}, {field}", f"must be {expected}, not {quoted(self.text(field))}")

    def text(self, field: str) -> str:
        return _LINE_BREAKS.sub(" ", self.values.get(field, "")).strip()

    def number(self, field: str) -> Decimal | None:
        number = number_in(text := self.text(field))
        if text and number is None:
            self.skip(field)
        return number

    def size(self, field: str) -> Decimal | None:
        """A number that cannot be below zero."""
        if (number := self.number(field)) is not None and number < 0:
            self.skip(field)
            return None
        return number

    def amount(self, field: str) -> Decimal:
        """A number that the file leaves out when it is zero."""
        return self.number(field) or ZERO

    def whole(self, field: str, absent: int = 0, within: range | None = None) -> int:
        if (number := self.number(field)) is None:
            return absent
        if number != int(number) or (within and int(number) not in within):
            self.skip(field)
            return absent
        return int(number)

    def choice(self, field: str, meanings: Mapping[str, T], absent: T) -> T:
        if not (text := self.text(field).casefold()):
            return absent
        for code, meaning in meanings.items():
            if code.casefold() == text:
                return meaning
        self.skip(field)
        return absent

    def flag(self, field: str, absent: bool = False) -> bool:
        return self.choice(field, _FLAGS, absent)

    def moment(self, field: str, *, is_open_ended: bool = False) -> datetime | None:
        """With `is_open_ended`, a date beyond the limits stands for "always" and becomes the first or last day."""
        text = self.text(field)
        if not text or text in _NO_DATE:
            return None
        if moment := moment_in(text):
            day = min(max(moment.date(), limits.FIRST_DATE), limits.LAST_DATE)
            if is_open_ended or limits.FIRST_DATE < day < limits.LAST_DATE:  # 1900-01-01 is a database's blank
                return datetime.combine(day, moment.time())
        self.skip(field)
        return None


def number_in(text: str) -> Decimal | None:
    """Programs write the decimal mark of the machine that they run on. Digits are grouped only before such a mark."""
    if grouped := _GROUPED.fullmatch(text):
        text = text.replace(grouped[1], "")
    if not _NUMBER.fullmatch(text):
        return None
    number = +Decimal(text.replace(",", "."))
    return number if abs(number) <= _LARGEST else None


def moment_in(text: str) -> datetime | None:
    """A date with its year first. Any other order would be a guess."""
    with suppress(ValueError, OverflowError):
        if match := _LOOSE_MOMENT.fullmatch(text):
            year, month, day, hours, minutes = (int(part or 0) for part in match.groups())
            return datetime(year, month, day) + timedelta(hours=hours, minutes=minutes)
        return datetime.fromisoformat(text).replace(tzinfo=None)
    return None


class UniqueNames:
    """Hands out each name once. A repeat becomes "Crane (2)"."""

    def __init__(self) -> None:
        self._repeats: dict[str, int] = {}

    def claim(self, wanted: str) -> str:
        name = wanted
        while name in self._repeats:
            self._repeats[wanted] += 1
            name = f"{wanted} ({self._repeats[wanted]})"
        self._repeats[name] = 1
        return name


def by_field(records: list[R], field: str) -> dict[str, R]:
    """Records by the key through which other rows refer to them. One with no key of its own gets one that none uses."""
    found: dict[str, R] = {}
    for record in records:
        key = record.text(field)
        if key in found and found[key].values == record.values:
            record.strays.mended("Rows that stand twice in the file were read once", record.place)
            continue
        if not key or key in found:
            text = "Rows whose key is missing or taken were kept, but no link or assignment leads to them"
            record.strays.mended(text, f"{record.place}, {field}")
            key = f"\0{len(found)}"
        found[key] = record
    return found
