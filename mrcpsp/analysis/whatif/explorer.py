"""Solves variants of one project, and passes each one's plan and proof on to the others."""

from collections.abc import Iterator
from dataclasses import replace
from decimal import Decimal
from fractions import Fraction
from math import floor

from mrcpsp.analysis import rules
from mrcpsp.analysis.whatif.allowed import allowed
from mrcpsp.analysis.whatif.outcome import Outcome, Saving
from mrcpsp.analysis.whatif.variant import Variant
from mrcpsp.model import Project, Result, Schedule, Status, limits, violations
from mrcpsp.model.terms import Changes, Term
from mrcpsp.model.traits import Role
from mrcpsp.solvers import Settings, solve_with
from mrcpsp.wording import lapse_note, owned_note
from mrcpsp.wording.contract import ordered_note

NOISE_CHECK_SHARE = 0.3  # of the time limit, for a search without the changes


class Point(Variant):
    """A variant with the best plan and bound known for it. `cost` and `bound` leave out the rent."""

    plan: Result | None = None  # possibly found for another variant
    cost = Decimal("Infinity")
    is_justified = True  # a plan from tighter terms may leave room to start earlier here
    is_infeasible = False
    is_tried = False
    note = ""

    def __init__(self, base: Project, changes: Changes) -> None:
        super().__init__(base, changes)
        self.bound = self.least_cost

    @property
    def total(self) -> Decimal:
        return self.cost + self.rent

    @property
    def is_settled(self) -> bool:
        return self.is_infeasible or self.cost == self.bound

    @property
    def status(self) -> Status:
        if self.plan is None:
            return "infeasible" if self.is_infeasible else "unknown"
        return "optimal" if self.is_settled else "feasible"

    @property
    def schedule(self) -> Schedule | None:
        return self.plan.schedule if self.plan else None

    @property
    def lower_bound(self) -> Decimal | None:
        return None if self.is_infeasible else self.bound + self.rent

    def take_plan(self, plan: Result, source: "Point") -> None:
        """Use the plan found for `source` if it is cheaper here than the one in hand, and is allowed here."""
        assert plan.schedule is not None
        cost = self.cost_of(plan, source)
        if cost < self.cost and not (source.allows_more_than(self) and violations(self.project, plan.schedule)):
            self.plan, self.cost, self.is_justified = plan, cost, not self.allows_more_than(source)

    def take_proof(self, source: "Point") -> None:
        if source.is_infeasible:
            self.is_infeasible |= not self.allows_more_than(source)
        else:
            self.bound = max(self.bound, source.bound - self.most_saved_from(source))


