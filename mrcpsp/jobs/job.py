"""One running function, as the dashboard sees it."""

import math
import time
from collections.abc import Callable, Hashable
from threading import Event
from typing import Any, Generic, TypeVar

T = TypeVar("T")


class Job(Generic[T]):
    """Filled in by the pool's thread, and safe to read from any other.

    Once it is `done` it has a `result` or an `error`, or neither if a stop came before its turn, or had to end it.
    Its `updates` and what it `saved` are kept in every case.
    """

    def __init__(self, wanted: Callable[[], bool], owner: Hashable = None, expected_seconds: float = math.inf) -> None:
        self.wanted = wanted
        self.owner = owner
        self.expected_seconds = expected_seconds
        self.updates: list[Any] = []
        self.saved: Any = None
        self.result: T | None = None
        self.error: str | None = None
        self.ahead = 0  # while it is queued: how many others wait before it
        self._started: float | None = None
        self._ended: float | None = None
        self._stop = Event()
        self._done = Event()
        self._called = Event()

    @property
    def queued(self) -> bool:
        return self._started is None and not self.done

    @property
    def done(self) -> bool:
        return self._done.is_set()

    @property
    def stopped(self) -> bool:
        """Whether it was asked to stop before it was done."""
        return self._stop.is_set()

    @property
    def latest(self) -> Any:
        return self.updates[-1] if self.updates else None

    @property
    def seconds(self) -> float:
        """Without the wait for its turn."""
        return 0 if self._started is None else (self._ended or time.monotonic()) - self._started

    def stop(self) -> None:
        """Ask the function to return what it has."""
        if not self.done:
            self._stop.set()
            self._called.set()

    def wait(self, timeout: float | None = None) -> bool:
        return self._done.wait(timeout)

    def wait_for_turn(self, timeout: float) -> bool:
        """True once it may run, or has been stopped."""
        return self._called.wait(timeout)

    def mark_running(self) -> None:
        self._started = time.monotonic()
        self._called.set()

    def mark_done(self) -> None:
        self._ended = time.monotonic()
        self._done.set()
