"""The dates that a print-out covers."""

from dataclasses import dataclass
from datetime import date
from typing import Self

from mrcpsp import wording
from mrcpsp.charts.timeline import Timeline, extent
from mrcpsp.model import Project, Result, Slot


@dataclass(frozen=True)
class Window:
    """From the first day to the last, both included. With no calendar, the periods `[first, last)`."""

    first: date | int
    last: date | int

    @classmethod
    def of(cls, plan: Result, first: date | int | None, last: date | int | None) -> Self | None:
        """An end that is left open is the job's own. None if both are."""
        if first is None and last is None:
            return None
        times = [plan.times_of(slot) for slot in plan.schedule or ()]
        given = [time for time in (first, last) if time is not None]
        return cls(
            min([*given, *(start for start, _ in times)]) if first is None else first,
            max([*given, *(finish for _, finish in times)]) if last is None else last,
        )

    def on_axis(self, project: Project) -> tuple[int, int]:
        timeline = Timeline(project)
        return timeline.start(self.first), timeline.finish(self.last)

    def is_empty(self, project: Project) -> bool:
        low, high = self.on_axis(project)
        return high <= low

    def holds(self, plan: Result, slot: Slot) -> bool:
        """Whether any of it falls within."""
        (low, high), (left, right) = self.on_axis(plan.project), extent(plan, slot)
        return low <= left <= high if left == right else left < high and right > low

    @property
    def text(self) -> str:
        return wording.times_text(self.first, self.last)
