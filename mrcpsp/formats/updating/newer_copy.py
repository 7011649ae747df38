"""Merges a later copy of the imported file into the project, keeping what was added here."""

from collections import defaultdict
from collections.abc import Mapping
from datetime import date

from mrcpsp import wording
from mrcpsp.formats.import_report import ImportReport
from mrcpsp.formats.planning.records import UniqueNames
from mrcpsp.formats.updating.matching import Matching, matched, name_of
from mrcpsp.formats.updating.new_work import NewWork
from mrcpsp.formats.updating.relinking import relinked
from mrcpsp.formats.updating.same_time import in_same_time
from mrcpsp.formats.updating.update import Modes, Update, mode_to_use, report_progress, titled
from mrcpsp.model import ELAPSED, Activity, ActivityProgress, Baseline, Damages, Mode, Project, ProjectError
from mrcpsp.model.faults import quoted
from mrcpsp.model.uncertainty import range_after

_STARTS, _FINISHES = ("not_before", "pinned_start"), ("deadline",)
_OTHER_DAMAGES = "Damages that differ in the file stay as they are here"


def from_newer_copy(project: Project, newer: Project, modes: Modes | None = None) -> Update:
    """`newer` is a fresh import. Activities keep the ids that they have here, which the baseline and scenarios use."""
    report = ImportReport()
    original = project
    project, newer = in_same_time(project, newer, report)
    matching = matched(project.activities, newer.activities)
    _refuse_another_job(project, newer, matching)
    ids = _ids_here(project, newer, matching, report)
    copies = {ids[row.id]: row for row in newer.activities if row.id in ids}
    is_older = newer.status_date is None or project.start_period(newer.status_date) < project.status_period
    merger, new_work = _Merger(project, newer, modes or {}, is_older, report), NewWork(project, newer, report)
    activities = [
        merger.merged(project.activity_by_id[key], copies.get(key))
        if key in project.activity_by_id
        else new_work.added(copies[key], key)
        for key in _in_order(project, copies)
    ]
    activities = relinked(project, activities, copies, ids, report)
    used = {mode.calendar for row in activities for mode in row.modes}
    used |= {link.calendar for row in activities for link in row.predecessors}
    calendars = [row for row in newer.calendars if row.id in used]
    report.read("New calendars", *(row.id for row in calendars), count=len(calendars))
    updated = project.replace(
        calendars=(*project.calendars, *calendars),
        status_date=project.status_date if is_older and project.status_date is not None else newer.status_date,
        activities=activities,
        renewables=(*project.renewables, *new_work.renewables),
        nonrenewables=(*project.nonrenewables, *new_work.nonrenewables),
        baseline=project.baseline or _baseline(newer, ids, report),
    )
    if _has_other_damages(project, project.damages, newer.damages):
        report.left_out(_OTHER_DAMAGES, "the project's finish")
    _report_terms(original, newer, is_older, report)
    progress = ImportReport()
    report_progress(project, updated, {key for key, row in copies.items() if row.progress}, progress)
    first, rest = Update.of(updated, progress), Update.of(updated, report)
    return Update(updated, first.changes + rest.changes, rest.assumed + first.assumed, rest.skipped)


def _refuse_another_job(project: Project, newer: Project, matching: Matching) -> None:
    if not newer.activities:
        raise ProjectError.at("file", "has no activities")
    # Each name counts once, as every concrete frame has its many rows of formwork.
    nameless = {
        key: project.activity_by_id[own] for key, own in matching.ours.items() if not newer.activity_by_id[key].name
    }
    ours, theirs = (
        set(map(name_of, project.activities)),
        {name_of(nameless.get(row.id, row)) for row in newer.activities},
    )
    shared = len(ours & theirs)
    if not shared or 2 * shared < min(len(ours), len(theirs)):
        some = f"only {shared:,}" if shared else "none"
        job = f"is not a copy of {quoted(project.name)}" if project.name else "holds another job"
        cause = f"this project has {some} of its {wording.counted(len(theirs), 'activity name')}"
        raise ProjectError.at("file", f"{job}: {cause}. Import it as a project of its own")


