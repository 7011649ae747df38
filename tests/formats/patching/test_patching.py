"""Plans written into invented files: what changes, and that nothing else does."""

import codecs
import io
import random
import re
from datetime import datetime

import pytest
from openpyxl import load_workbook

from mrcpsp import ProjectError
from mrcpsp.analysis.explain.explanations import Explainer
from mrcpsp.formats import ImportOptions, read
from mrcpsp.formats.msproject import project_xml
from mrcpsp.formats.patching import can_patch, change_workbook, patch
from mrcpsp.formats.patching.msp_slimming import UNREAD
from mrcpsp.formats.planning.records import FileRecord
from tests.formats.patching import plans
from tests.formats.patching.differ import differences, unexpected
from tests.formats.patching.jobs import invented_xer, invented_xml
from tests.formats.patching.plans import days, edited, opened, patched, plan_of, read_again
from tests.formats.planning.exported import varied_project
from tests.formats.planning.files import activity, link, project_row, relation, tag, task, xer, xml

both = pytest.mark.parametrize("invented", [invented_xer, invented_xml])
PLANS = {
    "levelled": lambda project, seed: plans.levelled(project),
    "delayed": plans.delayed,
    "switched": plans.switched,
}


def changed(old, new):
    return {(each.kind, each.field, each.old, each.new) for each in differences(old, new) if each.field}


@both
@pytest.mark.parametrize("seed", range(3))
def test_the_files_own_plan_gives_it_back(invented, seed):
    data = invented(random.Random(seed))
    result = patched(read_again(data), data)
    assert (result.content, result.changes, result.not_carried, result.notes) == (data, (), (), ())


@both
@pytest.mark.parametrize("kind", PLANS)
@pytest.mark.parametrize("seed", range(6))
def test_all_else_survives_and_it_reads_as_the_plan(invented, kind, seed):
    data = invented(random.Random(seed), 25)
    plan = PLANS[kind](opened(data), seed)
    result = patched(plan, data)
    assert unexpected(data, result.content, may_resize=kind == "switched") == []
    assert days(again := read_again(result.content)) == days(plan)
    own = days(read_again(data))
    assert {key for key in own if own[key] != days(plan)[key]} == {change.id for change in result.changes} != set()
    assert patched(again, result.content).content == result.content
    modes = {slot.activity: plan.project.mode_of(slot) for slot in plan.schedule}
    assert {row.id: row.modes[0].demands for row in again.project.activities} == {
        key: mode.demands for key, mode in modes.items()
    }


@both
@pytest.mark.parametrize("seed", range(6))
def test_only_work_that_links_do_not_place_is_held(invented, seed):
    data = invented(random.Random(seed), 25)
    plan = plans.delayed(opened(data), seed)
    explainer, result = Explainer(plan), patched(plan, data)
    waiting = {
        row.id
        for row in plan.project.activities
        if {each.kind for each in explainer.timetable.reasons(row.id)} == {"nothing"}
    }
    assert {change.id for change in result.changes if change.written} == waiting
    assert result.content.count(b"mrcpsp set") == len(waiting) > 0


def test_the_differ_sees_what_a_writer_could_lose():
    for data, old, new in (
        (invented_xer(random.Random(1)), b"\tg3\r", b"\tg4\r"),
        (invented_xer(random.Random(1)), b"%T\tNOVELTY", b"%T\tOTHER"),
        (invented_xml(random.Random(1)), b"Acme", b"Acne"),
        (
            invented_xml(random.Random(1)),
            b"<Number>0</Number>\n<Start>2027-03-01",
            b"<Number>0</Number>\n<Start>2027-03-02",
        ),
    ):
        assert unexpected(data, data.replace(old, new, 1))


SAVED_AS = {
    "utf-16": lambda text: text.replace("UTF-8", "UTF-16").encode("utf-16"),
    "utf-16-be": lambda text: codecs.BOM_UTF16_BE + text.replace("UTF-8", "UTF-16").encode("utf-16-be"),
    "bom": lambda text: text.encode("utf-8-sig"),
    "cp1252": lambda text: text.replace("UTF-8", "windows-1252").encode("cp1252"),
    "cr": lambda text: re.sub("\r?\n", "\r", text).encode(),
    "crlf": lambda text: re.sub("\r?\n", "\r\n", text).encode(),
    "no last line end": lambda text: text.rstrip().encode(),
}


