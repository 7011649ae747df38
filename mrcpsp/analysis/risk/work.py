"""The unfinished activities of a plan, each with what holds it back."""

from collections.abc import Iterable
from dataclasses import dataclass, field
from decimal import Decimal
from functools import cache
from typing import NamedTuple

from mrcpsp.analysis.playout.handovers import Handovers
from mrcpsp.analysis.playout.timetable import Timetable
from mrcpsp.analysis.risk.clocks import ArrayClock, array_clock
from mrcpsp.analysis.risk.spreads import Fit, Spread, spread_of
from mrcpsp.model import Link, Project
from mrcpsp.model.uncertainty import MONTHS

Event = tuple[int, bool]  # a row of work, and whether this is its finish


class EventLink(NamedTuple):
    """A link from an event that is still to come."""

    source: Event
    link: Link
    clock: ArrayClock  # of its lag


@dataclass
class Work:
    """Times are those of the plan. Of started work, this is what remains."""

    id: str
    start: int
    finish: int
    is_under_way: bool
    spread: Spread
    clock: ArrayClock
    demands: dict[str, Decimal]
    first_start: int  # by its own dates, and by links from what has happened
    first_finish: int
    start_ties: list[EventLink] = field(default_factory=list)
    finish_ties: list[EventLink] = field(default_factory=list)
    aims: list[EventLink] = field(default_factory=list)  # the ties to its finish by which it also times its start
    follows: list[int] = field(default_factory=list)  # the rows before whose start no lead may bring it
    givers: list[int] = field(default_factory=list)  # the rows whose units it takes over
    weather: tuple[float, ...] = ()  # the chance that a day is lost, for each month; empty if none is

    @property
    def varies(self) -> bool:
        return self.spread.varies or bool(self.weather)


def work_of(timetable: Timetable, handovers: Handovers, fit: Fit | None) -> list[Work]:
    """Predecessors come first."""
    project = timetable.project
    keys = timetable.unfinished
    rows, clock_of = {key: row for row, key in enumerate(keys)}, cache(array_clock)
    works = [_work(timetable, key, clock_of(project.clocks.of_work(timetable.open_mode(key))), fit) for key in keys]
    for work, givers, rise in zip(works, handovers.givers, handovers.rises, strict=True):
        work.givers, work.first_start = givers, max(work.first_start, rise)
        work.weather = _worst_weather(project, work.demands)
    for work in (work for work in works if not work.is_under_way):
        for link in project.activity_by_id[work.id].predecessors:
            if timetable.is_open(link):
                tie = EventLink((rows[link.id], link.from_finish), link, clock_of(project.clocks.of_lag(link)))
                _add_tie(timetable, work, tie, works[rows[link.id]])
            else:
                work.first_start = max(work.first_start, _start_allowed(timetable, work, link))
                if link.to_finish:
                    work.first_finish = max(work.first_finish, timetable.earliest_end(link))
    return works


def _work(timetable: Timetable, key: str, clock: ArrayClock, fit: Fit | None) -> Work:
    project, slot, mode = timetable.project.in_force, timetable.slots[key], timetable.mode(key)
    activity, now, demands = project.activity_by_id[key], project.status_period, timetable.demands(key)
    periods = (activity.progress.remaining or 0) if activity.progress else mode.duration
    spread = spread_of(mode, periods, project.uncertainty, fit)
    if activity.is_fixed:
        return Work(key, now, slot.finish, True, spread, clock, demands, now, now)
    dates, releases = (activity.not_before, activity.pinned_start), (timetable.capacity[each][0][0] for each in demands)
    takeovers = (time for each in demands for time in _takeovers(timetable, each) if time <= slot.open_start)
    first = max(
        [
            project.soonest_with_notice(activity, mode),
            *releases,
            *takeovers,
            *(project.start_period(time) for time in dates if time is not None),
        ]
    )
    return Work(key, slot.open_start, slot.finish, False, spread, clock, demands, first, now)


def _takeovers(timetable: Timetable, key: str) -> set[int]:
    """When a visit comes just as the plan sends a late one back. Later work waits for it, and lets the late one go."""
    if key not in timetable.visiting:
        return set()
    rental, outcome = timetable.visiting[key]
    late = {visit.returned for visit in outcome.visits if visit.charged_tardiness}
    return {visit.arrives for visit in rental.visits if visit.arrives in late} if late else set()


def _add_tie(timetable: Timetable, work: Work, tie: EventLink, predecessor: Work) -> None:
    if not tie.link.to_finish or not work.spread.longest:  # a milestone has only one time
        work.start_ties.append(tie)
        if tie.link.lag < 0 and predecessor.start <= work.start:
            work.follows.append(tie.source[0])
        return
    work.finish_ties.append(tie)
    if _start_allowed(timetable, work, tie.link) >= predecessor.start:  # else it cannot wait to see that start
        work.aims.append(tie)


def _start_allowed(timetable: Timetable, work: Work, link: Link) -> int:
    """In the plan."""
    end, clock = timetable.earliest_end(link), timetable.track(work.id).clock
    return clock.start_to_reach(end, work.spread.planned) if link.to_finish else end


def _worst_weather(project: Project, resources: Iterable[str]) -> tuple[float, ...]:
    """A day that is bad enough to stop one resource also stops all that are stopped more often."""
    shares = [weather for key in resources if (weather := project.renewable_by_id[key].weather)]
    return tuple(float(max(each.get(month, 0) for each in shares)) for month in MONTHS) if shares else ()
