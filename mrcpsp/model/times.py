"""The two kinds of time that a project can hold beside a plain date."""

from datetime import date
from typing import Any, Self


class Written(int):
    """A whole-number time in a project's data. It counts the working periods of the project's own calendar.

    A plain `int` is a period of the plan. The two differ only where other calendars add days to it.
    """


class Moment(date):
    """A time within a day, after so many of its periods: `2027-03-02+4`. It sorts, and counts days, as its date."""

    periods = 0

    @classmethod
    def on(cls, day: date, periods: int) -> Self:
        moment = cls(day.year, day.month, day.day)
        moment.periods = periods
        return moment

    def isoformat(self) -> str:
        return f"{super().isoformat()}+{self.periods}"

    def __repr__(self) -> str:
        return f"Moment({self.isoformat()})"

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Moment) and (self.toordinal(), self.periods) == (other.toordinal(), other.periods)

    def __ne__(self, other: object) -> bool:
        return not self == other

    def __hash__(self) -> int:
        return hash((self.toordinal(), self.periods))

    def __add__(self, other: Any) -> Any:
        return day_of(self) + other

    def __sub__(self, other: Any) -> Any:
        return day_of(self) - other

    def __reduce__(self) -> tuple[Any, ...]:
        return Moment.on, (day_of(self), self.periods)


def day_of(time: date) -> date:
    return date(time.year, time.month, time.day) if isinstance(time, Moment) else time
