"""The serial schedule generation scheme, and the backward pass of forward-backward improvement."""

from typing import NamedTuple

from mrcpsp.solvers.jit.marks import inline, kernel
from mrcpsp.solvers.problem.calendars import Calendars, after, before, first_start
from mrcpsp.solvers.problem.data import ProblemData, fits
from mrcpsp.solvers.problem.instance import Flags, Ints
from mrcpsp.solvers.problem.links import AFTER, BEFORE, earliest_start, latest_finish

START, FINISH, ORDER, MODE = range(4)  # the rows of a solution


class Decoder(NamedTuple):
    """The links and limits that decoding needs, and its working memory."""

    first_in: Ints
    arcs_in: Ints
    first_out: Ints
    arcs_out: Ints
    calendars: Calendars
    calendar: Ints
    release: Ints
    deadline: Ints
    due: Ints
    pinned: Flags
    pinned_list: Ints
    room: Ints  # by period and word
    free: Ints  # the same as `room` between passes
    returns: Ints
    keys: Ints
    sequence: Ints


@inline
def occupy(data: ProblemData, free: Ints, mode: int, start: int, finish: int) -> None:
    for word in range(len(data.guard)):
        need = data.need[mode, word]
        if need:
            for period in range(start, finish):
                free[period, word] -= need


@inline
def clear(data: ProblemData, decoder: Decoder, end: int) -> None:
    for word in range(len(data.guard)):
        for period in range(end):
            decoder.free[period, word] = decoder.room[period, word]


@inline
def earliest_fit(data: ProblemData, decoder: Decoder, mode: int, calendar: int, start: int) -> tuple[int, int]:
    """A start and its finish. Tests each window from its end, so that one clash skips the whole window."""
    calendars, duration = decoder.calendars, data.duration[mode]
    start = first_start(calendars, calendar, start)
    finish = after(calendars, calendar, start, duration)
    untested, period = start, finish - 1
    while period >= untested:
        if fits(data, decoder.free, period, mode):
            period -= 1
        else:
            start = first_start(calendars, calendar, period + 1)
            untested, finish = max(finish, start), after(calendars, calendar, start, duration)
            period = finish - 1
    return start, finish


@inline
def latest_fit(data: ProblemData, decoder: Decoder, mode: int, calendar: int, finish: int) -> tuple[int, int]:
    calendars, duration = decoder.calendars, data.duration[mode]
    start = before(calendars, calendar, finish, duration)
    finish = after(calendars, calendar, start, duration)
    untested, period = finish, start
    while period < untested:
        if fits(data, decoder.free, period, mode):
            period += 1
        else:
            untested, start = start, before(calendars, calendar, period, duration)
            finish = after(calendars, calendar, start, duration)
            untested, period = min(untested, finish), start
    return start, finish


@inline
def ready_time(data: ProblemData, decoder: Decoder, solution: Ints, activity: int, mode: int) -> int:
    ready = decoder.release[mode]
    for row in range(decoder.first_in[activity], decoder.first_in[activity + 1]):
        arc = decoder.arcs_in[row]
        start, finish = solution[START, arc[BEFORE]], solution[FINISH, arc[BEFORE]]
        ready = max(
            ready, earliest_start(decoder.calendars, arc, start, finish, decoder.calendar[mode], data.duration[mode])
        )
    return int(ready)


@inline
def finish_limit(data: ProblemData, decoder: Decoder, solution: Ints, activity: int, mode: int) -> int:
    """As late as its successors, its deadline and the returns of its charges allow."""
    limit = decoder.deadline[mode]
    for charge in range(len(data.rate)):
        if data.incurs[mode, charge]:
            limit = min(limit, max(decoder.returns[charge], decoder.due[charge]))
    for row in range(decoder.first_out[activity], decoder.first_out[activity + 1]):
        arc = decoder.arcs_out[row]
        start, finish = solution[START, arc[AFTER]], solution[FINISH, arc[AFTER]]
        limit = min(
            limit, latest_finish(decoder.calendars, arc, start, finish, decoder.calendar[mode], data.duration[mode])
        )
    return int(max(limit, solution[FINISH, activity]))


