"""Reads the values of one row of a file, and names the row and the field when a value is bad."""

import re
from collections.abc import Mapping
from dataclasses import dataclass
from datetime import datetime
from decimal import Decimal
from typing import TypeVar

from mrcpsp.model import ProjectError, limits
from mrcpsp.model.faults import quoted
from mrcpsp.model.values import ZERO

T = TypeVar("T")
R = TypeVar("R", bound="Record")
_NUMBER = re.compile(r"[+-]?(?:[0-9]{1,30}(?:\.[0-9]{0,40})?|\.[0-9]{1,40})(?:[eE][+-]?[0-9]{1,3})?")
_LARGEST = 10**15
_LINE_BREAKS = re.compile("[\x00-\x08\x0b-\x1f\x7f\ufffe\uffff]+")
_FLAGS = {"1": True, "true": True, "y": True, "0": False, "false": False, "n": False}
_NO_DATE = ("NA", "1899-12-30 00:00")  # MS Project's and Primavera's


@dataclass(slots=True)
class Record:
    place: str
    values: dict[str, str]

    def fault(self, field: str, cause: str) -> ProjectError:
        return ProjectError.at(f"{self.place}, {field}", cause)

    def unreadable(self, field: str, expected: str) -> ProjectError:
        text = self.text(field)
        return self.fault(field, f"must be {expected}, not {quoted(text)}" if text else "is missing")

    def text(self, field: str) -> str:
        return _LINE_BREAKS.sub(" ", self.values.get(field, "")).strip()

    def required(self, field: str) -> str:
        if not (text := self.text(field)):
            raise self.fault(field, "is missing")
        return text

    def digits(self, field: str) -> str:
        """The text of a number, with a point as its decimal mark."""
        return self.text(field)

    def number(self, field: str) -> Decimal | None:
        if not (text := self.digits(field)):
            return None
        if not _NUMBER.fullmatch(text):
            raise self.unreadable(field, "a number")
        if abs(number := Decimal(text)) > _LARGEST:
            raise self.fault(field, f"{quoted(text)} is far outside the limits")
        return number

    def amount(self, field: str) -> Decimal:
        """A number that the file leaves out when it is zero."""
        return self.number(field) or ZERO

    def whole(self, field: str, absent: int = 0) -> int:
        number = self.number(field)
        if number is not None and number != int(number):
            raise self.unreadable(field, "a whole number")
        return absent if number is None else int(number)

    def choice(self, field: str, meanings: Mapping[str, T], absent: T) -> T:
        if not (text := self.text(field).casefold()):
            return absent
        for code, meaning in meanings.items():
            if code.casefold() == text:
                return meaning
        raise self.unreadable(field, f"one of {', '.join(meanings)}")

    def flag(self, field: str, absent: bool = False) -> bool:
        return self.choice(field, _FLAGS, absent)

    def moment(self, field: str) -> datetime | None:
        text = self.text(field)
        if not text or text in _NO_DATE:
            return None
        try:
            moment = datetime.fromisoformat(text).replace(tzinfo=None)
        except ValueError:
            raise self.unreadable(field, "a date such as 2027-03-01 08:00") from None
        if not limits.FIRST_DATE <= moment.date() <= limits.LAST_DATE:
            raise self.fault(field, f"{moment.date()} is outside {limits.FIRST_DATE} to {limits.LAST_DATE}")
        return moment

    def required_moment(self, field: str) -> datetime:
        if (moment := self.moment(field)) is None:
            raise self.fault(field, "is missing")
        return moment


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
    """Records by the key through which other rows refer to them."""
    found: dict[str, R] = {}
    for record in records:
        if found.setdefault(record.required(field), record) is not record:
            raise record.fault(field, f"{quoted(record.text(field))} is used twice")
    return found