def _ids_here(project: Project, newer: Project, matching: Matching, report: ImportReport) -> dict[str, str]:
    """The id that each of the copy's activities has here, or gets."""
    ids, names = dict(matching.ours), UniqueNames()
    for key in project.activity_by_id:
        names.claim(key)
    for row in sorted(newer.activities, key=lambda row: row.id in project.activity_by_id):
        if row.id not in ids and row.id not in matching.unsure:
            ids[row.id] = names.claim(row.id)
    for row in newer.activities:
        own = project.activity_by_id.get(matching.ours.get(row.id, ""))
        if row.id in matching.unsure:
            report.left_out("Rows that could be any of several activities of that name, as ids have moved", titled(row))
        elif own and own.id != row.id:
            text = "Ids have moved in the file, so these were matched by name and group, and keep their ids here"
            report.assumed(text, f"{titled(own)} is {row.id} in the file")
        elif own and row.name and name_of(own) != name_of(row):
            report.assumed("Matched by id, though the name differs", f"{titled(own)} is {quoted(row.name)} in the file")
    return ids


def _in_order(project: Project, copies: Mapping[str, Activity]) -> list[str]:
    """A new activity comes after the row above it in the file."""
    below: defaultdict[str, list[str]] = defaultdict(list)
    above = ""
    for key in copies:
        if key in project.activity_by_id:
            above = key
        else:
            below[above].append(key)
    return [*below[""], *(key for own in project.activity_by_id for key in (own, *below[own]))]


class _Merger:
    def __init__(self, clock: Project, newer: Project, modes: Modes, is_older: bool, report: ImportReport) -> None:
        self._clock, self._newer, self._modes, self._is_older, self._report = clock, newer, modes, is_older, report

    def merged(self, own: Activity, copy: Activity | None) -> Activity:
        if copy is None:
            self._report.left_out(
                "Not in the file, and kept with their links; delete any that were dropped", titled(own)
            )
            return own
        if _has_other_damages(self._clock, own.damages, copy.damages):
            self._report.left_out(_OTHER_DAMAGES, titled(own))
        if copy.progress is None and own.progress is None:
            self._report_limits(own, copy)
            return own.unchecked(modes=self._with_durations(own, copy))
        started = own.unchecked(progress=self._progress(own, copy))
        if not (copy.progress and copy.progress.remaining and copy.mode_in_use.calendar):
            return started
        in_use = started.mode_in_use  # what remains counts the days of the file's calendar
        changed = self._on_calendar(own, in_use, copy.mode_in_use.calendar)
        return started.unchecked(modes=tuple(changed if mode is in_use else mode for mode in own.modes))

    def _on_calendar(self, own: Activity, mode: Mode, calendar: str | None) -> Mode:
        if calendar == mode.calendar:
            return mode
        now, was = (quoted(key) if key else "the project's" for key in (calendar, mode.calendar))
        self._report.read("Changed calendars", f"{titled(own)}: {now} (was {was})")
        return mode.replace(calendar=calendar)

    def _counterpart(self, own: Activity, copy: Activity, theirs: Mode) -> Mode | None:
        """The mode here that the file's stands for. A planning tool holds one, which has no name."""
        named = next((mode for mode in own.modes if mode.name == theirs.name), None)
        if len(copy.modes) > 1 or (named and theirs.name != "1"):
            return named
        as_long = [mode for mode in own.modes if mode.duration == theirs.duration]
        planned = [mode for mode in as_long if mode.name == self._modes.get(own.id)]
        return (planned or as_long or [named or own.modes[0]])[0]

    def _with_durations(self, own: Activity, copy: Activity) -> tuple[Mode, ...]:
        modes = {mode.name: mode for mode in own.modes}
        for theirs in copy.modes:
            mode = self._counterpart(own, copy, theirs)
            if mode is None:
                self._report.left_out("Modes that only the file has", f"{titled(own)}: {theirs.name}")
                continue
            if theirs.notice not in (0, mode.notice):
                self._report.left_out("Notice that differs in the file stays as it is here", titled(own))
            if mode.duration != theirs.duration:
                which = f", in the mode {mode.name}" if len(modes) > 1 else ""
                now, was = (wording.span(self._clock, each.duration, each.calendar) for each in (theirs, mode))
                was = f"{mode.duration:,}" if self._clock.periods_per_day == 1 else was
                self._report.read("Changed durations", f"{titled(own)}{which}: {now} (was {was})")
            if theirs.calendar or (mode.duration != theirs.duration and mode.calendar == ELAPSED):
                mode = self._on_calendar(own, mode, theirs.calendar)
            elif mode.calendar:
                self._report.left_out("Calendars that work has here, and not in the file, stay", titled(own))
            ends = theirs.range or range_after(mode.range, mode.duration, theirs.duration)
            modes[mode.name] = mode.replace(duration=theirs.duration, range=ends)
        return tuple(modes.values())

    def _progress(self, own: Activity, copy: Activity) -> ActivityProgress | None:
        ours, theirs = own.progress, copy.progress
        if theirs is None or (ours and self._is_older and (theirs.finish is None or ours.finish is not None)):
            if ours and (theirs is None or theirs.replace(mode=ours.mode) != ours):
                self._report.left_out("Progress that is further on here than in the file stays", titled(own))
            return ours
        if len(own.modes) == 1:
            return theirs.replace(mode=ours.mode if ours else None)
        named, alike = copy.mode_in_use.name, self._counterpart(own, copy, copy.mode_in_use)
        chosen = named if len(copy.modes) > 1 or named != "1" else None
        in_use, as_in_file = ours.mode if ours else None, alike.name if alike else None
        wishes = (chosen, in_use, own.pinned_mode, self._modes.get(own.id), as_in_file)
        return theirs.replace(mode=mode_to_use(own, wishes))

    def _report_limits(self, own: Activity, copy: Activity) -> None:
        clock = self._clock

        def period(row: Activity, field: str) -> int | None:
            time: int | date | None = getattr(row, field)
            if time is None or field in _FINISHES:
                return None if time is None else clock.finish_period(time)
            return clock.start_period(time) if clock.start_period(time) > self._now else None

        differing = {field for field in (*_STARTS, *_FINISHES) if period(copy, field) not in (None, period(own, field))}
        if own.damages and clock.finish_period(own.damages.due) == period(copy, "deadline"):
            differing.discard("deadline")  # it has been turned into damages here
        if differing:
            self._report.left_out("Date limits that differ in the file stay as they are here", titled(own))
        if copy.as_late_as_possible and not own.as_late_as_possible:
            self._report.left_out("Work that is as late as possible only in the file stays as it is here", titled(own))

    @property
    def _now(self) -> int:
        status = self._newer.status_date
        return max(self._clock.status_period, 0 if status is None else self._clock.start_period(status))


