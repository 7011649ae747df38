"""Cuts a span of time out of a schedule, as a small instance of its own.

What is still running when the subproblem opens is pinned. One last activity stands for all that follows, and incurs
its charges: the sooner that can start, the more is saved. This is close to the truth but proves nothing, so whatever
comes of a subproblem is decoded again within the whole project.
"""

from functools import cached_property

import numpy as np

from mrcpsp.solvers.annealing.decode import FINISH, MODE, ORDER, START
from mrcpsp.solvers.problem import calendars, links, room
from mrcpsp.solvers.problem.instance import NEVER, Arc, Flags, Floats, Instance, Ints, Plan, Room

LONG_RUN = 7
FINEST_ROOM = 255  # units; a larger capacity is counted more coarsely, so that many fit in one machine word


def _with_last(values: Ints, last: int | Ints) -> Ints:
    """Adds the entry of the last activity or charge."""
    extended = np.empty((len(values) + 1, *values.shape[1:]), dtype=values.dtype)
    extended[:-1], extended[-1] = values, last
    return extended


def _scarce(demand: Ints, rooms: tuple[Room, ...], first_mode: Ints) -> tuple[Ints, tuple[Room, ...]]:
    """The resources that can run short. Whatever fits them still does once it is rounded down."""
    most = np.maximum.reduceat(demand, first_mode[:-1]).sum(axis=0).tolist()
    kept = [number for number, steps in enumerate(rooms) if most[number] > min(units for _, units in steps)]
    grains = {number: 1 + max(units for _, units in rooms[number]) // (FINEST_ROOM + 1) for number in kept}
    coarse = tuple([(time, units // grain) for time, units in rooms[number]] for number, grain in grains.items())
    return np.ascontiguousarray(demand[:, kept] // np.fromiter(grains.values(), np.int64)), coarse


class Subproblem:
    def __init__(self, whole: Instance, early: Ints, late: Ints, position: int, size: int) -> None:
        """Takes `size` activities from `position` on, between two schedules in the same modes, each listed by start.

        What comes before stays as in `early`, and what follows as in `late`, which leaves the subproblem all the slack.
        """
        self.whole, self.early, self.late, self.position = whole, early, late, position
        earlier = early[ORDER, :position]
        others = late[ORDER, ~np.isin(late[ORDER], earlier, kind="table")]
        self.listed, self.later = early[ORDER, np.isin(early[ORDER], others[:size], kind="table")], others[size:]
        self.opens = int(early[START, self.listed].min())
        self.closes = int(late[START, self.later[0]] if len(self.later) else late[FINISH].max())
        running = earlier[early[FINISH, earlier] > self.opens]
        self.members = np.sort(np.concatenate([running, self.listed]))
        self.is_running = np.isin(self.members, running, kind="table")
        finishes = np.where(self.is_running, early[FINISH, self.members], late[FINISH, self.members])
        self.overhang = np.maximum(finishes - self.closes, 0)
        self.modes = self._open_modes()
        self.rest_duration = int(self.overhang.max()) + 1  # so that it is the last to finish
        self.rest_finish = self.closes - self.opens + self.rest_duration

    def reduced_costs(self, by_whole_mode: Floats) -> Floats:
        return np.append(by_whole_mode[self.modes], 0)

    def present(self) -> tuple[Ints, Ints]:
        """The modes and the list of the schedule that was cut, in the subproblem's numbers."""
        modes = np.searchsorted(self.modes, self.early[MODE, self.members])
        order = np.concatenate([np.flatnonzero(self.is_running), np.searchsorted(self.members, self.listed)])
        return _with_last(modes, len(self.modes)), _with_last(order, len(self.members))

    def pasted(self, own: Ints, into: Ints) -> tuple[Ints, Ints]:
        """The whole project's modes and list, with a solution of the subproblem in its place."""
        modes = into[MODE].copy()
        listed = own[ORDER, ~np.append(self.is_running, True)[own[ORDER]]]
        modes[self.members[listed]] = self.modes[own[MODE, listed]]
        return modes, np.concatenate([into[ORDER, : self.position], self.members[listed], self.later])

    @cached_property
    def instance(self) -> Instance:
        whole, modes = self.whole, self.modes
        member = np.searchsorted(self.members, whole.owner[modes])
        first_mode = _with_last(np.searchsorted(member, np.arange(len(self.members) + 1)), len(modes) + 1)
        starts, finishes = np.maximum(self.early[[START, FINISH]][:, whole.owner[modes]] - self.opens, 0)
        running = self.is_running[member]
        duration = _with_last(np.where(running, finishes - starts, whole.duration[modes]), self.rest_duration)
        rest_release = finishes[running & (self.overhang[member] == 0)].max(initial=0)
        release = _with_last(np.where(running, starts, self._releases(first_mode.tolist())), rest_release)
        arcs = self._arcs()
        longest = np.maximum.reduceat(duration, first_mode[:-1])
        length = int(longest.sum()) + sum(max(arc.lag, 0) for arc in arcs)
        # Calendars pause for as long as a solution of any interest lasts, and then all the work fits in a row.
        pausing = 2 * self.rest_finish if whole.pauses else 0
        rooms = room.excerpt(whole, self.opens, max(self.rest_finish, pausing, int(release.max()) + length))
        demand, rooms = _scarce(_with_last(whole.demand[modes], 0), rooms, first_mode)
        horizon = max([int(release.max()), pausing, *(steps[-1][0] for steps in rooms)]) + length
        incurs, rate, due = self._charges()
        return Instance(
            traits=frozenset(),  # it is only annealed
            first_mode=first_mode,
            arcs=arcs,
            horizon=horizon,
            is_exhaustive=False,
            periods_per_day=whole.periods_per_day,
            calendars=calendars.excerpt(whole.calendars, self.opens, pausing),
            pinned=np.append(self.is_running | whole.pinned[self.members], False),
            duration=duration,
            calendar=_with_last(whole.calendar[modes] * ~running, 0),
            cost=_with_last(whole.cost[modes], 0),
            release=release,
            deadline=_with_last(whole.deadline[modes] - self.opens, self._rest_deadline()),
            demand=demand,
            spend=_with_last(whole.spend[modes], 0),
            incurs=incurs,
            room=rooms,
            budget=self._budget(),
            rate=rate,
            run=np.full_like(rate, self._run),
            due=due,
            due_reading=due,
            pace=np.ones(len(rate)),
            clock_of=np.zeros_like(rate),
            clocks=np.arange(horizon + 1).reshape(1, -1),
        )

    @cached_property
    def _run(self) -> int:
        """The periods that a rate is for: enough that rounding loses little of what a single one costs."""
        whole = self.whole
        is_even = (whole.run == 1).all() and not whole.clock_of[-1]
        return 1 if is_even else LONG_RUN * int(whole.run.max())

    def _open_modes(self) -> Ints:
        """An activity that crosses either end keeps its mode, as the work beyond is fitted around it."""
        is_inside = np.zeros(self.whole.size, dtype=bool)
        is_inside[self.members] = ~self.is_running & (self.overhang == 0)
        is_open = is_inside[self.whole.owner]
        is_open[self.early[MODE, self.members]] = True
        return np.flatnonzero(is_open)

    @cached_property
    def _numbers(self) -> dict[int, int]:
        return dict(zip(self.listed.tolist(), np.searchsorted(self.members, self.listed).tolist(), strict=True))

    def _releases(self, first_mode: list[int]) -> Ints:
        """By mode, with the links from earlier activities folded in."""
        whole = self.whole
        ready, duration = whole.release[self.modes].tolist(), whole.duration[self.modes].tolist()
        calendar = whole.calendar[self.modes].tolist()
        for activity, number in self._numbers.items():
            for arc in whole.arcs_into[activity]:
                if arc.before not in self._numbers:
                    start, finish = int(self.early[START, arc.before]), int(self.early[FINISH, arc.before])
                    for mode in range(first_mode[number], first_mode[number + 1]):
                        allowed = links.earliest_start(
                            whole.calendars, arc, start, finish, calendar[mode], duration[mode]
                        )
                        ready[mode] = max(ready[mode], allowed)
        releases: Ints = np.maximum(np.array(ready) - self.opens, 0)
        return releases

    def _arcs(self) -> tuple[Arc, ...]:
        numbers, rest, overhang = self._numbers, len(self.members), self.overhang.tolist()
        arcs = []
        for activity, number in numbers.items():
            arcs.append(Arc(number, rest, lag=-overhang[number]))
            for _, after, from_finish, to_finish, lag, calendar in self.whole.arcs_from[activity]:
                if after in numbers:
                    arcs.append(Arc(number, numbers[after], from_finish, to_finish, lag, calendar))
                elif lag > 0:  # any other is kept by the overhang's link
                    limit = calendars.before(self.whole.calendars, calendar, int(self.late[int(to_finish), after]), lag)
                    arcs.append(Arc(number, rest, from_finish, lag=self.closes - limit))
        return tuple(arcs)

    def _rest_deadline(self) -> int:
        modes, finishes = self.late[MODE, self.later], self.late[FINISH, self.later]
        return self.rest_finish + int((self.whole.deadline[modes] - finishes).min(initial=NEVER))

    def _budget(self) -> Ints:
        """What it spends now, and its share of what is left."""
        spend = self.whole.spend[self.early[MODE]]
        share = (self.whole.budget - spend.sum(axis=0)) * (len(self.listed) / self.whole.size)
        budget: Ints = spend[self.members].sum(axis=0) + share.astype(np.int64)
        return budget

    def _charges(self) -> tuple[Flags, Ints, Ints]:
        """Who incurs them, their rates and due times. All that the rest keeps late become one, which is quicker."""
        whole = self.whole
        returns = whole.returns(Plan(self.late[MODE, self.later], self.late[START, self.later]))
        by_rest, own = returns > 0, whole.incurs[self.modes]
        merged = by_rest & (returns > whole.due)
        kept = np.flatnonzero(~merged & (whole.rate > 0) & (by_rest | own.any(axis=0)))
        incurs = np.ones((len(self.modes) + 1, len(kept) + 1), dtype=bool)
        incurs[:-1, :-1], incurs[-1, :-1] = (own & ~by_rest)[:, kept], by_rest[kept]
        due = np.where(by_rest, self.rest_finish + whole.due - returns, np.maximum(whole.due - self.opens, 0))
        pace = (whole.clocks[:, -1] - whole.clocks[:, 0]) / max(whole.horizon, 1)
        rate = np.rint(whole.rate * pace[whole.clock_of] * (self._run / whole.run)).astype(np.int64)
        return incurs, _with_last(rate[kept], rate[merged].sum()), _with_last(due[kept], 0)
