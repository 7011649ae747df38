"""The hires with the least mean cost, for a schedule that stays as it is."""

import math
from typing import NamedTuple

from mrcpsp.analysis.advice.hire_steps import hire_steps
from mrcpsp.analysis.advice.weighing import hire_choices
from mrcpsp.analysis.advice.weighing.due_times import with_best_dues
from mrcpsp.analysis.advice.weighing.forecasts import Draft, Forecast, Forecaster
from mrcpsp.analysis.advice.weighing.hire_scope import HireScope
from mrcpsp.analysis.advice.weighing.pace import Pace
from mrcpsp.analysis.advice.weighing.trouble import Trouble
from mrcpsp.model import Renewable, Schedule

FORECASTS_FOR_A_CHOICE = 3  # one is begun only with time for so many: to give it slack, and to confirm it


class _Offer(NamedTuple):
    score: float  # its own mean cost, and the trouble of its steps
    terms: Renewable


class HireFitter:
    def __init__(self, scope: HireScope, forecaster: Forecaster, trouble: Trouble) -> None:
        self.scope, self.forecaster, self.trouble = scope, forecaster, trouble
        self.was_cut_short = False  # the last fit had no time for some choice

    def score(self, forecast: Forecast) -> float:
        return forecast.mean + sum(map(self._trouble, forecast.draft.rentals))

    def fitted(self, schedule: Schedule, pace: Pace, to_beat: float = math.inf) -> Forecast | None:
        """For a schedule that some booking can cover. None if no terms are allowed, or likely `to_beat` that score."""
        scope, forecaster = self.scope, self.forecaster
        start = hire_choices.one_visit_each if forecaster.runs > 1 else hire_choices.cheapest_as_planned
        if (first := forecaster.of(start(scope, schedule))) is None:
            return None
        weighed = self._weighed(first, pace)
        # A rental's own cost leaves out the waits that it causes, so the best of each is tried beside the best whole.
        each_best = {
            key: min((offers[key] for _, offers in weighed.values()), key=lambda offer: offer.score)
            for key in scope.keys
        }
        hopes = [
            self._hope(first, each_best),
            min((self._hope(*row) for row in weighed.values()), key=lambda hope: hope[0]),
        ]
        drafts = [draft for score, draft in hopes if score < to_beat][: 2 if pace.left else 1]
        return min(filter(None, map(forecaster.of, drafts)), key=self.score, default=None)

    def _weighed(self, first: Forecast, pace: Pace) -> dict[Draft, tuple[Forecast, dict[str, _Offer]]]:
        forecaster, weighed = self.forecaster, {first.draft: (first, self._offers(first))}
        self.was_cut_short = False
        for draft in hire_choices.other_choices(self.scope, first):
            if draft in weighed:
                continue
            if pace.left < FORECASTS_FOR_A_CHOICE * forecaster.seconds_for(draft):
                self.was_cut_short = True
                if pace.left < FORECASTS_FOR_A_CHOICE * forecaster.seconds_for(first.draft):
                    break
            elif forecast := forecaster.of(draft):
                weighed[draft] = forecast, self._offers(forecast)
        return weighed

    def polished(self, best: Forecast, pace: Pace, *, with_spares: bool) -> Forecast:
        """Nudges one visit at a time, for as long as that gains. Spares are units that the plan itself leaves idle."""
        has_gained = self.forecaster.runs > 1
        while has_gained:
            has_gained = False
            for row in self.scope.bookables:
                terms = best.plan.project.renewable_by_id[row.today.id]
                for other in hire_choices.nudged(self.scope.project, row, terms, with_spares):
                    if pace.left < FORECASTS_FOR_A_CHOICE * self.forecaster.seconds_for(best.draft):
                        return best
                    if better := self._if_better(best.draft.with_rentals([other]), best):
                        best, has_gained = better, True
                        break
        return best

    def _if_better(self, draft: Draft, best: Forecast) -> Forecast | None:
        if (forecast := self.forecaster.of(draft)) is None:
            return None
        score, draft = self._hope(forecast, self._offers(forecast))
        if score >= self.score(best) - self.trouble.step or (found := self.forecaster.of(draft)) is None:
            return None
        doubt = max(self.trouble.step, found.gain_over(best).error / 2)
        return found if self.score(found) < self.score(best) - doubt else None

    def _offers(self, forecast: Forecast) -> dict[str, _Offer]:
        """Each rental's terms with their best due times, or else as they are, or else at an endless cost."""
        offers = {}
        for key in self.scope.keys:
            terms, cost = forecast.plan.project.renewable_by_id[key], float(forecast.cost_of(key).mean())
            both = with_best_dues(forecast, self.scope.today(key), self.trouble), (terms, 0.0)
            terms, saving = next((pair for pair in both if self.scope.allows(pair[0])), (terms, -math.inf))
            offers[key] = _Offer(cost - saving + self._trouble(terms), terms)
        return offers

    def _hope(self, forecast: Forecast, offers: dict[str, _Offer]) -> tuple[float, Draft]:
        """The forecast's draft with those terms, and its score if no work would then move in any run."""
        score = forecast.mean + sum(offer.score - float(forecast.cost_of(key).mean()) for key, offer in offers.items())
        return score, forecast.draft.with_rentals(offer.terms for offer in offers.values())

    def _trouble(self, terms: Renewable) -> float:
        today = self.scope.today(terms.id)
        return 0.0 if terms is today else sum(map(self.trouble.of, hire_steps(self.scope.project, today, terms)))
