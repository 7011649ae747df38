"""A newer copy, merged with the help of the last one."""

import random
from contextlib import suppress
from datetime import date

import pytest

from mrcpsp import ProjectError
from mrcpsp.formats import Imported, ImportReport
from mrcpsp.formats.updating import LastCopy, from_both_copies
from mrcpsp.model.rescaling import with_periods_per_day
from tests.formats.planning.exported import varied_project
from tests.formats.reading import durations, facts, lines, order
from tests.formats.updating import jobs
from tests.formats.updating.jobs import LIMIT, MONDAY, as_xer, codes_of, job_of, read, without
from tests.formats.updating.test_newer_copy import DONE, GOING, edited, file_of

JOB = job_of(6)
FIRST = read(as_xer(JOB))
FAST = {"name": "Fast", "duration": 2, "cost": 500, "demands": {"crew": 2}}


def merged(project, changes, status=None, given_back=None, job=JOB, **more):
    back = given_back and read(as_xer(JOB | given_back))
    return from_both_copies(project, read(as_xer(job | changes, status)), LastCopy(FIRST, None, back), **more)


def whole(project):
    return Imported(project, ImportReport())


def expected(base, here, there, takes_file):
    """By the plain rule for a table of values, with the number of conflicts. It shares nothing with the merge."""
    result, conflicts, gone = {}, 0, set()
    old, ours, theirs = (set(codes_of(each)) for each in (base, here, there))
    for code in old - ours:
        is_changed = code in theirs and there[code, "days"] != base[code, "days"]
        conflicts += is_changed
        if is_changed and takes_file:
            base = without(base, code)
        else:
            gone.add(code)
    kept = set()
    for code in (old & ours) - theirs:
        own = {key for key in base | here if code in (key[0], key[-1]) and base.get(key) != here.get(key)}
        is_changed = any(key[1] != "after" or key in here for key in own)
        conflicts += is_changed
        (kept if is_changed and not takes_file else gone).add(code)
    for key in base | here | there:
        was, mine, other = (each.get(key) for each in (base, here, there))
        if {key[0], key[-1]} & gone:
            continue
        if {key[0], key[-1]} & kept or other in (was, mine):
            result[key] = mine
        else:
            conflicts += mine != was
            result[key] = other if mine == was or takes_file else mine
    return {key: value for key, value in result.items() if value is not None}, conflicts


@pytest.mark.parametrize("seed", range(90))
def test_week_after_week_each_sides_edits_survive_and_only_those_of_one_value_are_asked_about(seed):
    draw, base = random.Random(seed), job_of(14)
    last = LastCopy(read(as_xer(base)))
    project = last.imported.project
    for _ in range(2):
        here = jobs.edited(jobs.values_of(project), draw, "here", draw.randint(0, 10))
        there = jobs.edited(base, draw, "file", draw.randint(0, 10))
        project, newer, takes_file = jobs.as_project(here, project), read(as_xer(there)), draw.random() < 0.5
        asked, choices = from_both_copies(project, newer, last).conflicts, {}
        while unsettled := [each.key for each in asked if each.key not in choices]:
            choices |= dict.fromkeys(unsettled, takes_file)
            asked = from_both_copies(project, newer, last, choices=choices).conflicts
        update = from_both_copies(project, newer, last, choices=choices)
        assert (jobs.values_of(update.project), len(update.conflicts)) == expected(base, here, there, takes_file)
        assert bool(update.changes) == (update.project != project)
        base, project, last = there, update.project, LastCopy(newer, update.ids)
        again = from_both_copies(project, newer, last)
        assert (again.project, again.changes, again.conflicts) == (project, [], [])


def test_a_conflict_is_put_in_the_planners_words_and_the_file_wins_unless_they_say_otherwise():
    project = edited(FIRST.project, "A02", modes=[{"duration": 7, "demands": {"crew": 1}}], name="Pour")
    update = merged(project, {("A02", "days"): 6})
    assert update.conflicts == [("A02 Pour", "duration", "5 days", "7 days", "6 days", True)]
    assert lines(update.changes) == ["Changed durations (1): A02 Pour: 6 days (was 7 days)"]
    assert lines(update.staying) == ['What was changed only here stays (1): A02 Pour, name: "Pour"']
    assert merged(project, {("A02", "days"): 6}, choices={update.conflicts[0].key: False}).project == project


