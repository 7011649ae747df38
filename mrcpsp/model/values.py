"""The kinds of value that a project holds, each read strictly and written back as plain JSON."""

import re
from collections.abc import Generator
from datetime import date, datetime
from decimal import Decimal
from numbers import Integral
from typing import Annotated, Any, NoReturn, Self, TypeVar

from pydantic import AfterValidator, BaseModel, ConfigDict, PlainValidator

from mrcpsp.model import limits
from mrcpsp.model.faults import quoted
from mrcpsp.model.times import Moment, Written, day_of

V = TypeVar("V")
ZERO = Decimal(0)
_ISO_DATE = re.compile(r"[0-9]{4}-[0-9]{2}-[0-9]{2}")
_ISO_TIME = re.compile(rf"({_ISO_DATE.pattern})(?:\+([0-9]{{1,4}}))?")
_UNWRITABLE = re.compile("[\x00-\x08\x0b\x0c\x0e-\x1f\ud800-\udfff\ufffe\uffff]")


class FrozenDict(dict[str, V]):
    """A dict that cannot be changed, and so can be hashed."""

    def _refuse(self, *args: Any, **kwargs: Any) -> NoReturn:
        raise TypeError("project data is frozen: use replace()")

    __setitem__ = __delitem__ = __ior__ = clear = pop = popitem = setdefault = update = _refuse

    def __hash__(self) -> int:  # type: ignore[override]
        return hash(frozenset(self.items()))

    def __reduce__(self) -> tuple[Any, ...]:
        return FrozenDict, (dict(self),)


class Frozen(BaseModel):
    model_config = ConfigDict(frozen=True, extra="forbid")

    def __iter__(self) -> Generator[tuple[str, Any], None, None]:
        """The fields alone. Pydantic would add cached values, which `dict(part)` would then pass on as keys."""
        return ((name, getattr(self, name)) for name in type(self).model_fields)

    def replace(self, **changes: Any) -> Self:
        """A checked copy with some fields changed."""
        values = dict(self) | changes
        return type(self)(**{key_of(type(self), name): value for name, value in values.items()})

    def unchecked(self, **changes: Any) -> Self:
        """A copy with changes that are known to be valid. Unlike `model_copy`, it keeps no cached value."""
        return self.model_construct(**dict(self) | changes)

    def to_dict(self) -> dict[str, Any]:
        """The data as the project file holds it, without the fields that are at their default."""
        return {
            field.alias or name: plain(getattr(self, name))
            for name, field in type(self).model_fields.items()
            if getattr(self, name) != field.default
        }


def key_of(kind: type[BaseModel], name: str) -> str:
    """A field's key in the project file. It differs only where Python keeps the word for itself."""
    field = kind.model_fields.get(name)
    return (field and field.alias) or name


def plain(value: Any) -> Any:
    """A value in JSON's types."""
    if isinstance(value, Decimal):
        return int(value) if value == value.to_integral_value() else float(value)
    if isinstance(value, date):
        return value.isoformat()
    if isinstance(value, Written):
        return int(value)
    if hasattr(value, "to_dict"):
        return value.to_dict()
    if isinstance(value, dict):
        return {key: plain(item) for key, item in value.items()}
    if isinstance(value, tuple | list):
        return [plain(item) for item in value]
    return value


def decimals_of(number: Decimal) -> int:
    if number == number.to_integral_value():
        return 0
    _, digits, exponent = number.as_tuple()
    trailing_zeros = next(count for count, digit in enumerate(reversed(digits)) if digit)
    return -int(exponent) - trailing_zeros


def _number(value: object) -> Decimal:
    if isinstance(value, bool) or not isinstance(value, Integral | float | Decimal):
        raise ValueError(f"must be a number, not {_described(value)}")
    number = Decimal(int(value)) if isinstance(value, Integral) else Decimal(str(value))
    if not number.is_finite():
        raise ValueError(f"must be a finite number, not {number}")
    return number


def _described(value: object) -> str:
    if value is None:
        return "empty"
    if isinstance(value, dict | list | tuple):
        return "an object" if isinstance(value, dict) else "a list"
    return f"the text {quoted(value)}" if isinstance(value, str) else quoted(value)


def _within(number: Decimal, low: int, high: int) -> Decimal:
    if not low <= number <= high:
        shown = f"{number:.15g}"
        if number > high:
            raise ValueError(f"{shown} is above the limit of {high:,}")
        raise ValueError(f"{shown} is below the limit of {low:,}" if low else f"{shown} is negative")
    return number


def checked_amount(value: object) -> Decimal:
    number = _within(_number(value), 0, limits.MAX_AMOUNT)
    decimals = decimals_of(number)
    if decimals > limits.MAX_DECIMALS:
        raise ValueError(f"{quoted(number)} has more than {limits.MAX_DECIMALS} decimals")
    if decimals and Decimal(str(float(number))) != number:
        raise ValueError(f"{number} has more than 15 digits")
    return round(number.copy_abs(), decimals)


