"""What a firm has to be told, to take a rental from some terms to others."""

from collections import defaultdict
from collections.abc import Callable, Iterator
from datetime import date
from decimal import Decimal
from operator import eq
from typing import NamedTuple

from mrcpsp.model import Project, Renewable, Rental
from mrcpsp.model.refusals import ActionKind


class Dates(NamedTuple):
    release: int | date
    due: int | date


Match = Callable[[Dates, Dates], bool]


class HireStep(NamedTuple):
    kind: ActionKind
    resource: str
    units: Decimal
    old: Dates | None  # None for an order
    new: Dates | None  # None where it is cancelled
    by: int | date  # the last day on which to tell the firm


def hire_steps(project: Project, old: Renewable, new: Renewable) -> list[HireStep]:
    """The most urgent first. Units that come at the same time in both are taken to be the same ones."""
    was, now = _units_by_dates(project, old), _units_by_dates(project, new)

    def can_move(one: Dates, _: Dates) -> bool:
        return not project.is_past(one.release)

    def overlap(one: Dates, other: Dates) -> bool:
        begins = max(project.start_rank(one.release), project.start_rank(other.release))
        return can_move(one, other) and begins < min(map(project.finish_rank, (one.due, other.due)))

    pairs = [*_paired(was, now, eq), *_paired(was, now, lambda one, other: one.release == other.release)]
    if sum(was.values()) != sum(now.values()):  # else they all move, and keep their order
        pairs += _paired(was, now, overlap)
    pairs += _paired(was, now, can_move)
    pairs += [*((dates, None, units) for dates, units in was.items()), *((None, *row) for row in now.items())]
    steps = [_step(project, old, one, other, units) for one, other, units in pairs if units and one != other]
    return sorted(steps, key=lambda step: (step.by, step.old is None))


def _units_by_dates(project: Project, resource: Renewable) -> dict[Dates, Decimal]:
    units: defaultdict[Dates, Decimal] = defaultdict(Decimal)
    for visit in resource.each_visit:
        if visit.due is not None:
            units[Dates(project.start_time(visit.release), project.finish_time(visit.due))] += visit.capacity
    return units


def _paired(
    was: dict[Dates, Decimal], now: dict[Dates, Decimal], match: Match
) -> Iterator[tuple[Dates | None, Dates | None, Decimal]]:
    """Takes the units that it pairs out of both."""
    for one in filter(was.get, was):
        for other in filter(now.get, now):
            if (units := min(was[one], now[other])) and match(one, other):
                was[one] -= units
                now[other] -= units
                yield one, other, units


def _step(project: Project, resource: Renewable, old: Dates | None, new: Dates | None, units: Decimal) -> HireStep:
    rental = Rental(project, resource)
    visits = [rental.with_terms(**dates._asdict(), visits=None) for dates in (old, new) if dates]
    kind: ActionKind = "order" if old is None else "cancel" if new is None else "move"
    by = min(visit.order_by for visit in visits)
    if old and new and old.release == new.release:
        kind = "extend" if project.finish_rank(new.due) > project.finish_rank(old.due) else "off_hire"
        by = min(visit.give_notice_by for visit in visits)
    return HireStep(kind, rental.id, units, old, new, not_before_today(project, by))


def not_before_today(project: Project, day: int | date) -> int | date:
    return day if project.status_date is None else max(day, today_of(project))


def today_of(project: Project) -> int | date:
    return project.first_day(project.status_date or 0) if project.calendar else project.status_period
