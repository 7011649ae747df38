"""An activity of a later copy, where nothing tells which side made an edit."""

from datetime import date

from mrcpsp import wording
from mrcpsp.formats.import_report import ImportReport
from mrcpsp.formats.updating.update import Modes, mode_to_use, titled
from mrcpsp.model import ELAPSED, Activity, ActivityProgress, Damages, Mode, Project
from mrcpsp.model.faults import quoted
from mrcpsp.model.uncertainty import range_after

_STARTS, _FINISHES = ("not_before", "pinned_start"), ("deadline",)
OTHER_DAMAGES = "Damages that differ in the file stay as they are here"
NOT_IN_FILE = "Not in the file, and kept with their links; delete any that were dropped"
FURTHER_ON = "Progress that is further on here than in the file stays"


class TwoWayMerger:
    def __init__(self, clock: Project, newer: Project, modes: Modes, report: ImportReport) -> None:
        self._clock, self._newer, self._modes, self._report = clock, newer, modes, report
        self.is_older = is_older_than(clock, newer)

    def merged(self, own: Activity, copy: Activity | None) -> Activity:
        if copy is None:
            self._report.left_out(NOT_IN_FILE, titled(own))
            return own
        if has_other_damages(self._clock, own.damages, copy.damages):
            self._report.left_out(OTHER_DAMAGES, titled(own))
        if copy.progress is None and own.progress is None:
            self._report_limits(own, copy)
            return own.unchecked(modes=self._with_durations(own, copy))
        ours, theirs = own.progress, copy.progress
        if theirs is None or (ours and self.is_older and (theirs.finish is None or ours.finish is not None)):
            if ours and (theirs is None or theirs.replace(mode=ours.mode) != ours):
                self._report.left_out(FURTHER_ON, titled(own))
            return own
        return self.with_progress(own, copy)

    def with_progress(self, own: Activity, copy: Activity) -> Activity:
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

    def _progress(self, own: Activity, copy: Activity) -> ActivityProgress:
        ours, theirs = own.progress, copy.progress
        assert theirs is not None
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
            return clock.start_period(time) if clock.start_period(time) > self.now else None

        differing = {field for field in (*_STARTS, *_FINISHES) if period(copy, field) not in (None, period(own, field))}
        if own.damages and clock.finish_period(own.damages.due) == period(copy, "deadline"):
            differing.discard("deadline")  # it has been turned into damages here
        if differing:
            self._report.left_out("Date limits that differ in the file stay as they are here", titled(own))
        if copy.as_late_as_possible and not own.as_late_as_possible:
            self._report.left_out("Work that is as late as possible only in the file stays as it is here", titled(own))

    @property
    def now(self) -> int:
        status = self._newer.status_date
        return max(self._clock.status_period, 0 if status is None else self._clock.start_period(status))


def is_older_than(project: Project, copy: Project) -> bool:
    return copy.status_date is None or project.start_period(copy.status_date) < project.status_period


def has_other_damages(clock: Project, ours: Damages | None, theirs: Damages | None) -> bool:
    terms = [each and each.unchecked(due=clock.finish_rank(each.due)) for each in (ours, theirs)]
    return theirs is not None and terms[0] != terms[1]
