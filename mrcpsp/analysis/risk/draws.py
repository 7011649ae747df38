"""Random durations. Each activity has a stream of its own, so that every plan of a project meets the same luck."""

import hashlib
import math
from collections.abc import Sequence
from functools import lru_cache
from statistics import NormalDist
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from mrcpsp.model import Mode, Project
from mrcpsp.model.pattern import Ints

Floats = NDArray[np.float64]


class Triangle(NamedTuple):
    """In periods, before rounding."""

    least: float
    planned: int
    most: float

    @classmethod
    def of(cls, project: Project, mode: Mode, periods: int) -> "Triangle":
        """For so many periods of a mode: all of it, or what remains."""
        if mode.range and mode.duration:
            return cls(mode.range[0] * periods / mode.duration, periods, mode.range[1] * periods / mode.duration)
        if mode.range and not periods:
            return cls(0, 0, mode.range[1])
        return cls(float(project.uncertainty.least * periods), periods, float(project.uncertainty.most * periods))

    @property
    def shortest(self) -> int:
        return math.floor(self.least + 0.5)

    @property
    def longest(self) -> int:
        return max(self.planned, math.ceil(self.most - 0.5))

    @property
    def varies(self) -> bool:
        return self.shortest < self.longest

    def lengths(self, scores: Floats) -> Ints:
        """The whole periods at those normal scores."""
        return self.shortest + np.searchsorted(_steps(self), scores)


@lru_cache(maxsize=4096)
def _steps(triangle: Triangle) -> Floats:
    """The normal scores at which the rounded duration goes up by one."""
    least, planned, most = triangle
    score = NormalDist().inv_cdf

    def step(at: float) -> float:
        if at < planned:
            return score((at - least) ** 2 / ((most - least) * (planned - least)))
        return -score((most - at) ** 2 / ((most - least) * (most - planned)))

    return np.array([step(length + 0.5) for length in range(triangle.shortest, triangle.longest)])


class Draw(NamedTuple):
    """A row for each activity, and a column for each run."""

    lengths: Ints
    own_scores: NDArray[np.float32]  # the part of each activity's luck that no other shares


class Draws:
    """Run number n has the same durations however the runs are batched."""

    def __init__(self, ids: Sequence[str], triangles: Sequence[Triangle], correlation: float, seed: int) -> None:
        self._triangles, self._correlation = triangles, correlation
        self._common = np.random.default_rng([seed])
        self._streams = {row: _stream(seed, key) for row, key in enumerate(ids) if triangles[row].varies}

    def take(self, runs: int) -> Draw:
        lengths = np.empty((len(self._triangles), runs), dtype=np.int64)
        lengths[:] = np.array([triangle.planned for triangle in self._triangles])[:, None]
        own_scores = np.zeros(lengths.shape, dtype=np.float32)
        common = math.sqrt(self._correlation) * self._common.standard_normal(runs)
        for row, stream in self._streams.items():
            own_scores[row] = own = stream.standard_normal(runs)
            lengths[row] = self._triangles[row].lengths(common + math.sqrt(1 - self._correlation) * own)
        return Draw(lengths, own_scores)


def _stream(seed: int, activity_id: str) -> np.random.Generator:
    return np.random.default_rng([seed, int.from_bytes(hashlib.sha256(activity_id.encode()).digest()[:16], "big")])
