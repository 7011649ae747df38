"""Packs all resources side by side into machine words, so that one subtraction tests them all.

Each resource has a field wide enough for its capacity, under a guard bit. Subtracting a demand clears the
guard bit exactly when the demand does not fit.
"""

from collections.abc import Iterator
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
    word, shift, bit = np.array(fields_of(instance), dtype=np.int64).reshape(-1, 3).T
    words = int(word.max(initial=0)) + 1
    guard, empty = np.zeros((2, words), dtype=np.int64)
    need = np.zeros((len(instance.duration), words), dtype=np.int64)
    modes, resources = instance.uses
    np.add.at(guard, word, bit)
    np.add.at(empty, word, bit | instance.capacity << shift)
    np.add.at(need.ravel(), modes * words + word[resources], instance.demand[modes, resources] << shift[resources])
    return Packing(guard, empty, need)


def withheld(instance: Instance, periods: int) -> Iterator[tuple[int, Ints]]:
    """For each room that changes: its word, and by period how far it lies below its peak."""
    for (word, shift, _), capacity, room in zip(fields_of(instance), instance.capacity, instance.room, strict=True):
        if len(room) > 1:
            yield word, (capacity - by_period(room, periods)) << shift


def packed_room(instance: Instance, empty: Ints, periods: int, beyond: int = 0) -> Ints:
    """By period and word: the guard bits and the rooms. In so many periods `beyond` those, all is free."""
    table = np.tile(empty, (periods + beyond, 1))
    for word, bits in withheld(instance, periods):
        table[:periods, word] -= bits
    return table


def periods_for_placing(instance: Instance, last_finish: int = 0) -> tuple[int, int]:
    """The `periods` and `beyond` in which any list of activities fits.

    A mode whose room has run out lands beyond the horizon, and so misses its deadline.
    """
    return max(instance.horizon, last_finish) + 1, instance.horizon * bool(instance.runs_out.any())


def room_for_placing(instance: Instance, empty: Ints) -> Ints:
    return packed_room(instance, empty, *periods_for_placing(instance))
