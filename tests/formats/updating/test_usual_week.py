"""Import, plan, give the plan back, record progress in the planning tool, and take that copy in again."""

import random
import re
from datetime import timedelta

import pytest

from mrcpsp.analysis.progress.weekly_update import as_planned
from mrcpsp.formats.msproject import project_xml
from mrcpsp.formats.patching import patch
from mrcpsp.formats.updating import LastCopy, from_both_copies
from tests.formats.patching.plans import delayed, plan_of, switched, unbound
from tests.formats.planning.p6_jobs import Job
from tests.formats.reading import facts
from tests.formats.updating import jobs
from tests.formats.updating.jobs import read
from tests.formats.updating.test_newer_copy import edited

PROGRESS = ("The status date becomes", "Finished", "Under way", "Paused")


def a_week_on(content, name, draw):
    """The planner's part: the week goes as the file has it, and one activity that lies ahead gets longer."""
    project = unbound(read(content, name).project)
    later = as_planned(plan_of(project), project.first_day(project.status_date or 0) + timedelta(weeks=1))
    ahead = [row for row in later.activities if not row.progress and row.modes[0].duration]
    if row := ahead and draw.choice(ahead):
        longer = row.modes[0].duration + 31 * later.periods_per_day
        later = edited(later, row.id, modes=[row.modes[0].replace(duration=longer, range=None)])
    return patch(plan_of(later), content, name, imported=content).content, row


def two_weeks(content, name, seed):
    """Each week's project and newer copy, the activity that was edited there, and the update."""
    draw, last = random.Random(seed), LastCopy(read(content, name))
    project = last.imported.project
    planned = switched(project, seed).project
    for week in range(2):
        plan = delayed(planned, seed + week)
        project = plan.project.replace(activities=planned.activities)  # the waits are the plan's, and no edit
        given_back = patch(plan, content, name, imported=content).content
        content, longer = a_week_on(given_back, name, draw)
        last = LastCopy(last.imported, last.ids, read(given_back, name))
        newer = read(content, name)
        update = from_both_copies(project, newer, last, {slot.activity: slot.mode for slot in plan.schedule})
        yield project, newer.project, longer, update
        planned, last = update.project, LastCopy(newer, update.ids)


def first_file(seed):
    if seed % 3 == 0:
        return Job(seed).xer(), "job.xer"
    content = jobs.as_xer(jobs.edited(jobs.job_of(12), random.Random(seed), "file", 25))
    return (content, "job.xer") if seed % 3 == 1 else (project_xml(read(content).project), "job.xml")


@pytest.mark.parametrize("seed", [*range(30), 45, 69, 84])
def test_nothing_that_we_wrote_comes_back_as_an_edit_or_a_conflict(seed):
    for project, newer, longer, update in two_weeks(*first_file(seed), seed):
        assert update.conflicts == []
        changes = {entry.text: entry.names for entry in update.changes if not entry.text.startswith(PROGRESS)}
        if seed % 3 == 0:  # progress out of sequence changes the links and resume dates that P6's rules come to
            changes = {text: names for text, names in changes.items() if not re.search("(?i)link|earliest", text)}
        assert {text: len(names) for text, names in changes.items()} == ({"Changed durations": 1} if longer else {})
        assert facts(update.project).keys() == facts(newer).keys()
        for before, after in zip(project.activities, update.project.activities, strict=True):
            assert after.progress or (after.not_before, after.pinned_start) == (before.not_before, before.pinned_start)
            if longer and after.id == longer.id:  # the plan was in its first mode
                assert after.modes[0].duration > before.modes[0].duration
                assert after.modes[1:] == before.modes[1:]
            else:
                assert after.modes == before.modes
