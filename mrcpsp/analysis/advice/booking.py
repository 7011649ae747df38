"""The best booking: the dates and units of the rentals, chosen together with the schedule."""

from collections.abc import Callable, Collection, Iterable, Sequence
from dataclasses import dataclass, field, replace
from decimal import Decimal
from typing import Any

from mrcpsp.model import (
    Progress,
    Project,
    ProjectError,
    Renewable,
    Result,
    Schedule,
    Status,
    costs_of,
    violations,
)
from mrcpsp.model.booking import Bookable, obstacle, opened
from mrcpsp.model.changes import rental_changes, with_changes
from mrcpsp.model.faults import quoted, suggestion
from mrcpsp.model.terms import Changes, Term, Value
from mrcpsp.model.values import ZERO, plain
from mrcpsp.solvers import Settings, find_booking, justified
from mrcpsp.solvers.booking.run import cheapest_terms
from mrcpsp.solvers.run import STOPPED
from mrcpsp.solvers.settings import Stop
from mrcpsp.solvers.timekeeping import Began, WallClock
from mrcpsp.wording.bookings import assumed_text, left_out_text

# To put the terms into the project, and to encode that for left-justifying its plan.
CLOSING_SECONDS_PER_ACTIVITY, CLOSING_SECONDS_PER_PART = 2.5e-4, 1.5e-5  # a part is a link or a mode
CLOSING_SECONDS_PER_REHIRE = 1e-4  # for each activity: to find a rental's visits
BRIEF_SHARE = 0.15  # of the time limit, for a caller's solve before or after a booking
KEEP_TODAYS = "No booking was found that is cheaper than today's terms, so nothing changes."


@dataclass(frozen=True)
class Booking:
    changes: Changes
    before: Result = field(repr=False)
    after: Result = field(repr=False)
    status: Status
    lower_bound: Decimal | None
    resources: tuple[str, ...] = ()  # those that it was free to book
    seconds: float = 0.0
    note: str = ""
    assumed: str = ""  # what its bound takes for granted, as a sentence

    @property
    def total_cost(self) -> Decimal | None:
        return self.after.total_cost

    @property
    def saving(self) -> Decimal | None:
        """None unless there is a plan with and without it, and every rental had a rent to compare."""
        old, new, project = self.before.total_cost, self.after.total_cost, self.before.project
        is_new = any(not project.renewable_by_id[key].has_due for key in self.resources)
        return None if old is None or new is None or is_new else old - new

    def to_dict(self) -> dict[str, Any]:
        own = {
            "status": self.status,
            "lower_bound": self.lower_bound,
            "seconds": round(self.seconds, 3),
            "note": self.note,
            "assumed": self.assumed,
            "changes": dict(self.changes),
            "saving": self.saving,
        }
        plan = {key: value for key, value in self.after.to_dict().items() if key not in ("method", "nodes")}
        return plan | dict(plain(own))


def book(
    result: Result,
    resources: Iterable[str] | None = None,
    time_limit: float = 10,
    workers: int | None = None,
    seed: int = 0,
    *,
    on_progress: Callable[[Progress], None] | None = None,
    stop: Stop | None = None,
    repeatable: bool = False,
    rehire: bool = False,
    may_end_later: bool = False,
) -> Booking:
    """The cheapest release, due time and units for those rentals, or for all that have a due time and a price.

    With `rehire`, one that has a quote can go back and come again, a unit at a time. Where time costs nothing, the job
    ends no later than today's plan, unless it `may_end_later`.
    """
    settings = Settings("auto", time_limit, workers, seed, on_progress=on_progress, stop=stop, repeatable=repeatable)
    return best_booking(result, resources, settings, result.project.renewable_by_id if rehire else (), may_end_later)


def best_booking(
    before: Result,
    resources: Iterable[str] | None,
    settings: Settings,
    rehire: Collection[str] = (),
    may_end_later: bool = False,
) -> Booking:
    """`rehire` names the rentals that may come again, if their quotes allow it."""
    settings = settings.started()
    began, project = Began.now(settings.clock), before.project
    chosen = _chosen(project, resources)
    obstacles = {row.id: why for row in chosen if (why := obstacle(project, row, row.id in rehire))}
    bookables = [Bookable.of(project, row, row.id in rehire) for row in chosen if row.id not in obstacles]
    keys, left_out = tuple(row.resource.id for row in bookables), left_out_text(project, obstacles)
    if not bookables:
        note = f"{left_out or 'No rental has both a due time and a price.'} So there is nothing to book."
        return Booking({}, before, before, before.status, before.lower_bound, note=note)
    # A rental with no due time pays no rent yet, so today's plan is then no rival.
    todays = before.total_cost if all(row.today.has_due for row in bookables) else None
    last_finish = None if may_end_later else _last_finish(before, bookables, is_rival=todays is not None)
    parts = sum(len(activity.predecessors) + len(activity.modes) for activity in project.activities)
    closing = CLOSING_SECONDS_PER_ACTIVITY * len(project.activities) + CLOSING_SECONDS_PER_PART * parts
    closing += CLOSING_SECONDS_PER_REHIRE * len(project.activities) * sum(bool(row.rehiring) for row in bookables)
    search_time = max(0.0, settings.time_limit - closing)
    report = settings.on_progress and _never_dearer(settings.on_progress, todays)
    search = replace(settings, time_limit=search_time, start_from=before.schedule, on_progress=report)
    found = find_booking(project, bookables, search, last_finish, kept_back=closing)

    changes: Changes = {}
    after, note = before, KEEP_TODAYS
    if found.schedule is not None:
        proposal = _settled(project, bookables, found.schedule, settings.clock, began.on_clock + settings.time_limit)
        if todays is None or (proposal[1].total_cost or ZERO) < todays:
            (changes, after), note = proposal, ""
    elif todays is None:
        after, note = Result(project, "unknown"), "No dates or units allow a plan." * found.is_infeasible
    note = " ".join(filter(None, [note, left_out, STOPPED * (settings.repeatable and settings.is_stopped)]))
    cost = after.total_cost
    if cost is None:
        status: Status = "infeasible" if found.is_infeasible else "unknown"
        return Booking({}, before, after, status, found.lower_bound, keys, began.seconds_ago, note)
    bound = cost if found.is_infeasible else found.lower_bound
    if bound is not None and bound > cost and _are_all_booked(bookables, changes):
        raise RuntimeError(f"the lower bound {bound} is above the cost {cost} of a booking")
    bound = None if bound is None else min(bound, cost)  # today's terms can lie beyond what a booking may choose
    status = "optimal" if bound == cost else "feasible"
    assumed = assumed_text(project, bookables, keeps_finish=last_finish is not None)
    return Booking(changes, before, after, status, bound, keys, began.seconds_ago, note, assumed)


