"""What is on hire, as the loops see it: lots, each of some units from a first period to a last."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from mrcpsp.solvers.problem.instance import Floats, Instance, Ints, Plan, Room, cells
from mrcpsp.solvers.problem.room import by_period
from mrcpsp.solvers.problem.visits import Visits
from mrcpsp.solvers.shifting import tuning

# A FREE lot can come and go. The ONLY one of its rental can have more units or fewer. One that is HELD has come.
FREE, ONLY, HELD = range(3)
RENTAL, FIRST, LAST, UNITS, KIND, LEAST, TABLE = range(7)  # the fields of a lot


class Lot(NamedTuple):
    first: int
    last: int
    units: int
    kind: int
    least: int = 0  # a held one stays until then; the only one changes by so many units
    price: Floats | None = None  # of a held one: for each of its units, by its last time


class Quote(NamedTuple):
    """For lots that are not held. The tables are a tariff's."""

    unit_price: float  # times the `price`
    price: Ints
    opens: Ints
    closes: Ints
    earliest: int
    run: int  # about the periods of a week


class Supply(NamedTuple):
    """One rental, in units of its own."""

    demand: Ints  # by mode
    facts: Room  # what started work uses
    lots: list[Lot]
    lot_size: int
    cheapest: float  # about what a unit costs for a period, at best
    dearest: float  # and what it can cost to find a unit for one period
    quote: Quote | None = None
    users: int = 1  # that share each unit


class Fleet(NamedTuple):
    first_use: Ints  # by mode, and one past the end
    uses: Ints  # a rental and its units
    spare: Ints  # by rental and period: the units on site, less those in use
    weight: Floats  # by rental: what a unit that is lacking costs for a period
    lots: Ints
    in_use: Ints  # how many lots there are: they fill the first rows
    held_prices: Floats  # by a lot's table and time
    # By rental
    prices: Floats  # and by days
    opens: Ints
    closes: Ints
    earliest: Ints
    run: Ints
    lot_size: Ints  # 0 if no new lot can come
    periods_per_day: int
    reach: int  # no lot and no work ends later


def supply_of(visits: Visits, instance: Instance, plan: Plan) -> Supply:
    """Each visit is a lot that is held."""
    returns, lots = visits.returns(visits.use(*plan, instance.finishes(plan))), []
    for number, stay in enumerate(visits.stays):
        price = visits.late_table(number)[-visits.begins :] * (visits.price / stay.units)
        lots.append(Lot(stay.arrives, returns.get(number, stay.due), stay.units, HELD, stay.due, price))
    used = visits.demand[visits.demand > 0]
    size = int(np.median(used)) if len(used) else 1
    period_price = visits.price * float(np.mean(visits.period_prices)) / size
    return Supply(visits.demand, visits.facts, lots, size, period_price / 3, tuning.LATE_WEIGHT * period_price)


def visit_supplies(instance: Instance, plan: Plan, random: np.random.Generator) -> list[Supply]:
    return [supply_of(visits, instance, plan) for visits in instance.visits]


def _row(table: Ints | Floats, length: int) -> Floats:
    return np.pad(table[:length], (0, max(length - len(table), 0)), "edge").astype(np.float64)


def _spare(supply: Supply, lots: Ints, reach: int) -> Ints:
    change = np.zeros(reach + 1, dtype=np.int64)
    np.add.at(change, lots[:, FIRST], lots[:, UNITS])
    np.add.at(change, lots[:, LAST], -lots[:, UNITS])
    facts = [(0, 0), *((max(time, 0), units) for time, units in supply.facts)]
    return np.asarray(change.cumsum() - by_period(facts, reach + 1))


def fleet_of(supplies: Sequence[Supply], periods_per_day: int, reach: int) -> Fleet:
    """With no open work on it yet."""
    demand = np.column_stack([supply.demand for supply in supplies])
    modes, rentals = cells(demand != 0)
    held, rows = [np.zeros(reach + 1)], []
    for rental, supply in enumerate(supplies):
        for lot in supply.lots:
            held += [] if lot.price is None else [_row(lot.price, reach + 1)]
            rows.append((rental, lot.first, lot.last, lot.units, lot.kind, lot.least, len(held) - 1))
    lots = np.zeros((2 * len(rows) + tuning.MOST_LOTS_AT_ONCE, TABLE + 1), dtype=np.int64)
    lots[: len(rows)] = np.reshape(rows, (-1, TABLE + 1))
    lots[:, [FIRST, LAST, LEAST]] = lots[:, [FIRST, LAST, LEAST]].clip(0, reach)
    nothing = np.zeros(1, dtype=np.int64)
    quotes = [supply.quote or Quote(0, nothing, nothing, nothing, 0, periods_per_day) for supply in supplies]
    opens, closes = (
        np.array([_row(table, reach + 1) for table in tables], dtype=np.int64)
        for tables in zip(*((q.opens, q.closes) for q in quotes), strict=True)
    )
    days = int(closes.max() - opens.min()) // periods_per_day + 2
    comes_again = [row.quote is not None and all(lot.kind != ONLY for lot in row.lots) for row in supplies]
    return Fleet(
        first_use=np.searchsorted(modes, np.arange(len(demand) + 1)),
        uses=np.column_stack([rentals, demand[modes, rentals]]),
        spare=np.array([_spare(row, lots[lots[:, RENTAL] == rental], reach) for rental, row in enumerate(supplies)]),
        weight=np.zeros(len(supplies)),
        lots=lots,
        in_use=np.array([len(rows)]),
        held_prices=np.array(held),
        prices=np.array([quote.unit_price * _row(quote.price, days) for quote in quotes]),
        opens=opens,
        closes=closes,
        earliest=np.array([min(quote.earliest, reach) for quote in quotes]),
        run=np.array([quote.run for quote in quotes]),
        lot_size=np.array([supply.lot_size for supply in supplies]) * comes_again,
        periods_per_day=periods_per_day,
        reach=reach,
    )
