"""The table of activities: their links, their pins, deadlines and damages, and their modes in brief."""

from collections.abc import Callable, Collection, Iterator, Sequence
from decimal import Decimal
from functools import cached_property, partial
from typing import Any

from mrcpsp import notation, wording
from mrcpsp.model import Activity
from mrcpsp.model.faults import quoted
from mrcpsp.ui.editing import contract, lengths, table
from mrcpsp.ui.editing.demands import USES_HELP, DemandText
from mrcpsp.ui.editing.ids import ids_after
from mrcpsp.ui.editing.renames import Renames
from mrcpsp.ui.editing.table import Cells, Change, Column, Edit, Key

_LAG_HELP = " 12FS+7ed waits seven elapsed days, and 12FS+2d@Six days counts on the calendar of that name."
_LATE_HELP = "As late as possible. Type yes to plan it as late as it can go at no cost, as for a delivery."
_BY_MODE = "By mode"


class ActivityTable(table.Table):
    noun, plural = "activity", "activities"
    needed_columns = ("id", "duration")
    spare_rows = 15

    def columns(self) -> list[Column]:
        unit, when = wording.period_word(self.project), table.time_hint(self.project)
        return [
            Column("id", "ID", 60, "Other activities name this one by its ID. Change it and they follow."),
            Column("name", "Name", 190),
            Column("duration", "Duration", 80, f"{lengths.duration_hint(self.project)} 5 / 3 means two modes.", True),
            Column(
                "predecessors",
                "Predecessors",
                120,
                "IDs, separated by commas. 12 starts after 12 finishes; 12SS+2d starts two days after 12 starts. "
                "FF and SF work too, and a lag may be negative." + _LAG_HELP * bool(self.project.calendar),
            ),
            Column("uses", "Uses", 250, USES_HELP),
            Column("group", "Group", 100, "A heading for the charts, such as Foundations."),
            *lengths.calendar_column(self.project),
            Column("not_before", "Not before", 122, f"The earliest {unit} on which it may start. {when}"),
            Column("deadline", "Deadline", 122, f"It must be finished by then. {when}"),
            Column("damages", "Damages", 90, contract.damages_hint(self.project)),
            Column("pinned_start", "Pinned start", 122, f"It must start exactly then. {when}"),
            Column("pinned_mode", "Pinned mode", 122, "The name or number of the mode that it must run in."),
            Column("as_late_as_possible", "ALAP", 60, _LATE_HELP),
            Column("modes", "Its modes", 185, "Add and change them under Modes.", read_only=True),
        ]

    def rows(self) -> dict[Key, Cells]:
        return {(activity.id,): self._cells(activity) for activity in self.project.activities}

    def free_ids(self) -> Iterator[str]:
        activities = self.project.activities
        return ids_after(activities[-1].id if activities else "", self.project.activity_by_id)

    def apply(self, changes: Sequence[Change]) -> Edit:
        renames = Renames(activities=table.changed_ids(changes))
        keys = table.keys_after(changes)
        known = self.project.activity_by_id.keys() - renames.activities.keys() | {key[0] for key in keys if key}
        followers = [renames.followed_by(activity) for activity in self.project.activities]
        reader = table.CellReader(self)
        activities = table.with_rows_changed(followers, changes, partial(self._changed, reader, known))
        reader.check()
        relinked = any(new is not old for new, old in zip(followers, self.project.activities, strict=True))
        project = renames.finish(self.project, activities=activities)
        return Edit(project, self.describe(changes), keys, renames, relinked)

    @cached_property
    def _demands(self) -> DemandText:
        return DemandText(self.project)

    def _cells(self, activity: Activity) -> Cells:
        project = self.project
        time = notation.WorkingTime.of(project.calendar)
        return {
            "id": activity.id,
            "name": activity.name,
            "duration": " / ".join(lengths.span_cell(project, mode.duration, mode.calendar) for mode in activity.modes),
            "predecessors": notation.format_predecessors(activity.predecessors, project.activity_by_id, time),
            "uses": self._uses(activity),
            "calendar": _calendar_cell(activity),
            "group": activity.group,
            "as_late_as_possible": "yes" * activity.as_late_as_possible,
            "not_before": table.start_cell(project, activity.not_before),
            "deadline": table.finish_cell(project, activity.deadline),
            "damages": contract.damages_cell(project, activity.damages),
            "pinned_start": table.start_cell(project, activity.pinned_start),
            "pinned_mode": activity.pinned_mode or "",
            "modes": ", ".join(mode.name for mode in activity.modes),
        }

    def _uses(self, activity: Activity) -> str:
        if not _uses_vary(activity):
            return self._demands.format(activity.modes[0].demands)
        used = {key: self._demands.labels[key] for mode in activity.modes for key in mode.demands}
        return "By mode: " + ", ".join(used.values())

    def _changed(
        self, reader: table.CellReader, known: Collection[str], old: Activity | None, change: Change
    ) -> dict[str, Any]:
        typed = change.typed if old else {"id": "", "duration": ""} | change.typed
        values = reader.read(f"activity {quoted(table.id_after(change))}", typed, self._parsers(old, known))
        modes = [dict(mode) for mode in old.modes] if old else [{}]
        if typed_lengths := values.pop("duration", None):
            modes = list(map(lengths.with_length, modes, typed_lengths))
        if (calendar := values.pop("calendar", _BY_MODE)) != _BY_MODE:
            modes = [lengths.on_calendar(mode, calendar) for mode in modes]
        if (demands := values.pop("uses", None)) is not None:
            modes = [mode | {"demands": demands} for mode in modes]
        return dict(old or {}) | values | {"modes": modes}

    def _parsers(self, old: Activity | None, known: Collection[str]) -> dict[str, Callable[[str], Any]]:
        working_time = notation.WorkingTime.of(self.project.calendar)
        return {
            "id": table.read_id,
            "name": str,
            "group": str,
            "duration": partial(self._read_durations, len(old.modes) if old else 1),
            "predecessors": lambda text: notation.parse_predecessors(text, known, working_time),
            "uses": partial(self._read_uses, old),
            "calendar": lambda text: text if text == _BY_MODE else lengths.read_calendar(self.project, text),
            "as_late_as_possible": table.read_yes,
            "damages": partial(contract.read_damages, self.project),
            "pinned_mode": partial(table.read_mode, old),
            **dict.fromkeys(("not_before", "deadline", "pinned_start"), partial(table.read_time, self.project)),
        }

    def _read_durations(self, modes: int, text: str) -> list[tuple[int, bool]]:
        parts = text.split("/")
        if len(parts) != modes:
            if modes == 1:
                raise notation.NotationError("type one duration here, and add other modes under Modes")
            example = " / ".join(str(2 + position) for position in range(modes))
            raise notation.NotationError(f"it has {modes} modes, so type a duration for each, as in {example}")
        return [lengths.read_length(self.project, part.strip()) for part in parts]

    def _read_uses(self, old: Activity | None, text: str) -> dict[str, Decimal] | None:
        if old is None or not _uses_vary(old):
            return self._demands.parse(text)
        if text != self._uses(old):
            raise notation.NotationError("its modes use different things, so change them under Modes")
        return None


def _calendar_cell(activity: Activity) -> str:
    first, *others = {lengths.calendar_cell(mode) for mode in activity.modes}
    return _BY_MODE if others else first


def _uses_vary(activity: Activity) -> bool:
    return any(mode.demands != activity.modes[0].demands for mode in activity.modes)
