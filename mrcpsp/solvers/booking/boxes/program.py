"""The rows of `buckets/program.py`, with these for each booked rental:

    first     curve(its first use) - curve(the start of a user)
    last      curve(the finish of a user) - curve(its last use)
    share     what the work takes of it in a period - what is on hire then

An activity in a mode that does without it starts at the end of time, and finishes at its beginning.
"""

from typing import NamedTuple

import numpy as np

from mrcpsp.solvers.booking.boxes.loops import FIRST, HIGH, LAST, LOW, SIZE, Hires
from mrcpsp.solvers.booking.floors import Floor
from mrcpsp.solvers.buckets.loops import Ascent, Program
from mrcpsp.solvers.buckets.program import LINK_STRIDE, SHARE_STRIDE, Rows
from mrcpsp.solvers.buckets.shares import Share
from mrcpsp.solvers.problem import links
from mrcpsp.solvers.problem.instance import NEVER, Flags, Ints

MAX_DIVISORS = 6  # by judgement, for speed


class Box(NamedTuple):
    """Limits, by LOW and HIGH, on a booking."""

    finish: Ints
    hires: Ints  # as `Hires.limits`


class HireRows(Rows):
    def add_hires(self, floors: list[Floor]) -> Hires:
        """With no supply yet: `BoxProgram` rounds the shares."""
        times, count = len(self.edges), len(floors)
        self.divisors = [self._divisors(number) for number in range(count)]
        sizes, shares = max(len(floor.tariff.room) for floor in floors), max(map(len, self.divisors))
        nothing = self.new_curve([])
        for points in self.points:
            points.setdefault(0, [])  # so that every start is listed, and any can be a box's last
        hires = Hires(
            factor=np.zeros((count, sizes)),
            price=np.array([floor.price.take(self.edges, mode="clip") for floor in floors], dtype=np.float64),
            supply=np.zeros((count, sizes, shares)),
            share_curves=np.full((count, shares), nothing),
            end_curves=np.array([[nothing, self._add_first(n), self._add_last(n)] for n in range(count)]),
            limits=np.zeros((count, 3, 2), dtype=np.int64),
            weight=np.zeros((count, 3, max(sizes, times))),
            heights=np.zeros((count, sizes, 3, times)),
            ends=np.zeros((count, sizes, 3, times)),
            least=np.zeros((count, sizes, times)),
        )
        for number, floor in enumerate(floors):
            tariff, curves = floor.tariff, [self._add_demands(number) for _ in self.divisors[number]]
            hires.factor[number, : len(tariff.factor)] = tariff.least_share * tariff.factor
            hires.share_curves[number, : len(curves)] = curves
            hires.limits[number, SIZE] = floor.least_size, len(tariff.room) - 1
            hires.limits[number, FIRST, HIGH] = 0 if tariff.is_on_site else times - 1
            hires.limits[number, LAST] = self.windows.returns[number], times - 1
        return hires

    def _divisors(self, rental: int) -> list[int]:
        """1, and the demands with the most work."""
        work = np.bincount(demand := self.instance.demand[:, rental], demand * self.instance.duration)
        return [1, *(one + 2 for one in np.argsort(-work[2:], kind="stable")[:MAX_DIVISORS].tolist() if work[one + 2])]

    def _add_demands(self, rental: int) -> int:
        curve, demand = self.new_curve([self.new_row(SHARE_STRIDE)]), self.instance.demand[:, rental]
        for mode in np.flatnonzero(demand).tolist():
            self.points[mode][0].append((curve, -demand[mode]))
            self.points[mode][int(self.instance.duration[mode])].append((curve, demand[mode]))
        return curve

    def _users(self, rental: int) -> tuple[list[bool], list[bool]]:
        """By mode: whether it uses the rental. By activity: whether all its modes do."""
        uses = self.instance.demand[:, rental] > 0
        return uses.tolist(), (self.instance.least(self.instance.demand[:, rental]) > 0).tolist()

    def _add_first(self, rental: int) -> int:
        (uses, always), rows = self._users(rental), []
        for modes, arcs in zip(self.options, self.instance.arcs_into, strict=True):
            follows = any(always[arc.before] and not arc.to_finish and arc.lag >= 0 for arc in arcs)
            if any(uses[mode] for mode in modes) and not follows:
                rows.append(self.new_row(LINK_STRIDE))
                curve = self.new_curve(rows[-1:])
                for mode in modes:
                    self.points[mode][0 if uses[mode] else NEVER].append((curve, -1.0))
        return self.new_curve(rows)

    def _add_last(self, rental: int) -> int:
        (uses, always), rows = self._users(rental), []
        for modes, arcs in zip(self.options, self.instance.arcs_from, strict=True):
            if (users := [mode for mode in modes if uses[mode]]) and not links.ends_before_any(arcs, always):
                rows.append(self.new_row(LINK_STRIDE))
                curve = self.new_curve(rows[-1:])
                for mode in users:
                    self.points[mode][int(self.instance.duration[mode])].append((curve, 1.0))
        return self.new_curve(rows)


