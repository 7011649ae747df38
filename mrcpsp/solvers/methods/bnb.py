"""The `bnb` method: the depth-first search in rounds, between which it finds dual solutions and anneals."""

from mrcpsp.solvers.annealing.annealer import Annealer
from mrcpsp.solvers.search.state import Search
from mrcpsp.solvers.tree.depth_first import DepthFirst
from mrcpsp.solvers.tree.node_bound import POOL_SIZE
from mrcpsp.solvers.tree.precedence_tree import PrecedenceTree

# All set by judgement, so that the tree keeps most of the time.
FIRST_ROUND_NODES, ROUND_GROWTH = 5000, 4
NODES_PER_LP = 2000
NODES_PER_ANNEALING_STEP = 10
LP_EFFORT_PER_NODE, MAX_LP_EFFORT = 20, 500_000  # in feasible sets tried


def run(search: Search) -> None:
    """The longer the search runs, the more it pays to spend on a better plan and on sharper duals."""
    tree = PrecedenceTree(search)
    depth_first, annealer = DepthFirst(tree), Annealer(search, stream=1)
    nodes = FIRST_ROUND_NODES
    while not search.done:
        if search.plan is not None:
            branch = tree.nodes_along(search.plan)[:-1]
            for node in branch[:: max(1, len(branch) * NODES_PER_LP // nodes)][:POOL_SIZE]:
                if search.done or not tree.add_duals(node, min(LP_EFFORT_PER_NODE * nodes, MAX_LP_EFFORT)):
                    break
        depth_first.advance(nodes)
        annealer.cool(steps=nodes / NODES_PER_ANNEALING_STEP)
        nodes *= ROUND_GROWTH
