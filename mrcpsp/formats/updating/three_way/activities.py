"""An activity that the project, the last copy and the newer one all have."""

from collections.abc import Callable, Sequence
from datetime import date
from typing import Any

from mrcpsp import notation, wording
from mrcpsp.formats.updating.three_way.modes import ModeMerger
from mrcpsp.formats.updating.three_way.referee import STAYS, Point, Referee
from mrcpsp.formats.updating.three_way.versions import Version
from mrcpsp.formats.updating.two_way import FURTHER_ON, TwoWayMerger
from mrcpsp.formats.updating.update import progress_text, titled
from mrcpsp.model import Activity, Project
from mrcpsp.model.faults import quoted

_STARTS = ("not_before", "pinned_start")
_FIELDS = {
    "name": ("name", "Changed names"),
    "group": ("group", "Changed groups"),
    "not_before": ("earliest start", "Changed earliest starts"),
    "pinned_start": ("pinned start", "Changed pinned starts"),
    "deadline": ("deadline", "Changed deadlines"),
    "damages": ("damages", "Changed damages"),
    "pinned_mode": ("pinned mode", "Changed pinned modes"),
    "as_late_as_possible": ("as late as possible", "Changes to as late as possible"),
}
_OPTIONAL = ("name", "group", "damages", "pinned_mode")  # columns that a copy may simply lack
MISSED = "Dates that the file has changed, and that its own plan does not meet"
_Facts = tuple[int, int | None, int | None, bool] | None


