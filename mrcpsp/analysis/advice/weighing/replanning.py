"""Other modes and orders of work, with their hires. A search on planned durations proposes, and the runs choose."""

import math
import random
from dataclasses import replace

from mrcpsp.analysis.advice.leeway import Leeway
from mrcpsp.analysis.advice.weighing.forecasts import Forecast
from mrcpsp.analysis.advice.weighing.hire_fitting import HireFitter
from mrcpsp.analysis.advice.weighing.neighbours import Neighbours
from mrcpsp.analysis.advice.weighing.pace import Pace
from mrcpsp.analysis.advice.weighing.steadying import steadied
from mrcpsp.model import Damages, Project, Schedule, violations
from mrcpsp.model.booking import opened
from mrcpsp.solvers import find_booking, justified, solve_with
from mrcpsp.solvers.booking.run import cheapest_terms

SEARCH_SHARE = 0.5  # of the time, where durations stray. The rest is for trying changes on the runs.
RUNNERS_UP = 8
LAYING_OUT_SECONDS = 1e-4  # for each activity, on a clock that counts work
FORECASTS_IN_A_FIT, WITH_NO_SPREAD = 8, 2  # about, with the work between them


class Replanner:
    def __init__(self, fitter: HireFitter, leeway: Leeway, today: Schedule) -> None:
        self._fitter, self._leeway, self._today = fitter, leeway, today
        self._project, self._bookables = leeway.imposed_on(fitter.scope.project), fitter.scope.free_to_rebook
        self._opened = opened(self._project, self._bookables)
        self._bounds = opened(fitter.scope.project, self._bookables)
        self._tried: set[Schedule] = set()

    def best(self, start: Forecast, pace: Pace) -> Forecast | None:
        """None if there is no time to look."""
        fitter, has_spread = self._fitter, self._fitter.forecaster.runs > 1
        fit_seconds = (FORECASTS_IN_A_FIT if has_spread else WITH_NO_SPREAD) * fitter.forecaster.seconds_for(
            start.draft
        )
        if pace.left < 3 * fit_seconds:
            return None
        self._tried.add(start.draft.schedule)
        searching = pace.less(2 * fit_seconds).share(SEARCH_SHARE if has_spread else 1)
        pace = pace.less(fit_seconds)
        found = [start]
        for schedule in self._searched(start, searching):
            if pace.left and (forecast := self._fitted(schedule, pace)):
                found.append(forecast)
        found.sort(key=fitter.score)
        descending = pace.share(0.9)
        found += [self._descended(forecast, descending) for forecast in found if has_spread and descending.left]
        return self._steadied(min(found, key=fitter.score), pace.less(-fit_seconds))

    def _searched(self, start: Forecast, pace: Pace) -> list[Schedule]:
        settings = replace(pace.settings, time_limit=pace.left, start_from=start.draft.schedule, on_progress=None)
        project = _with_likely_damages(self._project, start)
        if not self._bookables:
            return list(filter(None, [solve_with(project, settings).schedule]))
        others = RUNNERS_UP * (self._fitter.forecaster.runs > 1)
        found = find_booking(project, self._bookables, replace(settings, wants_bound=False), runners_up=others)
        return [*filter(None, [found.schedule]), *found.runners_up]

    def _fitted(self, schedule: Schedule, pace: Pace, to_beat: float = math.inf) -> Forecast | None:
        if schedule in self._tried or violations(self._bounds, schedule):
            return None
        self._tried.add(schedule)
        if to_beat == math.inf:
            schedule = self._without_idle_waits(schedule)
        return self._fitter.fitted(schedule, pace, to_beat) if self._leeway.allows(schedule) else None

    def _without_idle_waits(self, schedule: Schedule) -> Schedule:
        """A search leaves work anywhere that costs the same. In a run, work would keep such a date for no reason."""
        project = self._project
        terms = {row.id: row for row in cheapest_terms(project, self._bookables, schedule)}
        booked = project.unchecked(renewables=tuple(terms.get(row.id, row) for row in project.renewables))
        sooner = justified(booked, schedule)
        return schedule if violations(self._bounds, sooner) else sooner

    def _descended(self, best: Forecast, pace: Pace) -> Forecast:
        """Takes each single change that lowers the mean, until none does."""
        keys, chance = [row.today.id for row in self._bookables], random.Random(pace.settings.seed)
        while True:
            neighbours = Neighbours(self._opened, keys, best.policy.timetable)
            outlines = list(neighbours)
            chance.shuffle(outlines)
            for outline in outlines:
                if pace.left < FORECASTS_IN_A_FIT * self._fitter.forecaster.seconds_for(best.draft):
                    return best
                pace.settings.clock.charge(LAYING_OUT_SECONDS * len(best.draft.schedule))
                score, schedule = self._fitter.score(best), neighbours.laid_out(outline)
                if schedule and (found := self._fitted(schedule, pace, score)) and self._fitter.score(found) < score:
                    best = found
                    break
            else:
                return best

    def _steadied(self, best: Forecast, pace: Pace) -> Forecast:
        schedule = steadied(best.plan, self._today)
        forecast = self._fitter.forecaster.of(best.draft._replace(schedule=schedule))
        is_as_good = (
            forecast and forecast.mean <= best.mean + self._fitter.trouble.step and self._leeway.allows(schedule)
        )
        return self._fitter.polished(forecast if forecast and is_as_good else best, pace, with_spares=True)


def _with_likely_damages(project: Project, forecast: Forecast) -> Project:
    """A search sees planned durations, so each contract date comes sooner by what its work slips on average."""
    works = enumerate(forecast.policy.works)
    slips = {
        work.id: forecast.work_finishes[row].mean() - work.finish for row, work in works if work.id in project.contract
    }

    def sooner(damages: Damages | None, slip: float) -> Damages | None:
        if damages is None or round(slip) <= 0:
            return damages
        return damages.unchecked(due=project.finish_period(damages.due) - round(slip))

    rows = (
        row.unchecked(damages=sooner(row.damages, slips[row.id])) if row.id in slips else row
        for row in project.activities
    )
    finish = sooner(project.damages, float(forecast.finishes.mean()) - (forecast.plan.finish or 0))
    return project.unchecked(activities=tuple(rows), damages=finish) if project.contract else project
