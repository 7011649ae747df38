"""Brings a project and its later copy to the same periods and calendars, as each import chooses its own."""

import math
from datetime import date
from fractions import Fraction
from functools import cache
from typing import Any, TypeVar

from mrcpsp.formats.import_report import ImportReport
from mrcpsp.formats.planning.records import UniqueNames
from mrcpsp.formats.updating.update import titled
from mrcpsp.model import ELAPSED, Activity, Calendar, Moment, NamedCalendar, Project, ProjectError, limits
from mrcpsp.model.calendar import WorkingDays
from mrcpsp.model.rescaling import with_periods_per_day
from mrcpsp.model.times import Written, day_of
from mrcpsp.model.values import Frozen
from mrcpsp.wording import span

Part = TypeVar("Part", bound=Frozen)


def in_same_time(project: Project, newer: Project, report: ImportReport) -> tuple[Project, Project]:
    """The project, in shorter periods if the copy needs them, and the copy's work on the project's calendars.

    The copy keeps its own `calendar` for comparison, and its `calendars` are those that the project lacks.
    """
    if project.calendar is None and newer.calendar is None:
        return project, newer
    if project.calendar is None:
        whole_days = newer.dated_calendar.whole_days.replace(periods_per_day=1)
        project = with_periods_per_day(project.replace(calendar=whole_days), newer.periods_per_day)
        project = project.replace(calendar=newer.calendar)
    elif newer.calendar:
        project = _fine_enough(project, newer.calendar, report)
    return project, _Translation(project, newer, report).copy()


def translated(project: Project, copy: Project) -> Project:
    """A further copy of the file, in the periods that `in_same_time` chose."""
    is_alike = copy.calendar == project.calendar and all(row in project.calendars for row in copy.calendars)
    return copy if is_alike or project.calendar is None else _Translation(project, copy, ImportReport()).copy()


def _full_day(days: WorkingDays, per_day: int) -> int:
    return max(days.pattern_at(per_day).week)


def _fine_enough(project: Project, theirs: Calendar, report: ImportReport) -> Project:
    per_day = project.periods_per_day
    own, other = _full_day(project.dated_calendar, per_day), _full_day(theirs, theirs.periods_per_day)
    factor = math.lcm(own, other) // own
    if factor * per_day > limits.HOURS_IN_A_DAY:
        factor = math.ceil(other / own)
    if factor == 1:
        return project
    try:
        finer = with_periods_per_day(project, per_day * factor)
    except ProjectError as error:
        cause = f"plans in {other} steps a day, for which this project is too long ({error.faults[0]})"
        raise ProjectError.at("file", f"{cause}. Import it as a project of its own") from None
    if per_day == 1 and other == theirs.periods_per_day:
        finer = finer.replace(calendar=finer.dated_calendar.replace(hours_per_day=theirs.hours_per_day))
    report.read(f"The file has shorter steps, so time is now planned in steps of {span(finer, 1)}")
    return finer


