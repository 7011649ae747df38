"""Packs all resources side by side into machine words, so that one subtraction tests them all.

Each resource has a field wide enough for its capacity, under a guard bit. Subtracting a demand clears the
guard bit exactly when the demand does not fit.
"""

from typing import NamedTuple

import numpy as np

from mrcpsp.solvers.problem.instance import Instance, Ints
from mrcpsp.solvers.problem.room import by_period

WORD_BITS = 62


class Packing(NamedTuple):
    guard: Ints  # by word
    empty: Ints  # by word: the guard bits and the whole capacities
    need: Ints  # by mode and word


def fields_of(instance: Instance) -> list[tuple[int, int, int]]:
    """By resource: its word, its lowest bit and its guard bit."""
    fields, word, shift = [], 0, 0
    for capacity in instance.capacity.tolist():
        width = capacity.bit_length() + 1
        if shift + width > WORD_BITS:
            word, shift = word + 1, 0
        fields.append((word, shift, 1 << (shift + width - 1)))
        shift += width
    return fields


def pack(instance: Instance) -> Packing:
    fields = fields_of(instance)
    words = fields[-1][0] + 1 if fields else 1
    guard, empty = np.zeros((2, words), dtype=np.int64)
    need = np.zeros((len(instance.duration), words), dtype=np.int64)
    for (word, shift, bit), capacity, demand in zip(fields, instance.capacity, instance.demand.T, strict=True):
        guard[word] |= bit
        empty[word] |= bit | capacity << shift
        need[:, word] |= demand << shift
    return Packing(guard, empty, need)


def packed_room(instance: Instance, empty: Ints, periods: int) -> Ints:
    """By period and word: the guard bits and the rooms."""
    table = np.tile(empty, (periods, 1))
    for (word, shift, _), capacity, room in zip(fields_of(instance), instance.capacity, instance.room, strict=True):
        if len(room) > 1:
            table[:, word] -= (capacity - by_period(room, periods)) << shift
    return table


def room_for_placing(instance: Instance, empty: Ints, last_finish: int = 0) -> Ints:
    """`packed_room`, in which any list of activities fits.

    A mode whose room has run out lands beyond the horizon, where all is free, and so misses its deadline.
    """
    table = packed_room(instance, empty, max(instance.horizon, last_finish) + 1)
    return np.vstack([table, np.tile(empty, (instance.horizon, 1))]) if instance.runs_out.any() else table
