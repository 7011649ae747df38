"""Carries a rename or a deletion through to everything that refers to the thing."""

import dataclasses
from collections.abc import Mapping
from contextlib import suppress
from dataclasses import dataclass, field

from pydantic import TypeAdapter, ValidationError

from mrcpsp.analysis.progress.earlier_plan import EarlierPlan
from mrcpsp.model import Activity, Baseline, Link, Mode, Project, ProjectError, Result, Scenario, Schedule
from mrcpsp.model.changes import with_changes
from mrcpsp.model.faults import quoted
from mrcpsp.model.orders import OrderLine
from mrcpsp.model.refusals import Refusal
from mrcpsp.model.terms import TABLE_OF_FIELD, Term, Value
from mrcpsp.model.values import Id
from mrcpsp.store import StatusUpdate

_ID = TypeAdapter(Id)


@dataclass(frozen=True)
class Renames:
    """New names by old name; None marks a deletion. All apply at once, so two rows can swap their ids."""

    activities: Mapping[str, str | None] = field(default_factory=dict)
    resources: Mapping[str, str | None] = field(default_factory=dict)
    modes: Mapping[tuple[str, str], str | None] = field(default_factory=dict)  # by activity and name
    calendars: Mapping[str, str | None] = field(default_factory=dict)

    def __post_init__(self) -> None:
        """Refuse a bad name here, once, and not in every place that refers to it."""
        for name in filter(None, self._new_names):
            try:
                _ID.validate_python(name)
            except ValidationError as error:
                raise ProjectError.at(quoted(name), str(error.errors()[0]["ctx"]["error"])) from None

    def __bool__(self) -> bool:
        return bool(self._new_names)

    @property
    def _new_names(self) -> list[str | None]:
        return [
            name for names in (self.activities, self.resources, self.modes, self.calendars) for name in names.values()
        ]

    def followed_by(self, activity: Activity) -> Activity:
        """The activity with its links, demands, pin and progress following. Its own id and its modes' names stay."""
        activity = self._on_its_calendars(activity) if self.calendars else activity
        update: dict[str, object] = {}
        if any(link.id in self.activities for link in activity.predecessors):
            links = ((link, self.activities.get(link.id, link.id)) for link in activity.predecessors)
            update["predecessors"] = tuple(link.replace(id=key) for link, key in links if key)
        if any(key in self.resources for mode in activity.modes for key in mode.demands):
            update["modes"] = tuple(
                mode.replace(
                    demands={new: amount for key, amount in mode.demands.items() if (new := self._resource(key))}
                )
                for mode in activity.modes
            )
        if activity.pinned_mode is not None and (activity.id, activity.pinned_mode) in self.modes:
            update["pinned_mode"] = self._mode(activity.id, activity.pinned_mode)
        if activity.progress and (activity.id, activity.mode_in_use.name) in self.modes:
            update["progress"] = activity.progress.replace(mode=self._mode_in_use(activity))
        return activity.model_copy(update=update) if update else activity

    def finish(self, before: Project, **tables: object) -> Project:
        """`before` with the edited tables, and with its scenarios and its records following.

        A scenario that was up to date stays so if the edit only renames.
        """
        if self and before.baseline:
            tables["baseline"] = self._baseline(before.baseline)
        if self:
            tables["orders"] = [order.replace(lines=list(map(self._line, order.lines))) for order in before.orders]
            tables["turned_down"] = list(filter(None, map(self._refusal, before.turned_down)))
        if not self or not before.scenarios:
            return before.replace(**tables)
        bare = before.replace(**tables, scenarios=(), chosen=None)
        renamed = self._only_renamed(before)
        scenarios = [self._scenario(scenario, before, renamed) for scenario in before.scenarios]
        return bare.replace(scenarios=scenarios, chosen=before.chosen)

    def plan(self, plan: Result) -> Result:
        """The same plan under the new names, so that a rename alone needs no new solve."""
        renamed = self._only_renamed(plan.project)
        if renamed is None:
            return plan
        schedule = None if plan.schedule is None else self._schedule(plan.schedule)
        if agreement := plan.agreement:
            agreement = dataclasses.replace(agreement, schedule=self._schedule(agreement.schedule))
        return dataclasses.replace(plan, project=renamed, schedule=schedule, agreement=agreement)

    def update(self, update: StatusUpdate) -> StatusUpdate:
        """Or the look-ahead would mark renamed work as new. What is deleted stays, to be marked as that."""
        if not update.earlier:
            return update
        old = EarlierPlan(**update.earlier)
        work = [
            row.unchecked(id=self._activity(row.id) or row.id, mode=self._mode(row.id, row.mode) or row.mode)
            for row in old.work
        ]
        hires = {self._resource(key) or key: visits for key, visits in old.hires.items()}
        return update._replace(earlier=old.unchecked(work=work, hires=hires).to_dict())

    def _on_its_calendars(self, activity: Activity) -> Activity:
        """What was on a deleted calendar goes back to the project's."""

        def moved(part: Mode | Link) -> Mode | Link:
            return part.unchecked(calendar=self.calendars.get(part.calendar, part.calendar)) if part.calendar else part

        return activity.unchecked(
            modes=tuple(map(moved, activity.modes)), predecessors=tuple(map(moved, activity.predecessors))
        )

    def _resource(self, key: str) -> str | None:
        return self.resources.get(key, key)

    def _activity(self, key: str) -> str | None:
        return self.activities.get(key, key)

    def _mode(self, activity_id: str, name: str) -> str | None:
        return self.modes.get((activity_id, name), name)

    def _mode_in_use(self, activity: Activity) -> str:
        name = self._mode(activity.id, activity.mode_in_use.name)
        if name is None:
            cause = "the work has started in this mode; change that under Progress first"
            raise ProjectError.at(f"activity {quoted(activity.id)}, mode {quoted(activity.mode_in_use.name)}", cause)
        return name

    def _baseline(self, baseline: Baseline) -> Baseline:
        """A deleted activity leaves it, since its id may be used again. The costs stay as they were."""
        rows = [
            row.unchecked(id=key, mode=self._mode(row.id, row.mode) or "")
            for row in baseline.activities
            if (key := self._activity(row.id))
        ]
        returns = {new: time for key, time in baseline.returns.items() if (new := self._resource(key))}
        return baseline.replace(activities=rows, returns=returns)

    def _line(self, line: OrderLine) -> OrderLine:
        """A deleted rental stays on its order, for the next amendment to cancel."""
        key = self._resource(line.id)
        return line.unchecked(id="", name=line.label) if key is None else line.unchecked(id=key)

    def _refusal(self, refusal: Refusal) -> Refusal | None:
        key = self._activity(refusal.id) if refusal.is_of_work else self._resource(refusal.id)
        return None if key is None else refusal.unchecked(id=key)

    def _only_renamed(self, project: Project) -> Project | None:
        """The same problem under the new names, or None if something was deleted or two names meet."""
        if None in self._new_names:
            return None
        activities = [
            dict(activity)
            | {
                "id": self._activity(activity.id),
                "modes": [dict(mode) | {"name": self._mode(activity.id, mode.name)} for mode in activity.modes],
            }
            for activity in map(self.followed_by, project.activities)
        ]
        try:
            return project.replace(
                activities=activities,
                renewables=[dict(row) | {"id": self._resource(row.id)} for row in project.renewables],
                nonrenewables=[dict(row) | {"id": self._resource(row.id)} for row in project.nonrenewables],
                calendars=[dict(row) | {"id": self.calendars.get(row.id, row.id)} for row in project.calendars],
            )
        except ProjectError:
            return None

    def _schedule(self, schedule: Schedule) -> Schedule:
        names = ((slot, self._activity(slot.activity), self._mode(slot.activity, slot.mode)) for slot in schedule)
        return tuple(
            slot.model_copy(update={"activity": key, "mode": mode}) for slot, key, mode in names if key and mode
        )

    def _scenario(self, scenario: Scenario, before: Project, renamed: Project | None) -> Scenario:
        changes = dict(filter(None, (self._term(key, value) for key, value in scenario.changes.items())))
        basis = scenario.basis
        with suppress(ProjectError):
            if renamed and with_changes(before, scenario.changes).fingerprint == basis:
                basis = with_changes(renamed, changes).fingerprint
        return scenario.replace(changes=changes, basis=basis, schedule=self._schedule(scenario.schedule))

    def _term(self, key: str, value: Value) -> tuple[str, Value] | None:
        term = Term.of(key)
        if term.owner_id is None:
            return key, value
        is_activity = TABLE_OF_FIELD.get(term.field) == "activities"
        owner = self._activity(term.owner_id) if is_activity else self._resource(term.owner_id)
        if term.field == "pinned_mode" and value is not None:
            value = self._mode(term.owner_id, str(value))
            if value is None:
                return None
        return None if owner is None else (dataclasses.replace(term, owner_id=owner).key, value)
