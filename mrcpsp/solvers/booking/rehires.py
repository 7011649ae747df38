"""Encodes a rental that can come again, and finds its cheapest visits for a schedule that stays as it is."""

from decimal import Decimal
from functools import partial

import numpy as np

from mrcpsp.model import Project, Renewable, Schedule, facts, finish_of
from mrcpsp.model.capacity import units_at
from mrcpsp.model.costs import cost_of_rental
from mrcpsp.model.limits import MAX_VISITS
from mrcpsp.model.rehiring import Held, Hired, Rehiring
from mrcpsp.model.values import ZERO
from mrcpsp.solvers.booking.cover import HeldPieces, Prices, Rehire, cheapest_hires
from mrcpsp.solvers.booking.tables import Tables
from mrcpsp.solvers.problem.charges import periods_kept
from mrcpsp.solvers.problem.instance import Ints, Room
from mrcpsp.solvers.problem.remaining import Remaining
from mrcpsp.solvers.problem.steps import common_step, in_steps
from mrcpsp.solvers.problem.visit_encoding import late_step, late_table, settled_use


def encode_rehire(
    remaining: Remaining, tables: Tables, row: Rehiring, demand_step: Decimal, as_written: bool = False
) -> tuple[Rehire, Decimal]:
    """And the money that its prices count in. They are never above the true ones, unless they are `as_written`.

    Then calendar months have their true lengths, and any one piece that is kept late pays its visit's whole penalty.
    """
    origin, shared, step = remaining.origin, row.rental.resource.shared, _money_step(row)
    taken = _taken(remaining, row)
    part = Decimal(1) if shared else common_step([Decimal(1), demand_step, *taken.values()])
    fixed_rent = sum((held.visit.rent for held in row.held if held.first_due is None), ZERO)
    rehire = Rehire(
        shared=shared,
        parts=len(remaining.activities) + 1 if shared else int(1 / part),
        parts_of_demand=int(demand_step / part),
        facts=[(time - origin, int(units > 0) if shared else int(units / part)) for time, units in taken.items()],
        most=row.most,
        earliest=row.earliest - origin,
        held=tuple(_held_pieces(tables, held, step, as_written) for held in row.held),
        fixed_rent=int(fixed_rent / step),
        prices=_prices(tables, row, step, as_written),
        breaks=np.flatnonzero(np.greater(*tables.clocks(row.rental, row.earliest)[:2])),
    )
    return rehire, step


def _taken(remaining: Remaining, row: Rehiring) -> dict[int, Decimal]:
    """By started work. It can use more than has come, which no booking can mend before a new visit can come."""
    used = settled_use(remaining, row.rental.id)
    arrivals = [(held.visit.arrives, held.pieces) for held in row.held]

    def most_at(time: int) -> int:
        return max(sum(pieces for at, pieces in arrivals if at <= time), row.most * (time >= row.earliest))

    times = sorted({row.earliest, *(time for time, _ in (*used, *arrivals))})
    return {time: min(units_at(used, time), Decimal(most_at(time))) for time in times}


def _money_step(row: Rehiring) -> Decimal:
    hire = row.rental.resource.hire
    assert hire is not None
    units = common_step([row.piece, *(held.visit.resource.capacity for held in row.held)])
    can_be_late = any(held.first_due is None for held in row.held)
    return common_step([units * common_step(hire.prices), *[late_step(row.rental)] * can_be_late])


def _held_pieces(tables: Tables, held: Held, step: Decimal, as_written: bool) -> HeldPieces:
    visit, origin = held.visit, int(tables.times[0])
    times = np.arange(held.least, max(held.least, tables.times[-1]) + 1)
    if held.first_due is None:
        price = late_table(visit, times, step) // (1 if as_written and not visit.resource.runs_on else held.pieces)
    else:
        days = np.maximum(tables.days(periods_kept(visit, times)), visit.days_kept(held.first_due))
        by_days, money = tables.prices(visit, int(days[-1]) * tables.project.periods_per_day, keeps_release=True)
        price = by_days[days] * int(money * visit.resource.capacity / held.pieces / step)
    return HeldPieces(visit.arrives - origin, held.least - origin, held.pieces, price)


