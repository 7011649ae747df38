"""A node of the precedence tree, as one row of integers.

A node has scheduled some activities and stands for all ways to start the rest at its time or later.
"""

from typing import NamedTuple

from mrcpsp.solvers.jit.marks import inline
from mrcpsp.solvers.problem.instance import Flags, Ints

# BOUND never falls along a branch. RANK is the node's own bound, in finer steps, for sorting.
BOUND, RANK, PARENT, LAST_MODE, LAST_START, DEPTH, KEY, COST, TIME, RUNNING_COUNT, RETURNS = range(11)
RANK_STEPS = 16
SET_BITS = 62
MODE_BITS = 20  # a running activity is its finish and then its mode, so that they sort by finish


class Tree(NamedTuple):
    """What is fixed during a search."""

    # Where the parts of a row begin. RETURNS has, for each charge, the least its return or due time can be.
    ready: int  # for each waiting activity behind a lag: the earliest start that the lags begun so far allow
    spent: int
    scheduled: int
    running: int
    predecessors: Ints  # by activity: a bit set
    awaited: Ints  # by activity: those of them whose finish it waits for
    ready_slot: Ints  # by activity: where in a row it has such a time, or 0
    first_lag: Ints  # by activity, and one past the end
    lags: Ints  # the arcs that have one, by the activity before them
    zobrist: Ints  # by activity: its part of a node's KEY
    earliest: Ints  # by mode
    latest: Ints
    tail: Ints  # by mode and charge
    cheapest: Flags  # by mode: no mode of its activity costs or spends less
    steepest: Ints  # by charge: the most that one more period can cost
    gentlest: Ints  # and the least
    withheld: Ints  # by period, up to the last change, and word: by how much the room is below its peak
    next_change: Ints  # by period, likewise
    peak_from: int  # from when nothing is withheld
    last_wait: int  # the last release or change of room: no completion can be brought forward past it
    last_fall: int  # of a room: no completion can be delayed before it
    may_delay: bool  # a node may dominate one whose completions it would have to delay
    left_shift: bool


@inline
def finish_of(running: int) -> int:
    return running >> MODE_BITS


@inline
def mode_of(running: int) -> int:
    return running & ((1 << MODE_BITS) - 1)


@inline
def has_bit(bits: Ints, offset: int, activity: int) -> bool:
    return bool(bits[offset + activity // SET_BITS] >> activity % SET_BITS & 1)


@inline
def copy_node(tree: Tree, target: Ints, source: Ints) -> None:
    for index in range(tree.running + source[RUNNING_COUNT]):
        target[index] = source[index]


@inline
def add_running(tree: Tree, node: Ints, finish: int, mode: int) -> None:
    item, slot = finish << MODE_BITS | mode, tree.running + node[RUNNING_COUNT]
    while slot > tree.running and node[slot - 1] > item:
        node[slot] = node[slot - 1]
        slot -= 1
    node[slot] = item
    node[RUNNING_COUNT] += 1


@inline
def advance(tree: Tree, node: Ints, time: int) -> None:
    """Moves the node's time on, and forgets the activities that have finished by then."""
    kept = 0
    for slot in range(tree.running, tree.running + node[RUNNING_COUNT]):
        if finish_of(node[slot]) > time:
            node[tree.running + kept] = node[slot]
            kept += 1
    node[TIME], node[RUNNING_COUNT] = time, kept