def _has_other_damages(clock: Project, ours: Damages | None, theirs: Damages | None) -> bool:
    terms = [each and each.unchecked(due=clock.finish_rank(each.due)) for each in (ours, theirs)]
    return theirs is not None and terms[0] != terms[1]


def _baseline(newer: Project, ids: Mapping[str, str], report: ImportReport) -> Baseline | None:
    if newer.baseline is None:
        return None
    report.read("The file's baseline becomes the project's")
    rows = [row.replace(id=ids[row.id]) for row in newer.baseline.activities if row.id in ids]
    return newer.baseline.replace(activities=rows)


def _report_terms(project: Project, newer: Project, is_older: bool, report: ImportReport) -> None:
    ours, theirs = project.calendar, newer.calendar
    if is_older and project.status_date is not None:
        what = "no status date" if newer.status_date is None else "an earlier status date"
        report.left_out(f"The file has {what}, so it stays {wording.start_text(project, project.status_date)}")
    if theirs and not ours:
        report.read(f"The project takes the file's calendar, from {wording.day_text(theirs.start)}")
    if theirs and ours:
        if theirs.workdays != ours.workdays:
            report.left_out(f"The file works {', '.join(theirs.workdays)}; the working week stays as it is here")
        days = sorted(day for day in set(theirs.holidays) - set(ours.holidays) if day >= ours.start)
        report.left_out("Holidays that only the file has", *map(wording.day_text, days), count=len(days))
        days = sorted(day for day in set(theirs.extra_days) - set(ours.extra_days) if day >= ours.start)
        report.left_out("Working days that only the file has", *map(wording.day_text, days), count=len(days))
    for row in newer.renewables:
        if (own := project.renewable_by_id.get(row.id)) and not set(row.days_off) <= set(own.days_off):
            report.left_out("Resources with days off that only the file has", own.label)
        if own and own.has_limit and not row.has_limit:
            report.left_out("Limits that the file's dates exceed stay, and can hold work back", own.label)
