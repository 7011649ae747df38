"""Relaxes an instance whose calendars pause to one in which nothing does, so that the same bounds serve both.

Its time is the reading of the main calendar. Work on that calendar keeps its length there, and the days off, in which
a resource would seem to stand free, are gone. Other work and lags take the least that they ever do, so every plan
within the horizon maps to a plan of the view that costs no more.
"""

from collections import defaultdict
from collections.abc import Iterable
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from mrcpsp.solvers.problem.calendars import NO_PAUSES, reading, readings_at, times_reaching
from mrcpsp.solvers.problem.instance import Arc, Instance, Ints
from mrcpsp.solvers.problem.room import without_repeats
from mrcpsp.solvers.problem.windows import Windows, windows_of

Stretch = tuple[int, int]  # a calendar, and so many of its periods


class SteadyView(NamedTuple):
    instance: Instance
    windows: Windows


def steady_view(instance: Instance, windows: Windows) -> SteadyView:
    """The modes and the charges keep their numbers."""
    if not instance.pauses:
        return SteadyView(instance, windows)
    tables, main = instance.calendars, instance.main_calendar

    def read(times: Ints) -> Ints:
        return readings_at(tables, main, times)

    work = list(zip(instance.calendar.tolist(), instance.duration.tolist(), strict=True))
    lengths = _lengths(instance, [*work, *((arc.calendar, arc.lag) for arc in instance.arcs)])
    least, most = np.array([lengths[stretch] for stretch in work]).T.copy()
    cut_off = instance.most(most - least).tolist()  # work keeps its start, so its finish can come that much sooner

    def relaxed(arc: Arc) -> Arc:
        return arc._replace(lag=lengths[arc.calendar, arc.lag][0] - arc.to_finish * cut_off[arc.after], calendar=0)

    horizon = reading(tables, main, instance.horizon)
    rooms = ({reading(tables, main, time): units for time, units in room} for room in instance.room)
    view = replace(
        instance,
        calendars=NO_PAUSES,
        calendar=np.zeros_like(instance.calendar),
        horizon=horizon,
        arcs=tuple(map(relaxed, instance.arcs)),
        duration=least,
        demand=instance.demand * (least > 0)[:, None],
        release=read(windows.earliest),
        deadline=read(instance.deadline),
        room=tuple(without_repeats(room.items()) for room in rooms),
        due=read(instance.due),
        clocks=instance.clocks[:, times_reaching(tables, main, np.arange(horizon + 1))],
    )
    own = windows_of(view)
    return SteadyView(view, replace(own, returns=np.maximum(own.returns, read(windows.returns))))


def _lengths(instance: Instance, stretches: Iterable[Stretch]) -> dict[Stretch, tuple[int, int]]:
    """The least and the most that the main calendar works during each, from any working period within the horizon."""
    tables, main = instance.calendars, instance.main_calendar
    lengths: dict[Stretch, tuple[int, int]] = {}
    others: dict[int, list[int]] = defaultdict(list)
    for calendar, periods in set(stretches):
        if calendar == main or not periods:
            lengths[calendar, periods] = periods, periods
        else:
            others[calendar].append(periods)
    # Leads reach back before time 0, and a lag may be longer than all the time that there is.
    margin = max((abs(periods) for counts in others.values() for periods in counts), default=0) + 1
    times = np.arange(-margin, instance.horizon + margin)
    readings, days = readings_at(tables, main, times), tables.day_of.take(times + 1, mode="clip")
    into_day = times - tables.opens[days]
    for calendar, counts in others.items():
        working = np.flatnonzero(into_day < np.diff(tables.worked[calendar])[days])
        last = max(reading(tables, calendar, instance.horizon), *counts) + margin
        begun, ended = readings[working[: last + 1]], readings[working[:last] + 1]
        for periods in counts:
            end = last + 1 - max(periods, 0)
            spans = ended[margin + periods - 1 : end + periods - 1] - begun[margin:end]
            lengths[calendar, periods] = int(spans.min()), int(spans.max())
    return lengths