def _last_finish(before: Result, bookables: Sequence[Bookable], is_rival: bool) -> int | None:
    """Today's, where time is free. A first booking may not be able to meet it, and then has no other choice."""
    project = before.project
    if before.schedule is None or not is_time_free(project):
        return None
    return before.finish if is_rival or not violations(opened(project, bookables), before.schedule) else None


def is_time_free(project: Project) -> bool:
    return not project.overhead and project.in_force.deadline is None and not project.contract


def _are_all_booked(bookables: Sequence[Bookable], changes: Changes) -> bool:
    """Whether none keeps today's terms, or any visit of them."""
    changed = {Term.of(key).owner_id for key in changes}
    return all(row.today.id in changed and not (row.rehiring and row.rehiring.held) for row in bookables)


def coming_again(project: Project) -> list[str]:
    """The rentals that the dashboard hires again: those whose quote says what that costs, or that do so already."""
    return [row.id for row in project.renewables if row.hire and (row.hire.prices_a_visit or row.visits)]


def bookable_rentals(project: Project) -> list[Renewable]:
    """Those that have a price and are not cancelled. One that is signed, or has no due time, has to be named."""
    return [row for row in project.renewables if row.is_bookable]


def _chosen(project: Project, resources: Iterable[str] | None) -> list[Renewable]:
    if resources is None:
        return [row for row in bookable_rentals(project) if row.has_due and not row.signed]
    keys = dict.fromkeys([resources] if isinstance(resources, str) else resources)
    for key in keys:
        if key not in project.renewable_by_id:
            raise ProjectError.at(quoted(key), f"there is no such rental{suggestion(key, project.renewable_by_id)}")
        if not project.renewable_by_id[key].has_price:
            raise ProjectError.at(f"resource {quoted(key)}", "has no rent and no hire terms, so it cannot be booked")
    return [row for row in bookable_rentals(project) if row.id in keys]


def _never_dearer(report: Callable[[Progress], None], todays: Decimal | None) -> Callable[[Progress], None]:
    def capped(now: Progress) -> None:
        cost = min((cost for cost in (now.total_cost, todays) if cost is not None), default=None)
        bound = now.lower_bound if cost is None or now.lower_bound is None else min(now.lower_bound, cost)
        report(Progress(now.seconds, cost, bound))

    return capped


def _settled(
    project: Project, bookables: Sequence[Bookable], schedule: Schedule, clock: WallClock, until: float
) -> tuple[Changes, Result]:
    """Left-justifying a plan can free a rental sooner, so the terms are fitted to it again until nothing is gained."""
    best: tuple[Changes, Result] | None = None
    while True:
        began = clock.now()
        terms = cheapest_terms(project, bookables, schedule)
        changes, changed = _with_terms(project, bookables, terms)
        # One that keeps today's terms may now let work go where no booking of it could follow.
        bookables = [row for row, new in zip(bookables, terms, strict=True) if new is not row.today]
        if best and costs_of(changed, schedule).total >= (best[1].total_cost or ZERO):
            return best
        as_found, schedule = schedule, justified(changed, schedule)
        best = changes, Result(changed, "feasible", schedule)
        if schedule == as_found or 2 * clock.now() - began > until:  # another round would take as long
            return best


def _with_terms(project: Project, bookables: Sequence[Bookable], terms: list[Renewable]) -> tuple[Changes, Project]:
    changes: dict[str, Value] = {}
    for row, new in zip(bookables, terms, strict=True):
        is_on_site = row.is_on_site or (row.rehiring is not None and bool(row.rehiring.held))
        changes |= dict(rental_changes(project, row.today, new, is_on_site))
    # In formats 1 and 2, callers rely on a booked rental's release, due time and units all being there.
    if project.format > 2 or any(row.rehiring for row in bookables):
        changes = {key: to for key, to in changes.items() if not Term.of(key).holds(project, to)}
    changed = with_changes(project, changes)
    # A decision that had lapsed would bind again if the new terms alone put it out of reach.
    if revived := project.lapsed - changed.lapsed:
        changes |= {Term(owner, name).key: None for owner, name in sorted(revived, key=str)}
        changed = with_changes(project, changes)
    return changes, changed
