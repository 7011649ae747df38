"""Cuts the difference between two drafts into parts that can each be taken alone, and that each pay."""

import math
from collections import defaultdict
from collections.abc import Iterable, Iterator
from itertools import pairwise
from typing import NamedTuple

import networkx as nx

from mrcpsp.analysis.advice.hire_steps import hire_steps
from mrcpsp.analysis.advice.weighing.forecasts import Draft, Forecast, Forecaster, Gain
from mrcpsp.analysis.advice.weighing.hire_scope import HireScope
from mrcpsp.analysis.advice.weighing.pace import Pace
from mrcpsp.model import by_activity

MOST_PARTS_OF_WORK = 8
LEAST_SHARE_ALONE = 0.5  # of its worth, that a part has to save without the others


class Part(NamedTuple):
    rentals: frozenset[str] = frozenset()
    activities: frozenset[str] = frozenset()

    @classmethod
    def joining(cls, parts: Iterable["Part"]) -> "Part":
        parts = list(parts)
        return cls(*(frozenset().union(*(part[field] for part in parts)) for field in range(2)))


class Difference:
    """From `today`, in which what has no dates is plainly ordered, to `best`."""

    def __init__(self, scope: HireScope, today: Draft, best: Draft, trouble: float) -> None:
        self._scope, self.today, self._best, self._trouble = scope, today, best, trouble
        self._old, self._new = by_activity(today.schedule), by_activity(best.schedule)
        self._moved = [key for key, slot in self._old.items() if slot != self._new[key]]
        self._hires = [
            Part(frozenset({new.id}))
            for old, new in zip(today.rentals, best.rentals, strict=True)
            if hire_steps(scope.project, old, new) or (new.id in scope.to_order and new.has_due)
        ]

    def draft(self, parts: Iterable[Part]) -> Draft:
        taken = Part.joining(parts)
        schedule = tuple(self._new[key] if key in taken.activities else slot for key, slot in self._old.items())
        return Draft(self.today.rentals, schedule).with_rentals(
            row for row in self._best.rentals if row.id in taken.rentals
        )

    def is_needed(self, part: Part) -> bool:
        """Whether it orders something that today's plan uses, and that has no dates."""
        return any(row.has_due and row.id in part.rentals & self._scope.to_order for row in self.today.rentals)

    def parts(self, forecaster: Forecaster, pace: Pace) -> list[Part]:
        if not self._moved:
            return self._hires
        work, hires = self._stretches_of_work(), self._hires
        affordable = pace.left / max(3 * forecaster.seconds, 1e-9)
        if len(work) > min(MOST_PARTS_OF_WORK, affordable - len(hires)):
            work = [Part.joining(work)]
        if len(hires) >= affordable:
            return [Part.joining([*work, *hires])]
        for part in [part for part in hires if not self.is_needed(part)]:
            others = [other for other in hires if other != part]
            rise = forecaster.mean_of(self.draft([*work, *others])) - forecaster.mean_of(self.draft([*work, *hires]))
            hires = others if rise <= self._trouble else hires
        return self._standing_alone(forecaster, work, hires)

    def _standing_alone(self, forecaster: Forecaster, work: list[Part], hires: list[Part]) -> list[Part]:
        """Work goes with the hires that it uses, unless both pay alone. What still does not, goes together."""
        parts, today = [*work, *hires], forecaster.mean_of(self.today)

        def stands(part: Part) -> bool:
            rest = [other for other in parts if other != part]
            alone, without = (forecaster.mean_of(self.draft(some)) for some in ([part], rest))
            worth = without - forecaster.mean_of(self.draft(parts))
            pays = today - alone >= max(LEAST_SHARE_ALONE * worth, 0) and (alone < today or self.is_needed(part))
            is_allowed = all(self._scope.allows(row) for row in self.draft([part]).rentals if row.id in part.rentals)
            return pays and is_allowed and without < math.inf

        leaning = {part for part in parts if not stands(part)}
        pairs = ((one, other) for one in work for other in hires if leaning & {one, other})
        parts = _joined(parts, (pair for pair in pairs if self._uses(pair[0]) & pair[1].rentals))
        parts = _joined(parts, pairwise([part for part in parts if not stands(part)]))
        if leaning := {part for part in parts if not stands(part) and self._is_missed(forecaster, parts, part)}:
            parts = _joined(parts, pairwise([part for part in parts if part.activities or part in leaning]))
        return parts if all(forecaster.of(self.draft([part])) for part in parts) else [Part.joining(parts)]

    def _is_missed(self, forecaster: Forecaster, parts: list[Part], part: Part) -> bool:
        without = forecaster.mean_of(self.draft(other for other in parts if other != part))
        return self.is_needed(part) or without - forecaster.mean_of(self.draft(parts)) > self._trouble

    def _uses(self, part: Part) -> set[str]:
        project = self._scope.project
        slots = (side[key] for key in part.activities for side in (self._old, self._new))
        return {key for slot in slots for key in project.occupied_by(project.mode_of(slot))}

    def _stretches_of_work(self) -> list[Part]:
        """Moved work is joined by its links, and by the resources that it has at about the same time."""
        project, each = self._scope.project, {key: Part(activities=frozenset({key})) for key in self._moved}
        linked = [
            (link.id, key) for key in each for link in project.activity_by_id[key].predecessors if link.id in each
        ]
        spans: defaultdict[str, list[tuple[int, int, str]]] = defaultdict(list)
        for key, part in each.items():
            old, new = self._old[key], self._new[key]
            for resource in self._uses(part):
                spans[resource].append((min(old.start, new.start), max(old.finish, new.finish), key))
        linked += [pair for own in spans.values() for pair in _overlapping(sorted(own))]
        return _joined(list(each.values()), ((each[one], each[other]) for one, other in linked))

    def counted(
        self, parts: list[Part], forecaster: Forecaster, pace: Pace
    ) -> tuple[dict[Part, Gain], Forecast] | None:
        """Those that are worth the trouble, each with what the mean rises by without it; and all of them together."""
        while after := forecaster.of(self.draft(parts)):
            gains = {part: self._gain(forecaster, parts, part, after, pace) for part in parts}
            poor = [part for part, gain in gains.items() if gain.mean <= max(gain.error, self._trouble)]
            if not (poor := [part for part in poor if not self.is_needed(part)]):
                return gains, after
            has_time = pace.left > len(parts) * forecaster.seconds
            dropped = [min(poor, key=lambda part: gains[part].mean)] if has_time else poor
            parts = [part for part in parts if part not in dropped]
        return None

    def _gain(self, forecaster: Forecaster, parts: list[Part], part: Part, after: Forecast, pace: Pace) -> Gain:
        """Short of time, a hire is weighed by its own cost alone, which leaves out any wait that it spares."""
        today = forecaster.of(self.today)
        assert today is not None
        if not self._moved and len(parts) > 1 and pace.left < forecaster.seconds:
            (key,) = part.rentals
            return Gain.of(today.cost_of(key) - after.cost_of(key))
        return after.gain_over(forecaster.of(self.draft(other for other in parts if other != part)) or today)


def _overlapping(spans: list[tuple[int, int, str]]) -> Iterator[tuple[str, str]]:
    """Enough pairs of sorted spans to join all that meet."""
    _, reach, last = spans[0]
    for start, finish, key in spans[1:]:
        if start <= reach:
            yield last, key
        reach, last = max((reach, last), (finish, key))


def _joined(parts: list[Part], pairs: Iterable[tuple[Part, Part]]) -> list[Part]:
    graph: nx.Graph[Part] = nx.Graph()
    graph.add_nodes_from(parts)
    graph.add_edges_from(pairs)
    return list(map(Part.joining, nx.connected_components(graph)))
