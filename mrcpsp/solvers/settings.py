"""How one solve is to be run."""

import math
import os
from collections.abc import Callable
from dataclasses import dataclass, replace
from decimal import Decimal
from typing import Protocol

from mrcpsp.model import Progress, ProjectError, Recipe, Schedule
from mrcpsp.model.faults import quoted
from mrcpsp.solvers.timekeeping import WALL_CLOCK, WallClock, WorkClock

METHODS = ("auto", "cpsat", "heuristic", "bnb", "mip")
MAX_DEFAULT_WORKERS = 8


class Stop(Protocol):
    def is_set(self) -> bool: ...


@dataclass(frozen=True)
class Settings:
    method: str = "auto"
    time_limit: float = 10
    workers: int | None = None
    seed: int = 0
    start_from: Schedule | None = None
    on_progress: Callable[[Progress], None] | None = None
    stop: Stop | None = None
    known_bound: Decimal | None = None  # a total cost that the caller has proven no plan can beat
    break_ties: bool = True  # look for the earliest, or steadiest, of the equally cheap plans
    first_plan: bool = False  # stop at the first feasible plan
    on_plan: Callable[[Schedule], None] | None = None
    repeatable: bool = False  # the limit counts work, so that the same input gives the same answer
    clock: WallClock = WALL_CLOCK  # see `started`
    wants_bound: bool = True  # if not, a booking spends no long time on one

    def __post_init__(self) -> None:
        if self.method not in METHODS:
            raise ProjectError.at("method", f"{quoted(self.method)} is not one of {', '.join(METHODS)}")
        if not (math.isfinite(self.time_limit) and self.time_limit >= 0):
            raise ProjectError.at("time limit", f"must be a number of seconds, not {self.time_limit}")
        if self.workers is not None and self.workers < 1:
            raise ProjectError.at("workers", f"must be at least 1, not {self.workers}")

    def started(self) -> "Settings":
        """For one solve or a series of them, with the clock that all their searches share."""
        return replace(self, clock=WorkClock(self.clock) if self.repeatable else WALL_CLOCK)

    @property
    def recipe(self) -> Recipe | None:
        """If `solve` needs no more than that, and the method, to give the same result again."""
        is_plain = not self.start_from and self.known_bound is None and self.break_ties and not self.first_plan
        return Recipe(self.time_limit, self.seed) if self.repeatable and is_plain and not self.is_stopped else None

    @property
    def is_stopped(self) -> bool:
        return self.stop is not None and self.stop.is_set()

    @property
    def cores(self) -> int:
        if self.repeatable:
            return 1
        usable = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count()
        return self.workers or min(usable or 1, MAX_DEFAULT_WORKERS)
