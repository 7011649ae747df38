"""Working time on the periods of a plan."""

from functools import lru_cache

import numpy as np
from numpy.typing import NDArray

from mrcpsp.model.calendar import Calendar
from mrcpsp.model.pattern import Pattern

MOST_REMEMBERED = 2**16  # answers of each kind, for one clock


class Clock:
    """Counts the periods that a mode or a lag has worked. This one never stops."""

    def reading(self, time: int) -> int:
        """The periods worked from 0 to `time`."""
        return time

    def leaves(self, reading: int) -> int:
        """The last time at which it shows that reading, and so the start of a working period."""
        return reading

    def readings(self, first: int, last: int) -> NDArray[np.int64]:
        """At each time from `first` to `last`, both included."""
        return np.arange(first, last + 1)

    def reaches(self, reading: int) -> int:
        """The first time at which it shows that reading, and so the end of a working period."""
        return self.leaves(reading - 1) + 1

    def between(self, first: int, last: int) -> int:
        return self.reading(last) - self.reading(first)

    def first_start(self, time: int) -> int:
        """The first working period from `time` on."""
        return self.leaves(self.reading(time))

    def after(self, time: int, periods: int) -> int:
        """The first time that is so much working time after `time`: the finish of work, or the end of a lag."""
        return self.reaches(self.reading(time) + periods) if periods else time

    def before(self, time: int, periods: int) -> int:
        """The last time that is so much working time before `time`: the latest start that finishes by then."""
        return self.leaves(self.reading(time) - periods) if periods else time

    def start_to_reach(self, finish: int, duration: int) -> int:
        """The first start from which work of that duration ends no sooner than `finish`."""
        return self.leaves(self.reading(finish - 1) + 1 - duration) if duration else finish


class _SteadyClock(Clock):
    def __reduce__(self) -> str:
        """It is told by identity, which must survive the trip to a worker process."""
        return "STEADY"


STEADY: Clock = _SteadyClock()


class PausingClock(Clock):
    """One that works only some of the periods of the `axis`, and none beside them."""

    def __init__(self, axis: Calendar, pattern: Pattern) -> None:
        self.axis, self.pattern = axis, pattern
        self._zero = pattern.worked_before(axis.tick_of(0))
        # Checking a plan asks about each of its times again and again.
        remembered, zero = lru_cache(MOST_REMEMBERED), self._zero
        self._reading = remembered(lambda time: pattern.worked_before(axis.tick_of(time)) - zero)
        self._leaves = remembered(lambda reading: axis.period_at(pattern.tick_of(int(reading) + zero)))

    def __reduce__(self) -> tuple[object, ...]:
        return PausingClock, (self.axis, self.pattern)

    def reading(self, time: int) -> int:
        return self._reading(time)

    def leaves(self, reading: int) -> int:
        return self._leaves(reading)

    def readings(self, first: int, last: int) -> NDArray[np.int64]:
        works = self.pattern.works(self.axis.ticks_of(np.arange(first, last)))
        return np.cumsum(np.concatenate([[self.reading(first)], works]))
