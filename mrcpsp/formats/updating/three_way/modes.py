"""Durations, costs and needs. A planning tool holds one mode, which may be any of those here."""

from collections.abc import Sequence
from decimal import Decimal
from functools import partial
from typing import Any

from mrcpsp import wording
from mrcpsp.formats.updating.new_work import NewWork
from mrcpsp.formats.updating.three_way.referee import Point, Referee
from mrcpsp.formats.updating.three_way.versions import Version
from mrcpsp.formats.updating.update import Modes, titled
from mrcpsp.model import Activity, Mode, Project
from mrcpsp.model.uncertainty import range_after
from mrcpsp.model.values import ZERO


class ModeMerger:
    """`earlier` are the last copy and, after it, what was given back."""

    def __init__(
        self,
        project: Project,
        newer: Version,
        earlier: Sequence[Version],
        work: NewWork,
        planned: Modes,
        referee: Referee,
    ) -> None:
        self._project, self._newer, self._earlier = project, newer, earlier
        self._work, self._planned, self._referee = work, planned, referee
        self._keys = {id(each): work.keys_of(each.stated) for each in (newer, *earlier)}
        self._in_file = {key: own for own, key in self._keys[id(newer)].items()}

    def modes_in(self, version: Version, key: str) -> list[Mode]:
        """With their needs on the resources here."""
        keys = self._keys[id(version)]
        return [
            mode
            if all(keys[own] == own for own in mode.demands)
            else mode.unchecked(demands={keys[own]: units for own, units in mode.demands.items()})
            for mode in version.rows[key].modes
        ]

    def merged(self, own: Activity) -> tuple[Mode, ...]:
        theirs = self.modes_in(self._newer, own.id)
        before = [self.modes_in(each, own.id) for each in self._earlier]
        if len(theirs) == 1 and all(len(modes) == 1 for modes in before):
            return self._with_one_of_the_file(own, theirs[0], [modes[0] for modes in before])
        modes, report = {mode.name: mode for mode in own.modes}, self._referee.report
        for mode in theirs:
            olds = [old for each in before for old in each if old.name == mode.name]
            if mode.name in modes:
                modes[mode.name] = self._mode(own, modes[mode.name], mode, olds or [modes[mode.name]])
            elif not olds:
                report.read("New modes", f"{titled(own)}: {mode.name}")
                modes[mode.name] = mode.replace(demands={self._resource(key): n for key, n in mode.demands.items()})
        for name in sorted(({mode.name for mode in before[0]} & modes.keys()) - {mode.name for mode in theirs}):
            report.left_out(
                "Modes that the file no longer has stay; delete any that were dropped", f"{titled(own)}: {name}"
            )
        return tuple(modes.values())

    def _with_one_of_the_file(self, own: Activity, theirs: Mode, before: list[Mode]) -> tuple[Mode, ...]:
        wishes = (own.modes[0].name, self._planned.get(own.id))  # what was given back was a plan
        stood_for = [_likest(own.modes, old, wish) for old, wish in zip(before, wishes, strict=False)]
        is_from_last = _likeness(before[0], theirs) > _likeness(before[-1], theirs)
        mode = stood_for[0 if is_from_last else -1]
        olds = [old for old, stands in zip(before, stood_for, strict=True) if stands is mode]
        other = _likest(own.modes, theirs, mode.name)
        if other is not mode and other.duration == theirs.duration and theirs.duration != olds[-1].duration:
            text = "The file's new duration is that of another mode here, so the modes stay as they are"
            self._referee.report.assumed(text, f"{titled(own)}: {other.name}")
            return own.modes
        return tuple(self._mode(own, mode, theirs, olds) if each is mode else each for each in own.modes)

    def _mode(self, own: Activity, mode: Mode, theirs: Mode, olds: list[Mode]) -> Mode:
        project, takes, filled = self._project, self._referee.takes, self._newer.filled
        subject = titled(own) + f", in the mode {mode.name}" * (len(own.modes) > 1)
        changes: dict[str, Any] = {}
        ours, new, *was = ((each.duration, each.calendar) for each in (mode, theirs, *olds))
        if takes(Point(subject, "duration", "Changed durations"), ours, new, was, self._length_text):
            ends = range_after(mode.range, mode.duration, theirs.duration)
            changes = {"duration": theirs.duration, "calendar": theirs.calendar, "range": ends}
        is_other_length, is_resized = changes.get("duration", mode.duration) != theirs.duration, new not in was
        texts: dict[str, Any] = {
            "cost": partial(wording.price, project),
            "notice": "{} days".format,
            "range": self._range_text,
        }
        for field in (field for field in texts if field in filled):
            ours, new, *was = (getattr(each, field) for each in (mode, theirs, *olds))
            if (field == "range" and is_other_length) or (field == "cost" and is_other_length and is_resized):
                continue  # it goes with the file's duration, which is not taken
            # A cost in the file moves with every edit of the hours, while one set here is a price.
            if takes(Point(subject, field, f"Changed {field}s", usually=field != "cost"), ours, new, was, texts[field]):
                changes[field] = new
        demands = dict(mode.demands)
        for key in dict.fromkeys([*mode.demands, *theirs.demands]) if "demands" in filled else ():
            units, wanted, *had = (each.demands.get(key, ZERO) for each in (mode, theirs, *olds))
            point = Point(f"{subject}, {self._label(key)}", "need", "Changed needs")
            if takes(point, units, wanted, had, _units_text):
                demands.pop(key, None)
                demands |= {self._resource(key): wanted} if wanted else {}
        return mode.replace(**changes, demands=demands) if changes or demands != mode.demands else mode

    def _resource(self, key: str) -> str:
        return self._work.id_here(self._in_file[key])

    def _label(self, key: str) -> str:
        project, key = (self._newer.stated, self._in_file[key]) if key in self._in_file else (self._project, key)
        return (project.renewable_by_id.get(key) or project.nonrenewable_by_id[key]).label

    def _length_text(self, length: tuple[int, str | None]) -> str:
        return wording.length_text(self._project, Mode.model_construct(duration=length[0], calendar=length[1]))

    def _range_text(self, ends: tuple[int, int] | None) -> str:
        return " to ".join(wording.span(self._project, end) for end in ends) if ends else "none"


def _units_text(units: Decimal) -> str:
    return wording.number(units) if units else "none"


def _likeness(one: Mode, other: Mode) -> tuple[bool, ...]:
    """A planning tool's mode has no name of its own, and so is called 1."""
    is_named = one.name == other.name != "1"
    return is_named, one.duration == other.duration, one.demands == other.demands, one.cost == other.cost


def _likest(modes: Sequence[Mode], theirs: Mode, wish: str | None) -> Mode:
    return max(modes, key=lambda mode: (_likeness(mode, theirs), mode.name == wish))