class _Translation:
    """A full day's work on a calendar of the copy is a full day's on its counterpart here."""

    def __init__(self, project: Project, newer: Project, report: ImportReport) -> None:
        self._project, self._newer, self._report = project, newer, report
        self._ours, self._theirs = (_calendars_of(each) for each in (project, newer))
        self._added: list[NamedCalendar] = []
        self._ids = self._counterparts()
        self._ratios = cache(lambda key: self._ratio(key, self._ids[key]))

    def copy(self) -> Project:
        newer, baseline = self._newer, self._newer.baseline
        if baseline:
            rows = tuple(self._timed(row, ("start",), ("finish",)) for row in baseline.activities)
            returns = {key: self._time(time, is_finish=True) for key, time in baseline.returns.items()}
            baseline = baseline.replace(activities=rows, returns=returns)
        renewables = [
            self._timed(row, ("release",) * bool(row.release), ("due",)).replace(
                capacity_changes=[self._timed(change, ("from_",), ()) for change in row.capacity_changes],
                visits=row.visits and [self._timed(visit, ("release",), ("due",)) for visit in row.visits],
                hire=row.hire and self._timed(row.hire, ("earliest",), ()),
            )
            for row in newer.renewables
        ]
        return self._timed(newer, ("status_date",), ("deadline",)).unchecked(
            activities=tuple(map(self._activity, newer.activities)),
            renewables=tuple(renewables),
            calendars=tuple(self._added),
            baseline=baseline,
            damages=newer.damages and self._timed(newer.damages, (), ("due",)),
        )

    def _counterparts(self) -> dict[str | None, str | None]:
        """By name, or else by their days. An import's own calendar is that of most work, which can change."""
        ours, theirs = self._ours, self._theirs
        ids: dict[str | None, str | None] = {None: None, ELAPSED: ELAPSED}
        week = theirs[None].workdays if theirs else ours[None].workdays
        if week != ours[None].workdays:
            ids[None] = next((row.id for row in self._project.calendars if row.workdays == week), None)
        names = UniqueNames()
        for key in filter(None, ours):
            names.claim(key)
        for row in self._newer.calendars:
            alike = [key for key, own in ours.items() if key != ELAPSED and _days(own) == _days(row)]
            if row.id in ours or alike:
                ids[row.id] = row.id if row.id in ours else alike[0]
            elif ids[None] is not None and row.workdays == ours[None].workdays:
                ids[row.id] = None
            else:
                self._added.append(self._rescaled(row).unchecked(id=names.claim(row.id)))
                ids[row.id] = self._added[-1].id
        for row in (
            row for row in self._newer.calendars if row.id in ours and _days(row)[:3] != _days(ours[row.id])[:3]
        ):
            self._report.left_out("Calendars whose days differ in the file stay as they are here", row.id)
        self._ours |= {row.id: row for row in self._added}
        return ids

    def _rescaled(self, row: NamedCalendar) -> NamedCalendar:
        per_day, ratio = self._project.periods_per_day, self._ratio(None, None)
        lengths = {day: max(1, round(periods * ratio)) for day, periods in row.short_days.items()}
        return row.replace(short_days={day: min(periods, per_day) for day, periods in lengths.items()})

    def _ratio(self, theirs: str | None, ours: str | None) -> Fraction:
        full = _full_day(self._theirs[theirs], self._newer.periods_per_day) if self._theirs else 1
        return Fraction(_full_day(self._ours[ours], self._project.periods_per_day), full)

    def _activity(self, row: Activity) -> Activity:
        def length(periods: int, calendar: str | None) -> int:
            exact = periods * self._ratios(calendar)
            if exact.denominator > 1:
                self._report.rounded("Durations and lags that were rounded up to the steps here", titled(row))
            return math.ceil(exact)

        modes = [
            mode.unchecked(
                duration=length(mode.duration, mode.calendar),
                calendar=self._ids[mode.calendar],
                range=mode.range and tuple(math.ceil(end * self._ratios(mode.calendar)) for end in mode.range),
            )
            for mode in row.modes
        ]
        links = [
            link.unchecked(lag=length(link.lag, link.calendar), calendar=self._ids[link.calendar])
            if link.lag
            else link.unchecked(calendar=None)
            for link in row.predecessors
        ]
        if progress := row.progress:
            progress = self._timed(progress, ("start",), ("finish",))
            if isinstance(progress.start, date) and isinstance(progress.finish, date):
                progress = progress.unchecked(start=min(progress.start, progress.finish))
            if progress.remaining:
                progress = progress.unchecked(remaining=length(progress.remaining, row.mode_in_use.calendar))
        timed = self._timed(row, ("not_before", "pinned_start"), ("deadline",))
        damages = row.damages and self._timed(row.damages, (), ("due",))
        return timed.unchecked(modes=tuple(modes), predecessors=tuple(links), progress=progress, damages=damages)

    def _timed(self, part: Part, starts: tuple[str, ...], finishes: tuple[str, ...]) -> Part:
        times = {field: getattr(part, field) for field in (*starts, *finishes)}
        return part.unchecked(
            **{field: self._time(time, field in finishes) for field, time in times.items() if time is not None}
        )

    def _time(self, time: int | date, is_finish: bool) -> int | date:
        """The copy's periods may count from another day, or over other days, than the project's."""
        newer, per_day = self._newer, self._project.periods_per_day
        if newer.calendar == self._project.calendar:
            return time
        if newer.calendar is None:
            return time if isinstance(time, date) else Written(time * self._ratios(None).numerator)
        time = newer.finish_time(time) if is_finish else newer.start_time(time)
        if not isinstance(time, Moment):
            return time
        periods = min(max(1, round(time.periods * self._ratios(None))), per_day - 1)
        return Moment.on(time, periods) if periods else day_of(time)


def _calendars_of(project: Project) -> dict[str | None, WorkingDays]:
    if project.calendar is None:
        return {}
    return {None: project.calendar, ELAPSED: project.calendar.every_day, **{row.id: row for row in project.calendars}}


def _days(calendar: WorkingDays) -> tuple[Any, ...]:
    return calendar.workdays, calendar.holidays, calendar.extra_days, calendar.short_days
