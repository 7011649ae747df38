"""The terms that the annealing holds beside its list and modes: each rental's size and release, and their rent."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from mrcpsp.solvers.annealing.decode import MODE, START, Decoder
from mrcpsp.solvers.booking.instance import BookingInstance
from mrcpsp.solvers.jit.marks import inline
from mrcpsp.solvers.problem.instance import NEVER, Ints
from mrcpsp.solvers.problem.packing import fields_of

SIZE, RELEASE = range(2)  # the rows of the terms
PRICE, OPENS, CLOSES, USABLE, KEPT = range(5)


class Rentals(NamedTuple):
    """The tariffs, a row each, and where the annealing stands with them."""

    room: Ints
    factor: Ints
    tables: Ints  # a row for each price and clock: rentals share them
    row: Ints  # by rental: that of its price, its `opens`, its `closes`, its `usable` and today's terms, or -1
    today: Ints  # the size and the release of those terms
    largest: Ints  # its last size
    word: Ints  # where its room is packed
    shift: Ints
    demand: Ints  # by mode and rental
    own_release: Ints  # by mode, whatever is booked
    periods_per_day: int
    reach: int  # the decoder's room follows the sizes up to here, so no plan may end later
    current: Ints
    trial: Ints
    in_room: Ints  # the sizes that the decoder's room has now
    firsts: Ints
    resizing: float  # the chance of that move


def _stacked(tables: Sequence[Ints]) -> Ints:
    width = max(map(len, tables))
    return np.array([np.pad(table, (0, width - len(table)), "edge") for table in tables])


def rentals_of(instance: BookingInstance, resizing: float) -> Rentals:
    tariffs, count = instance.tariffs, len(instance.tariffs)
    own = [
        (tariff.price, tariff.opens, tariff.closes, tariff.usable, tariff.kept and tariff.kept.price)
        for tariff in tariffs
    ]
    tables = {id(table): table for five in own for table in five if table is not None}
    row_of = {key: row for row, key in enumerate(tables)}
    largest = np.array([len(tariff.room) - 1 for tariff in tariffs])
    word, shift, _ = np.array(fields_of(instance)[:count]).T.copy()
    terms = np.array([largest, np.zeros_like(largest)])
    return Rentals(
        room=_stacked([tariff.room for tariff in tariffs]),
        factor=_stacked([tariff.factor for tariff in tariffs]),
        tables=_stacked(list(tables.values())),
        row=np.array([[row_of.get(id(table), -1) for table in five] for five in own]),
        today=np.array([(row.kept.size, row.kept.release) if row.kept else (0, 0) for row in tariffs]).T.copy(),
        largest=largest,
        word=word,
        shift=shift,
        demand=instance.demand[:, :count].copy(),
        own_release=instance.release,
        periods_per_day=instance.periods_per_day,
        reach=instance.horizon,
        current=terms,
        trial=terms.copy(),
        in_room=largest.copy(),
        firsts=np.zeros_like(largest),
        resizing=resizing,
    )


@inline
def set_room(decoder: Decoder, rentals: Rentals, sizes: Ints) -> None:
    bits = 0  # the rentals of one word are adjacent, and change it in one pass
    for rental in range(len(sizes)):
        gain = rentals.room[rental, sizes[rental]] - rentals.room[rental, rentals.in_room[rental]]
        word, bits = rentals.word[rental], bits + (gain << rentals.shift[rental])
        rentals.in_room[rental] = sizes[rental]
        if bits and (rental + 1 == len(sizes) or rentals.word[rental + 1] != word):
            for period in range(rentals.reach):
                decoder.room[period, word] += bits
                decoder.free[period, word] += bits
            bits = 0


@inline
def put_in_force(decoder: Decoder, trial: Ints, rentals: Rentals) -> None:
    """Gives the decoder the trial's terms, with sizes in which each of its modes fits."""
    terms = rentals.trial
    for activity in range(trial.shape[1]):
        mode = trial[MODE, activity]
        release = rentals.own_release[mode]
        for rental in range(len(rentals.firsts)):
            demand = rentals.demand[mode, rental]
            release = max(release, terms[RELEASE, rental] * (demand > 0))
            while demand > rentals.room[rental, terms[SIZE, rental]] and terms[SIZE, rental] < rentals.largest[rental]:
                terms[SIZE, rental] += 1
        if not decoder.pinned[activity]:
            decoder.release[mode] = release
    set_room(decoder, rentals, terms[SIZE])


@inline
def find_firsts(trial: Ints, rentals: Rentals) -> None:
    """When each rental is first used in the trial, or else 0."""
    for rental in range(len(rentals.firsts)):
        first = NEVER
        for activity in range(trial.shape[1]):
            is_user = rentals.demand[trial[MODE, activity], rental] > 0
            first = min(first, trial[START, activity] if is_user else NEVER)
        rentals.firsts[rental] = min(first, rentals.reach) * (first < NEVER)


@inline
def charged_periods(rentals: Rentals, rental: int, first: int, last: int) -> int:
    """`Tariff.charged`."""
    tables, usable = rentals.tables, rentals.row[rental, USABLE]
    periods = tables[rentals.row[rental, CLOSES], last] - tables[rentals.row[rental, OPENS], first]
    if usable >= 0:
        periods = min(periods, tables[usable, last] - tables[usable, first])
    return int(max(periods, 0))


@inline
def rent_or_todays(rentals: Rentals, rental: int, size: int, last: int, booked: int) -> int:
    row, has_come = rentals.row[rental, KEPT], not size or rentals.firsts[rental] >= rentals.today[RELEASE, rental]
    fits = row >= 0 and has_come and size <= rentals.today[SIZE, rental]
    return int(min(booked, rentals.tables[row, last]) if fits else booked)


@inline
def rent(decoder: Decoder, rentals: Rentals) -> int:
    total = 0
    for rental in range(len(rentals.firsts)):
        last = min(decoder.returns[rental], rentals.reach)
        periods = charged_periods(rentals, rental, rentals.firsts[rental], last)
        days = (periods + rentals.periods_per_day - 1) // rentals.periods_per_day
        price = rentals.tables[rentals.row[rental, PRICE], days]
        size = rentals.trial[SIZE, rental] * (last > 0)
        total += rent_or_todays(rentals, rental, size, last, rentals.factor[rental, size] * price)
    return int(total)