@pytest.mark.parametrize("invented", [lambda draw: invented_xer(draw, encoding="utf-8"), invented_xml])
@pytest.mark.parametrize("form", SAVED_AS)
def test_the_encoding_and_line_ends_stay(invented, form):
    data = invented(random.Random(2))
    plan, saved = plans.delayed(opened(data), 2), SAVED_AS[form]
    assert patched(plan, saved(data.decode())).content == saved(patched(plan, data).content.decode())


def test_what_only_looks_like_an_element_is_left():
    aside = b"<!-- <Task><UID>2</UID><Start>x</Start></Task> --><Contact><![CDATA[<Start>]]> a/> b</Contact>"
    data = invented_xml(random.Random(2))
    plan = plans.delayed(opened(data), 2)

    def odd(content):
        content = content.replace(b"<WBS>", aside + b"<Own><Finish>never</Finish><Start/></Own><WBS>")
        return re.sub(rb"<(/?)(?=[A-Z])", rb"<\1p:", content).replace(b"xmlns=", b"xmlns:p=")

    assert patched(plan, odd(data)).content == odd(patched(plan, data).content)


def test_rows_with_stray_tabs_and_line_breaks_are_patched_in_place():
    data = invented_xer(random.Random(2))
    plan = plans.delayed(opened(data), 2)
    for stray in (b"ton\t", b"ton\r\n"):
        assert patched(plan, data.replace(b"ton ", stray)).content == patched(plan, data).content.replace(
            b"ton ", stray
        )


def test_other_projects_stay_and_the_plans_is_found_by_name():
    rows = [
        activity(
            f"{key}{project}",
            task_code=key,
            proj_id=project,
            early_start_date="2027-03-01 08:00",
            early_end_date="2027-03-01 16:00",
        )
        for project in (1, 2)
        for key in "AB"
    ]
    data = xer(*rows, PROJECT=[project_row(), project_row(2, "SHED")])
    result = patched(plan_of(edited(opened(data, project="SHED"), A={"not_before": "2027-03-03"})), data)
    assert {each.record["task_id"] for each in differences(data, result.content) if each.kind == "TASK"} == {"A2"}


def dated(uid, first, last, *children, **values):
    times = {"Start": f"2027-03-{first:02}T08:00:00", "Finish": f"2027-03-{last:02}T16:00:00"}
    return task(uid, last - first + 1, *children, **times | values)


def test_summaries_and_assignments_move_with_their_work():
    use = tag(
        "Assignment",
        UID=1,
        TaskUID=3,
        ResourceUID=1,
        Finish="2027-03-04T16:00:00",
        Start="2027-03-04T08:00:00",
        Units=1,
    )
    data = xml(
        dated(0, 1, 4, OutlineLevel=0, Summary=1),
        dated(1, 1, 4, Summary=1),
        dated(2, 1, 2, OutlineLevel=2),
        dated(3, 3, 4, link(2), OutlineLevel=2),
        resources=[tag("Resource", UID=1, Name="Rig", Type=1)],
        assignments=[use],
        FinishDate="2027-03-04T16:00:00",
    )
    content = patched(plan_of(edited(opened(data), **{"3": {"not_before": "2027-03-05"}})), data).content
    found = [
        (each.kind, each.record.get("UID"), each.field, each.new) for each in differences(data, content) if each.field
    ]
    assert {
        ("Project", None, "FinishDate", "2027-03-08T16:00:00"),
        *(("Task", uid, "Finish", "2027-03-08T16:00:00") for uid in "013"),
        *(("Task", uid, "Duration", "PT48H0M0S") for uid in "01"),
        ("Assignment", "1", "Start", "2027-03-08T08:00:00"),  # still on its second day
    } <= set(found)


