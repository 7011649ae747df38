"""Working time on the calendars of modes and lags, for ordinary code and the compiled loops alike.

The steps mean what they do in `model.clock.Clock`. Calendar 0 never pauses, and reads no table. Milestones and
links without a lag are on it.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from mrcpsp.solvers.jit.marks import inline

Ints = NDArray[np.int64]
FAR = 2**61  # beyond `NEVER`


class Calendars(NamedTuple):
    """A calendar works the first periods of each day, so a table by day holds it however short the periods are.

    One endless day lies before time 0, and another behind the table. Every calendar works all of those.
    """

    day_of: Ints  # by time, from -1 to the table's end
    opens: Ints  # by day, and one past the end
    worked: Ints  # by calendar and day: its reading when the day opens
    day_bits: int  # no day in the table is longer than 2 to this power


def tabulated(lengths: Ints) -> Calendars:
    """From the periods worked, by calendar and day. Calendar 0 gives the length of each day."""
    worked = np.zeros((len(lengths), lengths.shape[1] + 3), dtype=np.int64)
    np.cumsum(lengths, axis=1, out=worked[:, 2:-1])
    worked[:, 0], worked[:, -1] = -FAR, worked[:, -2] + FAR
    day_of = np.repeat(np.arange(lengths.shape[1] + 2), np.concatenate([[1], lengths[0], [1]]))
    return Calendars(day_of, worked[0], worked, int(lengths[0].max(initial=1) - 1).bit_length())


NO_PAUSES = tabulated(np.zeros((1, 0), dtype=np.int64))


def excerpt(calendars: Calendars, begin: int, length: int) -> Calendars:
    """So many periods from `begin`, which becomes time 0. After that, none pauses."""
    if calendars is NO_PAUSES:
        return calendars
    opens = calendars.opens[day_at(calendars, begin) + 1 : day_at(calendars, begin + length - 1) + 1]
    edges = np.concatenate([[begin], opens, [begin + length]])
    return tabulated(np.diff(readings_at(calendars, slice(None), edges)))


def pauses(calendars: Calendars, calendar: int) -> Ints:
    """In order, a row for each: when it begins and when it ends."""
    opens = calendars.opens
    stops = opens[:-1] + np.diff(calendars.worked[calendar])
    begins, ends = stops[stops < opens[1:]], opens[1:][stops < opens[1:]]
    return np.column_stack([begins[~np.isin(begins, ends)], ends[~np.isin(ends, begins)]])


def readings_at(calendars: Calendars, calendar: int | slice, times: Ints) -> Ints:
    days, worked = calendars.day_of.take(times + 1, mode="clip"), calendars.worked[calendar]
    readings: Ints = np.minimum(worked[..., days] + times - calendars.opens[days], worked[..., days + 1])
    return readings


def times_leaving(calendars: Calendars, calendar: int, readings: Ints) -> Ints:
    worked = calendars.worked[calendar]
    days = np.searchsorted(worked, readings, "right") - 1
    times: Ints = calendars.opens[days] + readings - worked[days]
    return times


def times_reaching(calendars: Calendars, calendar: int, readings: Ints) -> Ints:
    return times_leaving(calendars, calendar, readings - 1) + 1


@inline
def day_at(calendars: Calendars, time: int) -> int:
    return int(calendars.day_of[max(0, min(time + 1, len(calendars.day_of) - 1))])


@inline
def reading(calendars: Calendars, calendar: int, time: int) -> int:
    day = day_at(calendars, time)
    return int(min(calendars.worked[calendar, day] + time - calendars.opens[day], calendars.worked[calendar, day + 1]))


@inline
def working_period(calendars: Calendars, calendar: int, time: int, count: int) -> int:
    """The first one from `time` on, or the one so many after or before that. No leap over days can pass it."""
    worked, day = calendars.worked, day_at(calendars, time)
    wanted = reading(calendars, calendar, time) + count
    while worked[calendar, day + 1] <= wanted:
        day = min(day + 1 + ((wanted - worked[calendar, day + 1]) >> calendars.day_bits), len(calendars.opens) - 2)
    while worked[calendar, day] > wanted:
        day = max(day - 1 - ((worked[calendar, day] - wanted - 1) >> calendars.day_bits), 0)
    return int(calendars.opens[day] + wanted - worked[calendar, day])


@inline
def first_start(calendars: Calendars, calendar: int, time: int) -> int:
    return working_period(calendars, calendar, time, 0) if calendar else time


@inline
def after(calendars: Calendars, calendar: int, time: int, periods: int) -> int:
    return working_period(calendars, calendar, time, periods - 1) + 1 if calendar else time + periods


@inline
def before(calendars: Calendars, calendar: int, time: int, periods: int) -> int:
    return working_period(calendars, calendar, time, -periods) if calendar else time - periods


@inline
def start_to_reach(calendars: Calendars, calendar: int, finish: int, duration: int) -> int:
    return before(calendars, calendar, finish - 1, duration - 1)


@inline
def finish_if_started_by(calendars: Calendars, calendar: int, start: int, duration: int) -> int:
    """The latest finish of work that starts no later than `start`."""
    return after(calendars, calendar, start + 1, duration - 1)
