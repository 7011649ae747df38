"""Where the advice starts from: today's plan, with a price on the rentals that it uses and has not ordered yet."""

from mrcpsp.analysis.advice.weighing.forecasts import Draft
from mrcpsp.analysis.advice.weighing.hire_scope import HireScope
from mrcpsp.analysis.playout.activity_list import activity_list_of, carry_on
from mrcpsp.analysis.risk.record import fit_of, track_record
from mrcpsp.analysis.risk.spreads import spread_of
from mrcpsp.model import Project, Renewable, Result, Schedule, violations
from mrcpsp.model.booking import fitting_todays_terms, opened
from mrcpsp.wording import actions as wording


class Outset:
    """If a rental cannot be ordered in time, its work waits in `schedule`. Unless that `may_slip`, it is left out."""

    def __init__(self, plan: Result, may_slip: bool) -> None:
        assert plan.schedule is not None
        project, self.schedule, self.scope = plan.project, plan.schedule, HireScope(plan.project, plan.schedule)
        too_late = self._too_late()
        if too_late and may_slip and (slipped := self._slipped()):
            self.schedule, too_late = slipped, frozenset()
        elif too_late:
            self.scope = HireScope(project, plan.schedule, too_late)
        self.draft, clashing = self._plainly_ordered(plan.schedule), list[Renewable]()
        ordered = project.unchecked(renewables=self.draft.rentals)
        if self.scope.to_order and (violations(ordered, plan.schedule) or ordered.lapsed - project.lapsed):
            clashing = [row for row in project.renewables if row.id in self.scope.to_order]
            self.scope = HireScope(project, plan.schedule, too_late | self.scope.to_order)
            self.schedule, self.draft = plan.schedule, self._plainly_ordered(plan.schedule)
        self.has_spread = _has_spread(project)
        unpriced = [row for row in project.renewables if row.is_hired and not row.has_price]
        late = (wording.too_late_note(project, row) for row in project.renewables if row.id in too_late)
        notes = ((wording.clash_note, clashing), (wording.unpriced_note, unpriced))
        self.notes = (*late, *(note(rentals) for note, rentals in notes if rentals))

    def _plainly_ordered(self, schedule: Schedule) -> Draft:
        return Draft(self.scope.project.renewables, schedule).with_rentals(self.scope.plainly_ordered(schedule))

    def _opened(self) -> Project:
        scope = self.scope
        return opened(scope.project, [row for row in scope.bookables if row.today.id in scope.to_order])

    def _too_late(self) -> frozenset[str]:
        """Or with too few units."""
        undated = self.scope.to_order
        return frozenset(undated - fitting_todays_terms(self._opened(), self.schedule) if undated else ())

    def _slipped(self) -> Schedule | None:
        project = self._opened()
        schedule = carry_on(project, activity_list_of(self.schedule))
        return None if schedule is None or project.lapsed or violations(project, schedule) else schedule


def _has_spread(project: Project) -> bool:
    fit = fit_of(project, track_record(project))
    modes = (mode for row in project.activities if not row.is_finished for mode in row.modes)
    strays = any(spread_of(mode, mode.duration, project.uncertainty, fit).varies for mode in modes)
    under_way = ((row.mode_in_use, row.progress.remaining) for row in project.activities if row.progress)
    strays |= any(spread_of(mode, left, project.uncertainty, fit).varies for mode, left in under_way if left)
    return strays or any(row.weather for row in project.renewables)
