"""The paper's depth-first branch and bound over the precedence tree."""

import numpy as np

from mrcpsp.solvers.search import effort
from mrcpsp.solvers.search.batches import Batches
from mrcpsp.solvers.tree.node import BOUND
from mrcpsp.solvers.tree.precedence_tree import PrecedenceTree
from mrcpsp.solvers.tree.traverse import DepthFirstState, descend

MEMORY_WORDS = 40_000_000
SCAN = 100


class DepthFirst:
    def __init__(self, tree: PrecedenceTree, memory_rows: int | None = None) -> None:
        self.tree, self.search = tree, tree.search
        size = tree.instance.size
        self.state = DepthFirstState(
            stack=tree.rows(1 + size * tree.most_children),
            height=np.ones(1, dtype=np.int64),
            node=tree.root(),
            path=np.zeros((size + 1, 2), dtype=np.int64),
            children=tree.rows(tree.most_children),
        )
        self.state.stack[0] = tree.root()
        self.memory = tree.memory(tree.rows(memory_rows or MEMORY_WORDS // tree.width), SCAN, keep_first=False)
        self.batches = Batches(self.search, 1 + 500_000 // size**2)

    def advance(self, nodes: int) -> None:
        """Searches about so many more nodes. Whatever is left open gives the lower bound."""
        search, state = self.search, self.state
        cutoff = search.cutoff
        self.tree.narrow(cutoff)
        for size in self.batches.sizes():
            cutoff = search.cutoff
            searched, found = descend(*self.tree.arguments(), self.memory, state, cutoff, min(size, nodes))
            search.count_nodes(searched)
            search.clock.charge(searched * effort.visiting(search.instance))
            if found:
                search.offer(self.tree.plan_of(state.path[1:]))
            search.raise_bound(int(state.stack[: state.height[0], BOUND].min(initial=search.cutoff)))
            nodes -= searched
            if nodes <= 0:
                return
