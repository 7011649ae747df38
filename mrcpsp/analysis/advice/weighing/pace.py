"""The time that a part of the advice has."""

from typing import NamedTuple

from mrcpsp.solvers import Settings


class Pace(NamedTuple):
    settings: Settings
    until: float  # on their clock

    @property
    def left(self) -> float:
        return 0.0 if self.settings.is_stopped else max(0.0, self.until - self.settings.clock.now())

    def share(self, share: float) -> "Pace":
        return self.less((1 - share) * self.left)

    def less(self, seconds: float) -> "Pace":
        return self._replace(until=self.until - seconds)
