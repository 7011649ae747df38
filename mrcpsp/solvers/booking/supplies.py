"""A plan's booking, as lots for the shifting."""

import numpy as np

from mrcpsp.solvers.booking.cover import Rehire, cheapest_hires
from mrcpsp.solvers.booking.instance import BookingInstance, Tariff
from mrcpsp.solvers.problem.instance import Instance, Ints, Plan
from mrcpsp.solvers.shifting import tuning
from mrcpsp.solvers.shifting.fleet import FREE, HELD, ONLY, Lot, Quote, Supply, supply_of, visit_supplies

KEEPING = 0.5  # by judgement: the chance that a run leaves a rental on today's terms, where those are its cheapest
WEEK = 5  # charged days


def booking_supplies(instance: Instance, plan: Plan, random: np.random.Generator) -> list[Supply]:
    assert isinstance(instance, BookingInstance)
    (sizes, firsts), returns, finishes = instance.terms(plan), instance.returns(plan), instance.finishes(plan)
    supplies = []
    for number, tariff in enumerate(instance.tariffs):
        demand, size, first, last = (
            instance.demand[:, number],
            int(sizes[number]),
            int(firsts[number]),
            int(returns[number]),
        )
        may_keep = tariff.least_share < 1 and random.random() < KEEPING and instance.is_kept(plan, number)
        if may_keep and tariff.kept_visits:
            supplies.append(supply_of(tariff.kept_visits.visits, instance, plan))
        elif tariff.rehire:
            need = tariff.rehire.need(demand[plan.modes], plan.starts, finishes)
            supplies.append(_hired_again(instance, tariff, tariff.rehire, demand, need))
        else:
            supplies.append(_hired_once(instance, tariff, demand, Lot(first, last, size, ONLY), may_keep))
    return supplies + visit_supplies(instance, plan, random)


def _quote(instance: BookingInstance, tariff: Tariff, unit_price: float, earliest: int) -> tuple[Quote, float, float]:
    """And what a unit costs for a period, at best and at worst."""
    day, charged = instance.periods_per_day, max(int(tariff.closes[-1] - tariff.closes[0]), 1) / instance.horizon
    quote = Quote(unit_price, tariff.price, tariff.opens, tariff.closes, earliest, max(round(WEEK * day / charged), 1))
    return quote, unit_price * tariff.mean_price * charged / day, unit_price * float(tariff.price[:2].max())


def _hired_again(
    instance: BookingInstance, tariff: Tariff, rehire: Rehire, demand: Ints, need: list[tuple[int, int]]
) -> Supply:
    at_once = -(-max(pieces for _, pieces in need) // tuning.MOST_LOTS_AT_ONCE) or 1
    lots = []
    for hire in cheapest_hires(rehire, need)[1]:
        lot = Lot(hire.first, hire.last, 0, FREE)
        if hire.held is not None:
            held = rehire.held[hire.held]
            price = held.price_at(np.arange(instance.horizon + 1)) * np.float64(rehire.factor / rehire.parts)
            lot = lot._replace(kind=HELD, least=held.least, price=price)
        lots += [lot._replace(units=min(left, at_once) * rehire.parts) for left in range(hire.pieces, 0, -at_once)]
    quote, cheapest, dearest = _quote(instance, tariff, tariff.piece_factor / rehire.parts, rehire.earliest)
    alone = rehire.parts if rehire.shared else 1  # one user that lacks it needs all of it
    return Supply(
        rehire.in_parts(demand),
        rehire.facts,
        lots,
        at_once * rehire.parts,
        cheapest * alone,
        dearest * alone,
        quote,
        alone,
    )


def _hired_once(instance: BookingInstance, tariff: Tariff, demand: Ints, sized: Lot, is_kept: bool) -> Supply:
    """The lot's `units` are a size."""
    size = tariff.kept.size if is_kept and tariff.kept else max(sized.units, min(len(tariff.room) - 1, 1))
    room, factor = max(int(tariff.room[size]), 1), float(tariff.factor[size])
    step = int(np.diff(tariff.room)[1:].max(initial=0))  # 0 where it is booked whole
    lot = sized._replace(units=room, least=step)
    if is_kept and tariff.kept:
        lot = Lot(
            tariff.kept.release,
            max(sized.last, tariff.kept.release),
            room,
            HELD,
            tariff.kept.release,
            tariff.kept.price / room,
        )
    elif tariff.is_on_site:
        lot = Lot(0, sized.last, room, HELD, 0, np.float64(factor / room) * tariff.price[instance.days(tariff.closes)])
    quote, cheapest, _ = _quote(instance, tariff, factor / room, 0)
    used = int(np.median(demand[demand > 0])) if demand.any() else 1
    dearest = factor * float(tariff.price[-1]) / instance.horizon * tuning.LATE_WEIGHT / used
    return Supply(demand, [], [lot], used, cheapest, max(dearest, cheapest), None if lot.kind == HELD else quote)
