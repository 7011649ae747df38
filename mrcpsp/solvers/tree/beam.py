"""Searches the precedence tree a layer at a time, keeping the best nodes of each.

Within a layer every node meets its dominators before it is branched. A narrow pass is a beam search that
finds good plans; the least bound that a pass leaves out is a lower bound; one that leaves out none is a proof.
"""

from contextlib import suppress
from functools import partial

import numpy as np
from numpy.typing import NDArray

from mrcpsp.solvers.problem.instance import Ints
from mrcpsp.solvers.search.state import SearchDoneError
from mrcpsp.solvers.tree.layers import Layers
from mrcpsp.solvers.tree.node import BOUND, LAST_MODE, LAST_START, PARENT
from mrcpsp.solvers.tree.node_bound import POOL_SIZE
from mrcpsp.solvers.tree.precedence_tree import PrecedenceTree

CANDIDATES_PER_NODE = 3
NODES_PER_LP = 300
# Effort is counted in the sets that the LP tries. Branching a node takes as long as about 30 of them.
EFFORT_PER_NODE, FIRST_EFFORT, LP_OVERHEAD, MAX_EFFORT = 12, 60_000, 3000, 500_000
MEMORY_WORDS = 64_000_000
# By judgement. A proof's layers swell and shrink, and from the widest on they take about three times as long as it.
MOST_TIME_FOR_A_LAYER = 1 / 3
TIMED_WIDTH = 1000  # by judgement: a narrower layer's time is mostly overhead


class BeamSearch:
    def __init__(self, tree: PrecedenceTree) -> None:
        self.tree, self.search = tree, tree.search
        self.random = np.random.default_rng(0)
        self.credit, self.usual_effort = FIRST_EFFORT, 0
        self.max_width = MEMORY_WORDS // (4 * CANDIDATES_PER_NODE * tree.width + 2 * tree.instance.size)
        self.bound = 0  # what the last pass proved,
        self.cost: int | None = None  # and the cost of its plan, if it found a cheaper one

    def run_pass(self, width: int, threads: int = 1) -> None:
        """One pass with at most `width` nodes a layer, and fewer as the time runs out."""
        with suppress(SearchDoneError):
            self._run_pass(width, Layers(self.tree, CANDIDATES_PER_NODE * width, threads))

    def _run_pass(self, most: int, layers: Layers) -> None:
        tree, search = self.tree, self.search
        self.bound, self.cost = 0, None
        tree.narrow(search.cutoff)
        layer, parents = tree.root()[None, :], np.zeros(1, dtype=np.int64)
        self._add_duals(layer, parents, 1)
        trail, width = [], most
        for _ in range(tree.instance.size):
            began, branched = search.clock.now(), len(parents)
            children = layers.children(layer, parents, CANDIDATES_PER_NODE * width)
            # The duals must not change while a node is bounded, and the test for dominance reads none.
            layer = layers.undominated(children, partial(self._add_duals, layers.buffer, children, branched))
            if branched >= TIMED_WIDTH and (seconds := search.clock.now() - began):
                affordable = MOST_TIME_FOR_A_LAYER * search.seconds_left * branched / seconds
                width = int(min(most, max(affordable, TIMED_WIDTH)))
            parents = layers.best(layer, np.arange(len(layer)), width)
            self.bound = int(layer[parents, BOUND].min(initial=min(layers.floor, search.cutoff)))
            search.raise_bound(self.bound)
            if not len(parents):
                return
            trail.append(layer[:, [PARENT, LAST_MODE, LAST_START]].astype(np.int32))
        search.offer(tree.plan_of(_path_to(int(layer[:, BOUND].argmin()), trail)))
        self.cost = int(layer[:, BOUND].min())

    def _add_duals(self, nodes: Ints, rows: Ints, branched: int) -> None:
        """Finds dual solutions for some of these nodes, at random, with effort in proportion to the branching."""
        pool = self.tree.pool
        self.credit += EFFORT_PER_NODE * branched
        for row in self.random.choice(rows, min(branched // NODES_PER_LP + 1, POOL_SIZE - pool.fixed, len(rows))):
            if self.search.done or self.credit < self.usual_effort:
                return
            spent = pool.spent
            made = self.tree.add_duals(nodes[row], min(self.credit, MAX_EFFORT))
            spent = pool.spent - spent + LP_OVERHEAD
            self.credit -= spent
            self.usual_effort = spent if made else 2 * spent


def _path_to(row: int, trail: list[NDArray[np.int32]]) -> Ints:
    path = []
    for layer in reversed(trail):
        row, mode, start = layer[row].tolist()
        path.append((mode, start))
    return np.array(path)
