"""Work done out of sequence, and work that the file resumes later."""

from collections.abc import Mapping
from graphlib import TopologicalSorter
from typing import cast

from mrcpsp.formats.import_report import ImportReport
from mrcpsp.formats.trial import Spans, duration_of, early_spans, first_allowed_span, mode_of, open_start
from mrcpsp.model import Activity, Link, Project, links
from mrcpsp.model.parts import LinkType


def with_retained_logic(project: Project, in_file: Spans, report: ImportReport) -> Project:
    """P6's rule: links hold for what remains, however the work began."""
    project = _linked_across_finished_work(project, in_file, report)
    waiting = project.replace(activities=[_paused(each) for each in project.activities])
    spans = early_spans(waiting)
    activities = []
    for activity in project.activities:
        if activity.is_fixed and duration_of(activity) and _is_out_of_sequence(project, activity, spans):
            report.read("Retained logic: the rest of work begun out of sequence waits for its links", _name(activity))
            activity = _paused(activity)
        activities.append(activity)
    return project.replace(activities=activities)


def with_resume_dates(project: Project, resumes: Mapping[str, int], report: ImportReport) -> Project:
    """A date that the links already explain is not kept, so that the rest follows its predecessors."""
    spans = early_spans(project)
    activities = []
    for activity in project.activities:
        if resumes.get(activity.id, 0) > open_start(project, activity, spans) and not activity.is_fixed:
            report.assumed("The rest of split work starts no earlier than in the file", _name(activity))
            activity = activity.replace(not_before=project.start_time(resumes[activity.id]))
        activities.append(activity)
    return project.replace(activities=activities)


def _name(activity: Activity) -> str:
    return f"{activity.id} {activity.name}".strip()


def _is_finished(activity: Activity) -> bool:
    return activity.progress is not None and activity.progress.finish is not None


def _paused(activity: Activity) -> Activity:
    if activity.progress is None or not duration_of(activity):
        return activity
    return activity.unchecked(progress=activity.progress.replace(paused=True))


def _is_out_of_sequence(project: Project, activity: Activity, spans: Spans) -> bool:
    mode = mode_of(activity)
    now = project.clocks.of_mode(mode).first_start(project.status_period)
    for link in activity.predecessors:
        if links.earliest_start(project, link, *spans[link.id], mode) > now:
            return True
        if not link.to_finish and project.activity_by_id[link.id].progress is None:
            return True
    return False


def _linked_across_finished_work(project: Project, in_file: Spans, report: ImportReport) -> Project:
    """What follows work that finished out of sequence still waits for what that should have waited for."""
    spans, by_id = {**early_spans(project), **in_file}, project.activity_by_id

    def frees_at(link: Link) -> int:
        return links.earliest_end(project, link, *spans[link.id])

    waits_for: dict[str, Link] = {}  # of finished work: the link from open work that frees it last
    order = TopologicalSorter({key: [link.id for link in each.predecessors] for key, each in by_id.items()})
    for key in order.static_order():
        if _is_finished(by_id[key]):
            held = (
                waits_for.get(link.id) if _is_finished(by_id[link.id]) else link for link in by_id[key].predecessors
            )
            if last := max(filter(None, held), key=frees_at, default=None):
                waits_for[key] = last

    activities = []
    for activity in project.activities:
        for own in () if _is_finished(activity) else activity.predecessors:
            if not (before := waits_for.get(own.id)):
                continue
            link = before.replace(type=cast(LinkType, before.type[0] + own.type[1]))
            mode = mode_of(activity)
            finish = project.finish_of(mode, links.earliest_start(project, link, *spans[link.id], mode))
            # Rounding can leave the two a period apart.
            latest = project.clocks.of_mode(mode).after(spans[activity.id][1], 1)
            if first_allowed_span(project, _paused(activity), spans)[1] < finish <= latest:
                text = "Retained logic: links were added across work that finished out of sequence"
                report.assumed(text, f"{link.id} → {activity.id}")
                activity = activity.replace(predecessors=(*activity.predecessors, link))
        activities.append(activity)
    return project.replace(activities=activities)
