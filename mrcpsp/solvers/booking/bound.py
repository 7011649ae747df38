"""The work bound with the rents in it.

A longer hire is cheaper by the day, which no linear program can express. So the range of the project's finish is
split, and each part may use only the rates that are to be had by its end.
"""

import heapq
from functools import partial

import numpy as np

from mrcpsp.solvers.booking.floors import Floor
from mrcpsp.solvers.bounds.linear import LinearProgram
from mrcpsp.solvers.bounds.steady_view import SteadyView
from mrcpsp.solvers.bounds.work_bound import WorkBound, lines_under, negated, work_bound
from mrcpsp.solvers.problem import rules
from mrcpsp.solvers.problem.calendars import reading
from mrcpsp.solvers.problem.windows import latest_returns
from mrcpsp.solvers.search.initial import LP_SECONDS
from mrcpsp.solvers.search.state import Search


class RentBound:
    def __init__(self, search: Search, floors: list[Floor]) -> None:
        self.search, self.floors = search, floors
        self.parts: list[tuple[int, int, int, WorkBound]] = []  # a heap: a bound, for a first and a last finish

    def start(self) -> None:
        """With all finishes at once, but for those that are too late to beat the best plan."""
        search, instance = self.search, self.search.instance
        if search.done or not rules.WORK_BOUND.applies(instance.traits):
            return
        cutoff, first = search.cutoff, int(search.view.windows.returns[-1])
        last = int(latest_returns(instance, search.windows, cutoff)[-1])
        self.cutoff = cutoff
        if self._add(0, first, max(first, reading(instance.calendars, instance.main_calendar, last))):
            self._share()

    def refine(self, seconds: float) -> None:
        """Splits the part with the least bound, for as long as that can be done."""
        until = self.search.clock.now() + seconds
        while self.parts and not self.search.done and self.search.clock.now() < until:
            bound, first, last, _ = self.parts[0]
            if first == last:
                return
            heapq.heappop(self.parts)
            middle = (first + last) // 2
            if not (self._add(bound, first, middle) and self._add(bound, middle + 1, last)):
                self.parts.clear()
                return
            self._share()

    def _share(self) -> None:
        bound, _, _, self.search.work = self.parts[0]
        self.search.raise_bound(min(bound, self.cutoff))

    def _add(self, known: int, first: int, last: int) -> bool:
        search, program = self.search, LinearProgram(self.search.clock)
        rents = partial(self._add_rents, program, first, last)
        with search.interruptible(program.interrupt):
            work = work_bound(program, search.view, search.loads, min(search.seconds_left / 2, LP_SECONDS), rents)
        if work is not None:
            heapq.heappush(self.parts, (max(known, work.bound), first, last, work))
        return work is not None

    def _add_rents(self, program: LinearProgram, first: int, last: int, delays: list[int], starts: list[int]) -> None:
        """A finish past `last` is allowed at a high price, so that the program has an answer to take a bound from."""
        view = self.search.view
        earliest, overrun = int(view.windows.returns[-1]), program.variable(view.instance.horizon, self.cutoff)
        program.at_least(first - earliest, [delays[-1]], [1])
        program.at_least(earliest - last, [delays[-1], overrun], [-1, 1])
        for number, floor in enumerate(self.floors):
            rent, rate = program.variable(float(floor.tariff.ceiling), 1), floor.rate(last)
            columns, work = negated(floor.work * np.float64(rate))
            program.at_least(floor.base(rate, last), [rent, *columns], [1, *work])
            if floor.tariff.rehire:  # it need not stay from its first use to its last
                program.at_least(floor.base(0, last), [rent], [1])
                continue
            span = _add_span(program, view, number, floor, delays[number], starts)
            prices = floor.price[: max(last - floor.earliest, 0) + 1] * floor.tariff.factor[floor.least_size]
            shortest = min(int(view.instance.least(view.instance.duration * (floor.work > 0)).max()), len(prices) - 1)
            for slope, value in lines_under(prices[shortest:]):
                share = floor.tariff.least_share
                program.at_least(share * (value - slope * shortest), [rent, span], [1, -share * slope])


def _add_span(
    program: LinearProgram, view: SteadyView, number: int, floor: Floor, delay: int, starts: list[int]
) -> int:
    """It holds the rental's work, and lasts from the start of any activity that cannot do without it to its return."""
    instance, returned = view.instance, int(view.windows.returns[number])
    span = program.variable(instance.horizon)
    columns, work = negated(floor.work / max(instance.capacity[number], 1))
    program.at_least(0, [span, *columns], [1, *work])
    if floor.tariff.is_on_site:
        program.at_least(returned, [span, delay], [1, -1])
    elif starts:
        for activity in np.flatnonzero(instance.least(floor.work)).tolist():
            program.at_least(returned, [span, delay, starts[activity]], [1, -1, 1])
    return span