def _total(value: object) -> Decimal:
    return _within(_number(value), -limits.MAX_SCALED_TOTAL, limits.MAX_SCALED_TOTAL)  # a bonus can outweigh all


def _whole(value: object, low: int, high: int, unit: str = "periods") -> int:
    if type(value) is int and low <= value <= high:
        return value
    number = _within(_number(value), low, high)
    if decimals_of(number):
        raise ValueError(f"must be a whole number of {unit}, not {quoted(number)}")
    return int(number)


def _percent(value: object) -> Decimal:
    return checked_amount(_within(_number(value), 0, 100))


def _hours(value: object) -> Decimal:
    return checked_amount(_within(_number(value), 1, limits.HOURS_IN_A_DAY))


def checked_day(value: object) -> date:
    if isinstance(value, str) and _ISO_DATE.fullmatch(value):
        try:
            value = date.fromisoformat(value)
        except ValueError:
            raise ValueError(f"there is no such date as {value}") from None
    if isinstance(value, datetime) or not isinstance(value, date):
        raise ValueError(f"must be a date such as 2027-03-01, not {_described(value)}")
    if not limits.FIRST_DATE <= value <= limits.LAST_DATE:
        raise ValueError(f"{value} is outside {limits.FIRST_DATE} to {limits.LAST_DATE}")
    return day_of(value)


def _day_or_moment(value: str | date) -> date:
    if isinstance(value, str) and (found := _ISO_TIME.fullmatch(value)) and found[2]:
        return Moment.on(checked_day(found[1]), int(found[2]))
    day = checked_day(value)
    return value if isinstance(value, Moment) else day


def checked_time(value: object) -> int | date:
    return _day_or_moment(value) if isinstance(value, str | date) else Written(_whole(value, 0, limits.MAX_HORIZON))


def _text(value: object) -> str:
    if not isinstance(value, str):
        raise ValueError(f"must be text in quotes, not {_described(value)}")
    if len(value) > limits.MAX_TEXT:
        raise ValueError(f"is longer than the limit of {limits.MAX_TEXT:,} characters")
    if found := _UNWRITABLE.search(value):
        raise ValueError(f"holds the unprintable character U+{ord(found.group()):04X}")
    return value


def _flag(value: object) -> bool:
    if not isinstance(value, bool):
        raise ValueError(f"must be true or false, not {_described(value)}")
    return value


def _id(value: object) -> str:
    text = _text(value)
    if not text.strip():
        raise ValueError("must not be empty")
    return text


def checked_term(value: object) -> Decimal | date | str | None:
    if value is None:
        return None
    if isinstance(value, date) or (isinstance(value, str) and _ISO_TIME.fullmatch(value)):
        return _day_or_moment(value)
    return _text(value) if isinstance(value, str) else checked_amount(value)


Text = Annotated[str, PlainValidator(_text)]
Id = Annotated[str, PlainValidator(_id)]
Amount = Annotated[Decimal, PlainValidator(checked_amount)]
Percent = Annotated[Decimal, PlainValidator(_percent)]
Hours = Annotated[Decimal, PlainValidator(_hours)]  # of a day
Total = Annotated[Decimal, PlainValidator(_total)]
Duration = Annotated[int, PlainValidator(lambda value: _whole(value, 0, limits.MAX_DURATION))]
Lag = Annotated[int, PlainValidator(lambda value: _whole(value, -limits.MAX_DURATION, limits.MAX_DURATION))]
Period = Annotated[int, PlainValidator(lambda value: _whole(value, -limits.MAX_HORIZON, limits.MAX_HORIZON))]
Flag = Annotated[bool, PlainValidator(_flag)]
Count = Annotated[int, PlainValidator(lambda value: _whole(value, 0, limits.MAX_AMENDMENTS, "amendments"))]
PeriodsOfDay = Annotated[int, PlainValidator(lambda value: _whole(value, 1, limits.MAX_PERIODS_PER_DAY))]
RunOfDays = Annotated[int, PlainValidator(lambda value: _whole(value, 1, limits.MAX_RATE_DAYS, "days"))]
Months = Annotated[int, PlainValidator(lambda value: _whole(value, 0, limits.MAX_MINIMUM_MONTHS, "months"))]
Notice = Annotated[int, PlainValidator(lambda value: _whole(value, 0, limits.MAX_NOTICE, "working days"))]
Day = Annotated[date, PlainValidator(checked_day)]
Days = Annotated[tuple[Day, ...], AfterValidator(lambda days: tuple(sorted(set(days))))]
Time = Annotated[int | date, PlainValidator(checked_time)]
Demands = Annotated[dict[Id, Amount], AfterValidator(FrozenDict)]
Totals = Annotated[dict[Id, Total], AfterValidator(FrozenDict)]
Times = Annotated[dict[Id, Time], AfterValidator(FrozenDict)]
