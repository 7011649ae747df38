"""An updated project, with what a planner should see before taking it."""

from collections.abc import Collection, Iterable, Mapping
from dataclasses import dataclass, field
from typing import NamedTuple

from mrcpsp import wording
from mrcpsp.formats.import_report import ImportReport, ReportEntry
from mrcpsp.model import Activity, Project

Modes = Mapping[str, str]  # the mode of each activity in the plan on screen, by id


class Conflict(NamedTuple):
    """Something that was changed both here and in the file, in the planner's words."""

    subject: str
    what: str
    was: str
    here: str
    in_file: str
    takes_file: bool

    @property
    def key(self) -> str:
        return f"{self.subject}: {self.what}"


@dataclass(frozen=True)
class Update:
    """Each entry has a counted `headline`, and in `names` a line of plain text for each thing that it covers."""

    project: Project
    changes: list[ReportEntry]  # empty if the project stays as it is
    assumed: list[ReportEntry]
    skipped: list[ReportEntry]
    ids: Mapping[str, str] | None = None  # of a copy's activities here, by its own
    conflicts: list[Conflict] = field(default_factory=list)  # `project` has each as its `takes_file` says
    staying: list[ReportEntry] = field(default_factory=list)  # edits made here
    removed: Collection[str] = ()  # activities, which scenarios and records may still name

    @classmethod
    def of(cls, project: Project, report: ImportReport) -> "Update":
        assumed = report.of_kind("assumed") + report.of_kind("rounded")
        return cls(project, report.of_kind("read"), assumed, report.of_kind("left out"))


def titled(activity: Activity) -> str:
    return activity.id if activity.name in ("", activity.id) else f"{activity.id} {activity.name}"


def mode_to_use(activity: Activity, wishes: Iterable[str | None]) -> str:
    """The first of the wishes that is one of its modes, or else its first mode."""
    names = [mode.name for mode in activity.modes]
    return next(name for name in (*wishes, *names) if name is not None and name in names)


def report_progress(before: Project, after: Project, covered: Collection[str], report: ImportReport) -> None:
    """`covered` are the activities whose progress the update states."""
    if after.status_date is not None and after.status_date != before.status_date:
        was = "" if before.status_date is None else f" (was {wording.start_text(after, before.status_date)})"
        report.read(f"The status date becomes {wording.start_text(after, after.status_date)}{was}")
    for activity in after.activities:
        old, progress = before.activity_by_id.get(activity.id), activity.progress
        earlier = old.progress if old else None
        if progress is None:
            continue
        if progress != earlier:
            state = "Finished" if progress.finish is not None else "Paused" if progress.paused else "Under way"
            is_correction = earlier is not None and earlier.finish is not None
            report.read("Finished work that is corrected" if is_correction else state, _progress_text(after, activity))
        elif progress.finish is None and activity.id not in covered and after.status_period > before.status_period:
            text = "Work under way that the update does not mention has as much left as before"
            report.assumed(text, _progress_text(after, activity))


def _progress_text(project: Project, activity: Activity) -> str:
    mode = f", in the mode {activity.mode_in_use.name}" if len(activity.modes) > 1 else ""
    return f"{titled(activity)}: {progress_text(project, activity)}{mode}"


def progress_text(project: Project, activity: Activity) -> str:
    if (progress := activity.progress) is None:
        return "not started"
    start = wording.start_text(project, progress.start)
    if progress.finish is None:
        return f"started {start}, {wording.span(project, progress.remaining or 0)} left"
    finish = wording.finish_text(project, progress.finish)
    return start if start == finish else f"{start} to {finish}"