@inline
def place(data: ProblemData, decoder: Decoder, solution: Ints, activity: int, times: tuple[int, int]) -> None:
    start, finish = times
    solution[START, activity], solution[FINISH, activity] = start, finish
    occupy(data, decoder.free, solution[MODE, activity], start, finish)


@inline
def place_from(data: ProblemData, decoder: Decoder, solution: Ints, activity: int, ready: int) -> None:
    """Calendar 0 is spelt out, so that the compiler makes a copy of the loop that never looks for a pause."""
    mode = solution[MODE, activity]
    calendar = decoder.calendar[mode]
    times = (
        earliest_fit(data, decoder, mode, calendar, ready) if calendar else earliest_fit(data, decoder, mode, 0, ready)
    )
    place(data, decoder, solution, activity, times)


@inline
def place_by(data: ProblemData, decoder: Decoder, solution: Ints, activity: int, limit: int) -> None:
    mode = solution[MODE, activity]
    calendar = decoder.calendar[mode]
    times = latest_fit(data, decoder, mode, calendar, limit) if calendar else latest_fit(data, decoder, mode, 0, limit)
    place(data, decoder, solution, activity, times)


@kernel
def forward(data: ProblemData, decoder: Decoder, solution: Ints) -> int:
    """Schedules the list, pinned activities first. Returns the periods by which pins and deadlines are missed."""
    for activity in decoder.pinned_list:
        place_from(data, decoder, solution, activity, decoder.release[solution[MODE, activity]])
    decoder.returns[:] = 0
    missed = 0
    for position in range(data.size):
        activity = solution[ORDER, position]
        mode = solution[MODE, activity]
        ready = ready_time(data, decoder, solution, activity, mode)
        if decoder.pinned[activity]:
            missed += max(0, ready - solution[START, activity])
        else:
            place_from(data, decoder, solution, activity, ready)
        finish = solution[FINISH, activity]
        missed += max(0, finish - decoder.deadline[mode])
        for charge in range(len(data.rate)):
            decoder.returns[charge] = max(decoder.returns[charge], finish * data.incurs[mode, charge])
    clear(data, decoder, decoder.returns[-1])
    return missed


@kernel
def sort_by_key(activities: Ints, keys: Ints) -> None:
    """An insertion sort: stable, and quick on lists that are nearly in order."""
    for position in range(1, len(activities)):
        activity, slot = activities[position], position
        while slot > 0 and keys[activities[slot - 1]] > keys[activity]:
            activities[slot] = activities[slot - 1]
            slot -= 1
        activities[slot] = activity


@kernel
def backward(data: ProblemData, decoder: Decoder, solution: Ints) -> None:
    """Moves each activity, last finish first, as late as it can go without delaying a return."""
    for activity in decoder.pinned_list:
        place(data, decoder, solution, activity, (solution[START, activity], solution[FINISH, activity]))
    for position in range(data.size):
        decoder.sequence[position] = solution[ORDER, position]
    sort_by_key(decoder.sequence, solution[FINISH])
    for position in range(data.size - 1, -1, -1):
        activity = decoder.sequence[position]
        if not decoder.pinned[activity]:
            mode = solution[MODE, activity]
            place_by(data, decoder, solution, activity, finish_limit(data, decoder, solution, activity, mode))
    clear(data, decoder, decoder.returns[-1])


@kernel
def order_by_start(data: ProblemData, decoder: Decoder, solution: Ints) -> None:
    """Sorts the list by start, but keeps a successor that starts first behind its predecessor."""
    for activity in range(data.size):
        key = solution[START, activity]
        for arc in range(decoder.first_in[activity], decoder.first_in[activity + 1]):
            key = max(key, decoder.keys[decoder.arcs_in[arc, BEFORE]])
        decoder.keys[activity] = key
    sort_by_key(solution[ORDER], decoder.keys)
