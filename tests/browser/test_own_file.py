"""The plan goes back into the planner's file, and the next copy comes in."""

from datetime import date

import pytest
from playwright.sync_api import expect

from mrcpsp.formats.tables.writing.project_workbook import template
from tests.formats.updating.jobs import MONDAY, as_xer, job_of, read
from tests.formats.updating.test_newer_copy import edited

JOB = job_of(4)


def imported(app, job=JOB):
    app.open(template(), "Import")
    app.upload("shed.xer", as_xer(job))
    app.click("Import", within=app.main)


def edit_elsewhere(app, key, **changes):
    version = app.store.load(app.page.evaluate("new URLSearchParams(location.search).get('project')"))
    app.store.save(version, edited(version.project, key, **changes), "edit")
    app.reload()


def days_of(app):
    return [row.modes[0].duration for row in app.saved_project().activities]


def test_a_plan_is_given_back_and_a_newer_copy_asks_only_about_the_clash(app):
    imported(app)
    app.go("Export")
    expect(app.main).to_contain_text("The plan changes nothing in shed.xer")
    edit_elsewhere(app, "A02", not_before="2027-04-05", modes=[{"duration": 7, "demands": {"crew": 1}}])
    expect(app.main).to_contain_text("The plan changes 2 activities in shed.xer")
    expect(app.grid().cell(0, "Start")).to_have_text("5 Apr 2027")
    with app.rerun():
        name, given_back = app.download("Download the copy")
    assert name == f"shed - plan {date.today()}.xer"
    assert read(given_back).project.activities[2].not_before == date(2027, 4, 5)

    later = JOB | {("A00", "progress"): (MONDAY, date(2027, 3, 5)), ("A01", "days"): 6, ("A02", "days"): 4}
    edit_elsewhere(app, "A02", modes=[{"duration": 8, "demands": {"crew": 1}}])
    app.go("Import")
    app.upload("week 2.xer", as_xer(later, date(2027, 3, 8)))
    app.click("Update the open project")
    expect(app.main).to_contain_text("1 thing changed both here and in the file")
    with app.rerun():
        app.main.get_by_text("As here: 8 days").click()
    app.click("Take this update")
    assert days_of(app) == [5, 6, 8, 5]
    app.go("Export")
    expect(app.main).to_contain_text("in week 2.xer")
    app.click("Undo")
    expect(app.main).to_contain_text("in shed.xer")


@pytest.mark.thorough
def test_a_project_without_a_kept_copy_is_given_one_and_told_when_it_does_not_fit(app):
    app.open(edited(read(as_xer(JOB)).project, "A03", not_before="2027-04-05"), "Export")
    expect(app.main.get_by_text("Your own file")).to_have_count(0)
    app.main.get_by_text("Write the plan into your own").click()
    other = {(key[0].replace("A", "Z"), key[1]): value for key, value in JOB.items() if key[1] != "after"}
    app.upload("other.xer", as_xer(other | {(f"Z0{at}", "name"): f"Cable {at}" for at in range(4)}))
    expect(app.main).to_contain_text("another job's")
    app.click("Choose another file")
    app.upload("shed.xer", as_xer(JOB))
    expect(app.main).to_contain_text("The plan changes 1 activity in shed.xer")
    app.click("Choose another file")
    app.upload("shed.xer", as_xer(JOB | {("A00", "progress"): (MONDAY, 1)}, date(2027, 3, 8)))
    expect(app.main).to_contain_text("is newer than the plan")
    app.click("Update the project from it")
    app.click("Take this update")
    app.go("Export")
    expect(app.main).to_contain_text("Your own file, with this plan in it")


@pytest.mark.thorough
def test_a_deadline_that_the_import_left_out_can_be_turned_into_damages(app):
    imported(app, JOB | {("A03", "deadline"): date(2027, 3, 12)})
    app.go("Pins and deadlines")
    expect(app.main).to_contain_text("out of reach: A03 Work A03 (Fri 12 Mar 2027)")
    app.click("Turn into damages…")
    app.fill("Price of lateness", "500")
    expect(app.main).not_to_contain_text("out of reach")
    assert app.saved_project().activities[3].damages.to_dict() == {"due": "2027-03-12", "per_day": 500}
