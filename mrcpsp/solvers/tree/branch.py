"""The children of a node: each activity that may come next, in each mode, at its earliest start."""

from typing import NamedTuple

from mrcpsp.solvers.jit.marks import inline, kernel
from mrcpsp.solvers.problem.data import ProblemData, fits
from mrcpsp.solvers.problem.instance import NEVER, Ints
from mrcpsp.solvers.problem.links import AFTER, FROM_FINISH, LAG
from mrcpsp.solvers.tree.node import (
    BOUND,
    COST,
    DEPTH,
    KEY,
    LAST_MODE,
    LAST_START,
    RETURNS,
    RUNNING_COUNT,
    SET_BITS,
    TIME,
    Tree,
    add_running,
    advance,
    copy_node,
    finish_of,
    has_bit,
    mode_of,
)
from mrcpsp.solvers.tree.node_bound import Duals, set_bound, sum_unscheduled

OPTION_MODE, OPTION_START = range(2)


class Workspace(NamedTuple):
    """Working memory for branching."""

    options: Ints
    next_options: Ints
    free: Ints  # by how many running activities have finished, and word


@inline
def is_eligible(tree: Tree, node: Ints, activity: int) -> bool:
    waiting = 0
    for word in range(tree.predecessors.shape[1]):
        waiting |= tree.predecessors[activity, word] & ~node[tree.scheduled + word]
    return waiting == 0 and not has_bit(node, tree.scheduled, activity)


@inline
def tabulate_free(data: ProblemData, tree: Tree, node: Ints, free: Ints) -> None:
    """Nothing starts after the node's time, so the peak capacity only comes free from then on."""
    for word in range(len(data.guard)):
        left = data.empty[word]
        free[node[RUNNING_COUNT], word] = left
        for finished in range(node[RUNNING_COUNT] - 1, -1, -1):
            left -= data.need[mode_of(node[tree.running + finished]), word]
            free[finished, word] = left


@inline
def ready_time(data: ProblemData, tree: Tree, node: Ints, activity: int) -> int:
    ready = int(node[TIME])
    if tree.ready_slot[activity]:
        ready = max(ready, node[tree.ready_slot[activity]])
    for slot in range(tree.running, tree.running + node[RUNNING_COUNT]):
        if has_bit(tree.awaited[activity], 0, data.owner[mode_of(node[slot])]):
            ready = max(ready, finish_of(node[slot]))
    return ready


@inline
def fits_in_room(data: ProblemData, tree: Tree, free: Ints, finished: int, period: int, mode: int) -> bool:
    lacking = 0
    for word in range(len(data.guard)):
        lacking |= ~(free[finished, word] - tree.withheld[period, word] - data.need[mode, word]) & data.guard[word]
    return lacking == 0


@kernel
def wait_for_room(data: ProblemData, tree: Tree, node: Ints, free: Ints, mode: int, start: int) -> int:
    """Goes from one change of room, or finish of a running activity, to the next. NEVER if the room runs out."""
    time, finished = start, 0
    while time < min(start + data.duration[mode], NEVER):
        while finished < node[RUNNING_COUNT] and finish_of(node[tree.running + finished]) <= time:
            finished += 1
        period = min(time, len(tree.next_change) - 1)
        time = tree.next_change[period]
        if finished < node[RUNNING_COUNT]:
            time = min(time, finish_of(node[tree.running + finished]))
        if not fits_in_room(data, tree, free, finished, period, mode):
            start = time
    return start


@inline
def earliest_start(data: ProblemData, tree: Tree, node: Ints, free: Ints, mode: int, ready: int) -> int:
    finished = 0
    while not fits(data, free, finished, mode):
        finished += 1
    freed = finish_of(node[tree.running + finished - 1]) if finished else 0
    start = int(max(ready, freed, tree.earliest[mode]))
    return wait_for_room(data, tree, node, free, mode, start) if start < tree.peak_from else start


@inline
def is_affordable(data: ProblemData, tree: Tree, node: Ints, mode: int) -> bool:
    affordable = True
    for budget in range(len(data.budget)):
        affordable &= node[tree.spent + budget] + data.spend[mode, budget] <= data.budget[budget]
    return affordable


@inline
def raise_returns(data: ProblemData, tree: Tree, node: Ints, options: Ints, first: int, end: int) -> None:
    """One of these options will be taken, so each return is no sooner than the best of them allows."""
    for charge in range(len(data.rate)):
        least = NEVER
        for option in range(first, end):
            mode = options[option, OPTION_MODE]
            least = min(least, options[option, OPTION_START] + data.duration[mode] + tree.tail[mode, charge])
        node[RETURNS + charge] = max(node[RETURNS + charge], least)


