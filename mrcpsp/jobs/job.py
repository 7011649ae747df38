"""One running function, as the dashboard sees it."""

import time
from collections.abc import Callable
from threading import Event
from typing import Any, Generic, TypeVar

T = TypeVar("T")


class Job(Generic[T]):
    """Filled in by the pool's thread, and safe to read from any other.

    Once it is `done` it has a `result` or an `error`, or neither if it had to be ended after a stop.
    Its `updates` and what it `saved` are kept in every case.
    """

    def __init__(self, wanted: Callable[[], bool]) -> None:
        self.wanted = wanted
        self.updates: list[Any] = []
        self.saved: Any = None
        self.result: T | None = None
        self.error: str | None = None
        self.queued = True
        self._started = time.monotonic()
        self._ended: float | None = None
        self._stop = Event()
        self._done = Event()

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
        return (self._ended or time.monotonic()) - self._started

    def stop(self) -> None:
        """Ask the function to return what it has."""
        if not self.done:
            self._stop.set()

    def wait(self, timeout: float | None = None) -> bool:
        return self._done.wait(timeout)

    def mark_running(self) -> None:
        self.queued = False
        self._started = time.monotonic()

    def mark_done(self) -> None:
        self._ended = time.monotonic()
        self._done.set()
