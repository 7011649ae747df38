"""What a change has to save, to be worth the asking.

A job under way is advised on each week, and its runs shift a little each time. So a date is not fine-tuned, nor slack
given back, while that can still wait for a later week: the advice would only take it back again.
"""

from dataclasses import dataclass
from datetime import date, timedelta

from mrcpsp.analysis.advice.hire_steps import HireStep
from mrcpsp.model import Project

# By judgement, in times the trouble of an action.
STEP, EARLY_STEP, FINE_TUNING, MOST_UPHEAVAL = 0.25, 1, 4, 10
REOPENING = 10  # advice that has just been taken: no search is exact, so each new one could find some small gain
TIE = 1e-6  # for a step where nothing strays, so that the hires are exact
DAYS_AHEAD = 100  # working days: what is further off is left open, since the job will have moved by then
WEEK = 5  # working days, or the periods of a project with no calendar
FINE_DAYS, FINE_SHARE = 10, 0.25  # a date is fine-tuned if it moves by up to those, and that share of the time to it


@dataclass(frozen=True)
class Trouble:
    project: Project
    action: float
    has_spread: bool
    is_calm: bool  # all has gone to plan since the last advice, which then stands but for slack that was not needed

    @property
    def step(self) -> float:
        return self.action * (STEP if self.has_spread else TIE)

    def of(self, step: HireStep) -> float:
        if self.is_calm and (step.kind != "off_hire" or self.can_wait(step)):
            return self.action * REOPENING
        if not (self.can_wait(step) and self.project.renewable_by_id[step.resource].has_due):
            return self.step
        return self.action * (FINE_TUNING if step.kind != "extend" and self.is_fine(step) else EARLY_STEP)

    def of_replanning(self, more_to_change: int) -> float:
        """Where nothing strays it is that of one action, so that the advice matches the best booking."""
        return self.action * max(
            REOPENING * self.is_calm, min(1 + max(more_to_change, 0) * self.has_spread, MOST_UPHEAVAL)
        )

    def can_wait(self, step: HireStep) -> bool:
        project = self.project
        if project.status_date is None or not self.has_spread:
            return False
        if isinstance(step.by, date):
            return step.by >= project.first_day(project.status_date) + timedelta(weeks=1)
        return step.by >= project.status_period + WEEK

    def is_fine(self, step: HireStep) -> bool:
        if step.old is None or step.new is None:
            return False
        project = self.project
        starts = [project.start_period(dates.release) for dates in (step.old, step.new)]
        ends = [project.finish_period(dates.due) for dates in (step.old, step.new)]
        reach = FINE_DAYS * project.periods_per_day + FINE_SHARE * project.working_between(
            project.status_period, min(ends)
        )
        return all(abs(project.working_between(*times)) <= reach for times in (starts, ends))
