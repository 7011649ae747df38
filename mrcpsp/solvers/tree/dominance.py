"""Remembers nodes, and prunes a node when a remembered one can do all that it can for no more money."""

from typing import NamedTuple

from mrcpsp.solvers.jit.marks import inline, kernel
from mrcpsp.solvers.problem.data import ProblemData
from mrcpsp.solvers.problem.instance import Ints
from mrcpsp.solvers.tree.node import (
    COST,
    KEY,
    RETURNS,
    RUNNING_COUNT,
    TIME,
    Tree,
    copy_node,
    finish_of,
    mode_of,
)

SAME_SET, SAME_RUNNING = range(2)  # the two chains that each remembered node is on


class Memory(NamedTuple):
    nodes: Ints
    filled: Ints  # one number: how many of the rows are in use
    heads: Ints  # by chain and bucket: a row plus one, or 0
    earlier: Ints  # by row and chain, likewise
    lengths: Ints  # by bucket of SAME_SET
    covered_until: Ints  # working memory, by mode: until when the tested node blocks as much as that mode does
    scan: int  # how many nodes of a chain are tried
    keep_first: bool  # nodes arrive best first, so a full SAME_SET chain takes no more


@inline
def needs_no_more(data: ProblemData, mode: int, other: int) -> bool:
    lacking = 0
    for word in range(len(data.guard)):
        lacking |= ~((data.need[other, word] | data.guard[word]) - data.need[mode, word]) & data.guard[word]
    return lacking == 0


@inline
def mark_cover(data: ProblemData, tree: Tree, memory: Memory, node: Ints, on: bool) -> None:
    for slot in range(tree.running, tree.running + node[RUNNING_COUNT]):
        running = mode_of(node[slot])
        activity = data.owner[running]
        for mode in range(data.first_mode[activity], data.first_mode[activity + 1]):
            memory.covered_until[mode] = finish_of(node[slot]) if on and needs_no_more(data, mode, running) else 0


@inline
def least_shift(tree: Tree, memory: Memory, known: Ints, node: Ints) -> int:
    """By how much any completion of `node` must be delayed to complete `known`. Negative: brought forward."""
    shift = max(known[TIME] - node[TIME], min(0, tree.last_wait - node[TIME]))
    for slot in range(tree.running, tree.running + known[RUNNING_COUNT]):
        shift = max(shift, finish_of(known[slot]) - max(node[TIME], memory.covered_until[mode_of(known[slot])]))
    for slot in range(tree.ready, tree.spent):
        shift = max(shift, known[slot] - max(node[TIME], node[slot]))
    return int(shift)


@inline
def dominates(data: ProblemData, tree: Tree, memory: Memory, known: Ints, node: Ints) -> bool:
    shift = least_shift(tree, memory, known, node)
    cost = float(known[COST] - node[COST])
    for charge in range(len(data.rate)):
        later = max(shift, known[RETURNS + charge] - node[RETURNS + charge])
        cost += float(later) * (tree.steepest[charge] if later > 0 else tree.gentlest[charge])
    if cost > 0 or (shift > 0 and (not tree.may_delay or node[TIME] < tree.last_fall)):
        return False
    comparable = True
    for index in range(tree.spent, tree.scheduled):
        comparable &= known[index] <= node[index]
    for index in range(tree.scheduled, tree.running):
        comparable &= known[index] == node[index]
    return comparable


@inline
def bucket_of(tree: Tree, memory: Memory, node: Ints, chain: int) -> int:
    key = node[KEY]
    if chain == SAME_RUNNING:
        for slot in range(tree.running, tree.running + node[RUNNING_COUNT]):
            key += (mode_of(node[slot]) + 1) ** 2 * 2654435761 >> 7
    return int(key & (memory.heads.shape[1] - 1))


@inline
def is_dominated(data: ProblemData, tree: Tree, memory: Memory, node: Ints, chain: int) -> bool:
    link = memory.heads[chain, bucket_of(tree, memory, node, chain)]
    for _ in range(memory.scan):
        if link == 0:
            break
        if dominates(data, tree, memory, memory.nodes[link - 1], node):
            return True
        link = memory.earlier[link - 1, chain]
    return False


@inline
def remember(tree: Tree, memory: Memory, node: Ints) -> None:
    row = memory.filled[0]
    memory.filled[0] += 1
    copy_node(tree, memory.nodes[row], node)
    for chain in range(2):
        bucket = bucket_of(tree, memory, node, chain)
        if chain == SAME_SET and memory.keep_first:
            memory.lengths[bucket] += 1
            if memory.lengths[bucket] > memory.scan:
                continue
        memory.earlier[row, chain] = memory.heads[chain, bucket]
        memory.heads[chain, bucket] = row + 1


@kernel
def admit(data: ProblemData, tree: Tree, memory: Memory, node: Ints) -> bool:
    """False if the node is dominated. Otherwise it is remembered, while there is room."""
    mark_cover(data, tree, memory, node, True)
    dominated = is_dominated(data, tree, memory, node, SAME_RUNNING) or is_dominated(data, tree, memory, node, SAME_SET)
    mark_cover(data, tree, memory, node, False)
    if not dominated and memory.filled[0] < len(memory.nodes):
        remember(tree, memory, node)
    return not dominated