def test_levelling_delays_and_manual_tasks_need_no_constraint():
    data = xml(dated(1, 1, 2), dated(2, 4, 5, link(1), LevelingDelay=14400), dated(3, 1, 1, Manual=1))
    result = patched(plan_of(edited(opened(data), **{"3": {"not_before": "2027-03-09"}})), data)
    assert [(change.id, change.new_start.day, change.written) for change in result.changes] == [
        ("2", 3, "Cleared the levelling delay"),
        ("3", 9, ""),
    ]
    assert ("Task", "LevelingDelay", "14400", "0") in changed(data, result.content)
    assert patched(read_again(data), data).content == data


def test_a_level_of_effort_and_an_expected_finish_follow():
    def row(code, hours, first, last, **values):
        return activity(
            code, hours, early_start_date=f"2027-03-0{first} 08:00", early_end_date=f"2027-03-0{last} 16:00", **values
        )

    data = xer(
        row("A", 16, 1, 2, expect_end_date="2027-03-02 16:00"),
        row("B", 8, 3, 3),
        row("L", 24, 1, 3, task_type="TT_LOE"),
        TASKPRED=[relation("A", "B"), relation("A", "L", "SS"), relation("B", "L", "FF")],
    )
    result = patched(plan_of(edited(opened(data), A={"not_before": "2027-03-02"})), data)
    found = {(each.record.get("task_id"), each.field): each.new for each in differences(data, result.content)}
    assert (found["L", "early_start_date"], found["L", "early_end_date"]) == ("2027-03-02 08:00", "2027-03-04 16:00")
    assert found["A", "expect_end_date"] == "2027-03-03 16:00"
    assert "Expected Finish" in result.changes[0].written


@both
def test_a_mode_can_trade_one_resource_for_another(invented):
    data = invented(random.Random(1))
    project = plans.unbound(opened(data))
    first = project.activities[0]
    other = next(row.id for row in project.renewables if row.id not in first.modes[0].demands)
    modes = [{"name": "by rig", "duration": 1, "demands": {other: 2}}, first.modes[0].to_dict()]
    result = patched(plan_of(edited(project, **{first.id: {"modes": modes}})), data)
    mode, change = opened(result.content).activities[0].modes[0], result.changes[0]
    assert (mode.duration, dict(mode.demands)) == (1, {other: 2})
    assert (change.old_mode, change.new_mode) == ("1", "by rig")
    assert change.written.startswith("Duration 8 h, not 24 h; Crew")


@both
def test_what_cannot_be_carried_is_listed(invented):
    data = invented(random.Random(1), 6)
    project = opened(data).to_dict()
    first, second, third, *_, last = project["activities"]
    project["activities"][-1] = {"id": "new", "name": "Scaffold", "modes": [{"duration": 2, "demands": {"crane": 1}}]}
    project["renewables"] = [row | {"capacity": 9} for row in project["renewables"]]
    project["renewables"].append({"id": "crane", "name": "Crane", "due": "2027-04-30", "rent": 900})
    second["predecessors"], third["damages"] = [], {"due": "2027-04-30", "per_day": 100}
    result = patched(plan_of(opened(data).from_dict(project)), data)
    text = "\n".join(result.not_carried)
    for pattern in (
        "Activities added here: new Scaffold",
        f"Activities removed here.*{last['name']}",
        f"Links that.*{first['id']} → {second['id']}",
        f"will put later.*{second['name']}",
        "Rentals.*Crane",
        "Limits.*Crew 1",
        f"Damages.*{third['name']}",
    ):
        assert re.search(pattern, text), pattern


@both
def test_a_duration_is_carried_only_if_it_is_known_to_be_newer(invented):
    data = invented(random.Random(1), 6)
    first = opened(data).activities[0]
    plan = plan_of(
        edited(plans.unbound(opened(data)), **{first.id: {"modes": [first.modes[0].to_dict() | {"duration": 5}]}})
    )
    assert opened(patched(plan, data).content).activities[0].modes[0].duration == 5
    unsure = patched(plan, data, imported=None)
    assert opened(unsure.content).activities[0].modes[0].duration == 3
    assert unsure.not_carried[0].startswith("Durations that differ")


def refusal(plan, data, name, **arguments):
    with pytest.raises(ProjectError) as caught:
        patch(plan, data, name, **arguments)
    return str(caught.value)


