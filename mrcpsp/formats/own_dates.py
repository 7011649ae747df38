"""Opens an import on its file's own dates: `--limits lift`.

Once the earliest starts are the file's and fit within the limits, the solver has no choice left: placing the work as
early as it can go gives that plan in any order, and no cost falls when work starts later.
"""

from collections.abc import Collection, Mapping
from decimal import Decimal
from math import ceil

from mrcpsp.formats.file_dates import FileDates, days_of, name_of
from mrcpsp.formats.first_modes import early_spans, mode_of, needs_of, placed_spans
from mrcpsp.formats.first_plan import short_of_room, unlevelled_spans, use_in
from mrcpsp.formats.import_report import ImportReport
from mrcpsp.formats.limit_report import Overload
from mrcpsp.formats.options import ImportOptions, flag_of
from mrcpsp.model import Activity, Project, ProjectError, Renewable
from mrcpsp.model.capacity import capacity_steps, units_at
from mrcpsp.model.faults import quoted, suggestion
from mrcpsp.model.network import Spans
from mrcpsp.model.parts import NO_LIMIT
from mrcpsp.model.postponing import can_be_postponed
from mrcpsp.model.values import ZERO
from mrcpsp.wording import number, quantity

Stored = Mapping[str, FileDates]


def on_own_dates(
    project: Project, stored: Stored, raised: Mapping[str, Decimal], options: ImportOptions, report: ImportReport
) -> Project:
    """`raised` has the file's limit of each resource that was given more, as one activity needs more."""
    if not stored:
        return project
    several = [name_of(row) for row in project.activities if row.modes[1:] and not row.progress]
    text = "The dates compared are those of each activity's first mode, and the plan may choose another"
    report.assumed(text, *several, count=len(several), is_weighty=True)
    spans = _as_in_file(project, stored) if project.renewables else {}
    report.exceeded = _exceeded(project, spans, raised) if spans else []
    if options.limits != "lift":
        return project
    kept = _named(project, options.keep_limits)
    report.lifted = [each for each in report.exceeded if each.resource.id not in kept]
    for each in report.lifted:
        name = f"{each.resource.label} ({number(each.limit)}; they need {quantity(each.need)})"
        report.assumed("Limits that the file's own dates exceed were lifted, and hold no work back", name)
    lifted = {each.resource.id: _lifted(project, each.resource, spans) for each in report.lifted}
    if lifted:
        project = project.replace(renewables=[lifted.get(row.id, row) for row in project.renewables])
    if options.dates == "free":
        return project
    project = _held(project, stored, (), report)
    if not any(row.as_late_as_possible for row in project.activities):
        return project
    # Late work is first placed early, where it must not take a resource from other work.
    contested = {row.id for row in short_of_room(project, early_spans(project))}
    project = _held(project, stored, contested, report)
    while (settled := _without_stray_late_work(project, stored, report)) is not project:
        project = _held(settled, stored, contested, report)
    return project


def _without_stray_late_work(project: Project, stored: Stored, report: ImportReport) -> Project:
    spans = unlevelled_spans(project)
    strays = {
        row.id: row.unchecked(as_late_as_possible=False)
        for row in filter(can_be_postponed, project.activities)
        if row.id in stored and days_of(project, row, spans[row.id]) != days_of(project, row, stored[row.id][:2])
    }
    for row in strays.values():
        report.assumed(
            "Work that as late as possible would move from the file's dates is no longer marked so", name_of(row)
        )
    return project.replace(activities=[strays.get(row.id, row) for row in project.activities]) if strays else project


def _named(project: Project, names: Collection[str]) -> set[str]:
    ids = {row.label: row.id for row in project.renewables} | {key: key for key in project.renewable_by_id}
    for name in names:
        if name not in ids:
            cause = f"the file has no resource {quoted(name)}{suggestion(name, list(ids))}"
            raise ProjectError.at(flag_of("keep_limits"), cause)
    return {ids[name] for name in names}


def _as_in_file(project: Project, stored: Stored) -> Spans:
    """Work that lies on the file's days keeps its hours here, so that rounding makes no overlap."""
    spans = dict(unlevelled_spans(project))
    for row in project.activities:
        if row.id in stored and days_of(project, row, spans[row.id]) != days_of(project, row, stored[row.id][:2]):
            spans[row.id] = stored[row.id][:2]
    return spans


def _exceeded(project: Project, spans: Spans, raised: Mapping[str, Decimal]) -> list[Overload]:
    """The worst first. None has a price: somebody chose the units of such a resource, and more would cost more."""
    use, overloads = use_in(project, spans, project.activities), []
    for row in project.renewables:
        if row.rent or row.hire or row.penalty or row.visits or row.shared:
            continue
        used, there = use[row.id], capacity_steps(project, row)
        if row.id in raised:
            there = [(period, min(units, raised[row.id])) for period, units in there]
        pairs = [(units_at(there, period), units_at(used, period)) for period, _ in (*used, *there)]
        limit, need = max(pairs, key=lambda pair: pair[1] - pair[0])
        if need > limit:
            overloads.append(Overload(row, limit, need, row.id in raised))
    return sorted(overloads, key=lambda each: each.resource.peak_capacity / each.need)


def _lifted(project: Project, resource: Renewable, spans: Spans) -> Renewable:
    """It still arrives when the file says, unless the file has it at work sooner."""
    users = [row for row in project.activities if any(mode.uses(resource.id) for mode in row.modes)]
    together = sum((max(mode.demands.get(resource.id, ZERO) for mode in row.modes) for row in users), ZERO)
    first_use = use_in(project, spans, users)[resource.id][0][0]
    release = resource.release if project.start_period(resource.release) <= first_use else 0
    return resource.replace(capacity=max(NO_LIMIT, ceil(together)), capacity_changes=(), release=release, due=None)


def _held(project: Project, stored: Stored, contested: Collection[str], report: ImportReport) -> Project:
    """Work that the file starts later than its links need gets that start as its earliest."""
    starts: dict[str, int] = {}

    def place(activity: Activity, earliest: int) -> int:
        needs, dates, mode = needs_of(project, activity), stored.get(activity.id), mode_of(activity)
        moves_itself = activity.as_late_as_possible and needs.keys().isdisjoint(contested)
        if dates is None or activity.pinned_start is not None or moves_itself:
            return earliest
        start = project.clocks.of_mode(mode).before(dates.finish, mode.duration)  # so that it ends no later
        start = start if activity.progress else min(start, project.clocks.of_mode(mode).first_start(dates.start))
        ours, theirs = (days_of(project, activity, (at, project.finish_of(mode, at))) for at in (earliest, start))
        takes_turns = any(project.renewable_by_id[key].has_limit for key in needs)  # then even its hour matters
        if start <= earliest or (ours == theirs and not takes_turns):
            return earliest
        starts[activity.id] = start
        return start

    placed_spans(project.in_force, {}, place)
    if not starts:
        return project
    held = [name_of(row) for row in project.activities if row.id in starts]
    report.held += len(held)
    report.assumed("Work that the file starts later than its links need has that start as its Not before", *held)
    rows = project.activities
    return project.replace(
        activities=[
            row.unchecked(not_before=project.start_time(starts[row.id])) if row.id in starts else row for row in rows
        ]
    )
