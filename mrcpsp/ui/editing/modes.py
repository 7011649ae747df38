"""The table of modes: a row for each way of doing an activity."""

from collections.abc import Callable, Iterable, Sequence
from functools import cached_property, partial
from typing import Any

from mrcpsp import notation, wording
from mrcpsp.model import Activity, Fault, Mode, Project, Renewable, Rental
from mrcpsp.model.faults import quoted, suggestion
from mrcpsp.model.rentals.visits import most_booked
from mrcpsp.ui.editing import lengths, table
from mrcpsp.ui.editing.demands import USES_HELP, DemandText
from mrcpsp.ui.editing.ids import ids_after
from mrcpsp.ui.editing.renames import Renames
from mrcpsp.ui.editing.table import Cells, Change, Column, Edit, Key

MOST_DEMAND_COLUMNS = 6  # with more resources than this, a mode's demands share one cell
_DEMAND = "demand of "
_NOTICE_HELP = (
    "Its lead time in working days, such as 10 or 2 weeks. On a job under way it cannot start sooner than that, "
    "unless it is pinned, which says that it is ordered."
)

Row = dict[str, Any]


class ModeTable(table.Table):
    noun, plural = "mode", "modes"
    needed_columns = ("activity", "duration")

    def columns(self) -> list[Column]:
        demands = self._demand_columns() or [Column("uses", "Uses", 410, USES_HELP)]
        notice = Column("notice", "Notice", 62, _NOTICE_HELP, is_number=True)
        needs_notice = any(mode.notice for row in self.project.activities for mode in row.modes)
        return [
            Column(
                "activity",
                "ID",
                50,
                "The activity's ID. In a new row you may type its name instead.",
                stays_in_view=True,
            ),
            Column("activity_name", "Activity", 175, "Change it under Activities.", stays_in_view=True, read_only=True),
            Column("name", "Mode", 150, "Such as Precast. Left empty, it gets a number."),
            Column("duration", "Duration", 72, lengths.duration_hint(self.project), is_number=True),
            *lengths.calendar_column(self.project),
            Column("cost", "Cost", 70, "Its own cost, apart from materials and rentals.", is_number=True),
            *([notice, *demands] if needs_notice else [*demands, notice]),
        ]

    def rows(self) -> dict[Key, Cells]:
        return {
            (activity.id, mode.name): {"activity": activity.id, "activity_name": activity.name} | self._cells(mode)
            for activity in self.project.activities
            for mode in activity.modes
        }

    def apply(self, changes: Sequence[Change]) -> Edit:
        reader = table.CellReader(self)
        edited = [None if change.deleted else self._changed(reader, change) for change in changes]
        reader.check()
        modes = self._modes_by_activity(changes, edited)
        reader.faults += [
            Fault(f"activity {quoted(key)}", "needs at least one mode; to remove it, delete it under Activities")
            for key, rows in modes.items()
            if not rows
        ]
        reader.check()
        keys = [None if row is None else (row["activity"], row["name"]) for row in edited]
        renames = Renames(modes=_changed_names(changes, keys))
        activities = [
            dict(renames.followed_by(naming_its_mode(activity)))
            | {"modes": list(map(_mode_fields, modes[activity.id]))}
            if activity.id in modes
            else activity
            for activity in self.project.activities
        ]
        return Edit(renames.finish(self.project, activities=activities), self.describe(changes), keys, renames)

    @cached_property
    def _demands(self) -> DemandText:
        return DemandText(self.project)

    @property
    def _has_demand_columns(self) -> bool:
        return 0 < len(self._demands.labels) <= MOST_DEMAND_COLUMNS

    def _demand_columns(self) -> list[Column]:
        if not self._has_demand_columns:
            return []
        hints = {row.id: _demand_hint(self.project, row) for row in self.project.renewables}
        for row in self.project.nonrenewables:
            hints[row.id] = f"{row.label}: how much it uses up, in {row.unit or 'all'}."
        return [
            Column(_DEMAND + key, label, 60, hints[key], is_number=True) for key, label in self._demands.labels.items()
        ]

    def _cells(self, mode: Mode) -> Cells:
        cells = {
            "name": mode.name,
            "duration": lengths.span_cell(self.project, mode.duration, mode.calendar),
            "calendar": lengths.calendar_cell(mode),
            "cost": table.amount_cell(mode.cost or None),
            "notice": str(mode.notice or ""),
        }
        if not self._has_demand_columns:
            return cells | {"uses": self._demands.format(mode.demands)}
        return cells | {_DEMAND + key: table.amount_cell(amount) for key, amount in mode.demands.items() if amount}

    def _changed(self, reader: table.CellReader, change: Change) -> Row:
        if change.key:
            activity_id, name = change.key
            typed, row = change.typed, dict(self.project.activity_by_id[activity_id].mode(name))
            place = f"activity {quoted(activity_id)}, mode {quoted(name)}"
        else:
            typed, row = {"activity": "", "duration": ""} | change.typed, {"name": "", "demands": {}}
            activity_id = typed["activity"]
            place = f"new mode of {quoted(activity_id)}" if activity_id else "new mode"
        values = reader.read(place, typed, self._parsers)
        if "duration" in values:
            row = lengths.with_length(row, values.pop("duration"))
        if "calendar" in values:
            row = lengths.on_calendar(row, values.pop("calendar"))
        demands = dict(values.pop("uses", row["demands"]))
        for field in [field for field in values if field.startswith(_DEMAND)]:
            demands[field.removeprefix(_DEMAND)] = values.pop(field)
        cleared = {field.removeprefix(_DEMAND) for field in typed if field.startswith(_DEMAND)}
        demands = {key: amount for key, amount in demands.items() if amount or key not in cleared}
        return row | {"activity": activity_id} | values | {"demands": demands}

    @cached_property
    def _parsers(self) -> dict[str, Callable[[str], Any]]:
        return {
            "activity": self._read_activity,
            "name": str,
            "duration": partial(lengths.read_length, self.project),
            "calendar": partial(lengths.read_calendar, self.project),
            "cost": partial(table.read_money, self.project),
            "notice": partial(notation.parse_notice, style=notation.QuoteStyle.of(self.project.calendar, "working")),
            **({} if self._has_demand_columns else {"uses": self._demands.parse}),
            **{column.field: table.read_amount for column in self._demand_columns()},
        }

    def _read_activity(self, text: str) -> str:
        known = self.project.activity_by_id
        if not text:
            raise notation.NotationError("is still empty; type the ID of the activity")
        if text in known:
            return text
        named = [key for key, activity in known.items() if activity.name.casefold() == text.casefold()]
        if len(named) != 1:
            raise notation.NotationError(f"no activity has the ID {quoted(text)}{suggestion(text, known)}")
        return named[0]

    def _modes_by_activity(self, changes: Sequence[Change], edited: Sequence[Row | None]) -> dict[str, list[Row]]:
        """The new modes of each activity that the changes touch. An edited mode keeps its place."""
        touched = {change.key[0] for change in changes if change.key} | {row["activity"] for row in edited if row}
        places: dict[str, dict[object, Row | None]] = {
            key: {mode.name: dict(mode) for mode in self.project.activity_by_id[key].modes} for key in touched
        }
        for position, (change, row) in enumerate(zip(changes, edited, strict=True)):
            stays = change.key and row and row["activity"] == change.key[0]
            if change.key:
                places[change.key[0]][change.key[1]] = row if stays else None
            if row and not stays:
                places[row["activity"]][position] = row
        modes = {key: [row for row in rows.values() if row] for key, rows in places.items()}
        for rows in modes.values():
            for position, row in enumerate(rows):
                row["name"] = row["name"] or free_name(position, (other["name"] for other in rows))
        return modes


def naming_its_mode(activity: Activity) -> Activity:
    """Progress may leave out the mode only while there is no other."""
    if activity.progress is None:
        return activity
    return activity.unchecked(progress=activity.progress.replace(mode=activity.mode_in_use.name))


def free_name(position: int, names: Iterable[str]) -> str:
    return next(ids_after(str(position), set(names)))


def _mode_fields(row: Row) -> Row:
    return {field: value for field, value in row.items() if field != "activity"}


def _changed_names(changes: Sequence[Change], keys: Sequence[Key | None]) -> dict[tuple[str, str], str | None]:
    """To the activity that it leaves, a moved mode is a deleted one."""
    return {
        (change.key[0], change.key[1]): key[1] if key and key[0] == change.key[0] else None
        for change, key in zip(changes, keys, strict=True)
        if change.key and key != change.key
    }


def _demand_hint(project: Project, row: Renewable) -> str:
    if row.shared:
        return f"{row.label}: 1 if it needs it. All work shares it."
    most = wording.units_text(most_booked(Rental(project, row)))
    return f"{row.label}: how many it occupies while it runs ({most})."
