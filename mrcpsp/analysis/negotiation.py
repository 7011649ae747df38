"""Where to negotiate: what each change to each rental would save, net of rent."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from decimal import Decimal
from typing import Literal, NamedTuple

from mrcpsp.analysis import rules
from mrcpsp.analysis.changes import Term, Value
from mrcpsp.analysis.explorer import Explorer, Point
from mrcpsp.analysis.outcome import Outcome
from mrcpsp.analysis.release_search import ReleaseSearch
from mrcpsp.analysis.rental_state import is_done_with, is_on_site, not_in_the_past, one_more_unit
from mrcpsp.analysis.timetable import Timetable
from mrcpsp.model import Project, ProjectError, Renewable, Result
from mrcpsp.model.costs import penalty_of, rented_days
from mrcpsp.model.values import ZERO
from mrcpsp.solvers import Settings

OfferKind = Literal["later_due", "earlier_release", "extra_unit", "shorter"]


class _Found(NamedTuple):
    point: Point
    is_best: bool = True


@dataclass(frozen=True)
class Offer:
    """One thing to ask of the rental firm. Where no amount pays, the smallest one, with what it would lose."""

    resource: str
    kind: OfferKind
    amount: int  # units, or the periods or calendar days by which the rental is charged
    extra_rent: Decimal
    outcome: Outcome
    is_best: bool = True  # proven: no other amount saves more
    waived: Decimal = ZERO  # the penalty run up before the status date, which a backdated extension turns into rent

    @property
    def net_saving(self) -> Decimal:
        if self.kind == "shorter":
            return -self.extra_rent
        return self.outcome.saving.found if self.outcome.saving else ZERO

    @property
    def is_exact(self) -> bool:
        """A shorter rental keeps the plan as it is, so its saving needs no proof."""
        return self.kind == "shorter" or (self.outcome.saving is not None and self.outcome.saving.is_exact)

    @property
    def is_sure_to_pay(self) -> bool:
        if self.is_exact:
            return self.net_saving > 0
        return self.outcome.saving is not None and self.outcome.saving.least > 0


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
    found: list[tuple[Renewable, OfferKind, _Found]] = []

    def ranked() -> list[Offer]:
        # Later solves can improve earlier plans, the unchanged project's among them, so all are read afresh.
        return sorted((_offer(explorer, *row) for row in found), key=lambda offer: -offer.net_saving)

    for row in _search(explorer, Timetable(before.project, before.schedule)):
        found.append(row)
        if on_update:
            on_update(ranked())
    for _, _, best in found:
        explorer.justify(best.point)
    return ranked()


def _search(explorer: Explorer, timetable: Timetable) -> Iterator[tuple[Renewable, OfferKind, _Found]]:
    """The quickest and most often wanted answers come first."""
    searches: dict[OfferKind, Callable[[Explorer, Renewable], _Found | None]] = {
        "shorter": lambda explorer, resource: _shorter(explorer, resource, timetable),
        "later_due": _later_due,
        "extra_unit": _extra_unit,
        "earlier_release": _earlier_release,
    }
    for kind, search in searches.items():
        for resource in rentals_of(explorer.base.project):
            if explorer.is_stopped:
                return
            if kind != "shorter" and is_done_with(timetable.project, resource):
                continue
            # An offer can leave no schedule, by bringing back a deadline that had lapsed.
            if (found := search(explorer, resource)) and not found.point.is_infeasible:
                explorer.check_for_noise(found.point, explorer.settings.time_limit)
                yield resource, kind, found


def _offer(explorer: Explorer, resource: Renewable, kind: OfferKind, found: _Found) -> Offer:
    point = found.point
    project, changed = explorer.base.project, point.project.renewable_by_id[resource.id]
    if kind == "extra_unit":
        amount = 1
    elif kind == "shorter":
        amount = rented_days(project, resource) - rented_days(project, changed)
    else:
        (term,) = point.terms
        old, new = (term.charged_position(project, term.value(side)) for side in (project, point.project))
        amount = abs(new - old)
    waived = _penalty_so_far(explorer, resource) if kind == "later_due" else ZERO
    extra_rent = point.rent - explorer.base.rent
    return Offer(resource.id, kind, amount, extra_rent, explorer.outcome(point), found.is_best, waived)


def _penalty_so_far(explorer: Explorer, resource: Renewable) -> Decimal:
    project, plan = explorer.base.project, explorer.base.plan
    if project.status_date is None or plan is None or plan.costs is None:
        return ZERO
    returned = next(rental.returned for rental in plan.costs.rentals if rental.resource == resource.id)
    return ZERO if returned is None else penalty_of(project, resource, min(returned, project.status_period))


def _period(explorer: Explorer, term: Term) -> int:
    return term.period(explorer.base.project, term.value(explorer.base.project))


def _shorter(explorer: Explorer, resource: Renewable, timetable: Timetable) -> _Found | None:
    """Cut the idle ends off the rental. The plan stays as it is, so this needs no solve."""
    project = timetable.project
    release, due = Term(resource.id, "release"), Term(resource.id, "due")
    opens, closes = _period(explorer, release), _period(explorer, due)
    if closes <= opens or not rules.IDLE_ENDS.applies(explorer.base.traits):
        return None
    first, returned = timetable.window(resource.id) or (not_in_the_past(project, opens),) * 2
    is_here, returned = is_on_site(project, resource), not_in_the_past(project, max(returned, opens))
    if first >= closes:  # first needed after it is due back: that calls for a later due date, not a shorter rental
        return None
    ends = ({} if is_here else {release: first}) | ({due: returned} if returned <= closes else {})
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
    return _Found(point) if point.plan else None


def _later_due(explorer: Explorer, resource: Renewable) -> _Found:
    """With the due date free to follow the return, a late day costs a day's rent: one solve finds the best date."""
    due = Term(resource.id, "due")
    project, now = explorer.base.project, _period(explorer, due)
    least = not_in_the_past(project, now + 1)
    is_best = rules.BEST_DUE.applies(explorer.base.traits)  # no extension pays unless rent is below penalty
    if resource.rent < resource.penalty:
        overdue = {due.key: due.time(project, least)} if least > now + 1 else {}
        free = explorer.settle(explorer.add({Term(resource.id, "penalty").key: resource.rent, **overdue}))
        window = Timetable(free.project, free.schedule or ()).window(resource.id)
        is_best &= free.is_settled
        if window and window[1] >= least:
            best = explorer.at(due, window[1])
            best.is_tried = True
            if best.total < explorer.base.total:
                return _Found(
                    best if resource.rent else _least_move(explorer, due, least - 1, window[1], best), is_best
                )
    return _Found(explorer.settle(explorer.at(due, least)), is_best)


