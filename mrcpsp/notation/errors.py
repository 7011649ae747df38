"""Why a typed value could not be read."""

from collections.abc import Mapping
from decimal import Decimal


class NotationError(ValueError):
    """Its message is the cause alone."""


class AmbiguousError(NotationError):
    """The text has two readings. `readings` maps each value of the `setting` that settles it to that reading."""

    def __init__(self, text: str, setting: str, readings: Mapping[str, str]) -> None:
        super().__init__(f"{text} could be {' or '.join(readings.values())}")
        self.setting = setting
        self.readings = readings


class PartPeriodError(NotationError):
    """A span that a shorter period might hold."""

    def __init__(self, cause: str, days: Decimal) -> None:
        super().__init__(cause)
        self.days = days
