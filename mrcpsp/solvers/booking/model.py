"""The CP-SAT model with the rents in it: each booked rental has a size, a first use and a last."""

import math
from collections.abc import Sequence
from functools import cached_property

import numpy as np
from ortools.sat.python import cp_model
from ortools.sat.python.cp_model import Domain, IntVar

from mrcpsp.solvers.booking.floors import Floor, floors_of, least_cost
from mrcpsp.solvers.booking.instance import BookingInstance, Kept, Tariff
from mrcpsp.solvers.booking.rehire_model import RehireModel
from mrcpsp.solvers.bounds.loads import Load
from mrcpsp.solvers.bounds.steady_view import steady_view
from mrcpsp.solvers.cpsat.activities import Check
from mrcpsp.solvers.cpsat.model import CpModel
from mrcpsp.solvers.cpsat.working_time import Expression
from mrcpsp.solvers.problem.calendars import reading
from mrcpsp.solvers.problem.instance import Instance, Ints
from mrcpsp.solvers.problem.windows import Windows

RATE_PARTS = 64  # a rate for work is rounded down to whole parts of a cost


class BookingModel(CpModel):
    instance: BookingInstance

    def __init__(
        self, instance: Instance, windows: Windows, loads: Sequence[Load], cutoff: int, check: Check = lambda: None
    ) -> None:
        assert isinstance(instance, BookingInstance)
        self.floors = floors_of(instance, steady_view(instance, windows))
        self.days: list[IntVar] = []
        super().__init__(instance, windows, loads, cutoff, check)

    def decide_returns_first(self) -> None:
        """The finish, and then the booking: what is left is a problem with capacities and deadlines."""
        order = [self.returns[-1], *self.days, *self.rooms]
        self.model.add_decision_strategy(order, cp_model.CHOOSE_FIRST, cp_model.SELECT_LOWER_HALF)

    @cached_property
    def rooms(self) -> list[IntVar]:
        sizes = (floor.tariff.room[-1 if floor.tariff.rehire else floor.least_size :].tolist() for floor in self.floors)
        return [self.model.new_int_var_from_domain(Domain.from_values(rooms), "") for rooms in sizes]

    def _least_beside_charges(self) -> int:
        return least_cost(self.instance, self.floors)

    def _withheld(self, resource: int) -> Expression | None:
        """One whose room changes over time is booked whole or not at all."""
        if resource >= len(self.floors) or self.floors[resource].tariff.rehire:
            return None
        if len(self.instance.room[resource]) == 1:
            return int(self.instance.capacity[resource]) - self.rooms[resource]
        for mode in np.flatnonzero(self.instance.demand[:, resource]).tolist():
            self.model.add(self.rooms[resource] > 0).only_enforce_if(self._if_chosen(mode))
        return None

    def _if_chosen(self, mode: int) -> list[IntVar | bool]:
        return [self.chosen.get(mode, mode in self.options[self.instance.owner[mode]])]

    def _add_cost(self) -> cp_model.LinearExpr:
        return super()._add_cost() + sum(self._add_rent(number, floor) for number, floor in enumerate(self.floors))

    @cached_property
    def _rehires(self) -> RehireModel:
        return RehireModel(self)

    def _add_rent(self, number: int, floor: Floor) -> Expression:
        """That of its booking, unless the plan keeps today's terms."""
        tariff, model = floor.tariff, self.model
        booked = (self._add_rehire if tariff.rehire else self._add_one_visit)(number, floor)
        if tariff.least_share == 1:
            return booked
        rent, is_kept = model.new_int_var(0, tariff.ceiling, ""), model.new_bool_var("")
        model.add(rent == booked).only_enforce_if(~is_kept)
        if tariff.kept:
            today = self._add_todays_terms(number, tariff.kept, is_kept)
        else:
            assert tariff.kept_visits is not None
            today = tariff.kept_visits.rent + self._add_visits(tariff.kept_visits.visits, is_kept)
        model.add(rent == today).only_enforce_if(is_kept)
        self._add_floor(rent, floor)
        if not tariff.rehire:
            model.add(RATE_PARTS * rent >= math.floor(RATE_PARTS * tariff.least_share) * booked)
        return rent

    def _add_todays_terms(self, number: int, kept: Kept, is_kept: IntVar) -> Expression:
        last, tariff = self.returns[number], self.instance.tariffs[number]
        self.model.add(self.rooms[number] <= int(tariff.room[kept.size])).only_enforce_if(is_kept)
        for mode in np.flatnonzero(self.instance.demand[:, number]).tolist() if kept.release else ():
            start = self.starts[self.instance.owner[mode]]
            self.model.add(start >= kept.release).only_enforce_if([is_kept, *self._if_chosen(mode)])
        times = np.arange(last.domain.min(), last.domain.max() + 1)
        return self._looked_up(last, times, kept.price[times])

    def _add_rehire(self, number: int, floor: Floor) -> Expression:
        assert floor.tariff.rehire is not None
        rent = self._rehires.add_rent(floor.tariff.rehire, self.instance.demand[:, number])
        self._add_floor(rent, floor)
        return rent

    def _add_floor(self, rent: Expression, floor: Floor) -> None:
        finish = reading(self.instance.calendars, self.instance.main_calendar, int(self.last_return[-1]))
        rate = math.floor(RATE_PARTS * floor.rate(finish) * (1 - 1e-9))
        base = math.floor(floor.base(rate / RATE_PARTS, finish) - 1e-6) if floor.tariff.rehire else 0
        self.model.add(RATE_PARTS * (rent - base) >= rate * self._total(floor.work))

    def _add_one_visit(self, number: int, floor: Floor) -> Expression:
        instance, model, tariff = self.instance, self.model, floor.tariff
        first, last, room = self._add_first_use(number), self.returns[number], self.rooms[number]
        days = self._add_days(tariff, first, last)
        self.days.append(days)
        lengths = np.arange(days.domain.min(), days.domain.max() + 1)
        factor = self._looked_up(room, tariff.room[floor.least_size :], tariff.factor[floor.least_size :])
        rent = self._product(factor, self._looked_up(days, lengths, tariff.price[lengths]))

        # These rule out no plan, but bound the rent long before the starts are known.
        main, work = instance.main_calendar, self._total(floor.work)
        span = days
        if (
            instance.pauses
            or instance.periods_per_day > 1
            or tariff.is_on_site
            or tariff.usable is not None
            or (np.diff(tariff.closes[1:]) != 1).any()
        ):
            span = model.new_int_var(0, last.domain.max(), "")
            model.add(span == self.working_time.reading(main, last) - self.working_time.reading(main, first))
        model.add(work <= self._product(room, span))
        self._add_floor(rent, floor)
        return rent

    def _add_days(self, tariff: Tariff, first: IntVar, last: IntVar) -> IntVar:
        """At least those of `Tariff.charged`."""
        instance, model = self.instance, self.model

        def along(table: Ints, time: IntVar) -> Expression:
            return self.working_time.along(table[time.domain.min() : time.domain.max() + 1], time)

        fewest = instance.days(tariff.charged(first.domain.max(), last.domain.min()))
        most = instance.days(tariff.charged(first.domain.min(), last.domain.max()))
        days = model.new_int_var(int(fewest), int(most), "")
        periods = instance.periods_per_day * days
        covers = model.add(periods >= along(tariff.closes, last) - along(tariff.opens, first))
        if tariff.usable is not None:
            is_just_days_off = model.new_bool_var("")
            covers.only_enforce_if(~is_just_days_off)
            used = along(tariff.usable, last) - along(tariff.usable, first)
            model.add(periods >= used).only_enforce_if(is_just_days_off)
        return days

    def _add_first_use(self, number: int) -> IntVar:
        """For a rental that is not used, it can be as late as the return."""
        instance, last = self.instance, self.returns[number]
        if instance.tariffs[number].is_on_site:
            return self.model.new_int_var(0, 0, "")
        uses = instance.demand[:, number] > 0
        earliest = min(int(self.windows.earliest[uses].min(initial=instance.horizon)), last.domain.max())
        first = self.model.new_int_var(earliest, last.domain.max(), "")
        self.model.add(first <= last)
        self.model.add(last <= self.returns[-1]).only_enforce_if(self.floors[number].least_size > 0)
        for activity, modes in enumerate(self.options):
            if uses[modes].all():
                self._add_gap(first, self.starts[activity], also_on_main=self._is_on_main(activity))
            else:
                for mode in (mode for mode in modes if uses[mode]):
                    self.model.add(first <= self.starts[activity]).only_enforce_if(self.chosen[mode])
        return first

    def _looked_up(self, key: IntVar, keys: Ints, values: Ints) -> IntVar:
        """The value for the key, in a table that never falls."""
        if np.array_equal(keys, values):
            return key
        model = self.model
        value = model.new_int_var_from_domain(Domain.from_values(values.tolist()), "")
        across, rise = (keys - keys[0]).tolist(), (values - values[0]).tolist()
        if all(up * across[-1] == along * rise[-1] for along, up in zip(across, rise, strict=True)):
            divisor = math.gcd(across[-1], rise[-1]) or 1
            model.add(across[-1] // divisor * (value - int(values[0])) == rise[-1] // divisor * (key - int(keys[0])))
            return value
        for step in np.flatnonzero(np.diff(values)).tolist():
            passed = self.working_time.switch(key, int(keys[step]), int(keys[step + 1]))
            model.add(value >= int(values[step + 1])).only_enforce_if(passed)
            model.add(value <= int(values[step])).only_enforce_if(~passed)
        return value

    def _product(self, one: IntVar, other: IntVar) -> IntVar:
        least, most = one.domain.min() * other.domain.min(), one.domain.max() * other.domain.max()
        product = self.model.new_int_var(least, most, "")
        self.model.add_multiplication_equality(product, one, other)
        return product
