"""Searches the precedence tree a layer at a time, keeping the best nodes of each.

Within a layer every node meets its dominators before it is branched. A narrow pass is a beam search that
finds good plans; the least bound that a pass leaves out is a lower bound; one that leaves out none is a proof.
"""

import numpy as np
from numpy.typing import NDArray

from mrcpsp.solvers.problem.instance import Ints
from mrcpsp.solvers.search import effort
from mrcpsp.solvers.search.batches import Batches
from mrcpsp.solvers.search.state import SearchDoneError
from mrcpsp.solvers.tree.node import BOUND, KEY, LAST_MODE, LAST_START, PARENT, RANK
from mrcpsp.solvers.tree.node_bound import POOL_SIZE
from mrcpsp.solvers.tree.precedence_tree import PrecedenceTree
from mrcpsp.solvers.tree.traverse import admit_layer, branch_layer

SCAN = 48
CANDIDATES_PER_NODE = 3
RANK_BITS = 22
NODES_PER_LP = 300
# Effort is counted in the sets that the LP tries. Branching a node takes as long as about 30 of them.
EFFORT_PER_NODE, FIRST_EFFORT, LP_OVERHEAD, MAX_EFFORT = 12, 60_000, 3000, 500_000
MEMORY_WORDS = 50_000_000


class BeamSearch:
    def __init__(self, tree: PrecedenceTree) -> None:
        self.tree, self.search = tree, tree.search
        self.branching = Batches(self.search, 1 + 1_000_000 // tree.instance.size**2)
        self.admitting = Batches(self.search, 4000)
        self.is_stable = self.search.settings.repeatable  # numpy's quick sorts break ties by the kind of processor
        self.random = np.random.default_rng(0)
        self.credit, self.usual_effort = FIRST_EFFORT, 0
        self.max_width = MEMORY_WORDS // (4 * CANDIDATES_PER_NODE * tree.width + 2 * tree.instance.size)
        self.floor = 0  # the least bound that the current pass has left out
        self.bound = 0  # what the last pass proved,
        self.cost: int | None = None  # and the cost of its plan, if it found a cheaper one

    def run_pass(self, width: int) -> None:
        """One pass with at most `width` nodes a layer."""
        try:
            self._run_pass(width)
        except SearchDoneError:
            return

    def _run_pass(self, width: int) -> None:
        tree, search = self.tree, self.search
        self.floor, self.bound, self.cost = search.cutoff, 0, None
        tree.narrow(search.cutoff)
        buffer = tree.rows(2 * CANDIDATES_PER_NODE * width + 2 * len(tree.instance.duration))
        layer, parents = tree.root()[None, :], np.zeros(1, dtype=np.int64)
        trail = []
        for _ in range(tree.instance.size):
            self._add_duals(layer, parents)
            children = self._children(layer, parents, buffer, CANDIDATES_PER_NODE * width)
            layer = self._undominated(children, self._best(children, CANDIDATES_PER_NODE * width))
            parents = self._best(layer, width)
            self.bound = int(layer[parents, BOUND].min(initial=min(self.floor, search.cutoff)))
            search.raise_bound(self.bound)
            if not len(parents):
                return
            trail.append(layer[:, [PARENT, LAST_MODE, LAST_START]].astype(np.int32))
        search.offer(tree.plan_of(_path_to(int(layer[:, BOUND].argmin()), trail)))
        self.cost = int(layer[:, BOUND].min())

    def _add_duals(self, layer: Ints, parents: Ints) -> None:
        """Finds dual solutions for random nodes of the layer, with effort in proportion to the branching."""
        pool = self.tree.pool
        self.credit += EFFORT_PER_NODE * len(parents)
        for parent in self.random.choice(parents, min(len(parents) // NODES_PER_LP + 1, POOL_SIZE - pool.fixed)):
            if self.search.done or self.credit < self.usual_effort:
                return
            spent = pool.spent
            made = self.tree.add_duals(layer[parent], min(self.credit, MAX_EFFORT))
            spent = pool.spent - spent + LP_OVERHEAD
            self.credit -= spent
            self.usual_effort = spent if made else 2 * spent

    def _best(self, nodes: Ints, count: int) -> Ints:
        """The rows of the `count` best nodes, in their order in `nodes`."""
        if len(nodes) <= count:
            return np.arange(len(nodes))
        ranks = nodes[:, RANK]
        ranked = np.argsort(ranks, kind="stable") if self.is_stable else np.argpartition(ranks, count)
        self.floor = min(self.floor, int(nodes[ranked[count:], BOUND].min()))
        return np.sort(ranked[:count])

    def _children(self, layer: Ints, parents: Ints, buffer: Ints, keep: int) -> Ints:
        made, cutoff = 0, self.search.cutoff
        for size in self.branching.sizes():
            cutoff = min(cutoff, self.search.cutoff)
            branched, more = branch_layer(*self.tree.arguments, layer, parents[:size], buffer[made:], cutoff)
            self.search.count_nodes(branched)
            self.search.clock.charge(branched * effort.branching(self.tree.instance))
            parents, made = parents[branched:], made + more
            if not len(parents):
                return buffer[:made]
            if made + len(self.tree.instance.duration) > len(buffer):
                buffer[:keep], made = buffer[self._best(buffer[:made], keep)], keep
                cutoff = int(buffer[:keep, BOUND].max()) + 1
                self.floor = min(self.floor, cutoff)
        raise SearchDoneError

    def _undominated(self, children: Ints, rows: Ints) -> Ints:
        """Takes the nodes set by set, which keeps them in the processor's cache, and in each set best first."""
        ranks = children[rows, RANK]
        ranks -= ranks.min(initial=2**62)
        ranks >>= max(0, int(ranks.max(initial=0)).bit_length() - RANK_BITS)
        order = rows[np.argsort(children[rows, KEY] << RANK_BITS | ranks, kind="stable" if self.is_stable else None)]
        memory = self.tree.memory(self.tree.rows(len(rows)), SCAN, keep_first=True)
        for size in self.admitting.sizes():
            admit_layer(self.tree.data, self.tree.tree, memory, children, order[:size])
            self.search.clock.charge(min(size, len(order)) * effort.admitting(self.tree.instance))
            order = order[size:]
            if not len(order):
                return memory.nodes[: memory.filled[0]]
        raise SearchDoneError


def _path_to(row: int, trail: list[NDArray[np.int32]]) -> Ints:
    path = []
    for layer in reversed(trail):
        row, mode, start = layer[row].tolist()
        path.append((mode, start))
    return np.array(path)
