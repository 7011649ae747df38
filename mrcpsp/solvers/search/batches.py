"""Sizes the batches in which a loop runs, so that it can be stopped however fast or slow it is."""

from collections.abc import Iterator

from mrcpsp.solvers.jit import compiler
from mrcpsp.solvers.search import effort
from mrcpsp.solvers.search.state import Search

BATCH_SECONDS, SLOW_STEP_SECONDS = 0.01, 0.1


class Batches:
    """The first batch is one step, as that alone can take long. `compiled_size` is the most that the second may be."""

    def __init__(self, search: Search, compiled_size: int) -> None:
        self._search = search
        self._size, self._most = 1, max(compiled_size, 2)

    def sizes(self) -> Iterator[int]:
        """How much work to do next, until the search is done. The caller charges the clock for it."""
        search = self._search
        while not search.done:
            began, is_least = search.clock.now(), self._size == 1 and compiler.is_loaded()
            search.clock.charge(effort.BATCH)
            try:
                yield self._size
            finally:  # also when the caller has had enough
                seconds = search.clock.now() - began
                if is_least and seconds > SLOW_STEP_SECONDS:
                    search.step_seconds = max(search.step_seconds, seconds)
            self._adapt(seconds)
            compiler.request()

    def _adapt(self, seconds: float) -> None:
        if not BATCH_SECONDS / 2 <= seconds <= BATCH_SECONDS * 2:
            fitting = self._size * BATCH_SECONDS / seconds if seconds else self._most
            self._size = int(max(1, min(fitting, self._most)))
        self._most = min(2 * self._size, 2**20)