def with_fast_mode():
    project = FIRST.project.replace(overhead=300, renewables=[*FIRST.project.renewables, {"id": "crane", "rent": 9}])
    fast = FAST | {"demands": {"crew": 2, "crane": 1}}
    return edited(project, "A02", modes=[*project.activities[2].modes, fast], pinned_start="2027-05-03")


@pytest.mark.parametrize("is_remembered", [True, False])
def test_a_mode_that_the_plan_switched_to_is_no_edit_of_the_files(is_remembered):
    switched = {("A02", "days"): 2, ("A02", "crew"): 2}
    update = merged(with_fast_mode(), switched, given_back=switched if is_remembered else None)
    assert (update.project, update.conflicts) == (with_fast_mode(), [])


def test_an_edit_of_the_switched_mode_goes_to_that_mode():
    switched = {("A02", "days"): 2, ("A02", "crew"): 2}
    update = merged(with_fast_mode(), switched | {("A02", "days"): 3}, given_back=switched)
    usual, fast = update.project.activities[2].modes
    assert (usual.duration, fast.duration, fast.cost, fast.demands) == (5, 3, 500, {"crew": 2, "crane": 1})
    assert update.conflicts == []


def test_a_value_that_was_given_back_and_then_edited_again_here_is_no_conflict():
    project = edited(FIRST.project, "A02", modes=[{"duration": 8, "demands": {"crew": 1}}])
    update = merged(project, {("A02", "days"): 7}, given_back={("A02", "days"): 7})
    assert (update.project, update.conflicts) == (project, [])


def test_links_from_both_sides_that_close_a_circle_are_asked_about():
    job = {key: value for key, value in JOB.items() if key != ("A03", "after", "A02")}
    last = LastCopy(read(as_xer(job)))
    project, newer = edited(last.imported.project, "A01", predecessors=["A04"]), read(as_xer(JOB))
    update = from_both_copies(project, newer, last)
    [conflict] = update.conflicts
    assert (conflict.here, conflict.in_file) == ("A04 Work A04 → A01 Work A01", "A02 Work A02 → A03 Work A03")
    assert order(update.project) == order(newer.project) - {("Work A00", "Work A01")}
    assert from_both_copies(project, newer, last, choices={conflict.key: False}).project == project


def test_progress_is_a_conflict_only_where_two_accounts_of_the_same_days_differ():
    project = FIRST.project.replace(status_date="2027-03-08")
    project = edited(edited(project, "A00", progress=DONE), "A01", progress=GOING)
    later = {
        ("A00", "progress"): (MONDAY, date(2027, 3, 3)),
        ("A01", "progress"): (date(2027, 3, 4), date(2027, 3, 11)),
    }
    update = merged(project, later, date(2027, 3, 15))
    assert (facts(update.project)["A01"]["finish"], update.conflicts) == ("2027-03-11", [])
    assert merged(project, {}).project == project
    update = merged(project, later | {("A00", "progress"): (MONDAY, date(2027, 3, 2))}, date(2027, 3, 15))
    [conflict] = update.conflicts
    assert (conflict.what, conflict.here) == ("progress", "Mon 1 Mar 2027 to Wed 3 Mar 2027")
    assert facts(update.project)["A00"]["finish"] == "2027-03-02"


def test_an_older_copy_takes_no_progress_back_and_is_called_older():
    newer = read(as_xer(JOB | {("A00", "progress"): (MONDAY, date(2027, 3, 5))}, date(2027, 3, 8)))
    update = from_both_copies(newer.project, FIRST, LastCopy(newer))
    assert update.project == newer.project
    assert "seems older than the last one" in lines(update.assumed)[0]


def test_a_deadline_that_the_files_plan_has_come_to_miss_is_not_taken_for_deleted():
    job = JOB | {("A01", "deadline"): date(2027, 3, 12)}
    first, newer = read(as_xer(job)), read(as_xer(job | {("A00", "days"): 9}))
    assert newer.project.activities[1].deadline is None
    assert from_both_copies(first.project, newer, LastCopy(first)).project.activities[1].deadline == date(2027, 3, 12)


def test_a_limit_lowered_in_the_file_below_a_need_raised_here_still_leaves_a_plan():
    update = merged(edited(FIRST.project, "A02", modes=[{"duration": 5, "demands": {"crew": 9}}]), {LIMIT: 4})
    assert lines(update.assumed) == ["Work that needs more than there is here (1): A02 Work A02: 9 of Crew, cut to 4"]