def _extra_unit(explorer: Explorer, resource: Renewable) -> _Found | None:
    changes = one_more_unit(explorer.base.project, resource)
    try:
        return None if changes is None else _Found(explorer.settle(explorer.add(changes)))
    except ProjectError:  # the capacity or the rent is already at the limit
        return None


def _earlier_release(explorer: Explorer, resource: Renewable) -> _Found | None:
    release = Term(resource.id, "release")
    now = _period(explorer, release)
    if now <= explorer.base.project.status_period or is_on_site(explorer.base.project, resource):
        return None
    search = ReleaseSearch(explorer, resource)
    period, best = search.best()
    if best.total >= explorer.base.total:
        best = explorer.settle(best if period == now - 1 else explorer.at(release, now - 1))
    elif not resource.rent:
        best = _least_move(explorer, release, now, period, best)
    return _Found(best, search.is_complete())


def _least_move(explorer: Explorer, term: Term, too_little: int, enough: int, best: Point) -> Point:
    """With no rent to pay, a larger move never costs more: halve towards the smallest that saves as much."""
    while abs(enough - too_little) > 1 and best.is_settled and not explorer.is_stopped:
        middle = (enough + too_little) // 2
        point = explorer.settle(explorer.at(term, middle))
        if point.total <= best.total:
            enough, best = middle, point
        else:
            too_little = middle
    return best