class ActivityMerger:
    def __init__(
        self,
        project: Project,
        newer: Version,
        earlier: Sequence[Version],
        modes: ModeMerger,
        two_way: TwoWayMerger,
        referee: Referee,
    ) -> None:
        self._project, self._newer, self._earlier = project, newer, earlier
        self._modes, self._two_way, self._referee = modes, two_way, referee
        skipped = {field for field in _OPTIONAL if field not in newer.filled}
        self._has_schedule = newer.is_a_schedule or earlier[0].is_a_schedule
        self._fields = [field for field in _FIELDS if field not in skipped]

    def merged(self, own: Activity) -> Activity:
        copy = self._newer.rows[own.id]
        row = self._with_progress(own if copy.progress else own.unchecked(modes=self._modes.merged(own)), copy)
        fields = [
            field for field in self._fields if not row.is_fixed or field in ("name", "group", "deadline", "damages")
        ]
        changes = {field: getattr(copy, field) for field in fields if self._takes(row, field)}
        if "not_before" in fields and "not_before" not in changes:
            self._name_a_moved_start(row)
        return row.unchecked(**changes) if changes else row

    def is_edited_here(self, own: Activity) -> bool:
        olds = [row for each in self._earlier for row in (each.rows[own.id], each.as_read(own.id))]
        is_same = all(self._value(own, field) in [self._value(old, field) for old in olds] for field in _FIELDS)
        return not is_same or all(list(own.modes) != self._modes.modes_in(each, own.id) for each in self._earlier)

    def _value(self, row: Activity, field: str) -> Any:
        """In one form for one meaning. A start that is past binds nothing."""
        project, value = self._project, getattr(row, field)
        if value is None:
            return None
        if field in _STARTS:
            return project.start_period(value) if project.start_period(value) >= max(1, self._two_way.now) else None
        if field == "damages":
            return value.unchecked(due=project.finish_time(value.due))
        return project.finish_period(value) if field == "deadline" else value

    def _text(self, field: str) -> Callable[[Any], str]:
        project = self._project

        def text(value: Any) -> str:
            if isinstance(value, bool):
                return "yes" if value else "no"
            if value in (None, ""):
                return "none"
            if isinstance(value, int | date):
                return (wording.start_text if field in _STARTS else wording.finish_text)(project, value)
            return quoted(value) if isinstance(value, str) else notation.format_damages(value, project.calendar)

        return text

    def _only_reads_otherwise(self, key: str, field: str) -> bool:
        """What a constraint comes to depends on the progress, and on any plan of ours that has overruled it."""
        newer, last = self._newer, self._earlier[0]
        copy, old = newer.rows[key], last.rows[key]
        if field in _STARTS:
            return newer.is_overruled(key) or (field == "not_before" and self._has_schedule)
        if field != "deadline":
            return False
        was_fixed = not old.progress and (old.pinned_start is not None or last.is_overruled(key))
        return (
            copy.is_finished or bool(copy.progress and was_fixed) or (newer.is_overruled(key) and copy.deadline is None)
        )

    def _takes(self, own: Activity, field: str) -> bool:
        copy = self._newer.rows[own.id]
        if getattr(own, field) == getattr(copy, field) or self._only_reads_otherwise(own.id, field):
            return False
        ours, theirs = self._value(own, field), self._value(copy, field)
        before = [self._value(each.rows[own.id], field) for each in self._earlier]
        imported = [self._value(self._earlier[0].as_read(own.id), field)]
        if field == "not_before" and copy.progress:  # the day on which paused work goes on is part of its progress
            imported.append(ours)
        point = Point(titled(own), *_FIELDS[field])
        if theirs not in (ours, None, *before):
            if field in ("pinned_start", "deadline") and getattr(self._newer.as_read(own.id), field) is None:
                self._referee.report.left_out(MISSED, f"{point.subject}, {point.what}: {self._text(field)(theirs)}")
                return False
            if field == "pinned_mode" and all(mode.name != theirs for mode in own.modes):
                return False
        return self._referee.takes(point, ours, theirs, before, self._text(field), imported)

    def _name_a_moved_start(self, own: Activity) -> None:
        """One that no constraint of the planner's explains, so that it may follow from a plan of ours."""
        theirs, stated = (
            self._value(row, "not_before") for row in (self._newer.as_read(own.id), self._newer.rows[own.id])
        )
        if theirs is None or (theirs == stated and not self._has_schedule):
            return
        if all(
            theirs != self._value(row, "not_before") for row in (own, *(each.as_read(own.id) for each in self._earlier))
        ):
            text = "Starts that the file has moved later than its links need: the plan here decides them"
            self._referee.report.left_out(text, f"{titled(own)}: {wording.start_text(self._project, theirs)}")

    def _facts(self, row: Activity) -> _Facts:
        if (progress := row.progress) is None:
            return None
        finish = None if progress.finish is None else self._project.finish_period(progress.finish)
        return self._project.start_period(progress.start), finish, progress.remaining or None, progress.paused

    def _with_progress(self, own: Activity, copy: Activity) -> Activity:
        """Later news of the same work is no conflict. Two accounts of the same days are."""
        ours, theirs, report = self._facts(own), self._facts(copy), self._referee.report
        before = [self._facts(each.rows[own.id]) for each in self._earlier]
        if ours == theirs:
            return own
        if ours is None and theirs not in before:
            return self._two_way.with_progress(own, copy)
        if theirs in before and ours not in before:
            self._referee.staying.read(STAYS, f"{titled(own)}, progress: {progress_text(self._project, own)}")
        if theirs in before or ours is None:
            return own
        is_older = self._two_way.is_older
        if is_older and (theirs is None or theirs[1] is None or ours in before):
            report.left_out(FURTHER_ON, titled(own))
            return own
        is_same_day = self._newer.read.status_date is not None and self._two_way.now == self._project.status_period
        has_its_start = theirs is not None and ours[0] in (theirs[0], *(old[0] for old in before if old))
        is_news = has_its_start and ours[1] is None and (is_older or not is_same_day)
        if ours not in before and not is_news:
            here, in_file = (progress_text(self._project, row) for row in (own, copy))
            if not self._referee.asks(Point(titled(own), "progress", usually=not is_older), here, in_file):
                return own
        if theirs is None:
            report.read("Work that the file now has as not started", titled(own))
            return own.unchecked(progress=None)
        return self._two_way.with_progress(own, copy)
