"""The moves of work: one activity gets another start or mode, and pushes what is linked to it out of its way.

The trial is the current solution, but for the activities that are listed as moved.
"""

from typing import NamedTuple

from mrcpsp.solvers.annealing.decode import FINISH, MODE, START, Decoder, ready_time
from mrcpsp.solvers.annealing.moves import ChainState, chance, draw, other_mode
from mrcpsp.solvers.jit.marks import inline
from mrcpsp.solvers.problem.calendars import after, before, first_start
from mrcpsp.solvers.problem.data import ProblemData
from mrcpsp.solvers.problem.instance import Flags, Ints
from mrcpsp.solvers.problem.links import AFTER, BEFORE, earliest_start, latest_finish
from mrcpsp.solvers.shifting.lots import either_way
from mrcpsp.solvers.shifting.tuning import CHANGE_MODE, NUDGE

MOVED, PUSHES = range(2)  # the counts


class Pushes(NamedTuple):
    counts: Ints
    moved: Ints
    is_moved: Flags
    pushed: Ints  # in order, with repeats: each has its links looked at in turn


@inline
def note(pushes: Pushes, activity: int) -> None:
    if not pushes.is_moved[activity]:
        pushes.is_moved[activity] = True
        pushes.moved[pushes.counts[MOVED]] = activity
        pushes.counts[MOVED] += 1
    pushes.pushed[min(pushes.counts[PUSHES], len(pushes.pushed) - 1)] = activity
    pushes.counts[PUSHES] += 1


@inline
def start_from(data: ProblemData, decoder: Decoder, trial: Ints, activity: int, time: int) -> None:
    mode = trial[MODE, activity]
    start = first_start(decoder.calendars, decoder.calendar[mode], time)
    trial[START, activity] = start
    trial[FINISH, activity] = after(decoder.calendars, decoder.calendar[mode], start, data.duration[mode])


@inline
def finish_by(data: ProblemData, decoder: Decoder, trial: Ints, activity: int, time: int) -> None:
    mode = trial[MODE, activity]
    start = before(decoder.calendars, decoder.calendar[mode], time, data.duration[mode])
    start_from(data, decoder, trial, activity, start)


@inline
def last_finish(data: ProblemData, decoder: Decoder, trial: Ints, activity: int, end: int) -> int:
    """That moves no other work."""
    mode = trial[MODE, activity]
    for row in range(decoder.first_out[activity], decoder.first_out[activity + 1]):
        arc = decoder.arcs_out[row]
        start, finish = trial[START, arc[AFTER]], trial[FINISH, arc[AFTER]]
        end = min(
            end, latest_finish(decoder.calendars, arc, start, finish, decoder.calendar[mode], data.duration[mode])
        )
    return end


@inline
def move(data: ProblemData, decoder: Decoder, state: ChainState, activity: int, day: int, end: int) -> None:
    """To another mode, by a few days, or to anywhere within its float up to the plan's `end`."""
    trial = state.trial
    start, finish, mode = trial[START, activity], trial[FINISH, activity], trial[MODE, activity]
    change = either_way(
        state, (1 + draw(state, 1 + draw(state, 3))) * (day if draw(state, 4) else 1 + draw(state, day))
    )
    if chance(state) < CHANGE_MODE and data.first_mode[activity + 1] - data.first_mode[activity] > 1:
        trial[MODE, activity], change = other_mode(data, state, activity), 0
    elif chance(state) > NUDGE:
        ready, last = ready_time(data, decoder, trial, activity, mode), last_finish(data, decoder, trial, activity, end)
        choices = start - ready + last - finish
        change = ready + draw(state, choices + 1) - start if choices > 0 else change
    if change > 0 or (change == 0 and draw(state, 2)):
        start_from(data, decoder, trial, activity, start + change)
    else:
        finish_by(data, decoder, trial, activity, finish + change)


@inline
def least_start(data: ProblemData, decoder: Decoder, trial: Ints, arc: Ints) -> int:
    """Of the activity behind the link."""
    mode, start, finish = trial[MODE, arc[AFTER]], trial[START, arc[BEFORE]], trial[FINISH, arc[BEFORE]]
    return earliest_start(decoder.calendars, arc, start, finish, decoder.calendar[mode], data.duration[mode])


@inline
def push_neighbours(data: ProblemData, decoder: Decoder, trial: Ints, pushes: Pushes, activity: int) -> None:
    for row in range(decoder.first_out[activity], decoder.first_out[activity + 1]):
        arc = decoder.arcs_out[row]
        ready = least_start(data, decoder, trial, arc)
        if ready > trial[START, arc[AFTER]]:
            start_from(data, decoder, trial, arc[AFTER], ready)
            note(pushes, arc[AFTER])
    for row in range(decoder.first_in[activity], decoder.first_in[activity + 1]):
        arc = decoder.arcs_in[row]
        if least_start(data, decoder, trial, arc) > trial[START, activity]:
            mode, start, finish = trial[MODE, arc[BEFORE]], trial[START, activity], trial[FINISH, activity]
            limit = latest_finish(decoder.calendars, arc, start, finish, decoder.calendar[mode], data.duration[mode])
            finish_by(data, decoder, trial, arc[BEFORE], limit)
            note(pushes, arc[BEFORE])


@inline
def keep_links(data: ProblemData, decoder: Decoder, trial: Ints, pushes: Pushes, most: int, reach: int) -> bool:
    """False if that takes more than so many pushes, or breaks a date."""
    turn = 0
    while turn < pushes.counts[PUSHES] <= most:
        activity = pushes.pushed[turn]
        mode = trial[MODE, activity]
        if trial[START, activity] < decoder.release[mode] or trial[FINISH, activity] > min(
            decoder.deadline[mode], reach
        ):
            return False
        push_neighbours(data, decoder, trial, pushes, activity)
        turn += 1
    return bool(turn == pushes.counts[PUSHES])
