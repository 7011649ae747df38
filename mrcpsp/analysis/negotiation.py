"""Where to negotiate: what each change to each rental would save, net of rent."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from decimal import ROUND_UP, Decimal
from typing import Literal

from mrcpsp.analysis.changes import Term, Value
from mrcpsp.analysis.explorer import Explorer, Point
from mrcpsp.analysis.holds import Timetable
from mrcpsp.analysis.outcome import Outcome
from mrcpsp.model import Project, ProjectError, Renewable, Result
from mrcpsp.model.costs import rent_of, rented_periods
from mrcpsp.model.values import ZERO, decimals_of
from mrcpsp.solvers import Settings

OfferKind = Literal["later_due", "earlier_release", "extra_unit", "shorter"]
MAX_RELEASE_SOLVES = 4


@dataclass(frozen=True)
class Offer:
    """One thing to ask of the rental firm. Where no amount pays, the smallest one, with what it would lose."""

    resource: str
    kind: OfferKind
    amount: int  # units, or the periods or calendar days by which the rental is charged
    extra_rent: Decimal
    outcome: Outcome

    @property
    def net_saving(self) -> Decimal:
        if self.kind == "shorter":
            return -self.extra_rent
        return self.outcome.saving.found if self.outcome.saving else ZERO

    @property
    def is_exact(self) -> bool:
        """A shorter rental keeps the plan as it is, so its saving needs no proof."""
        return self.kind == "shorter" or (self.outcome.saving is not None and self.outcome.saving.is_exact)


def negotiate(
    before: Result, method: str = "auto", time_limit: float = 10, workers: int | None = None, seed: int = 0
) -> list[Offer]:
    """What to ask for on each rental of the plan `before`, best first. `time_limit` is for one re-solve."""
    return find_offers(before, Settings(method=method, time_limit=time_limit, workers=workers, seed=seed))


def rentals_of(project: Project) -> list[Renewable]:
    return [resource for resource in project.renewables if resource.due is not None]


def find_offers(
    before: Result, settings: Settings, on_update: Callable[[list[Offer]], None] | None = None
) -> list[Offer]:
    if before.schedule is None:
        raise ProjectError.at("plan", "there is no schedule to compare offers with")
    explorer = Explorer(before.project, settings, before)
    found: list[tuple[Renewable, OfferKind, Point]] = []

    def ranked() -> list[Offer]:
        # Later solves can improve earlier plans, the unchanged project's among them, so all are read afresh.
        return sorted((_offer(explorer, *row) for row in found), key=lambda offer: -offer.net_saving)

    for row in _search(explorer, Timetable(before.project, before.schedule)):
        found.append(row)
        if on_update:
            on_update(ranked())
    for _, _, point in found:
        explorer.justify(point)
    return ranked()


def _search(explorer: Explorer, timetable: Timetable) -> Iterator[tuple[Renewable, OfferKind, Point]]:
    """The quickest and most often wanted answers come first."""
    searches: dict[OfferKind, Callable[[Explorer, Renewable], Point | None]] = {
        "shorter": lambda explorer, resource: _shorter(explorer, resource, timetable),
        "later_due": _later_due,
        "extra_unit": _extra_unit,
        "earlier_release": _earlier_release,
    }
    for kind, search in searches.items():
        for resource in rentals_of(explorer.base.project):
            if explorer.is_stopped:
                return
            if point := search(explorer, resource):
                explorer.check_for_noise(point, explorer.settings.time_limit)
                yield resource, kind, point


def _offer(explorer: Explorer, resource: Renewable, kind: OfferKind, point: Point) -> Offer:
    project, changed = explorer.base.project, point.project.renewable_by_id[resource.id]
    if kind == "extra_unit":
        amount = 1
    elif kind == "shorter":
        amount = rented_periods(project, resource) - rented_periods(project, changed)
    else:
        (term,) = point.terms
        old, new = (term.charged_position(project, term.value(side)) for side in (project, point.project))
        amount = abs(new - old)
    return Offer(resource.id, kind, amount, point.rent - explorer.base.rent, explorer.outcome(point))


def _period(explorer: Explorer, term: Term) -> int:
    return term.period(explorer.base.project, term.value(explorer.base.project))


def _at(explorer: Explorer, term: Term, period: int) -> Point:
    return explorer.add({term.key: term.time(explorer.base.project, period)})


def _in_use(point: Point, resource: Renewable) -> tuple[int, int] | None:
    """When the point's plan first needs the resource and when it returns it."""
    return _window(Timetable(point.project, point.schedule or ()), resource)


