"""What a schedule costs, in exact decimals. The solvers add up a plan in their own way."""

from collections.abc import Iterator
from dataclasses import dataclass
from decimal import Decimal

from mrcpsp.model.capacity import steps_of
from mrcpsp.model.charges import damages_of, days_past, overhead_of
from mrcpsp.model.facts import spans_in_use
from mrcpsp.model.parts import Mode, Renewable
from mrcpsp.model.project_data import ProjectData
from mrcpsp.model.rentals import Rental, RentalOutcome, rentals_of
from mrcpsp.model.rentals.visits import outcome_of_visits
from mrcpsp.model.schedule import Schedule, finish_of
from mrcpsp.model.values import ZERO

COST_KINDS = ("materials", "tardiness", "direct", "overhead", "rent", "damages")


@dataclass(frozen=True)
class DamagesOutcome:
    """How one contract date fares in a schedule."""

    activity: str | None  # None for the finish
    finish: int
    days_late: int  # negative if it is early
    cost: Decimal  # negative for a bonus


@dataclass(frozen=True)
class Costs:
    materials: Decimal
    tardiness: Decimal
    direct: Decimal
    overhead: Decimal
    rent: Decimal
    rentals: tuple[RentalOutcome, ...]
    contract: tuple[DamagesOutcome, ...] = ()

    @property
    def damages(self) -> Decimal:
        return sum((row.cost for row in self.contract), ZERO)

    @property
    def by_kind(self) -> dict[str, Decimal]:
        """Damages are a kind only in a project that has some."""
        return {kind: getattr(self, kind) for kind in COST_KINDS if kind != "damages" or self.contract}

    @property
    def total(self) -> Decimal:
        return sum(self.by_kind.values(), ZERO)


def material_cost(project: ProjectData, mode: Mode) -> Decimal:
    materials = project.nonrenewable_by_id
    return sum((materials[key].unit_cost * amount for key, amount in mode.demands.items() if key in materials), ZERO)


def mode_cost(project: ProjectData, mode: Mode) -> Decimal:
    return mode.cost + material_cost(project, mode)


def last_uses(project: ProjectData, schedule: Schedule) -> dict[str, int]:
    returned: dict[str, int] = {}
    for slot in schedule:
        mode = project.mode_of(slot)
        for key in filter(mode.uses, mode.demands):
            returned[key] = max(returned.get(key, slot.finish), slot.finish)
    return returned


def costs_of(project: ProjectData, schedule: Schedule) -> Costs:
    materials = direct = ZERO
    returned = last_uses(project, schedule)
    for slot in schedule:
        mode = project.mode_of(slot)
        materials += material_cost(project, mode)
        direct += mode.cost
    rentals = tuple(_outcome(rental, schedule, returned.get(rental.id)) for rental in rentals_of(project))
    return Costs(
        materials=materials,
        tardiness=sum((rental.penalty_cost for rental in rentals), ZERO),
        direct=direct,
        overhead=overhead_of(project, finish_of(schedule)),
        rent=sum((rental.rent_cost for rental in rentals), ZERO),
        rentals=rentals,
        contract=tuple(_contract_outcomes(project, schedule)) if project.contract else (),
    )


def _contract_outcomes(project: ProjectData, schedule: Schedule) -> Iterator[DamagesOutcome]:
    finishes = {None: finish_of(schedule)} | {slot.activity: slot.finish for slot in schedule}
    for key, damages in project.contract.items():
        if (finish := finishes.get(key)) is not None:
            yield DamagesOutcome(key, finish, days_past(project, damages, finish), damages_of(project, damages, finish))


def cost_to_date(project: ProjectData) -> Decimal:
    """The work that has started, and the overhead and the rent up to the status date."""
    work = sum((mode_cost(project, row.mode_in_use) for row in project.activities if row.progress), ZERO)
    return work + overhead_of(project, project.status_period) + sum(row.rent_to_date for row in rentals_of(project))


def cost_of_rental(project: ProjectData, terms: Renewable, schedule: Schedule) -> Decimal:
    """Its rent and its lateness, if it had those terms."""
    returned = max((slot.finish for slot in schedule if project.mode_of(slot).uses(terms.id)), default=None)
    outcome = _outcome(Rental(project, terms), schedule, returned)
    return outcome.rent_cost + outcome.penalty_cost


def _outcome(rental: Rental, schedule: Schedule, returned: int | None) -> RentalOutcome:
    if not rental.resource.visits:
        return rental.outcome(returned)
    project = rental.project
    users = (slot for slot in schedule if project.mode_of(slot).uses(rental.id))
    spans = (span for slot in users for span in spans_in_use(project, slot))
    return outcome_of_visits(rental, steps_of(span[1:] for span in spans if span[0] == rental.id), returned)
