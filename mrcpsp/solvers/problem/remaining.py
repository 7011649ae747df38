"""Reduces a job under way to the work that is still to be placed, and what the facts have cost already."""

from decimal import Decimal
from functools import cached_property

from mrcpsp.model import Activity, Link, Mode, Project, Slot, costs_of, facts, finish_of, links
from mrcpsp.model.capacity import units_at
from mrcpsp.model.charges import damages_of, overhead_of
from mrcpsp.model.costs import Costs
from mrcpsp.model.values import ZERO
from mrcpsp.solvers.problem.instance import NEVER


class Remaining:
    """Its times count from the status date, so the length of the past costs nothing."""

    def __init__(self, project: Project) -> None:
        self.project = project.in_force
        self.origin = project.status_period
        self.activities = [activity for activity in self.project.activities if not activity.is_fixed]
        self.started = {row.id: self._least_slot(row) for row in self.project.activities if row.progress}

    def _least_slot(self, activity: Activity) -> Slot:
        """Paused work ends no sooner than the status date."""
        if slot := facts.fixed_slot(self.project, activity):
            return slot
        start = facts.actual_start(self.project, activity)
        return Slot(activity=activity.id, mode=activity.mode_in_use.name, start=start, finish=self.origin)

    @cached_property
    def _costs(self) -> Costs:
        return costs_of(self.project, tuple(self.started.values()))

    @cached_property
    def least_finish(self) -> int:
        """In the project's periods, as are the least returns."""
        return max(finish_of(tuple(self.started.values())), self.origin)

    @cached_property
    def least_returns(self) -> dict[str, int]:
        return {rental.resource: rental.returned for rental in self._costs.rentals if rental.returned is not None}

    @property
    def sunk_cost(self) -> Decimal:
        """The started modes, the rent, and the charges up to the least returns and finish."""
        visits = sum(rental.penalty_cost for rental in self._costs.rentals if rental.visits)
        costs, project = self._costs, self.project
        damages = sum(damages_of(project, row, self.least_finish_of(key)) for key, row in project.contract.items())
        return costs.total - visits - costs.overhead - costs.damages + overhead_of(project, self.least_finish) + damages

    def least_finish_of(self, key: str | None) -> int:
        """Of an activity, or with None of the project."""
        return self.least_finish if key is None else self.started[key].finish if key in self.started else self.origin

    @cached_property
    def budgets(self) -> dict[str, Decimal]:
        """What started work has left of each."""
        left = {row.id: row.budget for row in self.project.nonrenewables if row.budget is not None}
        for key in self.started if left else ():
            demands = self.project.activity_by_id[key].mode_in_use.demands
            left = {material: amount - demands.get(material, ZERO) for material, amount in left.items()}
        return left

    @cached_property
    def _released(self) -> dict[str, int]:
        project = self.project
        return {row.id: max(project.start_period(row.first_release), self.origin) for row in project.renewables}

    @cached_property
    def _still_to_come(self) -> set[str]:
        return {key for key, time in self._released.items() if time > self.origin}

    @cached_property
    def room(self) -> dict[str, list[tuple[int, Decimal]]]:
        """By renewable, as steps. The first begins at 0 even before the release, which `release` keeps."""
        room = {}
        for key, steps in facts.room_left(self.project).items():
            first = self._released[key]
            later = [(period - self.origin, units) for period, units in steps if period > first]
            room[key] = [(0, units_at(steps, first)), *later]
        return room

    @property
    def last_release(self) -> int:
        releases = (visit.release for row in self.project.renewables for visit in row.each_visit)
        return max([self.origin, *map(self.project.start_period, releases)]) - self.origin

    def open_links(self, activity: Activity) -> list[Link]:
        """The links into it from an end that the plan still places."""
        return [link for link in activity.predecessors if not self.started or not self._is_settled(link)]

    def _is_settled(self, link: Link) -> bool:
        return link.id in self.started and (not link.from_finish or self.project.activity_by_id[link.id].is_fixed)

    def release(self, activity: Activity, mode: Mode) -> int:
        """The earliest start by its own dates, its notice, its resources' releases and its other links."""
        own = (activity.not_before, activity.pinned_start)
        times = [self.origin, *(self.project.start_period(time) for time in own if time is not None)]
        times += [self.project.soonest_with_notice(activity, mode)] if mode.notice else []
        times += [self._released[key] for key in mode.demands.keys() & self._still_to_come if mode.uses(key)]
        for link in filter(self._is_settled, activity.predecessors if self.started else ()):
            before = self.started[link.id]
            times.append(links.earliest_start(self.project, link, before.start, before.finish, mode))
        return self.project.clocks.of_mode(mode).first_start(max(times)) - self.origin

    def deadline(self, activity: Activity, mode: Mode) -> int:
        project = self.project
        limits = [] if project.latest_finish is None else [project.latest_finish]
        if activity.deadline is not None:
            limits.append(project.finish_period(activity.deadline))
        if activity.pinned_start is not None:
            limits.append(project.finish_of(mode, project.pinned_period(activity.pinned_start, mode)))
        return min(limits) - self.origin if limits else NEVER
