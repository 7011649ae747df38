"""How one solve is to be run."""

import math
import os
from collections.abc import Callable
from dataclasses import dataclass
from decimal import Decimal
from typing import Protocol

from mrcpsp.model import Progress, ProjectError, Schedule
from mrcpsp.model.faults import quoted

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

    def __post_init__(self) -> None:
        if self.method not in METHODS:
            raise ProjectError.at("method", f"{quoted(self.method)} is not one of {', '.join(METHODS)}")
        if not (math.isfinite(self.time_limit) and self.time_limit >= 0):
            raise ProjectError.at("time limit", f"must be a number of seconds, not {self.time_limit}")
        if self.workers is not None and self.workers < 1:
            raise ProjectError.at("workers", f"must be at least 1, not {self.workers}")

    @property
    def cores(self) -> int:
        usable = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count()
        return self.workers or min(usable or 1, MAX_DEFAULT_WORKERS)
