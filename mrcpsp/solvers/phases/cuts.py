"""Finds the phases: sets of activities of which each ends, in every plan, before the next begins.

Work that can run beside a cut belongs to no phase. A set of activities is a whole number here, with a bit for each.
"""

from collections import Counter, defaultdict
from collections.abc import Iterable
from functools import reduce
from operator import or_
from typing import NamedTuple

import numpy as np

from mrcpsp.solvers.problem.instance import Arc, Instance, Ints

# By judgement. No proof rests on them.
LEAST_SIZE = 20  # activities; a smaller phase takes longer to set up than to search
EASY_SIZE = 120  # up to here, a phase is cut only where no work is lost
MOST_LOST = 0.2  # for each activity on the smaller side of a cut
MOST_FINISHES = 6  # that are told apart, on each side of a moment

_Past = list[tuple[int, int]]  # in order: so many periods after some moment, and work that has ended by then


class _Cut(NamedTuple):
    """A time, by which some work has finished, and before which other work has not started."""

    before: int
    after: int


def phases_of(instance: Instance) -> list[Ints]:
    """In order, the activities of each. The instance must not pause."""
    phases: list[Ints] = []
    waiting = [((1 << instance.size) - 1, _cuts(instance))]
    while waiting:
        members, cuts = waiting.pop()
        cuts = [_Cut(before & members, after & members) for before, after in cuts]
        cuts = [cut for cut in cuts if min(map(int.bit_count, cut)) >= LEAST_SIZE]
        if cut := _cleanest(cuts, members.bit_count()):
            waiting += [(cut.after, cuts), (cut.before, cuts)]
        else:
            bits = np.frombuffer(members.to_bytes(instance.size // 8 + 1, "little"), dtype=np.uint8)
            phases.append(np.flatnonzero(np.unpackbits(bits, bitorder="little")))
    return phases


def _cleanest(cuts: list[_Cut], size: int) -> _Cut | None:
    """The one that loses least, and then the most even."""

    def rank(cut: _Cut) -> tuple[float, int]:
        fewer, more = sorted(map(int.bit_count, cut))
        return (size - fewer - more) / fewer, more

    best = min(cuts, key=rank, default=None)
    return best if best and rank(best)[0] <= MOST_LOST * (size > EASY_SIZE) else None


def _cuts(instance: Instance) -> list[_Cut]:
    """At each activity's start, and at its finish. With time reversed, what has ended is what has yet to begin."""
    reversed_arcs = [
        [Arc(arc.after, arc.before, not arc.to_finish, not arc.from_finish, arc.lag) for arc in arcs]
        for arcs in instance.arcs_from
    ]
    by_start, by_finish = _ended(instance, range(instance.size), instance.arcs_into)
    after_finish, after_start = _ended(instance, reversed(range(instance.size)), reversed_arcs)
    at_starts, at_finishes = _joined(by_start, after_start), _joined(after_finish, by_finish)
    pairs = (*at_starts.items(), *((before, after) for after, before in at_finishes.items()))
    return [_Cut(before, after & ~before) for before, after in pairs]


def _joined(sides: list[int], other_sides: list[int]) -> dict[int, int]:
    """Cuts that have the same work on one side are one cut, as where a stage follows another with no milestone."""
    joined: dict[int, int] = defaultdict(int)
    for side, other in zip(sides, other_sides, strict=True):
        joined[side] |= other
    return joined


def _ended(instance: Instance, order: Iterable[int], arcs_into: list[list[Arc]]) -> tuple[list[int], list[int]]:
    """By activity: the work that has ended by its start, and by its finish."""
    shortest, longest = instance.least(instance.duration).tolist(), instance.most(instance.duration).tolist()
    by_start, by_finish = [0] * instance.size, [0] * instance.size
    readers = Counter(arc.before for arcs in arcs_into for arc in arcs)
    pasts: dict[int, tuple[_Past, _Past]] = {}
    for activity in order:
        of_start, of_finish = [(longest[activity], 1 << activity)], [(0, 1 << activity)]
        for arc in arcs_into[activity]:
            past = pasts[arc.before][arc.from_finish]
            of_start += _later(past, arc.lag - arc.to_finish * longest[activity])
            of_finish += _later(past, arc.lag + (not arc.to_finish) * shortest[activity])
            readers[arc.before] -= 1
            if not readers[arc.before]:
                del pasts[arc.before]
        pasts[activity] = _tidied(of_start), _tidied(of_finish)
        by_start[activity], by_finish[activity] = (_all_by(past, 0) for past in pasts[activity])
    return by_start, by_finish


def _later(past: _Past, periods: int) -> _Past:
    return [(time - periods, work) for time, work in past]


def _all_by(past: _Past, last: int) -> int:
    return reduce(or_, (work for time, work in past if time <= last), 0)


def _tidied(entries: _Past) -> _Past:
    """What ended long ago counts as ending later, and what ends far ahead is forgotten. Both say less."""
    by_time: dict[int, int] = defaultdict(int)
    for time, work in entries:
        by_time[time] |= work
    past = sorted(by_time.items())
    now = sum(time <= 0 for time in by_time)
    first = max(now - MOST_FINISHES, 0)
    return [(past[first][0], _all_by(past, past[first][0])), *past[first + 1 : now + MOST_FINISHES]]