@inline
def list_options(data: ProblemData, tree: Tree, node: Ints, free: Ints, options: Ints) -> int:
    """Returns how many there are; none if some activity can no longer be scheduled."""
    tabulate_free(data, tree, node, free)
    count = 0
    for activity in range(data.size):
        if not is_eligible(tree, node, activity):
            continue
        ready, first = ready_time(data, tree, node, activity), count
        for mode in range(data.first_mode[activity], data.first_mode[activity + 1]):
            start = earliest_start(data, tree, node, free, mode, ready)
            if start <= tree.latest[mode] and is_affordable(data, tree, node, mode):
                options[count, OPTION_MODE], options[count, OPTION_START] = mode, start
                count += 1
        if count == first:
            return 0
        raise_returns(data, tree, node, options, first, count)
    return count


@inline
def gap_filler(data: ProblemData, tree: Tree, node: Ints, options: Ints, count: int) -> tuple[int, int]:
    """The option that finishes first among those that add nothing to any cost, and its finish.

    A child that starts later leaves a gap that this option would fill for free.
    """
    filler, gap_end = -1, NEVER
    for option in range(count if tree.left_shift else 0):
        mode = options[option, OPTION_MODE]
        finish = options[option, OPTION_START] + data.duration[mode]
        free_of_cost = tree.cheapest[mode]
        for charge in range(len(data.rate)):
            free_of_cost &= finish <= node[RETURNS + charge] or not data.incurs[mode, charge]
        if free_of_cost and finish < gap_end:
            filler, gap_end = option, finish
    return filler, gap_end


@inline
def begin_lags(tree: Tree, child: Ints, activity: int, start: int, finish: int) -> None:
    if tree.ready_slot[activity]:
        child[tree.ready_slot[activity]] = 0
    for row in range(tree.first_lag[activity], tree.first_lag[activity + 1]):
        arc = tree.lags[row]
        slot = tree.ready_slot[arc[AFTER]]
        child[slot] = max(child[slot], (finish if arc[FROM_FINISH] else start) + arc[LAG])


@inline
def make_child(data: ProblemData, tree: Tree, node: Ints, child: Ints, mode: int, start: int) -> None:
    activity, finish = data.owner[mode], start + data.duration[mode]
    copy_node(tree, child, node)
    child[LAST_MODE], child[LAST_START] = mode, start
    child[DEPTH] += 1
    child[KEY] ^= tree.zobrist[activity]
    child[COST] += data.cost[mode]
    child[tree.scheduled + activity // SET_BITS] |= 1 << activity % SET_BITS
    for budget in range(len(data.budget)):
        child[tree.spent + budget] += data.spend[mode, budget]
    for charge in range(len(data.rate)):
        child[RETURNS + charge] = max(child[RETURNS + charge], finish + tree.tail[mode, charge])
    begin_lags(tree, child, activity, start, finish)
    advance(tree, child, start)
    if finish > start:
        add_running(tree, child, finish, mode)


@inline
def look_ahead(data: ProblemData, tree: Tree, space: Workspace, child: Ints) -> bool:
    """Moves the child on to the first time at which anything can start. False at a dead end."""
    if child[DEPTH] == data.size:
        return True
    count = list_options(data, tree, child, space.free, space.next_options)
    first_start = NEVER
    for option in range(count):
        first_start = min(first_start, space.next_options[option, OPTION_START])
    advance(tree, child, first_start)
    return count > 0


@kernel
def branch(
    data: ProblemData, tree: Tree, duals: Duals, space: Workspace, node: Ints, children: Ints, cutoff: int
) -> int:
    """Writes the children whose bound is below the cutoff, and returns how many they are."""
    count = list_options(data, tree, node, space.free, space.options)
    filler, gap_end = gap_filler(data, tree, node, space.options, count)
    sum_unscheduled(data, tree, duals, node)
    made = 0
    for option in range(count):
        mode, start = space.options[option, OPTION_MODE], space.options[option, OPTION_START]
        if start >= gap_end and option != filler:
            continue
        child = children[made]
        make_child(data, tree, node, child, mode, start)
        set_bound(data, tree, duals, child, data.owner[mode])
        if child[BOUND] < cutoff and look_ahead(data, tree, space, child):
            set_bound(data, tree, duals, child, data.owner[mode])
            made += child[BOUND] < cutoff
    return made