class BoxProgram:
    """Narrows the program for all bookings to that for a box."""

    def __init__(self, rows: HireRows, floors: list[Floor], hires: Hires, program: Program, ascent: Ascent) -> None:
        self.whole, self.at_rest, self.hires, self.floors = program, ascent, hires, floors
        self.divisors = rows.divisors
        instance, windows = rows.instance, rows.windows
        modes = np.array([mode for options in rows.options for mode in options])
        self.option = np.repeat(np.arange(len(program.first_start) - 1), np.diff(program.first_start))  # by start
        self.finishes = slice(int(program.first_start[-2]), None)  # the starts of the last return
        self.demand = instance.demand[modes, : len(floors)]
        reach = np.append(instance.duration[modes] + windows.tail[modes, -1], np.full(len(rows.charges), -NEVER))
        self.forced_finish = program.time + reach[self.option]
        lead = (instance.duration + windows.tail[:, -1])[:, None] * (instance.demand[:, : len(floors)] > 0)
        self.lead = instance.least(lead).max(axis=0)  # by rental: how long before the finish it must come
        self.terms = [[np.flatnonzero(program.term_curve == curve) for curve in own] for own in hires.share_curves]

    @property
    def widest(self) -> Box:
        return Box(self.whole.time[self.finishes][[0, -1]], self.hires.limits.copy())

    def of(self, box: Box, sizes: Ints) -> tuple[Program, Ascent, Hires] | None:
        """Shares are rounded to suit those `sizes`. None if some activity has no place in the box."""
        whole, is_kept = self.whole, self._starts_within(box)
        counts = np.add.reduceat(is_kept, whole.first_start[:-1], dtype=np.int64)
        limits = box.hires.copy()
        limits[:, LAST, HIGH] = np.minimum(limits[:, LAST, HIGH], box.finish[HIGH])
        limits[:, FIRST, HIGH] = np.minimum(limits[:, FIRST, HIGH], box.finish[HIGH] - self.lead)
        is_needed = limits[:, SIZE, LOW] > 0
        has_no_span = (limits[:, FIRST, LOW] > limits[:, LAST, HIGH]) | (np.diff(limits) < 0).any(axis=(1, 2))
        if not np.add.reduceat(counts, whole.first_option[:-1]).all() or (is_needed & has_no_span).any():
            return None
        first_start = np.append(0, counts.cumsum())
        program = whole._replace(
            first_start=first_start,
            time=whole.time[is_kept],
            term_factor=whole.term_factor.copy(),
            row_buckets=np.minimum(whole.row_buckets, box.finish[HIGH]),
        )
        self._round_shares(program, sizes)
        base = self.at_rest.base[is_kept]
        ascent = self.at_rest._replace(base=base, cost=np.zeros_like(base), weight=np.zeros_like(base))
        return program, ascent, self.hires._replace(limits=limits)

    def _starts_within(self, box: Box) -> Flags:
        largest = [floor.tariff.room[size] for floor, size in zip(self.floors, box.hires[:, SIZE, HIGH], strict=True)]
        fits = np.ones(len(self.whole.first_start) - 1, dtype=np.bool_)
        fits[: len(self.demand)] = (self.demand <= largest).all(axis=1)
        is_kept: Flags = fits[self.option] & (self.forced_finish <= box.finish[HIGH])
        finishes = self.whole.time[self.finishes]
        is_kept[self.finishes] = (box.finish[LOW] <= finishes) & (finishes <= box.finish[HIGH])
        return is_kept

    def _round_shares(self, program: Program, sizes: Ints) -> None:
        """Any rounding holds for any size."""
        for number, (floor, size) in enumerate(zip(self.floors, sizes, strict=True)):
            room = floor.tariff.room
            for place, divisor in enumerate(self.divisors[number]):
                share, terms = Share(number, max(int(room[size]), divisor), divisor), self.terms[number][place]
                demands = self.whole.term_factor[terms].astype(np.int64)
                program.term_factor[terms] = np.sign(demands) * share.of(np.abs(demands))
                self.hires.supply[number, : len(room), place] = share.of(room)
