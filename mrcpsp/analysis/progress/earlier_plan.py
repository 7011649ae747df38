"""What was still to come in a plan before an update, for the next look-ahead to be compared with."""

from datetime import date

from mrcpsp.model import BaselineRow, Project, Rental, RentalOutcome, Result, Visit
from mrcpsp.model.rentals.visits import whole_days
from mrcpsp.model.values import Frozen, Id, Time


class EarlierPlan(Frozen):
    """Its times are whole days where there is a calendar, so that it needs no carrying to other periods."""

    status_date: Time | None = None
    work: tuple[BaselineRow, ...]
    hires: dict[Id, tuple[Visit, ...]]  # each visit until it goes back, late or not

    def is_on_the_scale_of(self, project: Project) -> bool:
        """Not once dates have been turned on or off."""
        return bool(self.work) and isinstance(self.work[0].start, date) == bool(project.calendar)


def earlier_plan(plan: Result) -> EarlierPlan:
    project = plan.project
    work = []
    for slot in plan.schedule or ():
        if not project.activity_by_id[slot.activity].is_finished:
            start, finish = plan.times_of(slot)
            work.append(BaselineRow.model_construct(id=slot.activity, start=start, finish=finish, mode=slot.mode))
    now = project.status_date
    now = project.first_day(now) if project.calendar and now is not None else now
    return EarlierPlan.model_construct(status_date=now, work=tuple(work), hires=visits_as_kept(plan))


def visits_as_kept(plan: Result) -> dict[str, tuple[Visit, ...]]:
    rentals = plan.project.renewable_by_id
    outcomes = (row for row in (plan.costs.rentals if plan.costs else ()) if rentals[row.resource].is_hired)
    return {row.resource: tuple(_kept(plan.project, row)) for row in outcomes}


def _kept(project: Project, outcome: RentalOutcome) -> list[Visit]:
    visits = Rental(project, project.renewable_by_id[outcome.resource]).visits
    return [visit_as_kept(visit, own) for visit, own in zip(visits, outcome.each_visit, strict=True)]


def visit_as_kept(visit: Rental, outcome: RentalOutcome) -> Visit:
    return whole_days(visit.project, visit.resource.release, visit.leaves(outcome), visit.resource.capacity)
