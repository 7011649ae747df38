"""How far durations may stray. Only a simulation reads this: no plan depends on it."""

import math
from decimal import Decimal
from typing import Annotated, Any

from pydantic import BeforeValidator, field_validator

from mrcpsp.model import limits
from mrcpsp.model.values import Amount, Duration, Frozen


def _two_ends(value: Any) -> Any:
    if not isinstance(value, list | tuple) or len(value) != 2:
        raise ValueError("must be the least and the most periods, as in [5, 10]")
    return value


Range = Annotated[tuple[Duration, Duration], BeforeValidator(_two_ends)]


class Uncertainty(Frozen):
    """`least` and `most` are factors on the duration of each mode that has no `range`."""

    least: Amount = Decimal("0.8")
    most: Amount = Decimal("1.5")
    correlation: Amount = Decimal("0.3")

    @field_validator("least")
    @classmethod
    def _shortens(cls, factor: Decimal) -> Decimal:
        if factor > 1:
            raise ValueError(f"is a factor on the duration, so it must be from 0 to 1, not {factor}")
        return factor

    @field_validator("most")
    @classmethod
    def _lengthens(cls, factor: Decimal) -> Decimal:
        if not 1 <= factor <= limits.MAX_OVERRUN:
            raise ValueError(f"is a factor on the duration, so it must be from 1 to {limits.MAX_OVERRUN}, not {factor}")
        return factor

    @field_validator("correlation")
    @classmethod
    def _is_a_share(cls, correlation: Decimal) -> Decimal:
        if correlation > 1:
            raise ValueError(f"must be from 0 to 1, not {correlation}")
        return correlation


def range_around(duration: int, least: Decimal, most: Decimal) -> tuple[int, int]:
    """Those factors on a duration, to the nearest period. A half goes towards the duration."""
    half = Decimal("0.5")
    return int(duration * least + half), min(math.ceil(duration * most - half), limits.MAX_DURATION)


def range_after(ends: tuple[int, int] | None, old: int, new: int) -> tuple[int, int] | None:
    """A range once its duration has changed: as it was if it still holds that, and else in proportion."""
    return ends if ends and ends[0] <= new <= ends[1] else range_in_proportion(ends, old, new)


def range_in_proportion(ends: tuple[int, int] | None, old: int, new: int) -> tuple[int, int] | None:
    return range_around(new, Decimal(ends[0]) / old, Decimal(ends[1]) / old) if ends and old and new else None
