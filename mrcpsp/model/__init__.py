"""Frozen project data and the rules of the problem. This package imports no sibling."""

from mrcpsp.model.baseline import Baseline, BaselineRow
from mrcpsp.model.calendar import ELAPSED, WEEKDAYS, Calendar, NamedCalendar
from mrcpsp.model.costs import COST_KINDS, Costs, costs_of, mode_cost
from mrcpsp.model.faults import Fault, ProjectError
from mrcpsp.model.feasibility import materials_used, usage_steps, violations
from mrcpsp.model.hire import Hire, Rate
from mrcpsp.model.parts import (
    LINK_TYPES,
    Activity,
    ActivityProgress,
    CapacityChange,
    Damages,
    Link,
    Mode,
    Nonrenewable,
    Renewable,
    Visit,
)
from mrcpsp.model.project import Project
from mrcpsp.model.rentals import Rental, RentalOutcome, rentals_of
from mrcpsp.model.result import Progress, Recipe, Result, WrongResultError
from mrcpsp.model.scenario import Scenario
from mrcpsp.model.schedule import Schedule, Slot, Status, by_activity, finish_of
from mrcpsp.model.times import Moment
from mrcpsp.model.uncertainty import Uncertainty

__all__ = [
    "COST_KINDS", "ELAPSED", "LINK_TYPES", "WEEKDAYS", "Activity", "ActivityProgress", "Baseline", "BaselineRow",
    "Calendar", "CapacityChange", "Costs", "Damages", "Fault", "Hire", "Link", "Mode", "Moment", "NamedCalendar",
    "Nonrenewable",
    "Progress", "Project", "ProjectError", "Rate", "Recipe", "Renewable", "Rental", "RentalOutcome", "Result",
    "Scenario", "Schedule", "Slot", "Status", "Uncertainty", "Visit", "WrongResultError", "by_activity",
    "costs_of", "finish_of", "materials_used", "mode_cost", "rentals_of", "usage_steps", "violations",
]  # fmt: skip
