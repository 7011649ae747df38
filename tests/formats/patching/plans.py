"""Plans that need no solve, and what a patched file reads as."""

import random

from mrcpsp import Result
from mrcpsp.formats import ImportOptions, read
from mrcpsp.formats.file_dates import days_of
from mrcpsp.formats.first_modes import early_spans, latest_starts, levelled_spans, slot_of, unlimited_spans
from mrcpsp.formats.patching import patch
from mrcpsp.model.parts import NO_LIMIT


def name_of(data):
    return "job.xer" if b"ERMHDR" in data[:30].replace(b"\0", b"") else "job.xml"


def opened(data, **options):
    return read(data, name_of(data), ImportOptions(**options)).project


def patched(plan, data, **arguments):
    return patch(plan, data, name_of(data), **{"imported": data} | arguments)


def plan_of(project, spans=None):
    spans = spans or unlimited_spans(project)
    return Result(project, "feasible", tuple(slot_of(project, row, spans) for row in project.activities))


def levelled(project):
    return plan_of(project, levelled_spans(project, latest_starts(project))[0])


def edited(project, **changes):
    return project.replace(activities=[row.to_dict() | changes.get(row.id, {}) for row in project.activities])


def unbound(project):
    """Without the limits, pins and deadlines that a random change would break."""
    ample = {"capacity": NO_LIMIT, "capacity_changes": (), "release": 0, "due": None}
    rows = [
        row.unchecked(deadline=None, pinned_start=None, not_before=row.pinned_start or row.not_before)
        for row in project.activities
    ]
    return project.replace(
        deadline=None, activities=rows, renewables=[row.replace(**ample) for row in project.renewables]
    )


def delayed(project, seed, share=0.35):
    """Some of its open work waits, for up to two weeks."""
    draw, project = random.Random(seed), unbound(project)
    spans, rows = early_spans(project), []
    for row in project.activities:
        if not row.progress and draw.random() < share:
            start = spans[row.id][0] + draw.randint(1, 10 * project.periods_per_day)
            row = row.unchecked(not_before=project.start_time(start), as_late_as_possible=False)
        rows.append(row)
    return plan_of(project, unlimited_spans(project.replace(activities=rows)))


def switched(project, seed, share=0.35):
    """Some of its open work gets a first mode that is half as long, with twice the resources."""
    draw, project, rows = random.Random(seed), unbound(project), []
    for row in project.activities:
        usual = row.modes[0]
        if not row.progress and usual.duration > 1 and draw.random() < share:
            demands = {key: units * (1 + (key in project.renewable_by_id)) for key, units in usual.demands.items()}
            row = row.unchecked(
                modes=(usual.replace(name="fast", duration=usual.duration // 2, demands=demands), usual)
            )
        rows.append(row)
    return plan_of(project.replace(activities=rows))


def under_way(project, now):
    """All has gone to plan until that period, but what is under way takes a day more."""
    plan, changes = plan_of(project), {}
    for slot in plan.schedule:
        first, last = plan.dates_of(slot)
        if slot.start < now and not project.activity_by_id[slot.activity].is_finished:
            rest = {"finish": last} if slot.finish <= now else {"remaining": slot.finish - now + 1}
            changes[slot.activity] = {"progress": {"start": first} | rest}
    rows = [row.to_dict() | changes.get(row.id, {}) for row in project.activities]
    return project.replace(activities=rows, status_date=project.start_time(now))


def days(plan):
    """The first and last day of all unfinished work."""
    project = plan.project
    rows = ((project.activity_by_id[slot.activity], slot) for slot in plan.schedule)
    in_mode = ((row.unchecked(modes=(row.mode(slot.mode),)), slot) for row, slot in rows if not row.is_finished)
    return {row.id: days_of(project, row, (slot.start, slot.finish)) for row, slot in in_mode}


def read_again(data, **options):
    return plan_of(opened(data, limits="lift", **options))