def test_a_copy_saved_with_a_filter_or_as_a_schedule_deletes_nothing_and_fixes_no_date():
    few = without(without(without(without(JOB, "A02"), "A03"), "A04"), "A05")
    assert merged(FIRST.project, {}, job=few).project == FIRST.project
    update = merged(FIRST.project, {(code, "not_before"): date(2027, 6, 7) for code in codes_of(JOB)})
    assert update.project == FIRST.project
    assert "the plan here decides them (6)" in lines(update.skipped)[0]


def test_rows_keep_their_identity_when_numbers_shift_in_the_file_and_names_and_ids_change_here():
    first, second = file_of("Dig", "Pour", "Cure", "Roof"), file_of("Dig", "Drain", "Pour", "Cure", "Roof")
    project = edited(first, "2", name="Slab", modes=[{"duration": 8, "demands": {"crew": 1}}])
    update = from_both_copies(project, whole(second), LastCopy(whole(first)))
    project = edited(update.project, "4", id="R")
    third = edited(file_of("Fence", "Dig", "Drain", "Pour", "Cure", "Roof"), "6", modes=[{"duration": 1}])
    update = from_both_copies(project, whole(third), LastCopy(whole(second), update.ids))
    names = {row.id: row.name for row in update.project.activities}
    assert {names[key]: days for key, days in durations(update.project).items()} == {
        "Fence": 3, "Dig": 3, "Drain": 3, "Slab": 8, "Cure": 3, "Roof": 1,
    }  # fmt: skip
    assert (names["R"], update.conflicts, len(order(update.project))) == ("Roof", [], 5)


def test_both_sides_may_give_one_id_to_different_new_work():
    project = FIRST.project.replace(
        activities=[*FIRST.project.activities, {"id": "B", "name": "Fence", "modes": [{"duration": 1}]}]
    )
    update = merged(project, jobs.new_row("B") | {("B", "name"): "Lay drains"})
    assert {(row.id, row.name) for row in update.project.activities[6:]} == {("B", "Fence"), ("B (2)", "Lay drains")}


def test_the_files_new_holidays_come_in_and_those_added_here_stay():
    first, here, there = (
        file_of("Dig", "Pour", calendar={"start": "2027-03-01", "holidays": [f"2027-03-{day}" for day in days]})
        for days in ([10, 11], [10, 11, 12], [11, 15])
    )
    update = from_both_copies(here, whole(there), LastCopy(whole(first)))
    assert [day.day for day in update.project.calendar.holidays] == [11, 12, 15]


def test_another_job_is_refused():
    with pytest.raises(ProjectError, match="is not a copy of"):
        from_both_copies(FIRST.project, whole(file_of("Dig", "Pour")), LastCopy(FIRST))


def shaken(project, draw):
    """Some of its activities and resources trade a field, one activity may go, and the periods may be halved."""
    for _ in range(12):
        table = draw.choice(["activities", "activities", "renewables"])
        rows = list(getattr(project, table))
        with suppress(ProjectError, ValueError):
            at, other = draw.sample(range(len(rows)), 2)
            field = draw.choice([name for name, _ in rows[at] if name not in ("id", "name")])
            rows[at] = rows[at].replace(**{field: getattr(rows[other], field)})
            project = project.replace(**{table: rows[: len(rows) - (draw.random() < 0.2)]})
    with suppress(ProjectError):
        return with_periods_per_day(project, project.periods_per_day * draw.choice([1, 1, 2]))
    return project


@pytest.mark.parametrize("seed", range(60))
def test_any_two_edits_of_a_project_with_modes_calendars_and_progress_merge_into_a_valid_one(seed):
    draw, first = random.Random(seed), varied_project(seed)
    here, there, last = shaken(first, draw), whole(shaken(first, draw)), LastCopy(whole(first))
    choices = {each.key: draw.random() < 0.5 for each in from_both_copies(here, there, last).conflicts}
    update = from_both_copies(here, there, last, choices=choices)
    assert from_both_copies(update.project, there, LastCopy(there, update.ids)).project == update.project
    assert from_both_copies(here, whole(first), last).project == here


def test_a_cost_that_follows_the_files_duration_stays_out_with_it_and_a_price_set_here_wins_at_first():
    def costing(days, cost):
        return edited(file_of("Dig", "Pour"), "2", modes=[{"duration": days, "cost": cost}])

    last, newer = LastCopy(whole(costing(3, 300))), whole(costing(6, 600))
    assert from_both_copies(costing(3, 999), newer, last).project == costing(6, 999)
    assert from_both_copies(costing(4, 300), newer, last, choices={"2 Pour: duration": False}).project == costing(
        4, 300
    )
