"""What a time limit is measured on: the wall clock or, in a repeatable solve, a count of the work done."""

import time
from typing import NamedTuple


class SearchDoneError(Exception):
    """Gives up a long piece of work, as the search no longer needs it."""


class WallClock:
    def now(self) -> float:
        return time.monotonic()

    def charge(self, seconds: float) -> None:
        """Tells the clock of work done, by an estimate that depends on the input alone. See `search/effort.py`."""


class WorkClock(WallClock):
    """Stands still but for what it is charged. Its work runs in one thread, and counts on the `outer` clock too."""

    def __init__(self, outer: WallClock) -> None:
        self._outer, self._seconds = outer, 0.0

    def now(self) -> float:
        return self._seconds

    def charge(self, seconds: float) -> None:
        self._seconds += float(seconds)
        self._outer.charge(seconds)


WALL_CLOCK = WallClock()


class Began(NamedTuple):
    """When a solve began. Decisions go by its own clock, and the seconds that it reports by the wall."""

    on_clock: float
    on_wall: float

    @classmethod
    def now(cls, clock: WallClock) -> "Began":
        return cls(clock.now(), time.monotonic())

    @property
    def seconds_ago(self) -> float:
        return time.monotonic() - self.on_wall
