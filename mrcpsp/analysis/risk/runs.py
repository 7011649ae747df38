"""Plays a plan out under drawn durations, for many runs at once."""

from collections import defaultdict
from collections.abc import Iterator

import numpy as np

from mrcpsp.analysis.playout.handovers import Handovers, supply_of
from mrcpsp.analysis.playout.timetable import Timetable
from mrcpsp.analysis.risk.order import ordered_events
from mrcpsp.analysis.risk.record import fit_of, track_record
from mrcpsp.analysis.risk.shortages import Claim, Flags, Holders, Times, claims_on, work_through
from mrcpsp.analysis.risk.weather import Weather, run_clocks
from mrcpsp.analysis.risk.work import Event, EventLink, work_of
from mrcpsp.model import Project, Schedule
from mrcpsp.model.pattern import Ints


class Policy:
    """A plan as rules that say when each activity starts and finishes, whatever the durations."""

    def __init__(self, project: Project, schedule: Schedule) -> None:
        self.timetable = timetable = Timetable(project, schedule)
        handovers = Handovers(timetable)
        self.record = track_record(project)
        self.fit = fit_of(project, self.record)
        self.works = works = work_of(timetable, handovers, self.fit)
        self.events, self.links_given_up = ordered_events(works)
        in_turn = [row for row, is_finish in self.events if not is_finish]
        self.claims: dict[int, list[Claim]] = {}
        for resource in project.renewables:
            capacity = timetable.capacity[resource.id]  # in which no visit ends, since work that slips keeps it
            supply = supply_of(timetable, resource.id, capacity)
            for row, claim in claims_on(resource, capacity, supply, works, in_turn):
                self.claims.setdefault(row, []).append(claim)
        as_planned = np.array([work.spread.planned for work in works], dtype=np.int64)[:, None]
        _Rehearsal(self, as_planned)  # which sets the `first_start` of work that the plan holds back
        self.certain = self._certain_events()

    def _certain_events(self) -> set[Event]:
        """Those that fall at their planned time in every run."""
        certain: set[Event] = set()
        unsettled: set[str] = set()  # the resources with a user so far whose times are not certain
        for row, is_finish in self.events:
            work = self.works[row]
            if is_finish:
                sources = [(row, False), *(tie.source for tie in work.finish_ties)]
                is_certain = not work.varies and certain.issuperset(sources)
            else:
                sources = [tie.source for tie in (*work.start_ties, *work.aims)]
                is_certain = certain.issuperset([*sources, *((giver, True) for giver in work.givers)])
                is_certain &= unsettled.isdisjoint(claim.resource for claim in self.claims.get(row, ()))
                unsettled |= work.demands.keys() if work.varies or not is_certain else set()
            if is_certain:
                certain.add((row, is_finish))
        return certain


