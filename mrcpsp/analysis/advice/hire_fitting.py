"""The hires with the least mean cost, for a schedule that stays as it is."""

from collections import defaultdict
from collections.abc import Iterator
from decimal import Decimal

from mrcpsp.analysis.advice.due_times import with_best_dues, with_visits
from mrcpsp.analysis.advice.forecasts import Draft, Forecast, Forecaster
from mrcpsp.analysis.advice.hire_scope import HireScope
from mrcpsp.analysis.advice.hire_steps import hire_steps
from mrcpsp.analysis.advice.likely_visits import LikelyVisits
from mrcpsp.analysis.advice.pace import Pace
from mrcpsp.model import Renewable, Rental, Schedule
from mrcpsp.model.booking import Bookable, booked, fitting_todays_terms
from mrcpsp.model.rentals.visits import most_booked
from mrcpsp.model.terms import Term
from mrcpsp.solvers.booking.run import cheapest_terms

MOST_VISITS_NUDGED = 6  # of one rental, from the first that can still change


class HireFitter:
    """Of two terms, those that take more steps have to save `step_cost` for each."""

    def __init__(self, scope: HireScope, forecaster: Forecaster, step_cost: float) -> None:
        self.scope, self.forecaster, self.step_cost = scope, forecaster, step_cost

    def fitted(self, schedule: Schedule, pace: Pace, to_beat: float | None = None) -> Forecast | None:
        """For a schedule that some booking can cover. None if the result is not likely `to_beat` that mean."""
        scope = self.scope
        cheapest = scope.tidied(cheapest_terms(scope.project, scope.bookables, schedule))
        first = self.forecaster.of(Draft(scope.project.renewables, schedule).with_rentals(cheapest))
        if first is None:
            return None
        options: defaultdict[str, dict[Renewable, float]] = defaultdict(dict)
        whole = [self._weigh(first, options)]
        tried = {first.draft}
        for draft in self._other_ways(first):
            if pace.left < 2 * self.forecaster.seconds:
                break
            if draft not in tried and (forecast := self.forecaster.of(draft)):
                whole.append(self._weigh(forecast, options))
            tried.add(draft)
        if not all(options[key] for key in scope.keys):
            return None
        each_best = [min(options[key], key=options[key].__getitem__) for key in scope.keys]
        estimate = first.mean + sum(options[row.id][row] - first.cost_of(row.id).mean() for row in each_best)
        drafts = [(estimate, first.draft.with_rentals(each_best)), min(whole, key=lambda pair: pair[0])]
        if to_beat is not None:
            drafts = [pair for pair in drafts if pair[0] < to_beat]
        forecasts = (self.forecaster.of(draft) for _, draft in drafts)
        return min(filter(None, forecasts), key=self.score, default=None)

    def score(self, forecast: Forecast) -> float:
        return forecast.mean + sum(map(self._trouble, forecast.draft.rentals))

    def _trouble(self, terms: Renewable) -> float:
        today = self.scope.today(terms.id)
        return 0.0 if terms is today else self.step_cost * len(hire_steps(self.scope.project, today, terms))

    def _weigh(self, forecast: Forecast, options: defaultdict[str, dict[Renewable, float]]) -> tuple[float, Draft]:
        """Lists each rental's terms, with their best due times, by their own mean cost. Returns all those together."""
        estimate, chosen = forecast.mean, []
        for key in self.scope.keys:
            terms, cost = forecast.plan.project.renewable_by_id[key], float(forecast.cost_of(key).mean())
            both = with_best_dues(forecast, self.scope.today(key), self.step_cost), (terms, 0.0)
            allowed = next((pair for pair in both if self.scope.allows(pair[0])), None)
            if allowed is None:
                estimate = float("inf")
                continue
            options[key][allowed[0]] = cost - allowed[1] + self._trouble(allowed[0])
            estimate += options[key][allowed[0]] - cost
            chosen.append(allowed[0])
        return estimate, forecast.draft.with_rentals(chosen) if estimate < float("inf") else self._best_of(
            forecast, options
        )

    def _best_of(self, forecast: Forecast, options: dict[str, dict[Renewable, float]]) -> Draft:
        return forecast.draft.with_rentals(min(own, key=own.__getitem__) for own in options.values() if own)

    def _other_ways(self, first: Forecast) -> Iterator[Draft]:
        """Today's terms, the visits that are likely to be cheapest, and one visit each."""
        scope, schedule = self.scope, first.draft.schedule

        def where_they_fit(rentals: list[Renewable]) -> Draft:
            draft = first.draft.with_rentals(scope.tidied(rentals))
            fitting = fitting_todays_terms(scope.project.unchecked(renewables=draft.rentals), schedule)
            return first.draft.with_rentals(row for row in draft.rentals if row.id in fitting)

        yield where_they_fit([row for row in scope.project.renewables if row.has_due])
        likely, rows = LikelyVisits(scope.project, first), [row.rehiring for row in scope.bookables if row.rehiring]
        peaks = (
            [self._peak(first, row.rental.id) / float(row.piece) for row in rows] if self.forecaster.runs > 1 else []
        )
        if peaks:
            yield where_they_fit(
                [own for row, peak in zip(rows, peaks, strict=True) if (own := likely.of(row, max(peak / 3, 1)))]
            )
        yield where_they_fit(booked(scope.project, scope.one_visit, schedule))
        if peaks and max(peaks) > 1:
            yield where_they_fit(
                [own for row, peak in zip(rows, peaks, strict=True) if (own := likely.of(row, max(peak, 1)))]
            )

    def _peak(self, forecast: Forecast, key: str) -> float:
        project = forecast.plan.project
        return float(most_booked(Rental(project, project.renewable_by_id[key])))

    def polished(self, best: Forecast, pace: Pace) -> Forecast:
        """Tries a unit more, or a day sooner. Either can spare work a wait in some runs, though not in the plan."""
        has_gained = self.forecaster.runs > 1
        while has_gained:
            has_gained = False
            for row in self.scope.bookables:
                for terms in self._nudged(row, best.plan.project.renewable_by_id[row.today.id]):
                    if pace.left < 2 * self.forecaster.seconds:
                        return best
                    if better := self._if_better(best.draft.with_rentals([terms]), best):
                        best, has_gained = better, True
                        break
        return best

    def _if_better(self, draft: Draft, best: Forecast) -> Forecast | None:
        if (forecast := self.forecaster.of(draft)) is None:
            return None
        estimate, with_slack = self._weigh(forecast, defaultdict(dict))
        found = self.forecaster.of(with_slack) if estimate < self.score(best) else None
        if found is None:
            return None
        doubt = max(self.step_cost, found.gain_over(best).error / 2)
        return found if self.score(found) < self.score(best) - doubt else None

    def _nudged(self, row: Bookable, terms: Renewable) -> Iterator[Renewable]:
        project, visits = self.scope.project, list(terms.as_visits)
        soonest = Rental(project, terms).first_release
        is_open = (project.start_period(visit.release) >= soonest and not visit.signed for visit in visits)
        numbers = [] if row.is_on_site else [number for number, can in enumerate(is_open) if can]
        for number in numbers[:MOST_VISITS_NUDGED]:
            visit, release = visits[number], Term(terms.id, "release")
            sooner = (release.days_on(project, visit.release, days) for days in (-1, 1))
            others = [visit.unchecked(release=time) for time in sooner if project.start_period(time) >= soonest]
            if terms.hire and not (terms.shared or terms.capacity_changes) and terms.has_limit:
                others += [visit.unchecked(units=visit.units + more) for more in (Decimal(1), Decimal(-1))]
            for other in others:
                if other.units > 0 and project.start_rank(other.release) < project.finish_rank(other.due):
                    yield with_visits(project, terms, [*visits[:number], other, *visits[number + 1 :]])
