"""Merges a later copy of the imported file into the project, keeping what was added here."""

from collections import defaultdict
from collections.abc import Mapping, Sequence

from mrcpsp import wording
from mrcpsp.formats.import_report import ImportReport
from mrcpsp.formats.planning.records import UniqueNames
from mrcpsp.formats.updating.matching import Matching, matched, name_of
from mrcpsp.formats.updating.new_work import NewWork
from mrcpsp.formats.updating.relinking import relinked
from mrcpsp.formats.updating.same_time import in_same_time
from mrcpsp.formats.updating.two_way import OTHER_DAMAGES, TwoWayMerger, has_other_damages, is_older_than
from mrcpsp.formats.updating.update import Modes, Update, report_progress, titled
from mrcpsp.model import Activity, Baseline, Project, ProjectError
from mrcpsp.model.faults import quoted


def from_newer_copy(project: Project, newer: Project, modes: Modes | None = None) -> Update:
    """`newer` is a fresh import. Activities keep the ids that they have here, which the baseline and scenarios use."""
    report = ImportReport()
    original = project
    project, newer = in_same_time(project, newer, report)
    matching = matched(project.activities, newer.activities)
    refuse_another_job(project, newer, matching)
    ids = ids_here(project, newer, matching, report)
    for key, own in matching.ours.items():
        row, copy = project.activity_by_id[own], newer.activity_by_id[key]
        if key == own and copy.name and name_of(row) != name_of(copy):
            report.assumed(
                "Matched by id, though the name differs", f"{titled(row)} is {quoted(copy.name)} in the file"
            )
    copies = {ids[row.id]: row for row in newer.activities if row.id in ids}
    merger, new_work = TwoWayMerger(project, newer, modes or {}, report), NewWork(project, newer, report)
    activities = [
        merger.merged(project.activity_by_id[key], copies.get(key))
        if key in project.activity_by_id
        else new_work.added(copies[key], key)
        for key in in_order(project, copies)
    ]
    activities = relinked(project, activities, copies, ids, report)
    return finished(original, project, newer, activities, ids, new_work, report)


def finished(
    original: Project,
    project: Project,
    newer: Project,
    activities: Sequence[Activity],
    ids: Mapping[str, str],
    new_work: NewWork,
    report: ImportReport,
) -> Update:
    """`project` is the `original` in periods that hold both."""
    used = {mode.calendar for row in activities for mode in row.modes}
    used |= {link.calendar for row in activities for link in row.predecessors}
    calendars = [row for row in newer.calendars if row.id in used]
    report.read("New calendars", *(row.id for row in calendars), count=len(calendars))
    is_older = is_older_than(project, newer)
    updated = project.replace(
        calendars=(*project.calendars, *calendars),
        status_date=project.status_date if is_older and project.status_date is not None else newer.status_date,
        activities=activities,
        renewables=(*project.renewables, *new_work.renewables),
        nonrenewables=(*project.nonrenewables, *new_work.nonrenewables),
        baseline=project.baseline or _baseline(newer, ids, report),
    )
    if has_other_damages(project, project.damages, newer.damages):
        report.left_out(OTHER_DAMAGES, "the project's finish")
    _report_terms(original, newer, is_older, report)
    progress = ImportReport()
    covered = {ids[row.id] for row in newer.activities if row.progress and row.id in ids}
    report_progress(project, updated, covered, progress)
    first, rest = Update.of(updated, progress), Update.of(updated, report)
    return Update(updated, first.changes + rest.changes, rest.assumed + first.assumed, rest.skipped, ids)


def refuse_another_job(project: Project, newer: Project, matching: Matching) -> None:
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


def ids_here(project: Project, newer: Project, matching: Matching, report: ImportReport) -> dict[str, str]:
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
    return ids


def in_order(project: Project, copies: Mapping[str, Activity]) -> list[str]:
    """A new activity comes after the row above it in the file."""
    below: defaultdict[str, list[str]] = defaultdict(list)
    above = ""
    for key in copies:
        if key in project.activity_by_id:
            above = key
        else:
            below[above].append(key)
    return [*below[""], *(key for own in project.activity_by_id for key in (own, *below[own]))]


def _baseline(newer: Project, ids: Mapping[str, str], report: ImportReport) -> Baseline | None:
    if newer.baseline is None:
        return None
    report.read("The file's baseline becomes the project's")
    rows = [row.replace(id=ids[row.id]) for row in newer.baseline.activities if ids.get(row.id)]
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
