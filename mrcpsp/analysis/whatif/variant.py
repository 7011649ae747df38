"""A project under changed terms, and what the optimum of one such variant proves about another's.

Rent moves with `due`, `release` and a hire's `capacity`, but with no schedule, so every argument here leaves it out.
A stricter deadline can lapse, and more capacity can bring one back, so variants are compared by what is in force.
"""

from decimal import Decimal
from typing import Any

from mrcpsp.analysis import rules
from mrcpsp.model import Project, Rental, Result, costs_of, facts, rentals_of
from mrcpsp.model.changes import as_terms, with_changes
from mrcpsp.model.charged_time import days_begun
from mrcpsp.model.charges import charges_of, damages_of
from mrcpsp.model.terms import Changes, Term
from mrcpsp.model.traits import Role, Rule, traits_of
from mrcpsp.model.values import ZERO

UNLIMITED = Decimal("Infinity")
ORDERED_ROLES = (Role.PRICE, Role.FIXED_COST, Role.DUE, Role.EARLIEST, Role.LATEST, Role.SUPPLY)
_COST_ROLES = (Role.PRICE, Role.FIXED_COST, Role.DUE)  # these never rule a schedule out


class Variant:
    def __init__(self, base: Project, changes: Changes) -> None:
        self.changes = dict(changes)
        self.project = with_changes(base, changes)
        self.terms = frozenset(map(Term.of, changes))
        self.traits = traits_of(self.project)
        self.rent = sum((rental.rent for rental in rentals_of(self.project)), ZERO)
        # What paused work needs follows the peak capacity, so with more units it can take more.
        self._paused = [facts.open_modes(self.project, row) for row in self.project.activities if row.progress]
        self._irregular = [row.resource for row in rentals_of(self.project) if row.is_irregular]
        # To lose a contract date is to lose its bonus, and a pin spares a mode its notice.
        self._bonuses = [key for key, damages in self.project.contract.items() if damages.bonus]
        self._ordered = ordered_modes(self.project)
        self.least_cost = _least_cost(self.project)
        self._strictness: dict[Term, Any] = {}

    def strictness(self, term: Term) -> Any:
        """A number that rises as the term gets harder or dearer to meet. For a term with no such order, its value."""
        if term not in self._strictness:
            self._strictness[term] = _strictness(self.project.in_force, term)
        return self._strictness[term]

    def differences(self, other: "Variant") -> list[Term]:
        terms = self.terms.union(other.terms, as_terms(self.project.lapsed ^ other.project.lapsed))
        return [term for term in terms if self.strictness(term) != other.strictness(term)]

    def shares(self, rule: Rule, other: "Variant") -> bool:
        is_alike = self._paused == other._paused and self._irregular == other._irregular
        is_alike &= self._bonuses == other._bonuses and self._ordered == other._ordered
        return is_alike and rule.applies(self.traits) and rule.applies(other.traits)

    def _may_be_looser(self, term: Term, other: "Variant") -> bool:
        """Whether this variant may give something, in a term that differs, that the other does not."""
        if term.role is Role.PIN:
            return other.strictness(term) is not None
        return term.role not in ORDERED_ROLES or bool(self.strictness(term) < other.strictness(term))

    def allows_more_than(self, other: "Variant") -> bool:
        """False if every schedule of this variant is sure to be a schedule of the other."""
        if not self.shares(rules.MONOTONE_TERMS, other):
            return self.changes != other.changes
        return any(
            term.role not in _COST_ROLES and self._may_be_looser(term, other) for term in self.differences(other)
        )

    def most_saved_from(self, other: "Variant") -> Decimal:
        """The most by which this variant's optimum can lie below the other's, rent aside."""
        if not self.shares(rules.MONOTONE_TERMS, other):
            return ZERO if self.changes == other.changes else UNLIMITED
        saved = ZERO
        for term in self.differences(other):
            if not self._may_be_looser(term, other):
                continue
            if term.role is not Role.DUE or not self.shares(rules.DUE_DAY, other):
                return UNLIMITED
            saved += _most_spared(other.project, term, other.strictness(term) - self.strictness(term))
        return saved

    def cost_of(self, plan: Result, source: "Variant") -> Decimal:
        """What the plan found for `source` costs here, rent aside, mostly without reading its schedule."""
        assert plan.schedule is not None and plan.costs is not None
        project, costs = self.project, plan.costs
        is_known = all(term.role is not Role.STRUCTURE for term in self.terms | source.terms)
        if not (is_known and self.shares(rules.COST_FROM_RETURNS, source)) or (
            project.nonrenewables != plan.project.nonrenewables
        ):
            return costs_of(project, plan.schedule).total - self.rent
        charges = (row.price(end) for row in charges_of(project) if (end := plan.end_of(row)) is not None)
        return sum(charges, costs.materials + costs.direct)


def _most_spared(project: Project, due: Term, added: Decimal) -> Decimal:
    """What any schedule gains at most if that due time or contract date is so many periods later."""
    if due.field == "damages_due":
        damages = project.contract[due.owner_id]
        rental, price = None, max(damages.per_day, damages.bonus)
    else:
        rental = Rental(project, project.renewable_by_id[due.owner_id or ""])
        price = rental.resource.penalty
    if not price or added == UNLIMITED:
        return UNLIMITED if price else ZERO
    days = days_begun(project, int(added))
    return price * (days if rental is None else rental.penalties_paid(days))


def _least_cost(project: Project) -> Decimal:
    """No schedule costs less, rent aside. Only a bonus takes it below 0."""
    if not (bonuses := [damages for damages in project.contract.values() if damages.bonus]):
        return ZERO
    done = (slot.finish for row in project.activities if (slot := facts.fixed_slot(project, row)))
    first = min(0, project.status_period, *done)
    return sum((min(ZERO, damages_of(project, damages, first)) for damages in bonuses), ZERO)


def ordered_modes(project: Project) -> dict[str, str]:
    """By activity: the modes that would have to wait for their notice if they were not pinned."""
    pins = ((row, row.pinned_mode) for row in project.activities if project.status_date is not None)
    return {row.id: pin for row, pin in pins if pin and not row.progress and row.mode(pin).notice}


def _strictness(project: Project, term: Term) -> Any:
    if term.visit is not None or term.field == "visits":  # a visit that is cancelled gives its number to the next
        visits = project.renewable_by_id[term.owner_id or ""].each_visit
        return [(visit.release, visit.due, visit.capacity) for visit in visits]
    value = term.value(project)
    match term.role:
        case Role.FIXED_COST:
            return ZERO
        case Role.PIN if term.is_time and value is not None:
            return term.period(project, value)
        case role if value is None and role in ORDERED_ROLES:
            return -UNLIMITED
        case Role.SUPPLY:
            return -value
        case Role.EARLIEST:
            return Decimal(max(0, term.period(project, value)))
        case Role.DUE | Role.LATEST:
            return Decimal(-term.charged_position(project, value))
        case _:
            return value
