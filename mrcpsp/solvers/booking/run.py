"""One search for the best booking, from a project to a schedule and a bound."""

from collections.abc import Sequence
from dataclasses import replace
from decimal import Decimal
from typing import NamedTuple

from mrcpsp.model import Project, Renewable, Rental, Schedule, costs_of, violations
from mrcpsp.model.booking import Bookable, booked, fitting_todays_terms, opened
from mrcpsp.model.costs import cost_of_rental
from mrcpsp.model.traits import traits_of
from mrcpsp.solvers.booking import again, portfolio
from mrcpsp.solvers.booking.encoding import encode_booking
from mrcpsp.solvers.booking.floors import floors_of, least_cost
from mrcpsp.solvers.booking.instance import BookingInstance
from mrcpsp.solvers.booking.model import BookingModel
from mrcpsp.solvers.booking.rehires import cheapest_visits
from mrcpsp.solvers.methods import ties
from mrcpsp.solvers.problem.instance import Plan
from mrcpsp.solvers.problem.remaining import Remaining
from mrcpsp.solvers.run import STEADYING_SHARE, TIE_SECONDS, TIE_SECONDS_PER_ACTIVITY, Run, no_proof_note
from mrcpsp.solvers.search import initial
from mrcpsp.solvers.search.state import Search
from mrcpsp.solvers.settings import Settings
from mrcpsp.solvers.timekeeping import Began

SETTLING_SHARE = 1.1  # of the time to a first booking


class Found(NamedTuple):
    schedule: Schedule | None  # of the `opened` project; `cheapest_terms` books it
    lower_bound: Decimal | None  # on the total cost of any booking
    is_infeasible: bool = False  # proven
    runners_up: tuple[Schedule, ...] = ()  # good plans of other lengths, if they were asked for


def find_booking(
    project: Project,
    bookables: Sequence[Bookable],
    settings: Settings,
    last_finish: int | None = None,
    runners_up: int = 0,
    kept_back: float | None = None,
) -> Found:
    """`kept_back` is the seconds that the caller has beyond the limit to settle the booking, if it is going to."""
    settings = settings.started()
    began = Began.now(settings.clock)
    if all(activity.is_fixed for activity in project.activities):
        facts = tuple(Remaining(project).started.values())
        terms = cheapest_terms(project, bookables, facts)
        rents = sum(cost_of_rental(project, row, facts) for row in terms)
        is_exact = all(row.rehiring is None or row.rehiring.is_priced_exactly for row in bookables)
        return Found(facts, costs_of(opened(project, bookables), facts).total + rents if is_exact else None)
    modes = [(slot.activity, slot.mode) for slot in settings.start_from or ()]
    encoding = encode_booking(project, bookables, modes, last_finish)
    if encoding is None:
        return Found(None, None, not no_proof_note(traits_of(project.in_force)))
    run = _Book(encoding.remaining.project, encoding, replace(settings, break_ties=False), began)
    return run.found(runners_up, kept_back)


def cheapest_terms(project: Project, bookables: Sequence[Bookable], schedule: Schedule) -> list[Renewable]:
    """For a schedule of the `opened` project. Each rental is weighed on its own, and one may keep today's terms."""
    once = booked(project, [row for row in bookables if not row.rehiring], schedule)
    again = cheapest_visits(project, [row.rehiring for row in bookables if row.rehiring], schedule)
    offers, fitting = {terms.id: terms for terms in (*once, *again)}, fitting_todays_terms(project, schedule)

    def cheapest(today: Renewable) -> Renewable:
        """At one price, visits that need no change stay, as nobody has to phone for those."""
        offer, rent = offers[today.id], Rental(project, today).rent
        if not today.has_due or today.id not in fitting or rent > (price := cost_of_rental(project, offer, schedule)):
            return offer
        cost = cost_of_rental(project, today, schedule)
        return today if cost < price or (cost == price == rent and (today.visits or offer.visits)) else offer

    return [cheapest(row.today) for row in bookables]


class _Book(Run):
    instance: BookingInstance

    def found(self, runners_up: int, kept_back: float | None) -> Found:
        search, floors = self.search, floors_of(self.instance, self.search.view)
        search.offer(self._todays_plan())
        search.raise_bound(min(initial.path_bound(search) + least_cost(self.instance, floors), search.cutoff))
        if not search.proven:
            initial.first_plan(search)
        self._keep_time_to_close()
        if kept_back is not None and not self.settings.repeatable:
            self._keep_time_to_settle(kept_back)
        self._report()
        tie_seconds = self._tie_seconds()
        search.deadline -= min(tie_seconds, STEADYING_SHARE * search.seconds_left)
        others = (again if self.instance.has_visits else portfolio).run(search, floors)[:runners_up]
        self._finish_sooner(tie_seconds)
        bound = self._record().lower_bound
        if search.plan is None:
            return Found(None, bound, self.can_prove and self._bound() >= search.cutoff)
        plan = search.plan
        if search.proven:
            plan = ties.redrawn(search, plan, None, self._redrawing_seconds(), self.deadline, BookingModel)
        return Found(self.encoding.schedule(plan), bound, runners_up=tuple(map(self.encoding.schedule, others)))

    def _keep_time_to_settle(self, kept_back: float) -> None:
        """Settling encodes, places and checks once more, so the time so far shows how long it will take."""
        lacking = max(SETTLING_SHARE * (self.search.clock.now() - self.began.on_clock) - kept_back, 0)
        self.deadline -= lacking
        self.search.deadline -= lacking

    def _todays_plan(self) -> Plan | None:
        """As it stands if a booking can cover it: an earlier start might cost more. Or else repaired."""
        previous = self.previous
        if previous is None:
            return None
        instance = self.instance
        is_whole = (previous.modes >= 0).all() and (
            instance.finishes(previous) <= instance.deadline[previous.modes]
        ).all()
        if is_whole and not violations(self.project, self.encoding.schedule(previous)):
            return previous
        return initial.repaired(self.search, previous)

    def _tie_seconds(self) -> float:
        """With no overhead, nothing else keeps the job from ending later than it need."""
        size = self.instance.size
        return (
            0 if self.instance.rate[-1] or size > ties.MAX_ACTIVITIES else TIE_SECONDS + TIE_SECONDS_PER_ACTIVITY * size
        )

    def _finish_sooner(self, seconds: float) -> None:
        instance, plan = self.instance, self.search.plan
        race = Search(instance, self.settings, min(self.deadline, self.search.clock.now() + seconds))
        if plan and not race.stopped and instance.finishes(plan).max() > self.search.windows.returns[-1]:
            for sooner in ties.by_cp_sat(race, plan, None, BookingModel):
                self.search.offer(sooner)
