"""Makes one layer of the tree from the last: the children, and of those the undominated. Threads can share both."""

from collections.abc import Callable, Sequence
from concurrent.futures import ThreadPoolExecutor
from functools import partial
from typing import Any

import numpy as np

from mrcpsp.solvers.problem.instance import Ints
from mrcpsp.solvers.search import effort
from mrcpsp.solvers.search.batches import Batches
from mrcpsp.solvers.search.state import SearchDoneError
from mrcpsp.solvers.tree.node import BOUND, KEY, RANK
from mrcpsp.solvers.tree.precedence_tree import PrecedenceTree
from mrcpsp.solvers.tree.traverse import admit_layer, branch_layer

SCAN = 48
RANK_BITS = 22
PIECES_PER_THREAD = 4  # by judgement: of the test for dominance, so that the threads end together


class Layers:
    """For one pass, in which at most `most_children` nodes of a layer are tested for dominance."""

    def __init__(self, tree: PrecedenceTree, most_children: int, threads: int) -> None:
        self.tree, self.search, self.threads = tree, tree.search, threads
        self.branching = Batches(self.search, 1 + 1_000_000 // tree.instance.size**2)
        self.admitting = Batches(self.search, 4000)
        self.is_stable = self.search.settings.repeatable  # numpy's quick sorts break ties by the kind of processor
        self.rows_each = 2 * (most_children // threads + 1 + len(tree.instance.duration))
        self.buffer = tree.rows(threads * self.rows_each)
        self._floors = [self.search.cutoff]  # a list, so that no thread can overwrite another's

    @property
    def floor(self) -> int:
        """The least bound that has been left out."""
        return min(self._floors)

    def best(self, nodes: Ints, rows: Ints, count: int) -> Ints:
        """The `count` best of these rows, in their order. The others are left out."""
        if len(rows) <= count:
            return rows
        ranks = nodes[rows, RANK]
        ranked = np.argsort(ranks, kind="stable") if self.is_stable else np.argpartition(ranks, count)
        self._floors.append(int(nodes[rows[ranked[count:]], BOUND].min()))
        return rows[np.sort(ranked[:count])]

    def children(self, layer: Ints, parents: Ints, count: int) -> Ints:
        """Their rows in the buffer."""
        shares = [parents[thread :: self.threads].copy() for thread in range(self.threads)]
        made = self._run([partial(self._branch, layer, share, thread) for thread, share in enumerate(shares)])
        return self.best(self.buffer, np.concatenate(made), count)

    def undominated(self, rows: Ints, meanwhile: Callable[[], None]) -> Ints:
        """Takes the nodes set by set, which keeps them in the processor's cache, and in each set best first."""
        ranks, keys = self.buffer[rows, RANK], self.buffer[rows, KEY]
        ranks -= ranks.min(initial=2**62)
        ranks >>= max(0, int(ranks.max(initial=0)).bit_length() - RANK_BITS)
        order = np.argsort(keys << RANK_BITS | ranks, kind="stable" if self.is_stable else None)
        keys, count = keys[order], PIECES_PER_THREAD * self.threads if self.threads > 1 and len(rows) else 1
        pieces = np.split(rows[order], np.searchsorted(keys, keys[np.arange(1, count) * len(keys) // count]))
        _, *admitted = self._run([meanwhile, *(partial(self._admit, piece) for piece in pieces)])
        return np.concatenate(admitted)

    def _run(self, tasks: Sequence[Callable[[], Any]]) -> list[Any]:
        if self.threads == 1:
            return [task() for task in tasks]
        with ThreadPoolExecutor(self.threads, "mrcpsp-layer") as pool:
            return list(pool.map(lambda task: task(), tasks))

    def _branch(self, layer: Ints, parents: Ints, thread: int) -> Ints:
        first, arguments = thread * self.rows_each, self.tree.arguments()
        buffer, made, cutoff = self.buffer[first : first + self.rows_each], 0, self.search.cutoff
        for size in self.branching.sizes():
            cutoff = min(cutoff, self.search.cutoff)
            branched, more = branch_layer(*arguments, layer, parents[:size], buffer[made:], cutoff)
            self.search.count_nodes(branched)
            self.search.clock.charge(branched * effort.branching(self.tree.instance))
            parents, made = parents[branched:], made + more
            if not len(parents):
                return first + np.arange(made)
            if made + len(self.tree.instance.duration) > len(buffer):
                kept = self.best(buffer, np.arange(made), len(buffer) // 2)
                buffer[: len(kept)], made = buffer[kept], len(kept)
                cutoff = int(buffer[:made, BOUND].max()) + 1
                self._floors.append(cutoff)
        raise SearchDoneError

    def _admit(self, rows: Ints) -> Ints:
        memory = self.tree.memory(self.tree.rows(len(rows)), SCAN, keep_first=True)
        for size in self.admitting.sizes():
            admit_layer(self.tree.data, self.tree.tree, memory, self.buffer, rows[:size])
            self.search.clock.charge(min(size, len(rows)) * effort.admitting(self.tree.instance))
            rows = rows[size:]
            if not len(rows):
                return memory.nodes[: memory.filled[0]]
        raise SearchDoneError
