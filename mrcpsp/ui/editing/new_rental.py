"""A rental that is added from its quote, and fitted to the plan on screen so that no work moves."""

import math
from collections.abc import Collection
from dataclasses import dataclass, replace
from decimal import Decimal
from itertools import pairwise

from mrcpsp import wording
from mrcpsp.model import Project, Renewable, Rental, Result
from mrcpsp.model.booking import Bookable, booked
from mrcpsp.model.capacity import Steps
from mrcpsp.model.feasibility import usage_steps
from mrcpsp.ui.editing.users import with_users
from mrcpsp.wording.times import on_hire_text


@dataclass(frozen=True)
class NewRental:
    """It is the last renewable of `project`, and has no due time yet."""

    project: Project
    plan: Result | None  # from before it was added
    use: Steps  # in that plan

    @classmethod
    def fitted(cls, project: Project, plan: Result | None, users: Collection[str], units: Decimal | int) -> "NewRental":
        """Gives the last renewable to those activities, with the units that they need at once."""
        key = project.renewables[-1].id
        project = with_users(_with_last(project, project.renewables[-1].replace(capacity=units)), key, users, units)
        row, use = project.renewables[-1], usage_steps(project, plan.schedule or ())[key] if plan else []
        needed = 1 if row.shared else math.ceil(max([units, *(in_use for _, in_use in use)]))
        begun = (work.progress.start for work in project.activities if work.progress and work.id in users)
        release = min(begun, key=project.start_rank, default=0)
        row = row.replace(capacity=needed, rent=row.rent * needed, release=release)
        return cls(_with_last(project, row), plan, use)

    @property
    def resource(self) -> Renewable:
        return self.project.renewables[-1]

    @property
    def idle_days(self) -> int:
        """Whole working days between its first work and its last."""
        gaps = ((start, finish) for (start, units), (finish, _) in pairwise(self.use) if not units)
        return sum(self.project.working_between(*gap) // self.project.periods_per_day for gap in gaps)

    def for_the_plan(self) -> Renewable | None:
        """On one visit that covers the plan's use of it, even where the firm's limits are against that."""
        row = self.resource
        if not (self.plan and self.plan.schedule and self.use and row.has_price):
            return None
        free = row.unchecked(hire=row.hire and row.hire.unchecked(earliest=None, notice=0, most_units=None))
        (terms,) = booked(self.project, [Bookable.of(self.project, free)], self.plan.schedule)
        return row.replace(release=terms.release, due=terms.due)

    def with_dates(self) -> Project:
        return _with_last(self.project, self.for_the_plan() or self.resource)

    def obstacles(self) -> list[str]:
        """What the quote says against the plan."""
        project, row, found = self.project, self.resource, []
        rental = Rental(project, row)
        if self.use and not rental.has_come and self.use[0][0] < rental.first_release:
            soonest, needed = (on_hire_text(project, time) for time in (rental.first_release, self.use[0][0]))
            found.append(f"The firm cannot deliver before {soonest}, and the plan needs it from {needed}.")
        if row.hire and row.hire.most_units is not None and row.capacity > row.hire.most_units:
            most, needed = map(wording.units_text, (row.hire.most_units, row.capacity))
            found.append(f"The quote is for up to {most}, and the plan needs {needed} at once.")
        return found

    def plan_in(self, project: Project) -> Result | None:
        """The same schedule. One more resource makes no plan cheaper, so a proof holds unless a price came with it."""
        plan = self.plan
        if plan is None:
            return None
        if project.overhead == plan.project.overhead and not project.renewables[-1].has_due:
            return replace(plan, project=project, repeatable=None)
        return Result(project, "feasible", plan.schedule, agreement=plan.agreement)


def _with_last(project: Project, row: Renewable) -> Project:
    return project.replace(renewables=[*project.renewables[:-1], row])