class Explorer:
    def __init__(self, project: Project, settings: Settings, before: Result | None = None) -> None:
        """`before` is a plan of `project`: the one that the others are compared with and start from."""
        self.settings = replace(settings.started(), break_ties=False)
        self.base = Point(project, {})
        self.points = [self.base]
        self._is_unsearched = before is not None and before.is_as_agreed
        self._findings: list[tuple[Point, Result]] = []
        if before is not None:
            self.record(self.base, before if before.project is project else _moved_to(project, before))

    @property
    def is_stopped(self) -> bool:
        return self.settings.is_stopped

    def ask(self, changes: Changes) -> Point:
        """A point to put before the planner. Raises `ProjectError` unless it is `allowed`."""
        return self.add(allowed(self.base.project, changes))

    def add(self, changes: Changes) -> Point:
        point = Point(self.base.project, changes)
        for source, result in self._findings:
            _learn(point, source, result)
        self.points.append(point)
        return point

    def settle(self, point: Point) -> Point:
        """Solve the point, unless the others have already proven its cost."""
        if not (point.is_settled or point.is_tried):
            self.solve(point, replace(self.settings, start_from=point.schedule or self._latest_schedule()))
        return point

    def solve(self, point: Point, settings: Settings) -> Result:
        if self._is_unsearched:  # no change may take the credit for what replanning alone saves
            self._is_unsearched = False
            seconds = NOISE_CHECK_SHARE * self.settings.time_limit
            self.solve(self.base, replace(self.settings, start_from=self.base.schedule, time_limit=seconds))
        result = solve_with(point.project, replace(settings, known_bound=point.lower_bound))
        self.record(point, result)
        return result

    def record(self, point: Point, result: Result) -> None:
        point.is_tried, point.note = True, result.note
        point.is_infeasible |= result.status == "infeasible"
        if result.lower_bound is not None and not point.is_infeasible:
            point.bound = max(point.bound, result.lower_bound - point.rent)
        if result.total_cost is not None and result.total_cost <= point.total:
            point.plan, point.cost, point.is_justified = result, result.total_cost - point.rent, True
        self._findings.append((point, result))
        for other in self.points:
            if other is not point:
                _learn(other, point, result)
        for term in point.terms:
            if term.role is Role.PRICE and not point.is_infeasible:
                _raise_bounds_to_chords(point, term, list(self._line_through(point, term)))

    def may_beat(self, point: Point, other: Point) -> bool:
        """Whether the bounds leave it a chance to be cheaper, other than by letting a decision lapse."""
        bound = point.lower_bound
        return bound is not None and bound < other.total and point.project.lapsed <= self.base.project.lapsed

    def justify(self, point: Point) -> None:
        """Close the gaps in a plan that came from tighter terms. This needs no search, so it runs after a stop too."""
        if not point.is_justified:
            self.solve(point, replace(self.settings, start_from=point.schedule, first_plan=True))

    def check_for_noise(self, point: Point, seconds: float) -> None:
        """A plan that needs looser terms may owe its lead to a luckier search: let the base start from it too."""
        base = self.base
        has_lead = point.cost < base.cost and point.allows_more_than(base)
        if has_lead and not base.is_settled and not self.is_stopped:
            self.solve(base, replace(self.settings, start_from=point.schedule, time_limit=seconds))

    def saving(self, point: Point) -> Saving | None:
        base = self.base
        if base.plan is None or point.plan is None:
            return None
        rent_saved = base.rent - point.rent
        return Saving(
            found=base.total - point.total,
            least=rent_saved + max(base.bound - point.cost, -base.most_saved_from(point)),
            most=rent_saved + min(base.cost - point.bound, point.most_saved_from(base)),
        )

    def outcome(self, point: Point) -> Outcome:
        before, after = self.base.project, point.project
        notes = point.note, lapse_note(before, after, point.changes), owned_note(before, after)
        ordered = ordered_note(before, point.changes, point.schedule)
        return Outcome(
            changes=point.changes,
            status=point.status,
            total_cost=point.total if point.plan else None,
            lower_bound=point.lower_bound,
            schedule=point.schedule,
            saving=self.saving(point),
            note=" ".join(filter(None, (*notes, ordered))),
            pending=not (point.is_tried or point.is_settled),
        )

    def _latest_schedule(self) -> Schedule | None:
        return next((result.schedule for _, result in reversed(self._findings) if result.schedule), None)

    def _line_through(self, point: Point, term: Term) -> Iterator[Point]:
        line = (other for other in self.points if other.differences(point) == [term])
        return (other for other in line if other.shares(rules.CONCAVE_COST, point))


def _moved_to(project: Project, result: Result) -> Result:
    """The result on a project that poses the same problem, perhaps with its rows in another order."""
    if result.project.fingerprint != project.fingerprint:
        raise ValueError("the plan to start from belongs to another project")
    return replace(result, project=project)


def _learn(point: Point, source: Point, result: Result) -> None:
    if not point.is_settled:
        point.take_proof(source)
    if not point.is_settled and result.schedule is not None:
        point.take_plan(result, source)


def _raise_bounds_to_chords(solved: Point, price: Term, line: list[Point]) -> None:
    """The optimum is the least of lines in a price, so it is concave: never below a chord between two bounds."""
    ends = [point for point in line if point.is_tried or point.is_settled]
    here = solved.strictness(price)
    for point in line:
        if point.is_settled:
            continue
        there = point.strictness(price)
        for end in ends:
            far = end.strictness(price)
            if here < there < far or far < there < here:
                share = Fraction(there - here) / Fraction(far - here)
                point.bound = max(
                    point.bound, _rounded_down(Fraction(solved.bound) + share * Fraction(end.bound - solved.bound))
                )


def _rounded_down(amount: Fraction) -> Decimal:
    return Decimal(floor(amount * 10**limits.MAX_DECIMALS)).scaleb(-limits.MAX_DECIMALS)
