"""Encodes a rental that can come again, and finds its cheapest visits for a schedule that stays as it is."""

from collections import defaultdict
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


class Uses:
    """What the open work of a schedule needs of rentals. Prices go up to its finish, or to a later `reach`."""

    def __init__(self, project: Project, schedule: Schedule, reach: int = 0) -> None:
        self._remaining = Remaining(project)
        self.origin = origin = self._remaining.origin
        self.tables = Tables(project, max(max(finish_of(schedule), reach) - origin, 1))
        self._spans: defaultdict[str, list[tuple[int, int, Decimal]]] = defaultdict(list)
        for slot in (slot for slot in schedule if not project.activity_by_id[slot.activity].is_fixed):
            for key, start, finish, units in facts.spans_in_use(project, slot):
                if start == slot.open_start and finish == slot.finish:
                    self._spans[key].append((start - origin, finish - origin, units))

    def encoded(self, row: Rehiring, as_written: bool = False) -> tuple[Rehire, Decimal, Room]:
        """As by `encode_rehire`, and with the pieces that are needed."""
        spans = self._spans[row.rental.id]
        demands = [units for _, _, units in spans]
        step = common_step([ZERO, *demands])
        starts, finishes = np.array([span[:2] for span in spans], dtype=np.int64).reshape(-1, 2).T
        rehire, money = encode_rehire(self._remaining, self.tables, row, step, as_written)
        return rehire, money, rehire.need(in_steps(demands, step), starts, finishes)

    def terms_for(self, row: Rehiring, hires: list[Hired]) -> Renewable | None:
        """None if that takes too many visits."""
        origin = self.origin
        terms = row.terms_for(hire._replace(first=hire.first + origin, last=hire.last + origin) for hire in hires)
        return terms if len(terms.each_visit) <= MAX_VISITS else None


def cheapest_visits(project: Project, rows: list[Rehiring], schedule: Schedule) -> list[Renewable]:
    """Each rental on the cheapest terms that cover its work. Of equally cheap ones, a single visit comes first."""
    uses = Uses(project, schedule) if rows else None
    return [_cheapest(uses, row, schedule) for row in rows] if uses else []


def _cheapest(uses: Uses, row: Rehiring, schedule: Schedule) -> Renewable:
    choices = []
    for as_written in (False,) if row.is_priced_exactly else (False, True):
        rehire, _, need = uses.encoded(row, as_written)
        choices.append(cheapest_hires(rehire, need)[1])
    allowed = (uses.terms_for(row, hires) for hires in (*_as_one_visit(row, choices[0], need), *choices))
    cost = partial(cost_of_rental, row.rental.project, schedule=schedule)
    return min(filter(None, allowed), key=cost, default=row.rental.resource)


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
