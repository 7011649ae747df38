"""Random durations. Each activity has a stream of its own, so that every plan of a project meets the same luck."""

import hashlib
from collections.abc import Sequence
from functools import cache
from statistics import NormalDist
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from mrcpsp.analysis.risk.spreads import Spread
from mrcpsp.model.pattern import Ints


class Draw(NamedTuple):
    """A row for each activity, and a column for each run."""

    lengths: Ints
    own_scores: NDArray[np.float32]  # the part of each activity's luck that no other shares


class Draws:
    """Run number n has the same durations however the runs are batched."""

    def __init__(self, ids: Sequence[str], spreads: Sequence[Spread], seed: int) -> None:
        self._spreads = spreads
        self._common = np.random.default_rng([seed])
        self._streams = {row: _stream(seed, key) for row, key in enumerate(ids) if spreads[row].varies}

    def take(self, runs: int) -> Draw:
        lengths = np.empty((len(self._spreads), runs), dtype=np.int64)
        lengths[:] = np.array([spread.planned for spread in self._spreads])[:, None]
        own_scores = np.zeros(lengths.shape, dtype=np.float32)
        common = self._common.standard_normal(runs)
        for row, stream in self._streams.items():
            own_scores[row] = own = stream.standard_normal(runs)
            lengths[row] = self._spreads[row].lengths(common, own)
        return Draw(lengths, own_scores)


def lengths_of(key: str, spread: Spread, seed: int, runs: int) -> Ints:
    """One activity's, in the first so many runs."""
    return np.asarray(Draws([key], [spread], seed).take(runs).lengths[0])


def even_lengths(key: str, spread: Spread, seed: int, runs: int) -> Ints:
    """A Latin hypercube: each share of its luck comes up equally often. Means stray less, but have no known error."""
    scores = _even_scores(runs)
    return spread.lengths(scores, _stream(seed, key).permutation(scores))


@cache
def _even_scores(runs: int) -> NDArray[np.float64]:
    return np.array([NormalDist().inv_cdf((run + 0.5) / runs) for run in range(runs)])


def _stream(seed: int, activity_id: str) -> np.random.Generator:
    return np.random.default_rng([seed, int.from_bytes(hashlib.sha256(activity_id.encode()).digest()[:16], "big")])
