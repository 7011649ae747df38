"""From a change that is tried to the chosen plan in a downloaded file."""

import csv
import io

import pytest
from playwright.sync_api import expect

from mrcpsp import with_changes
from mrcpsp.model import Project
from tests.analysis.visiting import two_visits


@pytest.fixture
def project():
    """On time for 61 with a faster second lift. Three more days of the crane allow the slow one, for 28."""
    crane = {"id": "crane no. 1", "name": "Crane", "release": 1, "due": "2027-03-05", "penalty": 20, "rent": 4}
    lift = {"demands": {"crane no. 1": 1}}
    modes = [lift | {"name": "Slow", "duration": 4}, lift | {"name": "Fast", "duration": 2, "cost": 25}]
    activities = [
        {"id": "A", "name": "Beams", "modes": [lift | {"duration": 3}]},
        {"id": "B", "name": "Slabs", "predecessors": ["A"], "modes": modes},
        {"id": "C", "name": "Screed", "predecessors": ["B"], "modes": [{"duration": 1}]},
    ]
    return Project(currency="€", calendar={"start": "2027-03-01"}, renewables=[crane], activities=activities)


@pytest.mark.thorough
def test_a_moved_due_date_is_kept_chosen_and_downloaded(app, project):
    app.open(project, "Try a change")
    app.fill("Extend by (working days)", 3)
    expect(app.main).to_contain_text("This change saves €33. The total goes from €61 to €28.")
    expect(app.main).to_contain_text("Fast → Slow")
    app.fill("Scenario name", "**Longer** crane")
    app.click("Keep as scenario")
    app.click("Compare and choose")
    app.click("Choose")
    app.click("Export the chosen plan")
    expect(app.main).to_contain_text("the chosen plan, **Longer** crane")

    _, data = app.download("Schedule as CSV")
    starts = {row["id"]: row["start"] for row in csv.DictReader(io.StringIO(data.decode("utf-8-sig")))}
    assert starts == {"A": "2027-03-02", "B": "2027-03-05", "C": "2027-03-11"}  # C is on the 9th without the change
    assert app.saved_project().renewables == project.renewables
    expect(app.sidebar).to_contain_text("€61")


@pytest.mark.thorough
def test_a_click_on_a_sweep_opens_that_plan(app, project):
    app.open(project, "Sweep")
    expect(app.main).to_contain_text("Lowest cost: Crane: due date Fri 5 Mar 2027 → Wed 10 Mar 2027. That saves €33.")
    app.settle()
    app.main.locator(".scatterlayer .trace").last.locator(".point").first.click(force=True)
    expect(app.main).to_contain_text("Crane: due date Fri 5 Mar 2027 → Tue 2 Mar 2027")
    expect(app.main).to_contain_text("This change costs €48 more.")


def test_a_conflict_is_named_and_what_is_left_is_priced(app, project):
    app.open(with_changes(project, {"B.pinned_mode": "Slow", "C.deadline": 7}))
    expect(app.main).to_contain_text('Slabs is pinned to the mode "Slow"')
    expect(app.main).to_contain_text("Why: Beams needs Crane, which arrives on Tue 2 Mar 2027")
    app.click("Remove it", within=app.main.locator('[class*="st-key-"][class*="C-deadline"]'))
    app.go("Try a change")
    expect(app.main).to_contain_text("Costs €15.")


@pytest.mark.thorough
def test_a_sweep_that_skips_days_does_not_claim_the_lowest_cost(app, project):
    app.open(project, "Sweep")
    app.fill("Step (working days)", 4)
    expect(app.main).to_contain_text("Lowest cost found:")
    expect(app.main).to_contain_text("A day between the points may be cheaper")


@pytest.mark.thorough
def test_a_capacity_is_tried_from_a_time_onwards(app, project):
    app.open(project.replace(calendar=None, renewables=[project.renewables[0].replace(due=5)]), "Try a change")
    app.fill("Capacity", 0)
    expect(app.main).to_contain_text("This change cannot be made")
    app.fill("Capacity from", 7)
    expect(app.main).to_contain_text("This change makes no difference to the cost.")
    app.click("Apply to the project")
    assert [change.to_dict() for change in app.saved_project().renewables[0].capacity_changes] == [
        {"from": 7, "capacity": 0}
    ]


@pytest.mark.thorough
def test_a_unit_is_tried_with_its_rent_and_the_trial_ends_when_it_is_left(app, project):
    app.open(project, "Try a change")
    app.fill("Capacity", 3)
    app.fill("Capacity", 2)
    expect(app.main).to_contain_text("This change costs €16 more.")
    app.go("Gantt chart")
    expect(app.main).to_contain_text("capacity 1 → 2, rent €4 → €8")
    app.go("Overview")
    app.go("Try a change")
    expect(app.main).to_contain_text("Change any term above")


@pytest.mark.thorough
def test_a_visit_is_picked_and_cancelled_and_a_typed_list_is_kept_and_reopened(app):
    app.open(two_visits(rent=1), "Try a change")
    app.choose("Visit", "Visit 2")
    app.fill("Units", 0)
    expect(app.main).to_contain_text("Trying: Crane, visit 2: cancelled")
    app.fill("All its visits", "0 to 7; soon")
    expect(app.main).to_contain_text('These visits are not being tried: "soon" is not a visit')
    app.fill("All its visits", "0 to 7; 55 to 57")
    expect(app.main).to_contain_text("This change saves 14. The total goes from 137 to 123.")
    app.click("Keep as scenario")
    app.click("Compare and choose")
    app.reload()
    app.click("Open")
    expect(app.page.get_by_label("All its visits", exact=True)).to_have_value("period 0 to 7; period 55 to 57")
