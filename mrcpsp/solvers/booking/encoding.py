"""Turns a project, and what may be booked in it, into a `BookingInstance`."""

from collections.abc import Sequence
from dataclasses import fields, replace
from decimal import Decimal

import numpy as np

from mrcpsp.model import Project, Rental
from mrcpsp.model.booking import Bookable, opened
from mrcpsp.model.traits import traits_of
from mrcpsp.model.values import ZERO
from mrcpsp.solvers.booking import keeping
from mrcpsp.solvers.booking.horizon import waiting_horizon
from mrcpsp.solvers.booking.instance import BookingInstance, Kept, KeptVisits, Tariff
from mrcpsp.solvers.booking.rehires import encode_rehire
from mrcpsp.solvers.booking.tables import Clocks, Tables, check_magnitude
from mrcpsp.solvers.problem.charges import periods_kept
from mrcpsp.solvers.problem.encoding import Encoding, encode, incurred
from mrcpsp.solvers.problem.instance import Instance, Ints
from mrcpsp.solvers.problem.preprocess import useful_modes
from mrcpsp.solvers.problem.remaining import Remaining
from mrcpsp.solvers.problem.steps import common_step, in_steps
from mrcpsp.solvers.problem.visit_encoding import encode_visits

FINEST_SIZES = 1000  # sizes that differ by less than one part in so many are priced as the smallest: a bound stays true


def encode_booking(
    project: Project,
    bookables: Sequence[Bookable],
    keep: Sequence[tuple[str, str]] = (),
    last_finish: int | None = None,
) -> Encoding | None:
    """None if some activity cannot be done under any booking. Needs open work; `keep` is that of `useful_modes`."""
    widest = opened(project, bookables)
    remaining, traits = Remaining(widest), traits_of(widest)
    # A mode that gives way to a shorter and leaner one with the same start widens no booking.
    useful, _ = useful_modes(remaining, traits, set(keep))
    if widest.lapsed or not all(useful.values()):
        return None
    horizon, is_exhaustive = waiting_horizon(widest, bookables)
    encoding = encode(remaining, useful, traits, [row.resource.id for row in bookables], max(horizon, 1))
    base, tables = encoding.instance, Tables(widest, encoding.instance.horizon)
    rentals = [_Pricing(encoding, tables, number, row) for number, row in enumerate(bookables)]
    step = common_step([encoding.cost_step, *(money for rental in rentals for money in rental.steps)])
    finer = int(encoding.cost_step / step)
    check_magnitude(base.ceiling * finer + sum(rental.dearest for rental in rentals) / step, "project")
    instance = BookingInstance(
        **{field.name: getattr(base, field.name) for field in fields(Instance)},
        tariffs=tuple(rental.tariff(step) for rental in rentals),
    )

    def behind_free_charges(by_charge: Ints, value: int = 0) -> Ints:
        return np.concatenate([np.full(len(bookables), value), by_charge])

    pairs = [(encoding.activities[owner], mode) for owner, mode in zip(base.owner, encoding.modes, strict=True)]
    last = base.horizon if last_finish is None else last_finish - remaining.origin
    instance = replace(
        instance,
        is_exhaustive=is_exhaustive or (last_finish is not None and last <= base.horizon),
        deadline=np.minimum(base.deadline, min(last, base.horizon)),  # the tariffs end at the horizon
        cost=base.cost * finer,
        visits=tuple(replace(row, price=row.price * finer) for row in base.visits),
        incurs=np.hstack([incurred([row.resource.id for row in bookables], pairs), base.incurs]),
        rate=behind_free_charges(base.rate * finer),
        run=behind_free_charges(base.run, 1),
        pace=np.append(np.ones(len(bookables)), base.pace),
        due=behind_free_charges(base.due),
        due_reading=behind_free_charges(base.due_reading),
        clock_of=behind_free_charges(base.clock_of),
    )
    return replace(encoding, instance=instance, cost_step=step)


