"""Progress as planning tools hold it."""

from dataclasses import dataclass
from datetime import datetime
from decimal import Decimal

from mrcpsp.formats.outgoing.hours import OfficeHours
from mrcpsp.model import Activity, Project, Slot


@dataclass(frozen=True)
class Status:
    """How far a task has come, in periods. A tool's duration is always those `done` plus those `remaining`."""

    done: int
    remaining: int
    percent: int | None = None  # None if it has not started
    actual_start: datetime | None = None
    actual_finish: datetime | None = None
    stop: datetime | None = None  # where the part done ends
    resume: datetime | None = None

    @property
    def periods(self) -> int:
        return self.done + self.remaining

    @property
    def share_done(self) -> Decimal:
        return Decimal(self.done) / self.periods if self.periods else Decimal(self.percent or 0) / 100


def status_of(project: Project, hours: OfficeHours, activity: Activity, slot: Slot) -> Status:
    progress, mode = activity.progress, activity.modes[0]
    if progress is None:
        return Status(0, mode.duration)
    start, clock = hours.start(progress.start), project.clocks.of_mode(mode)
    if progress.finish is not None:
        finish = hours.finish(progress.finish)
        if finish < start or (progress.start == progress.finish and not mode.duration):
            start = finish = min(finish, hours.start(project.status_period))
        return Status(clock.between(slot.start, slot.finish), 0, 100, start, finish, finish, finish)
    remaining, done = progress.remaining or 0, clock.between(slot.start, project.status_period)
    if progress.paused:
        done = min(done, max(1, mode.duration - remaining))
    percent = min(max(1, round(100 * done / (done + remaining))), 99) if done else 0
    stop = hours.finish(clock.after(slot.start, done)) if done else start
    resume = hours.start(clock.before(slot.finish, remaining)) if remaining or progress.paused else stop
    return Status(done, remaining, percent, start, None, stop, resume)
