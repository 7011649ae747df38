"""The best booking of a tiny project whose rentals may come again, by trying every hire of every unit.

It shares nothing with the flow, nor with `model/rehiring.py`: each hire is priced as a rental on its own terms.
"""

import math
from datetime import timedelta
from decimal import Decimal
from functools import cache

from mrcpsp.model import CapacityChange, Rental, usage_steps
from mrcpsp.model.capacity import units_at
from tests.brute_force_booking import NEVER, Bookings
from tests.reference import visits_of


class Rehirings(Bookings):
    """A rental that stays for one visit has no notice here."""

    def __init__(self, project, keys):
        self.project = project
        self._cover, self._new, self._held, self._price = map(cache, (self._cover, self._new, self._held, self._price))
        super().__init__(project, keys)

    def booked(self, number, users):
        rental = self.rentals[number]
        if rental.hire.one_visit:
            return super().booked(number, users)
        use, held, need = usage_steps(self.project, users)[rental.id], self._held(rental), []
        for period in range(self._begins(rental), max((time for time, _ in use), default=0)):
            come = sum(self.project.start_period(visit.release) <= period for visit, _ in held)
            units = math.ceil(units_at(use, period))
            need.append(
                min(
                    min(units, 1) if rental.shared else units,
                    max(come, self._most(rental) * (period >= self._soonest(rental))),
                )
            )
        return self._cover(rental, tuple(need), 0)

    def _begins(self, rental):
        return min([0, *(self.project.start_period(visit.release) for visit, _ in self._held(rental))])

    def _soonest(self, rental):
        project = self.project
        if project.status_date is None or not rental.hire.notice:
            return project.status_period
        if project.calendar is None:
            return project.status_period + rental.hire.notice
        days = (project.first_day(project.status_date) + timedelta(days=number) for number in range(99))
        return project.start_period([day for day in days if project.calendar.is_working(day)][rental.hire.notice])

    def _piece(self, rental):
        return max(visit.capacity for visit in visits_of(rental)) if rental.shared else 1

    def _most(self, rental):
        if rental.shared:
            return 1
        spans = [
            (Rental(self.project, one).arrives, Rental(self.project, one).due_by, one.capacity)
            for one in visits_of(rental)
        ]
        booked = max(max(units, sum(n for a, b, n in spans if a <= start < b)) for start, _, units in spans)
        return max(int(rental.hire.most_units or booked), sum(can_change for _, can_change in self._held(rental)))

    def _held(self, rental):
        """For each piece that keeps its release: its visit, and whether its due time can change."""
        project, pieces, soonest = self.project, [], self._soonest(rental)
        for visit, own in zip(visits_of(rental), rental.visits or [rental], strict=True):
            terms = Rental(project, visit)
            has_come = project.is_past(visit.release) or (visit.release == rental.first_release and terms.has_come)
            if own.signed or has_come or project.status_period <= terms.arrives < soonest:
                is_too_near = project.status_period < soonest > terms.due_by
                pieces += [(visit, not (own.signed or terms.is_past_due or is_too_near))] * (
                    1 if rental.shared else int(visit.capacity)
                )
        return pieces

    def _widest(self, rental):
        if rental.hire.one_visit:
            return super()._widest(rental)
        project, held, soonest = self.project, self._held(rental), self._soonest(rental)

        def pieces(period):
            come = [pair for pair in held if project.start_period(pair[0].release) <= period]
            bound = sum(period < self._least(rental, *pair) for pair in come)
            return len(come) if period < soonest else max(self._most(rental), bound)

        changes = {
            period: pieces(period) for period in range(0, 40) if not period or pieces(period) != pieces(period - 1)
        }
        changes |= {Rental(project, visit).due_by: pieces(Rental(project, visit).due_by) for visit, _ in held}
        steps = [CapacityChange.model_construct(from_=at, capacity=Decimal(units)) for at, units in changes.items()]
        free = {"due": None, "hire": None, "visits": None, "release": 0}
        return rental.unchecked(capacity=Decimal(0), capacity_changes=tuple(steps), **free)

    def _least(self, rental, visit, can_change):
        terms = Rental(self.project, visit)
        return max(self._soonest(rental), terms.arrives + 1) if can_change else terms.due_by

    def _cover(self, rental, need, number):
        """The held pieces go back in turn, and new hires cover what is left."""
        held, begins = self._held(rental), self._begins(rental)
        if number == len(held):
            return self._new(rental, need)
        visit, can_change = held[number]
        first, least, costs = self.project.start_period(visit.release), self._least(rental, visit, can_change), []
        for last in range(least, max(least, begins + len(need)) + 1):
            left = tuple(max(units - (first <= begins + at < last), 0) for at, units in enumerate(need))
            costs.append(self._held_price(rental, visit, can_change, last) + self._cover(rental, left, number + 1))
        return min(costs)

    def _held_price(self, rental, visit, can_change, last):
        project, pieces = self.project, 1 if rental.shared else visit.capacity
        if not can_change:  # a penalty is for the whole visit, so this can be too little
            return (Rental(project, visit).rent + Rental(project, visit).penalty(last)) / pieces
        dues = [time for time in self._times_around(last) if project.finish_period(time) >= last]
        rentals = [Rental(project, visit.unchecked(due=due)) for due in dues]
        return min(one.rent for one in rentals if not one.is_past_due) / pieces

    def _new(self, rental, need):
        if not any(need):
            return 0
        begins, at = self._begins(rental), next(at for at, units in enumerate(need) if units)
        if begins + at < self._soonest(rental):
            return NEVER
        return min(
            self._price(rental, begins + at, begins + end)
            + self._new(rental, tuple(max(units - (at <= other < end), 0) for other, units in enumerate(need)))
            for end in range(at + 1, len(need) + 1)
            if need[end - 1]
        )

    def _price(self, rental, first, last):
        project, one = self.project, visits_of(rental)[0].unchecked(capacity=Decimal(self._piece(rental)))
        releases = [
            time for time in self._times_around(first) if self._soonest(rental) <= project.start_period(time) <= first
        ]
        dues = [time for time in self._times_around(last) if project.finish_period(time) >= last]
        return min(
            Rental(project, one.unchecked(release=release, due=due)).rent for release in releases for due in dues
        )
