"""The whole merge, and which activities come and go."""

from collections.abc import Collection, Mapping, Sequence
from dataclasses import replace

from mrcpsp import wording
from mrcpsp.formats.import_report import Imported, ImportReport
from mrcpsp.formats.updating import newer_copy
from mrcpsp.formats.updating.matching import Matching, matched
from mrcpsp.formats.updating.new_work import NewWork
from mrcpsp.formats.updating.relinking import with_links
from mrcpsp.formats.updating.same_time import in_same_time, translated
from mrcpsp.formats.updating.three_way import terms, versions
from mrcpsp.formats.updating.three_way.activities import ActivityMerger
from mrcpsp.formats.updating.three_way.links import merged_links
from mrcpsp.formats.updating.three_way.modes import ModeMerger
from mrcpsp.formats.updating.three_way.referee import STAYS, Point, Referee
from mrcpsp.formats.updating.three_way.versions import DELETED, LastCopy, Links, Version
from mrcpsp.formats.updating.two_way import NOT_IN_FILE, TwoWayMerger
from mrcpsp.formats.updating.update import Modes, Update, progress_text, titled
from mrcpsp.model import Activity, Project


def from_both_copies(
    project: Project,
    newer: Imported,
    last: LastCopy,
    modes: Modes | None = None,
    choices: Mapping[str, bool] | None = None,
) -> Update:
    """`choices` settles conflicts: by the key of each, whether the file's side is taken."""
    report = ImportReport()
    referee = Referee(choices or {}, report)
    original = project = terms.with_days_off(project, newer.project, last.imported.project, report)
    project, read = in_same_time(project, newer.project, report)
    stated = read if newer.report.as_stated is None else translated(project, newer.report.as_stated)
    last_ids = versions.ids_of_last(project, last)
    copies = filter(None, (last.imported, last.given_back))
    earlier = [versions.version_of(project, each, last_ids) for each in copies]
    earlier = [each for each in earlier if each.rows.keys() == earlier[0].rows.keys()]
    in_last = matched(earlier[0].read.activities, read.activities)
    newer_copy.refuse_another_job(earlier[0].read.unchecked(name=project.name), read, in_last)
    _warn_of_an_older_copy(project, read, earlier[0].read, report)
    matching = versions.through_last(project, read, in_last, last_ids)
    _settle_deleted(project, stated, matching, in_last, earlier, referee)
    version = Version(read, stated, newer_copy.ids_here(project, read, matching, report), newer.report.overruled)

    project = terms.with_terms(project, version, earlier, referee)
    work, two_way = NewWork(project, read, report), TwoWayMerger(project, read, modes or {}, report)
    of_modes = ModeMerger(project, version, earlier, work, modes or {}, referee)
    merger = ActivityMerger(project, version, earlier, of_modes, two_way, referee)
    ours = versions.links_of(project, {key: key for key in project.activity_by_id})
    removed = _dropped(project, ours, version, earlier, merger, referee)
    rows: dict[str, Activity] = {}
    for key in (key for key in newer_copy.in_order(project, version.rows) if key not in removed):
        if (own := project.activity_by_id.get(key)) is None:
            rows[key] = work.added(version.as_read(key), key)
        elif key in version.rows and key in earlier[0].rows:
            rows[key] = work.fitted(merger.merged(own))
        else:
            rows[key] = work.fitted(two_way.merged(own, version.as_read(key)) if key in version.rows else own)
    links = merged_links(project, ours, version, earlier[0], rows, referee)
    named = {**project.activity_by_id, **rows}
    activities = [with_links(row, links.get(key, []), named, project, report) for key, row in rows.items()]
    update = newer_copy.finished(original, project, read, activities, version.ids, work, report)
    staying = referee.staying.of_kind("read")
    return replace(update, conflicts=list(referee.conflicts.values()), staying=staying, removed=removed)


def _warn_of_an_older_copy(project: Project, newer: Project, last: Project, report: ImportReport) -> None:
    if last.status_date is not None and (
        newer.status_date is None or project.start_period(newer.status_date) < project.start_period(last.status_date)
    ):
        text = "This copy seems older than the last one, so what is listed as its changes may be old values"
        report.assumed(text, is_weighty=True)


def _settle_deleted(
    project: Project,
    newer: Project,
    matching: Matching,
    in_last: Matching,
    earlier: Sequence[Version],
    referee: Referee,
) -> None:
    """What was deleted here stays out, unless the file has changed it since. What comes back counts as new."""
    for key in [key for key, own in matching.ours.items() if own == DELETED]:
        row, olds = newer.activity_by_id[key], [each.stated.activity_by_id.get(in_last.ours[key]) for each in earlier]
        is_news = all(old and old.progress != row.progress for old in olds) and row.progress is not None
        if not is_news and any(old and old.modes[0].duration == row.modes[0].duration for old in olds):
            referee.staying.read(STAYS, f"{titled(row)}: deleted")
            continue
        news = progress_text(project, row) if is_news else wording.length_text(project, row.modes[0])
        point = Point(titled(row), "deleted here, and changed in the file", usually=is_news)
        if referee.asks(point, "leave it out", f"bring it back ({news})"):
            del matching.ours[key]


def _dropped(
    project: Project, ours: Links, newer: Version, earlier: Sequence[Version], merger: ActivityMerger, referee: Referee
) -> Collection[str]:
    """Those that the file has deleted. A copy that lacks finished work, or most work, was saved with a filter."""
    last, report = earlier[0], referee.report
    missing = [row for row in project.activities if row.id not in newer.rows]
    is_partial = 2 * sum(row.id in last.rows for row in missing) > len(last.rows)
    is_unsure = len(newer.ids) < len(newer.read.activities)  # a row that was skipped may be one of them
    linked_here = {key for pair, links in ours.items() if links != last.links.get(pair) for key in pair}
    removed = []
    for own in missing:
        if own.id not in last.rows:
            referee.staying.read(STAYS, f"{titled(own)}: not in the file")
        elif is_partial or is_unsure or own.is_finished:
            report.left_out(NOT_IN_FILE, titled(own))
        else:
            why = "under way" if own.progress else "changed"
            point = Point(titled(own), f"deleted in the file, and {why} here", usually=False)
            is_wanted = own.progress or own.id in linked_here or merger.is_edited_here(own)
            if not is_wanted or referee.asks(point, "keep it", "delete it"):
                report.read("Activities that go, as the file has deleted them", titled(own))
                removed.append(own.id)
    return frozenset(removed)
