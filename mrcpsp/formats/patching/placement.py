"""Where a task is to lie in the file, and how the figures of its assignments follow."""

from dataclasses import dataclass, field
from datetime import datetime
from decimal import Decimal
from typing import NamedTuple

from mrcpsp.formats.patching.hours import Hours
from mrcpsp.formats.planning.source import FileResource, FileTask, Setting
from mrcpsp.model.values import ZERO

ONE = Decimal(1)


class Dates(NamedTuple):
    start: datetime
    rest: datetime  # when the work that is still to do begins
    finish: datetime


@dataclass
class Placement:
    task: FileTask
    hours: Hours
    old: Dates | None
    new: Dates
    minutes: Decimal  # still to do
    hold: Setting | None = None
    units: dict[str, Decimal] = field(default_factory=dict)  # new ones, by the resource's id
    mode: str = ""
    has_progress: bool = False  # that the file lacks
    is_finished: bool = False
    follows: str = ""  # the task whose link gives its start

    @property
    def old_minutes(self) -> Decimal:
        actuals = self.task.actuals
        return self.task.minutes if actuals is None or actuals.remaining is None else actuals.remaining

    @property
    def stretch(self) -> Decimal:
        """Of the work that is still to do."""
        return self.minutes / self.old_minutes if self.old_minutes else ZERO if self.is_finished else ONE

    @property
    def is_resized(self) -> bool:
        return self.minutes != self.old_minutes

    def more_of(self, resource: FileResource | None) -> Decimal:
        """The factor on the units of a resource that it has."""
        if resource is None or resource.id not in self.units:
            return ONE
        return self.units[resource.id] / (self.task.demands.get(resource.id) or ONE)

    def moved(self, moment: datetime, hours: Hours, *, is_finish: bool) -> datetime:
        """A time in the course of its open work keeps its place in that, counted in a resource's `hours`."""
        old, new = self.old, self.new
        if old is None or not self.minutes or moment == (old.finish if is_finish else old.rest):
            return new.finish if is_finish else new.rest
        into = round(hours.between(old.rest, moment) * self.stretch)
        reading = hours.reading(new.rest) + max(into, 0)
        return hours.closing(reading) if is_finish and into > 0 else hours.opening(reading)


def dates_in_file(task: FileTask, hours: Hours) -> Dates | None:
    actuals = task.actuals
    start, finish = task.start or task.finish, (actuals and actuals.finish) or task.finish or task.start
    if not (start and finish):
        return None
    if not (actuals and actuals.shows_work) or actuals.is_complete:
        return Dates(start, finish if task.is_complete else (actuals and actuals.rest_starts) or start, finish)
    return Dates(start, actuals.rest_starts or max(start, hours.after(finish, -(actuals.remaining or 0))), finish)