def _prices(tables: Tables, row: Rehiring, step: Decimal, as_written: bool) -> Prices:
    rental, hire = row.rental.visits[0], row.rental.resource.hire
    opens, closes, usable = tables.clocks(rental, row.earliest)
    longest = int(closes[-1] - opens[0])
    by_days, money = tables.prices(rental, longest, keeps_release=False)
    factor = int(money * row.piece / step)

    def prices(firsts: Ints, lasts: Ints) -> Ints:
        periods = closes[lasts] - opens[firsts, None]
        days = tables.days(periods if usable is None else np.minimum(periods, usable[lasts] - usable[firsts, None]))
        if not (as_written and hire and hire.counts_months):
            return np.asarray(factor * by_days[days])
        visits = (
            rental.with_terms(release=tables.project.start_time(first)) for first in tables.times[firsts].tolist()
        )
        rows = [tables.prices(visit, longest, True)[0][row] for visit, row in zip(visits, days, strict=True)]
        return np.asarray(factor * np.array(rows))

    return prices


def cheapest_visits(project: Project, rows: list[Rehiring], schedule: Schedule) -> list[Renewable]:
    """Each rental on the cheapest terms that cover its work. Of equally cheap ones, a single visit comes first."""
    remaining = Remaining(project)
    tables = Tables(project, max(finish_of(schedule) - remaining.origin, 1))
    spans: dict[str, list[tuple[int, int, Decimal]]] = {row.rental.id: [] for row in rows}
    for slot in (slot for slot in schedule if not project.activity_by_id[slot.activity].is_fixed):
        for key, start, finish, units in facts.spans_in_use(project, slot):
            if key in spans and start == slot.open_start and finish == slot.finish:
                spans[key].append((start - remaining.origin, finish - remaining.origin, units))
    return [_cheapest(remaining, tables, row, spans[row.rental.id], schedule) for row in rows]


def _cheapest(
    remaining: Remaining, tables: Tables, row: Rehiring, spans: list[tuple[int, int, Decimal]], schedule: Schedule
) -> Renewable:
    demands = [units for _, _, units in spans]
    step, (starts, finishes) = (
        common_step([ZERO, *demands]),
        np.array([span[:2] for span in spans], dtype=np.int64).reshape(-1, 2).T,
    )
    choices = []
    for as_written in (False,) if row.is_priced_exactly else (False, True):
        rehire, _ = encode_rehire(remaining, tables, row, step, as_written)
        need = rehire.need(in_steps(demands, step), starts, finishes)
        choices.append(cheapest_hires(rehire, need)[1])
    choices = [*_as_one_visit(row, choices[0], need), *choices]

    def terms_for(hires: list[Hired]) -> Renewable:
        origin = remaining.origin
        return row.terms_for(hire._replace(first=hire.first + origin, last=hire.last + origin) for hire in hires)

    allowed = [terms for terms in map(terms_for, choices) if len(terms.each_visit) <= MAX_VISITS]
    cost = partial(cost_of_rental, row.rental.project, schedule=schedule)
    return min(allowed, key=cost, default=row.rental.resource)


def _as_one_visit(row: Rehiring, hires: list[Hired], need: Room) -> list[list[Hired]]:
    """The same work under one hire, where that can be."""
    peak = max((pieces for _, pieces in need), default=0)
    if len(hires) < 2 or len(row.held) > 1:
        return []
    first, last = min(hire.first for hire in hires), max(hire.last for hire in hires)
    if not row.held:
        return [[Hired(first, last, peak)]]
    (held,) = row.held
    is_enough = held.pieces >= peak and all(hire.held == 0 or hire.first > first for hire in hires)
    return [[Hired(first, last, held.pieces, 0)]] if is_enough and held.first_due is not None else []