def _window(timetable: Timetable, resource: Renewable) -> tuple[int, int] | None:
    steps = timetable.steps[resource.id]
    return (steps[0][0], steps[-1][0]) if steps else None


def _shorter(explorer: Explorer, resource: Renewable, timetable: Timetable) -> Point | None:
    """Cut the idle ends off the rental. The plan stays as it is, so this needs no solve."""
    project = timetable.project
    release, due = Term(resource.id, "release"), Term(resource.id, "due")
    opens, closes = _period(explorer, release), _period(explorer, due)
    if closes <= opens:
        return None
    first, returned = _window(timetable, resource) or (opens, opens)
    if first >= closes:  # first needed after it is due back: that calls for a later due date, not a shorter rental
        return None
    ends = {release: first} | ({due: returned} if returned <= closes else {})
    changes: dict[str, Value] = {
        term.key: term.time(project, period)
        for term, period in ends.items()
        if term.charged_position(project, term.time(project, period))
        != term.charged_position(project, term.value(project))
    }
    if not changes:
        return None
    point = explorer.add(changes)
    point.is_tried = True
    return point


def _later_due(explorer: Explorer, resource: Renewable) -> Point:
    """With the due date free to follow the return, a late day costs a day's rent: one solve finds the best date."""
    due = Term(resource.id, "due")
    now = _period(explorer, due)
    if resource.rent < resource.penalty:
        free = explorer.settle(explorer.add({Term(resource.id, "penalty").key: resource.rent}))
        window = _in_use(free, resource)
        if window and window[1] > now:
            best = _at(explorer, due, window[1])
            best.is_tried = True
            if best.total < explorer.base.total:
                return best if resource.rent else _least_move(explorer, due, now, window[1], best)
    return explorer.settle(_at(explorer, due, now + 1))


def _extra_unit(explorer: Explorer, resource: Renewable) -> Point | None:
    """The rent covers all the units, so one more is priced at the average of those already rented."""
    changes = {Term(resource.id, "capacity").key: resource.capacity + 1}
    if resource.rent and resource.capacity:
        cent = Decimal(10) ** -max(2, decimals_of(resource.rent))
        unit_rent = (resource.rent / resource.capacity).quantize(cent, ROUND_UP)
        changes[Term(resource.id, "rent").key] = resource.rent + unit_rent
    try:
        return explorer.settle(explorer.add(changes))
    except ProjectError:  # the capacity or the rent is already at the limit
        return None


def _earlier_release(explorer: Explorer, resource: Renewable) -> Point | None:
    """Walk up from the project's start. Each solve bounds every later release, which rules most of them out."""
    release = Term(resource.id, "release")
    now = _period(explorer, release)
    if now <= 0:
        return None
    tried: dict[int, Point] = {}
    period = 0
    for _ in range(MAX_RELEASE_SOLVES):
        point = tried[period] = explorer.settle(_at(explorer, release, period))
        window = _in_use(point, resource)
        if window and period < window[0] < now:
            period = window[0]
            tried[period] = _at(explorer, release, period)
            tried[period].is_tried = True
        to_beat = min(other.total for other in (explorer.base, *tried.values()))
        period = _next_release(explorer, resource, point, period, to_beat)
        if period >= now or explorer.is_stopped:
            break
    period, best = min(tried.items(), key=lambda item: (item[1].total, -item[0]))
    if best.total >= explorer.base.total:
        return explorer.settle(tried.get(now - 1) or _at(explorer, release, now - 1))
    return best if resource.rent else _least_move(explorer, release, now, period, best)


def _next_release(explorer: Explorer, resource: Renewable, solved: Point, period: int, to_beat: Decimal) -> int:
    """The earliest release after `period` that could still cost less than `to_beat`."""
    project, release = explorer.base.project, Term(resource.id, "release")
    now = _period(explorer, release)
    if not solved.is_settled:  # a weak bound rules nothing out, so sample what is left
        return (period + now + 1) // 2
    other_rent = explorer.base.rent - rent_of(project, resource)
    for later in range(period + 1, now):
        moved = resource.replace(release=release.time(project, later))
        if solved.floor + other_rent + rent_of(project, moved) < to_beat:
            return later
    return now


def _least_move(explorer: Explorer, term: Term, too_little: int, enough: int, best: Point) -> Point:
    """With no rent to pay, a larger move never costs more: halve towards the smallest that saves as much."""
    while abs(enough - too_little) > 1 and best.is_settled and not explorer.is_stopped:
        middle = (enough + too_little) // 2
        point = explorer.settle(_at(explorer, term, middle))
        if point.total <= best.total:
            enough, best = middle, point
        else:
            too_little = middle
    return best