class Runs:
    """Each table has a row for each work, and a column for each run."""

    def __init__(self, policy: Policy, lengths: Ints, weather: Weather | None = None) -> None:
        self._clocks = run_clocks(policy.timetable.project, policy.works, weather)
        self._all = np.arange(lengths.shape[1])
        self._policy, self._works, self._lengths = policy, policy.works, lengths
        self.starts, self.finishes = np.empty_like(lengths), np.empty_like(lengths)
        self.work_ends = np.empty_like(lengths)
        self._times = Times(self.starts, self.work_ends, np.zeros(len(lengths), dtype=np.int64), defaultdict(Holders))
        for row, is_finish in policy.events:
            (self._finish if is_finish else self._start)(row)

    def critical(self, last: Ints) -> Flags:
        """Whether the work lies on a chain of links and turns, with no time to spare, up to that finish."""
        marks = np.stack([np.zeros(self.finishes.shape, dtype=bool), self.finishes == last])
        for row, is_finish in reversed(self._policy.events):
            marked = marks[int(is_finish), row]
            if not marked.any():
                continue
            bounds = list(self._finish_bounds(row) if is_finish else self._start_bounds(row))
            time = self.finishes[row] if is_finish else self._ready(row, [bound for _, bound in bounds])
            for (source, from_finish), bound in bounds:
                marks[int(from_finish), source] |= marked & (
                    (bound if is_finish else self._working(row, bound)) == time
                )
        return np.asarray(marks[0] | marks[1])

    def _start(self, row: int) -> None:
        work, lengths = self._works[row], self._lengths[row]
        self.starts[row] = self._ready(row, [bound for _, bound in self._start_bounds(row)])
        self.work_ends[row] = self._clocks[row].after(self.starts[row], lengths, self._all)
        self._times.last_ends[row] = self.work_ends[row].max()
        if claims := self._policy.claims.get(row):
            work_through(work, self._clocks[row], row, claims, lengths, self._times)

    def _finish(self, row: int) -> None:
        self.finishes[row] = self._latest(
            self._works[row].first_finish, [bound for _, bound in self._finish_bounds(row)]
        )

    def _ready(self, row: int, bounds: list[Ints]) -> Ints:
        return self._working(row, self._latest(self._works[row].first_start, bounds))

    def _latest(self, floor: int, bounds: list[Ints]) -> Ints:
        latest = np.full(self._lengths.shape[1], floor, dtype=np.int64)
        for bound in bounds:
            np.maximum(latest, bound, out=latest)
        return latest

    def _working(self, row: int, times: Ints) -> Ints:
        """The first start from those times on. A milestone waits for no calendar."""
        work = self._works[row]
        return work.clock.first_start(times) if work.spread.planned and not work.is_under_way else times

    def _start_bounds(self, row: int) -> Iterator[tuple[Event, Ints]]:
        work = self._works[row]
        yield from (((giver, True), self.finishes[giver]) for giver in work.givers)
        yield from ((tie.source, self._allowed(tie)) for tie in work.start_ties)
        yield from (((source, False), self.starts[source]) for source in work.follows)
        yield from ((tie.source, self._aimed(row, tie)) for tie in work.aims)

    def _finish_bounds(self, row: int) -> Iterator[tuple[Event, Ints]]:
        yield (row, False), self.work_ends[row]
        yield from ((tie.source, self._allowed(tie)) for tie in self._works[row].finish_ties)

    def _time(self, event: Event) -> Ints:
        times: Ints = (self.finishes if event[1] else self.starts)[event[0]]
        return times

    def _is_certain(self, event: Event) -> bool:
        return event in self._policy.certain

    def _allowed(self, tie: EventLink) -> Ints:
        """A lead counts back from the time in that run, as the site can see it coming."""
        time = self._time(tie.source)
        return tie.clock.after(time, tie.link.lag) if tie.link.lag else time

    def _aimed(self, row: int, tie: EventLink) -> Ints:
        """The start from which work of the planned length would just meet a link to its finish, as far as is known."""
        work, source = self._works[row], tie.source[0]

        def start_for(time: Ints) -> Ints:
            return work.clock.start_to_reach(tie.clock.after(time, tie.link.lag), work.spread.planned)

        time = self._time(tie.source)
        if self._is_certain(tie.source):
            return start_for(time)
        once_seen = np.maximum(time, start_for(time))
        if not tie.source[1]:
            return once_seen
        began = self.starts[source]
        expected = self._works[source].clock.after(began, self._works[source].spread.planned)
        by_forecast = np.maximum(began, start_for(expected))
        return np.where(by_forecast < np.minimum(expected, time), by_forecast, once_seen)


class _Rehearsal(Runs):
    """One run at the planned durations. Work that it would start sooner than the plan does keeps the plan's date."""

    def _is_certain(self, event: Event) -> bool:
        return True

    def _start(self, row: int) -> None:
        work = self._works[row]
        if self._ready(row, [bound for _, bound in self._start_bounds(row)])[0] < work.start:
            work.first_start = work.start
        super()._start(row)
