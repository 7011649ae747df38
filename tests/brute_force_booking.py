"""The best booking of a tiny project, by trying every schedule and every release, due time and number of units.

It shares nothing with the solvers, nor with `model/booking.py`: a booking's rent is that of a rental on those terms.
"""

from collections import Counter
from datetime import timedelta
from decimal import Decimal
from functools import cache
from graphlib import TopologicalSorter

from mrcpsp.model import Rental, costs_of, facts, mode_cost, usage_steps, violations
from mrcpsp.model.capacity import units_at
from mrcpsp.model.times import Moment
from tests.brute_force import load_of, starts_of, within_limits

NEVER = Decimal("Infinity")
WAIT_DAYS = 16  # past the horizon of a project that waits for nothing; the random holidays end before that


class Bookings:
    def __init__(self, project, keys):
        self.project, self.rentals = project, [project.renewable_by_id[key] for key in keys]
        widest = [self._widest(row) if row.id in keys else row for row in project.renewables]
        self.free = project.in_force.unchecked(renewables=tuple(widest))
        self.last = (
            max(self.free.horizon, project.horizon) + (WAIT_DAYS if project.calendar else 2) * project.periods_per_day
        )
        self._least_rent, self._todays_room = cache(self._least_rent), facts.room_left(project)

    def cost_of(self, slots):
        """Each rental is on the cheapest terms that cover the slots, or else on today's."""
        total = costs_of(self.free, slots).total
        for number, rental in enumerate(self.rentals):
            users = [slot for slot in slots if self._mode(slot).uses(rental.id)]
            total += min(self.booked(number, users), self.kept(rental, users))
        return total

    def booked(self, number, users):
        needs = [(slot.start, slot.finish, self._mode(slot).demands[self.rentals[number].id]) for slot in users]
        peak = max((sum(n for a, b, n in needs if a <= start < b) for start, _, _ in needs), default=0)
        first, last = min((a for a, _, _ in needs), default=None), max((b for _, b, _ in needs), default=None)
        return self._least_rent(number, first, last, peak)

    def kept(self, rental, users):
        project = self.project
        open_work = [slot for slot in users if not project.activity_by_id[slot.activity].is_fixed]
        room, use = self._todays_room[rental.id], usage_steps(project, open_work)[rental.id]
        periods = range(project.status_period, max((slot.finish for slot in open_work), default=0))
        if not rental.has_due or any(units_at(use, period) > units_at(room, period) for period in periods):
            return NEVER
        outcome = next(row for row in costs_of(project, tuple(users)).rentals if row.resource == rental.id)
        return outcome.rent_cost + outcome.penalty_cost

    def cheapest(self, below=NEVER):
        """The least total cost under that, or None."""
        project, best = self.free, below
        before = {activity.id: [link.id for link in activity.predecessors] for activity in project.activities}
        order = [project.activity_by_id[key] for key in TopologicalSorter(before).static_order()]
        to_come = [0 if row.progress else min(mode_cost(project, mode) for mode in row.modes) for row in order]

        def extend(slots, used):
            nonlocal best
            if len(slots) == len(order):
                best = best if violations(project, slots) else min(best, self.cost_of(slots))
                return
            activity, rest = order[len(slots)], sum(to_come[len(slots) + 1 :])
            if activity.is_fixed:
                extend((*slots, facts.fixed_slot(project, activity)), used)
            for mode in facts.open_modes(project, activity):
                for start in starts_of(project, activity, mode, slots, self.last):
                    grown = (*slots, facts.placed_slot(project, activity, mode, start))
                    if costs_of(project, grown).total + rest >= best:
                        break  # a later start can lower only the rents
                    load = used + load_of(project, mode, start)
                    if within_limits(project, load) and self.cost_of(grown) + rest < best:
                        extend(grown, load)

        extend((), Counter())
        return best if best < below else None

    def _mode(self, slot):
        return self.project.activity_by_id[slot.activity].mode(slot.mode)

    def _is_on_site(self, rental):
        project = self.project
        has_worked = any(row.progress and row.mode_in_use.uses(rental.id) for row in project.activities)
        has_come = project.status_date is not None and project.start_period(rental.release) < project.status_period
        return has_worked or has_come

    def _units(self, rental):
        if self._is_on_site(rental) or rental.capacity_changes or rental.shared:
            return [rental.capacity]
        most = rental.capacity if not rental.hire or rental.hire.most_units is None else rental.hire.most_units
        return [*map(Decimal, range(1, int(most) + 1)), most]

    def _widest(self, rental):
        earliest = rental.hire.earliest if rental.hire and rental.hire.earliest is not None else 0
        release = rental.release if self._is_on_site(rental) else earliest
        free = {"due": None, "rent": Decimal(0), "hire": None}
        return rental.unchecked(release=release, capacity=self._units(rental)[-1], **free)

    def _least_rent(self, number, first, last, peak):
        project, rental = self.project, self.rentals[number]
        if self._is_on_site(rental):
            releases = [rental.release]
            now = project.status_period
            now = project.finish_period(project.first_day(now)) if project.calendar else now  # that day's evening
            paid = now if rental.due is None else min(now, project.finish_period(rental.due))
            last = max(paid, project.start_period(rental.release), last or 0)
        elif first is None:
            return 0
        else:
            soonest = max(project.status_period, project.start_period(self._widest(rental).release))
            releases = [time for time in self._times_around(first) if soonest <= project.start_period(time) <= first]
        dues = [time for time in self._times_around(last) if project.finish_period(time) >= last]
        *fewer, most = self._units(rental)
        return min(
            Rental(project, rental.unchecked(release=release, due=due, capacity=units, rent=_share(rental, units))).rent
            for release in releases
            for due in dues
            for units in [*(units for units in fewer if units >= peak), most]
        )

    def _times_around(self, period):
        """All that a planner could write, within a long weekend."""
        if self.project.calendar is None:
            return range(period - 2, period + 3)
        reach = 4 if self.project.clocks.counts_every_day else 1
        near = (self.project.last_day(period), self.project.first_day(period))
        days = {day + timedelta(days=offset) for day in near for offset in range(-reach, reach + 1)}
        return [*days, *(Moment.on(day, part) for day in days for part in range(1, self.project.periods_per_day))]


def _share(rental, units):
    return round(rental.rent * units / rental.capacity, 2) if rental.rent else rental.rent