def test_the_wrong_file_is_refused():
    data, as_xml = invented_xer(random.Random(1)), invented_xml(random.Random(1))
    plan = plans.delayed(opened(data), 1)
    other = data.replace(b"B\xe9ton", b"Roof").replace(b"Zone 1\t", b"Depot\t")
    later = data.replace(b"2027-03-01 08:00\t2027-03-01 08:00\t", b"2027-03-01 08:00\t2027-03-08 08:00\t", 1)
    assert 'another job\'s: it holds "Depot"' in refusal(plan, other, "b.xer")
    assert "newer than the copy that was imported: its status date is 2027-03-08" in refusal(
        plan, later, "b.xer", imported=data
    )
    assert "is older" in refusal(plan, data, "b.xer", imported=later)
    assert "has changed since it was imported, in A2." in refusal(
        plan, data.replace(b"ton 2\t", b"ton two\t"), "b.xer", imported=data
    )
    assert patch(plan, data.replace(b"Sign", b"Seal"), "b.xer", imported=data).changes
    assert "save it as XML" in refusal(plan, b"\xd0\xcf\x11\xe0", "b.mpp")
    assert "export it from Primavera as XER" in refusal(plan, b"<APIBusinessObjects/>", "b.xml")
    assert re.search(r"b.xml.*, line \d+: this is not valid XML", refusal(plan, as_xml[:3000], "b.xml"))
    assert re.search("b.xer.*cut short", refusal(plan, data.replace(b"%E\r\n", b""), "b.xer"))
    assert re.search("b.xer.*is empty", refusal(plan, b"", "b.xer"))
    assert [can_patch(name, as_xml) for name in ("a.XML", "a.mpp", "a.json")] == [True, False, False]


def test_rows_that_were_renumbered_are_found_by_name():
    data = xml(dated(1, 1, 2, Name="Dig"), dated(2, 3, 4, link(1), Name="Pour"))
    longer = xml(
        dated(7, 1, 1, ID=1, Name="Fence"), dated(1, 1, 2, ID=2, Name="Dig"), dated(2, 3, 4, link(1), ID=3, Name="Pour")
    )
    result = patched(plan_of(edited(opened(data), **{"2": {"not_before": "2027-03-08"}})), longer, imported=None)
    assert [(change.id, change.name) for change in result.changes] == [("3", "Pour")]
    assert result.not_carried[-1].endswith("1 Fence.")


def test_the_change_list_is_a_workbook_in_which_text_stays_text():
    data = xml(dated(1, 1, 2, Name="=1+1"), dated(2, 3, 4, link(1)))
    plan = plan_of(edited(opened(data), **{"1": {"not_before": "2027-03-02"}}))
    result = patch(plan, data, "job.xml", options=ImportOptions(), why=Explainer(plan).reason)
    book = load_workbook(io.BytesIO(change_workbook(result)))
    heading, first, second = ([cell.value for cell in row] for row in book["Changes"])
    assert dict(zip(heading, first, strict=True)) == {
        "Activity ID": "1", "Activity": "=1+1", "Old mode": None, "New mode": None,
        "Old start": datetime(2027, 3, 1, 8), "Old finish": datetime(2027, 3, 2, 16),
        "New start": datetime(2027, 3, 2, 8), "New finish": datetime(2027, 3, 3, 16),
        "Written": "Start No Earlier Than 2027-03-02 08:00", "Reason": "It may not start before Tue 2 Mar 2027.",
    }  # fmt: skip
    assert (book["Changes"]["B2"].data_type, second[-1]) == ("s", "It follows 1 =1+1.")
    assert book.sheetnames == ["Changes", "Not carried", "Notes"]
    assert read(result.content, "job.xml").project.activities[0].name == "=1+1"


def test_the_reader_needs_none_of_what_is_slimmed_away(monkeypatch):
    asked, text = set(), FileRecord.text
    monkeypatch.setattr(FileRecord, "text", lambda record, field: asked.add(field) or text(record, field))
    for seed in range(5):
        read(project_xml(varied_project(seed)), "job.xml")
    assert {"ActualStart", "StandardRate", "Units"} <= asked
    assert asked.isdisjoint(UNREAD)
