"""Does the turns of `cycles` for one of `auto`'s subsolvers."""

import threading
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from functools import cached_property

from mrcpsp.solvers.buckets.bound import add_bucket_bound
from mrcpsp.solvers.cpsat import solving as cpsat
from mrcpsp.solvers.cpsat.styles import Style
from mrcpsp.solvers.methods.cycles import Cycle, CycleTask
from mrcpsp.solvers.methods.heuristic import Improver
from mrcpsp.solvers.search.state import Search

FIRST_CYCLE_SECONDS, CYCLE_GROWTH = 20.0, 3  # tuned: CP-SAT starts afresh in each turn, so turns are long
FIRST_SHARED_CYCLE_SECONDS = 2.0  # by judgement: on one core, a long turn would keep the tree waiting
LEAST_CYCLE_SECONDS = 0.1  # by judgement

Turns = Iterator[None]  # each step does one turn's work


class Worker:
    def __init__(self, search: Search, stream: int, cp_sat_workers: int = 1) -> None:
        self._has_cores = threading.Event()
        self._has_cores.set()
        self.search, self.stream = search, stream
        self.cp_sat_workers = cp_sat_workers
        self.shares_core = search.settings.cores == 1
        self.cycle_seconds = FIRST_SHARED_CYCLE_SECONDS if self.shares_core else FIRST_CYCLE_SECONDS

    @cached_property
    def improver(self) -> Improver:
        return Improver(self.search, self.stream, with_cp_sat=True)

    @property
    def seconds_left(self) -> float:
        return self.search.seconds_left / (2 if self.shares_core else 1)

    @contextmanager
    def lending_its_cores(self) -> Iterator[int]:
        """It ends the turn that it is in, and begins no other."""
        self._has_cores.clear()
        try:
            yield self.cp_sat_workers
        finally:
            self._has_cores.set()

    def repeat(self, cycle: Callable[[Search], Cycle]) -> Turns:
        while True:
            yield from self.run_once(cycle)
            self.cycle_seconds *= CYCLE_GROWTH

    def run_once(self, cycle: Callable[[Search], Cycle]) -> Turns:
        seconds = min(self.cycle_seconds, max(self.seconds_left, LEAST_CYCLE_SECONDS))
        for work, share in cycle(self.search):
            self._has_cores.wait()
            self.do(work, share * seconds)
            yield

    def do(self, work: Style | CycleTask, seconds: float) -> None:
        if work is CycleTask.BUCKETS:
            add_bucket_bound(self.search, seconds)
        elif work is CycleTask.BREED:
            self.improver.breed(seconds)
        elif work is CycleTask.IMPROVE or not cpsat.search_whole(self.search, work, seconds, self.cp_sat_workers):
            self.improver.improve(seconds)
