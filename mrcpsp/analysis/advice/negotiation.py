"""Where to negotiate: what each change to each rental would save, net of rent."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from decimal import Decimal
from functools import partial
from typing import Literal

from mrcpsp.analysis.advice.best_dates import FoundOffer, earlier_release, later_due
from mrcpsp.analysis.advice.idle_ends import without_idle_ends
from mrcpsp.analysis.advice.moved_window import moved_window
from mrcpsp.analysis.playout.timetable import Timetable
from mrcpsp.analysis.whatif.allowed import objection
from mrcpsp.analysis.whatif.explorer import Explorer
from mrcpsp.analysis.whatif.outcome import Outcome
from mrcpsp.analysis.whatif.units import has_one_to_spare, one_unit
from mrcpsp.model import Project, ProjectError, Rental, Result, rentals_of
from mrcpsp.model.terms import Term
from mrcpsp.model.values import ZERO
from mrcpsp.solvers import Settings

OfferKind = Literal["later_due", "earlier_release", "extra_unit", "shorter", "fewer_units", "moved_window"]
ONLY_IF_THEY_PAY: tuple[OfferKind, ...] = ("fewer_units", "moved_window")


@dataclass(frozen=True)
class Offer:
    """One thing to ask of the rental firm. Where no amount pays, the smallest one, with what it would lose."""

    resource: str
    kind: OfferKind
    amount: int  # units, or days of the kind by which the rental is charged; periods, with no calendar
    extra_rent: Decimal
    outcome: Outcome
    is_best: bool = True  # proven: no other amount saves more
    waived: Decimal = ZERO  # of the penalty run up before the status date: nothing, as no offer is backdated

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
    before: Result,
    method: str = "auto",
    time_limit: float = 10,
    workers: int | None = None,
    seed: int = 0,
    *,
    repeatable: bool = False,
) -> list[Offer]:
    """What to ask for on each rental of the plan `before`, best first. `time_limit` is for one re-solve."""
    return find_offers(before, Settings(method, time_limit, workers, seed, repeatable=repeatable))


def negotiable(project: Project) -> list[Rental]:
    """A cancelled one has no dates to move, and no rent by which to price a unit. No offer is made for visits."""
    rentals = (rental for rental in rentals_of(project) if not rental.resource.visits)
    return [rental for rental in rentals if rental.resource.is_hired or rental.rent]


def find_offers(
    before: Result, settings: Settings, on_update: Callable[[list[Offer]], None] | None = None
) -> list[Offer]:
    if before.schedule is None:
        raise ProjectError.at("plan", "there is no schedule to compare offers with")
    explorer = Explorer(before.project, settings, before)
    found: list[tuple[Rental, OfferKind, FoundOffer]] = []

    def ranked() -> list[Offer]:
        # Later solves can improve earlier plans, the unchanged project's among them, so all are read afresh.
        offers = (_offer(explorer, *row) for row in found)
        kept = (offer for offer in offers if offer.net_saving > 0 or offer.kind not in ONLY_IF_THEY_PAY)
        return sorted(kept, key=lambda offer: -offer.net_saving)

    for row in _search(explorer, Timetable(before.project, before.schedule)):
        found.append(row)
        if on_update:
            on_update(ranked())
    for _, _, best in found:
        explorer.justify(best.point)
    return ranked()


def _search(explorer: Explorer, timetable: Timetable) -> Iterator[tuple[Rental, OfferKind, FoundOffer]]:
    """The quickest and most often wanted answers come first."""
    searches: dict[OfferKind, Callable[[Explorer, Rental], FoundOffer | None]] = {
        "shorter": partial(_shorter, timetable),
        "later_due": later_due,
        "extra_unit": _extra_unit,
        "earlier_release": earlier_release,
        "fewer_units": _fewer_units,
        "moved_window": moved_window,
    }
    for kind, search in searches.items():
        for rental in negotiable(explorer.base.project):
            if explorer.is_stopped:
                return
            if kind != "shorter" and rental.is_done_with:
                continue
            # An offer can leave no schedule, by bringing back a deadline that had lapsed.
            found = search(explorer, rental)
            if found and not (found.point.is_infeasible or objection(timetable.project, found.point.changes)):
                explorer.check_for_noise(found.point, explorer.settings.time_limit)
                yield rental, kind, found


def _offer(explorer: Explorer, rental: Rental, kind: OfferKind, found: FoundOffer) -> Offer:
    point = found.point
    project, changed = rental.project, point.project.renewable_by_id[rental.id]
    if kind in ("extra_unit", "fewer_units"):
        amount = 1
    elif kind == "shorter":
        amount = rental.days
        amount -= Rental(project, changed).days if changed.capacity == rental.resource.capacity else 0
    else:
        term = Term(rental.id, "due" if kind == "later_due" else "release")
        old, new = (term.charged_position(project, term.value(side)) for side in (project, point.project))
        amount = abs(new - old) // project.periods_per_day
    extra_rent = point.rent - explorer.base.rent
    return Offer(rental.id, kind, amount, extra_rent, explorer.outcome(point), found.is_best)


def _shorter(timetable: Timetable, explorer: Explorer, rental: Rental) -> FoundOffer | None:
    """The plan stays as it is, so this needs no solve."""
    if not (changes := without_idle_ends(timetable, rental)):
        return None
    point = explorer.add(changes)
    point.is_tried = True
    return FoundOffer(point) if point.plan else None


def _extra_unit(explorer: Explorer, rental: Rental) -> FoundOffer | None:
    if rental.resource.shared or not rental.resource.has_limit:
        return None
    try:
        return FoundOffer(explorer.settle(explorer.ask(one_unit(rental, 1))))
    except ProjectError:  # it has no price, or there are no more
        return None


def _fewer_units(explorer: Explorer, rental: Rental) -> FoundOffer | None:
    base = explorer.base
    if rental.resource.shared or not (rental.resource.has_limit and rental.rent) or not has_one_to_spare(rental):
        return None
    try:
        point = explorer.ask(one_unit(rental, -1))
    except ProjectError:  # some work needs them all
        return None
    return FoundOffer(explorer.settle(point)) if point.rent < base.rent and explorer.may_beat(point, base) else None
