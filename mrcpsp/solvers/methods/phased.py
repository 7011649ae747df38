"""Searches a long project phase by phase, on all cores, and puts the plans and the bounds together."""

import threading
from collections.abc import Callable
from contextlib import suppress
from dataclasses import replace
from functools import partial

import numpy as np

from mrcpsp.solvers.methods import cycles
from mrcpsp.solvers.methods.heuristic import head_start
from mrcpsp.solvers.methods.worker import CYCLE_GROWTH, FIRST_CYCLE_SECONDS, Worker
from mrcpsp.solvers.phases.cuts import phases_of
from mrcpsp.solvers.phases.pricing import Phase, series_of
from mrcpsp.solvers.problem import rules
from mrcpsp.solvers.problem.calendars import readings_at
from mrcpsp.solvers.problem.instance import Ints
from mrcpsp.solvers.problem.placement import serial_plan
from mrcpsp.solvers.problem.windows import latest_returns
from mrcpsp.solvers.search import effort, initial
from mrcpsp.solvers.search.state import Search, SearchDoneError

# By judgement. No proof rests on them.
PHASED_FROM = 150  # activities
FINDING_SHARE = 0.2  # of the time, at most, for finding the phases
LARGEST_SHARE = 0.75  # of the activities, in one phase
LEAST_PROMISE = 0.3  # the share of the gap that the phases' bounds must be able to close
WHOLE_SHARE, MOST_WHOLE_SHARE = 1, 0.6  # of the time, for each share of the gap that the phases do not see; at most
LEAST_TURN_SECONDS = 0.05


def search_in_phases(search: Search) -> bool:
    """Leaves the time that is better spent on the whole. False, having done nothing, if there are no phases."""
    seconds = effort.finding_phases(search.instance)
    if search.instance.size < PHASED_FROM or search.plan is None or seconds > FINDING_SHARE * search.seconds_left:
        return False
    search.clock.charge(seconds)
    if (phased := Phased.of(search)) is None:
        return False
    phased.begin()
    phased.go_on()
    return True


class _PhaseSearch(Search):
    def __init__(self, whole: Search, phase: Phase) -> None:
        super().__init__(phase.instance, replace(whole.settings, workers=1, first_plan=False), whole.deadline)
        self.whole, self.phase = whole, phase
        self._interrupts = whole._interrupts  # it runs in the whole's threads

    @property
    def done(self) -> bool:
        return super().done or self.whole.done

    def begin(self) -> None:
        self.clock.charge(effort.setting_up(self.instance))
        initial.add_path_bound(self)
        initial.first_plan(self)
        head_start(self)

    def go_on(self) -> None:
        worker = Worker(self, 0)
        for work, share in cycles.of_a_phase(self):
            if not self.done:
                worker.do(work, share * self.seconds_left)


class Phased:
    def __init__(self, search: Search, groups: list[Ints]) -> None:
        assert search.plan is not None
        self.search, self.cutoff = search, search.cutoff
        instance, view = search.instance, search.view
        planned = readings_at(instance.calendars, instance.main_calendar, instance.returns(search.plan))
        likely = (view.windows.returns + planned) // 2
        self.series = series_of(view, groups, likely, latest_returns(*view, self.cutoff))
        self.parts = [_PhaseSearch(search, phase) for phase in self.series.phases]

    @classmethod
    def of(cls, search: Search) -> "Phased | None":
        """The search must have a plan."""
        if not rules.PHASE_BOUND.applies(search.instance.traits):
            return None
        groups = phases_of(search.view.instance)
        return cls(search, groups) if max(map(len, groups)) <= LARGEST_SHARE * search.instance.size else None

    def begin(self) -> None:
        """The head start of each phase. That of the whole is one more job, unless it would be a long one."""
        whole = [partial(head_start, self.search)] if self.search.instance.size <= cycles.HUGE else []
        self._run_each(_PhaseSearch.begin, self.search.seconds_left - self._closing_seconds, *whole)

    def go_on(self) -> None:
        """In rounds that grow, while the phases have something to gain."""
        search, seconds = self.search, FIRST_CYCLE_SECONDS
        until = search.deadline - self._share_for_the_whole() * search.seconds_left
        while not search.done and self._is_promising():
            left = until - search.clock.now() - self._closing_seconds
            if left * search.settings.cores < LEAST_TURN_SECONDS * len(self._open):
                return
            self._run_each(_PhaseSearch.go_on, seconds if left > 2 * seconds else left)
            seconds *= CYCLE_GROWTH

    @property
    def _closing_seconds(self) -> float:
        return 2 * self.search.placing_seconds

    @property
    def _open(self) -> list[_PhaseSearch]:
        return [part for part in self.parts if not part.proven]

    @property
    def _phases_cost(self) -> int:
        return self.series.total([part.cutoff for part in self.parts])

    def _is_promising(self) -> bool:
        search = self.search
        within_reach = self._phases_cost - search.bound
        return bool(self._open) and within_reach > LEAST_PROMISE * (search.cutoff - search.bound)

    def _share_for_the_whole(self) -> float:
        unseen = max(self.search.cutoff - self._phases_cost, 0) / max(self.search.cutoff - self.search.bound, 1)
        return min(WHOLE_SHARE * unseen, MOST_WHOLE_SHARE)

    def _run_each(self, job: Callable[[_PhaseSearch], None], seconds: float, *others: Callable[[], None]) -> None:
        """Shares the time out by size. The closest go first, since a proof leaves more for the rest."""
        search = self.search
        until, cores, guard = search.clock.now() + seconds, search.settings.cores, threading.Lock()
        waiting = sorted(self._open, key=lambda part: part.bound - part.cutoff)

        def next_part() -> _PhaseSearch | None:
            with guard:
                if search.done or not waiting:
                    return None
                turns = sum(part.instance.size for part in waiting) / waiting[-1].instance.size / cores
                part, now = waiting.pop(), search.clock.now()
                part.deadline = now + (until - now) / max(round(turns + 0.25), 1)
                return part

        def take_turns(first: Callable[[], None] = lambda: None) -> None:
            first()
            for part in iter(next_part, None):
                with suppress(SearchDoneError):
                    job(part)
                self._share_bound()

        search.run(*(partial(take_turns, *others[number : number + 1]) for number in range(cores)))
        self._share_plan()

    def _share_bound(self) -> None:
        bound = self.series.total([min(part.bound, part.cutoff) for part in self.parts])
        self.search.raise_bound(min(bound, self.cutoff))

    def _share_plan(self) -> None:
        """The phases' modes and order, placed in the whole. Work in no phase keeps its place in the order."""
        search = self.search
        assert search.plan is not None
        modes, before = search.plan.modes.copy(), search.plan.starts
        order, is_placed, begins = np.zeros(len(modes)), np.zeros(len(modes), dtype=np.bool_), 0
        for part in self.parts:
            if part.plan is not None:
                members = part.phase.members
                modes[members], order[members] = part.phase.modes[part.plan.modes], begins + part.plan.starts
                is_placed[members], begins = True, begins + part.finish + 1
        if is_placed.any():
            order[~is_placed] = np.interp(before[~is_placed], np.sort(before[is_placed]), np.sort(order[is_placed]))
            search.offer(serial_plan(search.instance, modes, np.floor(order).astype(np.int64)))
            search.clock.charge(effort.placing(search.instance))
