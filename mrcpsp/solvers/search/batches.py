"""Sizes the batches in which a loop runs, so that it can be stopped however fast or slow it is."""

from collections.abc import Iterator

from mrcpsp.solvers.jit import compiler
from mrcpsp.solvers.search import effort
from mrcpsp.solvers.search.state import Search

BATCH_SECONDS = 0.01


class Batches:
    def __init__(self, search: Search, compiled_size: int) -> None:
        self._search = search
        self._size = compiled_size if compiler.is_loaded() else 1

    def sizes(self) -> Iterator[int]:
        """How much work to do next, until the search is done. The caller charges the clock for it."""
        clock = self._search.clock
        while not self._search.done:
            began = clock.now()
            clock.charge(effort.BATCH)
            yield self._size
            if clock.now() - began < BATCH_SECONDS / 2:
                self._size = min(2 * self._size, 2**20)
            elif clock.now() - began > BATCH_SECONDS * 2:
                self._size = max(1, self._size // 2)
            compiler.request()
