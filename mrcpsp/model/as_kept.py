"""A project in which no visit stays longer than some plan keeps it."""

from mrcpsp.model.costs import costs_of
from mrcpsp.model.parts import CapacityChange, Renewable
from mrcpsp.model.project import Project
from mrcpsp.model.rentals import Rental, RentalOutcome
from mrcpsp.model.rentals.visits import units_on_site
from mrcpsp.model.schedule import Schedule
from mrcpsp.model.values import ZERO


def as_kept(project: Project, schedule: Schedule) -> Project:
    """Each rental with visits is owned here, and has the units that the plan keeps on site.

    So work can be moved in any way that this project allows, and no visit costs more. It is for times, not for prices.
    """
    if not any(row.visits for row in project.renewables):
        return project
    outcomes = zip(project.renewables, costs_of(project, schedule).rentals, strict=True)
    rows = (_owned(Rental(project, row), outcome) if row.visits else row for row, outcome in outcomes)
    return project.in_force.unchecked(renewables=tuple(rows))


def _owned(rental: Rental, outcome: RentalOutcome) -> Renewable:
    steps = units_on_site(rental, outcome.visits)
    # Unchecked, a whole number is a period of the plan.
    changes = tuple(CapacityChange.model_construct(from_=period, capacity=units) for period, units in steps)
    terms = {"visits": None, "hire": None, "rent": ZERO, "penalty": ZERO, "capacity": ZERO}
    return rental.resource.unchecked(release=rental.resource.first_release, capacity_changes=changes, **terms)
