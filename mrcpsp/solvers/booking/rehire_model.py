"""Hiring again, in the constraint model: how many pieces are hired from each period to each other one.

That flow and the work are tied together period by period, so it is for small projects.
"""

from collections import defaultdict
from functools import cache
from itertools import pairwise

import numpy as np
from ortools.sat.python import cp_model
from ortools.sat.python.cp_model import IntVar, LinearExpr

from mrcpsp.model.capacity import units_at
from mrcpsp.solvers.booking.cover import Rehire
from mrcpsp.solvers.cpsat.activities import ActivityModel, ModelTooLargeError
from mrcpsp.solvers.problem.calendars import after, first_start
from mrcpsp.solvers.problem.instance import Ints

MOST_VARIABLES = 30_000  # by judgement: more take seconds to build, and prove nothing


class RehireModel:
    def __init__(self, work: ActivityModel) -> None:
        self._work, self._model, self._variables = work, work.model, 0
        self._placements = cache(self._add_placements)

    def add_rent(self, rehire: Rehire, demand: Ints) -> LinearExpr:
        work = self._work
        users = [activity for activity, modes in enumerate(work.options) if demand[modes].any()]
        modes = [mode for activity in users for mode in work.options[activity] if demand[mode]]
        facts_end = max((end for (_, parts), (end, _) in pairwise(rehire.facts) if parts), default=0)
        end = max(int(work.last_finish[modes].max(initial=0)), facts_end, 0)
        self._count(max(end - rehire.earliest, 0) ** 2 // 2)
        used: defaultdict[int, list[LinearExpr]] = defaultdict(list)
        for activity in users:
            for mode, start, finish, chosen in self._placements(activity):
                for period in range(start, finish) if demand[mode] else ():
                    used[period].append(int(rehire.in_parts(demand[mode])) * chosen)
        own = (time for row in rehire.held for time in (row.arrives, row.least))
        times = sorted({*range(end + 1), *own, *(time for time, _ in rehire.facts)})
        changes, rent = self._add_hires(rehire, times, end)
        on_site: LinearExpr | int = 0
        for time, most in zip(times, rehire.most_at(np.array(times)).tolist(), strict=True):
            facts = int(units_at(rehire.facts, time))
            before, on_site = on_site, self._model.new_int_var(0, max(most, -(-facts // rehire.parts)), "")
            self._model.add(on_site == before + LinearExpr.sum(changes[time]))
            self._model.add(rehire.parts * on_site >= facts + LinearExpr.sum(used[time]))
            for user in used[time] if rehire.shared else ():  # it follows, but not in the linear relaxation
                self._model.add(on_site >= user)
        return rehire.factor * (rent + rehire.fixed_rent)

    def _add_hires(
        self, rehire: Rehire, times: list[int], end: int
    ) -> tuple[dict[int, list[LinearExpr | int]], LinearExpr]:
        """By time, the pieces that come and go; and their price."""
        changes: defaultdict[int, list[LinearExpr | int]] = defaultdict(list)
        hires: list[IntVar] = []
        prices: list[int] = []

        def add(last: int, most: int, price: int) -> IntVar:
            hires.append(self._model.new_int_var(0, most, ""))
            prices.append(price)
            changes[last].append(-hires[-1])
            return hires[-1]

        open_times, most = np.arange(rehire.earliest, end + 1), max(rehire.most, sum(row.pieces for row in rehire.held))
        for number, by_last in enumerate(rehire.prices(open_times, open_times).tolist() if len(open_times) else ()):
            self._work.check()
            first = rehire.earliest + number
            changes[first] += [add(last, most, price) for last, price in enumerate(by_last[number + 1 :], first + 1)]
        for row in rehire.held:
            lasts = [time for time in times if row.least <= time <= max(end, row.least)]
            self._count(len(lasts))
            self._model.add(sum(add(last, row.pieces, int(row.price_at(last))) for last in lasts) == row.pieces)
            changes[row.arrives].append(row.pieces)
        return changes, cp_model.LinearExpr.weighted_sum(hires, prices)

    def _add_placements(self, activity: int) -> list[tuple[int, int, int, IntVar]]:
        """Each mode, start and finish that it can have, and whether it does."""
        work, instance, rows = self._work, self._work.instance, []
        work.check()
        for mode in work.options[activity]:
            calendar, duration = int(instance.calendar[mode]), int(instance.duration[mode])
            window = range(int(work.windows.earliest[mode]), int(work.latest[mode]) + 1)
            self._count(len(window))
            starts = (start for start in window if first_start(instance.calendars, calendar, start) == start)
            own = [
                (mode, start, after(instance.calendars, calendar, start, duration), self._model.new_bool_var(""))
                for start in starts
            ]
            self._model.add(LinearExpr.sum([row[-1] for row in own]) == work.chosen.get(mode, 1))
            rows += own
        self._model.add(
            work.starts[activity] == LinearExpr.weighted_sum([row[-1] for row in rows], [row[1] for row in rows])
        )
        return rows

    def _count(self, variables: int) -> None:
        self._variables += variables
        if self._variables > MOST_VARIABLES:
            raise ModelTooLargeError