class _Pricing:
    """One rental's prices, each in money of its own until the step of the whole instance is known."""

    def __init__(self, encoding: Encoding, tables: Tables, number: int, row: Bookable) -> None:
        self._encoding, self._tables, self._row = encoding, tables, row
        self._today = Rental(tables.project, row.today)
        demand = encoding.instance.demand[:, number]
        user = int(demand.argmax())
        self._demand_step = (
            encoding.modes[user].demands[row.resource.id] / int(demand[user]) if demand[user] else Decimal(1)
        )
        self._once, self._money = self._one_visit(demand, int(encoding.instance.capacity[number]))
        self.dearest, self.steps = self._once.ceiling * self._money, [self._money]
        if row.rehiring:
            self._rehire, self._rehire_money = encode_rehire(
                encoding.remaining, tables, row.rehiring, self._demand_step
            )
            self.dearest = max(self.dearest, self._rehire.ceiling(encoding.instance.horizon) * self._rehire_money)
            self.steps.append(self._rehire_money)
        self._share = keeping.least_share(tables, row, self.dearest)
        self.steps += [keeping.money_step(self._today)] * (self._share < 1)

    def tariff(self, step: Decimal) -> Tariff:
        tariff = self._once._replace(factor=self._once.factor * int(self._money / step), least_share=self._share)
        if self._row.rehiring:
            tariff = tariff._replace(
                rehire=replace(self._rehire, factor=int(self._rehire_money / step)),
                piece_factor=int(self._row.rehiring.piece * self._price_step / step),
            )
        if self._share == 1:
            return tariff
        encoding, today = self._encoding, self._today
        if self._row.rehiring or today.resource.visits:
            visits = encode_visits(encoding.remaining, today, encoding.modes, encoding.instance.horizon, step)
            return tariff._replace(kept_visits=KeptVisits(int(today.rent / step), visits))
        size = np.searchsorted(tariff.room, self._todays_room, "right") - 1
        prices = keeping.prices_by_return(encoding.remaining, self._tables, today, step)
        release = 0 if self._row.is_on_site else max(today.arrives - encoding.remaining.origin, 0)
        return tariff._replace(kept=Kept(release, len(tariff.room) - 1 if self._row.keeps_units else int(size), prices))

    @property
    def _todays_room(self) -> int:
        return int(self._row.resource.capacity // self._demand_step)

    def _one_visit(self, demand: Ints, most: int) -> tuple[Tariff, Decimal]:
        """And the money that its factor times its price counts in."""
        row, rental = self._row, Rental(self._tables.project, self._row.resource)
        opens, closes, usable = (
            self._on_site_clocks(rental) if row.is_on_site else self._tables.clocks(rental, row.earliest)
        )
        room, units = self._sizes(int(demand[demand > 0].min(initial=most)), most)
        factors = units if row.resource.hire else [row.with_units(count).rent for count in units]
        price, self._price_step = self._tables.prices(rental, int(closes[-1] - opens[0]), row.is_on_site)
        step = common_step(factors)
        return Tariff(
            row.is_on_site, np.array(room), in_steps(factors, step), price, opens, closes, usable
        ), step * self._price_step

    def _sizes(self, least: int, most: int) -> tuple[list[int], list[Decimal]]:
        """By size: its room and its units. One size ends with today's units."""
        row, step = self._row, self._demand_step
        room, units = [0], [row.most_units if row.is_on_site else ZERO]
        while room[-1] < most:
            peak = max(room[-1] + 1, least)
            units.append(row.units_for(peak * step))
            last = min(most, self._todays_room) if peak <= self._todays_room else most
            room.append(
                most if row.keeps_units else min(last, max(int(units[-1] // step), peak + peak // FINEST_SIZES))
            )
        return room, units

    def _on_site_clocks(self, rental: Rental) -> Clocks:
        kept_until = max(self._row.paid_until, self._encoding.remaining.least_returns.get(rental.id, 0))
        times = np.maximum(self._tables.times, kept_until)
        times[0] = kept_until  # it may have gone back before time 0
        return np.zeros_like(times), periods_kept(rental, times), None
