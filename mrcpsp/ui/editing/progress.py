"""The table of progress. The planner types one thing, and the rest of the row follows from it."""

import re
from collections.abc import Callable, Mapping, Sequence
from datetime import date
from functools import partial
from typing import Any

from mrcpsp import notation, wording
from mrcpsp.formats.tables.progress.actuals import ReportedWeek
from mrcpsp.formats.updating.update import mode_to_use
from mrcpsp.model import Activity, ActivityProgress, Mode, Project, ProjectError, facts, links
from mrcpsp.model.faults import quoted
from mrcpsp.ui.editing import lengths, table
from mrcpsp.ui.editing.table import Cells, Change, Column, Edit, Key

_OVERRUN = re.compile(r"\+\s*(.+)")
_NOTHING_DONE = re.compile(r"0+([.,]0*)?\s*%")
Fields = dict[str, Any]


class ProgressTable(table.Table):
    noun, plural = "progress of", "progress"

    def __init__(
        self, project: Project, planned_modes: Mapping[str, str] | None = None, week: ReportedWeek | None = None
    ) -> None:
        """Unless they are typed, an activity takes its mode from `planned_modes`, and its dates from the `week`."""
        super().__init__(project)
        self._planned_modes = planned_modes or {}
        self._week = week if week and week.since < project.status_period else None

    def on(self, project: Project) -> "ProgressTable":
        return ProgressTable(project, self._planned_modes, self._week)

    def columns(self) -> list[Column]:
        word, when = wording.period_word(self.project), table.time_hint(self.project)
        left = f"The {word}s of work left at the status date, or the part done, as in 60%. +3 is three {word}s late."
        paused = "yes if it has stopped. The plan then finds a time for what is left, after its predecessors."
        return [
            Column("id", "ID", 60, "In a new row, the ID of the activity."),
            Column("name", "Name", 180, read_only=True),
            Column("start", "Started", 122, f"Empty it if the work has not started. {when}"),
            Column("finish", "Finished", 122, when),
            Column("remaining", f"{word.capitalize()}s left, or % done", 160, left, is_number=True),
            Column("mode", "Mode", 150, "The name or number of the mode in use."),
            Column("paused", "Paused", 70, paused),
        ]

    def rows(self) -> dict[Key, Cells]:
        return {(row.id,): {"id": row.id, "name": row.name} | self._cells(row) for row in self.project.activities}

    def describe(self, changes: Sequence[Change]) -> str:
        return "Record progress"

    def apply(self, changes: Sequence[Change]) -> Edit:
        reader, recorded = table.CellReader(self), dict[str, Fields | None]()
        keys = [self._key_of(change) for change in changes]
        for change, key in zip(changes, keys, strict=True):
            activity = self.project.activity_by_id[key]
            typed = reader.read(f"activity {quoted(key)}", change.typed, self._parsers(activity))
            recorded[key] = None if change.deleted else self._completed(activity, typed)
        reader.check()
        rows = [_with(row, recorded[row.id]) if row.id in recorded else row for row in self.project.activities]
        edited = self.project.replace(activities=rows)
        return Edit(edited, self.describe(changes), [(key,) for key in keys], reaches_other_rows=True)

    def _cells(self, activity: Activity) -> Cells:
        progress = activity.progress
        if progress is None:
            return {}
        left = lengths.span_cell(self.project, progress.remaining or 0, activity.mode_in_use.calendar)
        return {
            "start": table.start_cell(self.project, progress.start),
            "finish": table.finished_cell(self.project, progress),
            "remaining": "" if progress.finish is not None else left,
            "mode": activity.mode_in_use.name if len(activity.modes) > 1 else "",
            "paused": "yes" if progress.paused else "",
        }

    def _key_of(self, change: Change) -> str:
        key = change.key[0] if change.key else change.typed.get("id", "")
        if key not in self.project.activity_by_id:
            raise ProjectError.at("new row, ID", f"no activity has the ID {quoted(key)}")
        if not change.deleted and change.typed.get("id", key) != key:
            raise ProjectError.at(f"activity {quoted(key)}, ID", "change it under Activities")
        return key

    def _parsers(self, activity: Activity) -> dict[str, Callable[[str], Any]]:
        return {
            **dict.fromkeys(("start", "finish"), partial(table.read_time, self.project)),
            "mode": partial(table.read_mode, activity),
            "remaining": partial(self._read_remaining, activity),
            "paused": table.read_yes,
        }

    def _mode_name(self, activity: Activity) -> str:
        if activity.progress:
            return activity.mode_in_use.name
        return mode_to_use(activity, (self._planned_modes.get(activity.id), activity.pinned_mode))

    def _read_remaining(self, activity: Activity, text: str) -> int | None:
        """The periods from the status date to the finish. An overrun of finished work can leave that negative."""
        project, progress = self.project, activity.progress
        if overrun := _OVERRUN.fullmatch(text):
            if progress is None:
                raise notation.NotationError("it has not started, so change its duration under Activities")
            done, clock = 0, project.clocks.of_mode(activity.mode_in_use)
            if progress.finish is not None:
                done = clock.between(project.status_period, project.finish_period(progress.finish))
            return (done or progress.remaining or 0) + lengths.read_duration_of(
                project, activity.mode_in_use, overrun[1]
            )
        if not text or (progress is None and _NOTHING_DONE.fullmatch(text)):
            return None
        mode, time = activity.mode(self._mode_name(activity)), notation.WorkingTime.of(project.calendar)
        left = notation.parse_remaining(text, mode.duration, time, calendar=mode.calendar)
        return None if activity.is_finished and not left else left  # it keeps the finish that it has

    def _completed(self, activity: Activity, typed: Fields) -> Fields | None:
        """The whole of an activity's progress, from what was there and what is typed over it."""
        project, now = self.project, self.project.status_period
        says_nothing = all(value is None or value is False for value in typed.values())
        if says_nothing and (activity.progress is None or "start" in typed):
            return None
        fields = (dict(activity.progress) if activity.progress else {}) | typed
        fields["mode"] = fields.get("mode") or self._mode_name(activity)
        mode = activity.mode(fields["mode"])
        duration, clock = mode.duration, project.clocks.of_mode(mode) if mode.duration else project.clocks.named()
        if typed.get("finish") is None and (left := typed.get("remaining")) is not None:
            ends = now if left or activity.is_finished else self._likely_finish(activity, mode, fields.get("start"))
            fields["finish"] = None if left > 0 else project.finish_time(clock.reaches(clock.reading(ends) + left))
        if fields.get("start") is None:
            ends = (
                clock.after(now, fields.get("remaining") or 0)
                if fields.get("finish") is None
                else project.finish_period(fields["finish"])
            )
            since = self._week.since if self._week and typed.get("finish") is None else 0
            guess = max(clock.before(ends, max(duration, 1)), clock.first_start(max(since, self._ready(activity))))
            fields["start"] = project.start_time(max(0, min(guess, clock.before(min(ends, now), 1))))
        if fields.get("finish") is not None:
            if typed.get("paused") and not typed.get("finish"):
                cause = f"it has finished, so type the {wording.period_word(project)}s left too"
                raise ProjectError.at(f"activity {quoted(activity.id)}, Paused", cause)
            return fields | {"remaining": None, "paused": False}
        if fields.get("remaining") is None:
            fields["remaining"] = max(1, duration - clock.between(project.start_period(fields["start"]), now))
        return fields

    def _likely_finish(self, activity: Activity, mode: Mode, started: int | date | None) -> int:
        """Of work that is only said to be done: as it was planned, if that fits the week and its links."""
        project, week, now = self.project, self._week, self.project.status_period
        if week is None:
            return now
        if started is None:
            start = max(week.since, week.starts.get(activity.id, 0), self._ready(activity))
        else:
            start = project.start_period(started)
        finish = week.finishes.get(activity.id, now if start < week.since else project.finish_of(mode, start))
        return min(now, max(finish, project.clocks.of_mode(mode).after(week.since, 1)))

    def _ready(self, activity: Activity) -> int:
        """When the finished work before it let it start, so that a guessed start breaks no link."""
        starts = [0]
        for link in activity.predecessors:
            slot = facts.fixed_slot(self.project, self.project.activity_by_id[link.id])
            if slot and slot.finish <= self.project.status_period and not link.to_finish:
                starts.append(links.earliest_end(self.project, link, slot.start, slot.finish))
        return max(starts)


def _with(activity: Activity, progress: Fields | None) -> Fields:
    """The project checks the fields, so that a fault names its activity."""
    unchecked = None if progress is None else ActivityProgress.model_construct(**progress)
    fields = dict(facts.recorded(activity, unchecked)) | {"progress": progress}
    if progress is None and activity.progress and activity.mode_in_use.notice and activity.pinned_mode is None:
        fields["pinned_mode"] = activity.mode_in_use.name  # it is late, but it has been ordered
    return fields
