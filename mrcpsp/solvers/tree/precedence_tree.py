"""Sets up the precedence tree of an instance, for the depth-first and the beam search."""

from collections.abc import Iterable

import numpy as np

from mrcpsp.solvers.problem import room, rules
from mrcpsp.solvers.problem.data import ProblemData, data_of
from mrcpsp.solvers.problem.instance import NEVER, Arc, Instance, Ints, Plan
from mrcpsp.solvers.problem.links import arc_table
from mrcpsp.solvers.problem.packing import pack, packed_room
from mrcpsp.solvers.problem.placement import in_link_order
from mrcpsp.solvers.problem.windows import latest_returns, latest_within
from mrcpsp.solvers.search import effort
from mrcpsp.solvers.search.state import Search
from mrcpsp.solvers.tree import node as layout
from mrcpsp.solvers.tree.branch import Workspace, make_child
from mrcpsp.solvers.tree.dominance import Memory
from mrcpsp.solvers.tree.duals.pool import DualPool
from mrcpsp.solvers.tree.node import Tree
from mrcpsp.solvers.tree.node_bound import POOL_SIZE, Duals

MAX_ACTIVITIES = 300
MAX_MODES = 1200


def obstacle(instance: Instance) -> str | None:
    """Why the tree cannot be searched, if so."""
    if reason := rules.unmet(instance.traits, rules.PRECEDENCE_TREE):
        return reason
    if instance.size > MAX_ACTIVITIES or len(instance.duration) > MAX_MODES:
        return f"it handles at most {MAX_ACTIVITIES} activities and {MAX_MODES:,} modes"
    return None


class PrecedenceTree:
    def __init__(self, search: Search) -> None:
        instance = search.instance
        self.search, self.instance = search, instance
        self.data = data_of(instance)
        self.tree = _tree_of(search)
        self.most_parallel = _path_count(instance)
        self.most_children = self.most_parallel * int(np.diff(instance.first_mode).max())
        self.width = self.tree.running + self.most_parallel
        self.pool = DualPool(instance, search.windows, self.data, self.tree)

    def arguments(self) -> tuple[ProblemData, Tree, Duals, Workspace]:
        """For branching, with working memory of its own."""
        options, next_options = np.zeros((2, len(self.instance.duration), 2), dtype=np.int64)
        free = np.zeros((self.instance.size + 1, len(self.data.guard)), dtype=np.int64)
        unscheduled, total = np.zeros((2, POOL_SIZE))
        duals = self.pool.duals._replace(unscheduled=unscheduled, total=total)
        return self.data, self.tree, duals, Workspace(options, next_options, free)

    def rows(self, count: int) -> Ints:
        return np.empty((count, self.width), dtype=np.int64)

    def root(self) -> Ints:
        node = np.zeros(self.width, dtype=np.int64)
        node[layout.RETURNS : self.tree.ready] = self.search.windows.returns
        return node

    def add_duals(self, node: Ints, most_sets: int) -> bool:
        """`DualPool.add_for`, on the search's clock."""
        spent = self.pool.spent
        made = self.pool.add_for(node, most_sets)
        self.search.clock.charge(effort.dual_solution(self.instance, self.pool.spent - spent))
        return made

    def narrow(self, cutoff: int) -> None:
        """Rules out the starts that no plan below the cutoff has."""
        self.tree.latest[:] = latest_within(self.instance, latest_returns(self.instance, self.search.windows, cutoff))

    def memory(self, rows: Ints, scan: int, keep_first: bool) -> Memory:
        buckets = 2 << len(rows).bit_length()
        return Memory(
            rows,
            filled=np.zeros(1, dtype=np.int64),
            heads=np.zeros((2, buckets), dtype=np.int32),
            earlier=np.empty((len(rows), 2), dtype=np.int32),
            lengths=np.zeros(buckets if keep_first else 0, dtype=np.int32),
            covered_until=np.zeros_like(self.instance.duration),
            scan=scan if rules.DOMINANCE.applies(self.instance.traits) else 0,
            keep_first=keep_first,
        )

    def nodes_along(self, plan: Plan) -> list[Ints]:
        """The branch that leads to a plan, from the root."""
        nodes = [self.root()]
        for activity in in_link_order(self.instance, plan.starts).tolist():
            child = np.zeros(self.width, dtype=np.int64)
            make_child(self.data, self.tree, nodes[-1], child, plan.modes[activity], plan.starts[activity])
            nodes.append(child)
        return nodes

    def plan_of(self, path: Ints) -> Plan:
        """From rows of a mode and a start, in any order."""
        modes, starts = path[path[:, 0].argsort()].T
        return Plan(modes, starts)


def _tree_of(search: Search) -> Tree:
    instance = search.instance
    predecessors = _bit_sets(instance.size, instance.arcs)
    lags = [[arc for arc in arcs if arc.lag] for arcs in instance.arcs_from]
    behind_a_lag = sorted({arc.after for arcs in lags for arc in arcs})
    ready, ready_slot = layout.RETURNS + len(instance.rate), np.zeros(instance.size, dtype=np.int64)
    spent = ready + len(behind_a_lag)
    ready_slot[behind_a_lag] = range(ready, spent)
    first_lag, lag_table = arc_table(lags)
    empty = pack(instance).empty
    withheld = empty - packed_room(instance, empty, instance.last_change + 1)
    changes = np.append(np.flatnonzero(np.diff(withheld, axis=0).any(axis=1)) + 1, NEVER)
    return Tree(
        ready=ready,
        spent=spent,
        scheduled=spent + len(instance.budget),
        running=spent + len(instance.budget) + predecessors.shape[1],
        predecessors=predecessors,
        awaited=_bit_sets(instance.size, [arc for arc in instance.arcs if arc.from_finish]),
        ready_slot=ready_slot,
        first_lag=first_lag,
        lags=lag_table,
        zobrist=np.random.default_rng(0).integers(0, 2**40, instance.size),
        earliest=search.windows.earliest,
        latest=instance.deadline - instance.duration,
        tail=search.windows.tail,
        cheapest=(instance.cost == 0) & ~instance.spend.any(axis=1),
        steepest=instance.steepest(),
        gentlest=instance.least_rate if rules.SAVING_BY_RATE.applies(instance.traits) else 0 * instance.rate,
        withheld=withheld,
        next_change=changes[np.searchsorted(changes, np.arange(len(withheld)), "right")],
        peak_from=NEVER if withheld[-1].any() else instance.last_change,
        last_wait=max(int(instance.release.max()), instance.last_change),
        last_fall=room.last_fall(instance),
        may_delay=rules.DOMINANCE_BY_DELAY.applies(instance.traits),
        left_shift=rules.LEFT_SHIFT.applies(instance.traits),
    )


def _bit_sets(size: int, arcs: Iterable[Arc]) -> Ints:
    """By activity: those that these arcs lead from."""
    sets = np.zeros((size, -(-size // layout.SET_BITS)), dtype=np.int64)
    for arc in arcs:
        sets[arc.after, arc.before // layout.SET_BITS] |= 1 << arc.before % layout.SET_BITS
    return sets


def _path_count(instance: Instance) -> int:
    """The finish-to-start paths that cover the network. No more activities can run, or be next, at once."""
    ends: set[int] = set()
    for activity, arcs in enumerate(instance.arcs_into):
        ends.discard(next((arc.before for arc in arcs if arc.before in ends and arc.from_finish), -1))
        ends.add(activity)
    return len(ends)
