"""What is said of rentals that come more than once, or are shared."""

import pytest

from mrcpsp import explain, with_changes
from mrcpsp.analysis.explain.breaks import breaks_of
from mrcpsp.analysis.explain.conflict_causes import causes_in
from mrcpsp.analysis.explain.differences import what_changed
from mrcpsp.analysis.playout.timetable import Timetable
from mrcpsp.analysis.progress.weekly_update import as_planned
from mrcpsp.model import Project, costs_of, facts, violations
from tests.analysis.plans import planned
from tests.analysis.visiting import lift, two_visit_plan, two_visits, visiting_plan

SHORT_FIRST = [{"due": 3}, {"release": 60, "due": 64}]


def test_work_waits_for_its_visit_though_an_earlier_one_could_be_kept():
    assert explain(two_visit_plan(), activity="Roof")[1] == "Roof waits for visit 2 of Crane, which comes at period 60."
    assert "which is too busy until Roof finishes" in explain(two_visit_plan(), activity="Vents")[1]
    assert "costs 30 in penalty for visit 1 of Crane" in explain(two_visit_plan(), activity="Steel")[-1]


def test_a_late_visit_is_told_with_the_work_that_keeps_it():
    plan = two_visit_plan(visits=SHORT_FIRST)
    assert explain(plan, activity="Steel")[0].endswith("It keeps visit 1 of Crane 2 periods late.")
    summary, step = explain(plan, resource="crane")
    assert "Visit 1 is due back" in summary and "until Steel finishes" in summary and "Visit 2" not in summary
    assert step.startswith("Steel") and "no visit is late" in explain(two_visit_plan(), resource="crane")[0]
    assert "Visit 1 of Crane now runs 2 periods late." in what_changed(two_visit_plan(), plan)


@pytest.mark.parametrize("seed", range(60))
def test_a_reason_is_given_if_and_only_if_an_earlier_start_breaks_a_rule_or_needs_units_that_are_not_on_site(seed):
    plan = visiting_plan(seed)
    project, timetable = plan.project, Timetable(plan.project, plan.schedule)
    for key in project.renewable_by_id:
        assert explain(plan, resource=key)
    for activity in (row for row in project.activities if not row.is_fixed):
        assert explain(plan, activity=activity.id)
        kinds = {reason.kind for reason in timetable.reasons(activity.id)}
        start = timetable.track(activity.id).start(-1)
        moved = facts.placed_slot(project, activity, timetable.open_mode(activity.id), start)
        schedule = tuple(moved if slot.activity == activity.id else slot for slot in plan.schedule)
        faults = violations(project, schedule)
        if kinds == {"nothing"}:
            assert all("link from" in fault.cause and activity.id not in fault.place for fault in faults)
            assert costs_of(project, schedule).tardiness <= plan.costs.tardiness
        elif not faults and kinds != {"as_late_as_possible"}:
            earlier = Timetable(project, schedule)
            assert kinds <= {"visit", "busy"} and earlier.on_site != timetable.on_site


def test_a_first_visit_is_a_release():
    project = two_visits(visits=[{"release": 2, "due": 7}, {"release": 60, "due": 64}])
    (cause,) = causes_in(with_changes(project, {"Steel.deadline": 6}))
    assert "Steel needs Crane, which first arrives at period 2" in cause
    started = as_planned(two_visit_plan(), 3).replace(renewables=project.renewables)
    assert breaks_of(started) == ["Steel used Crane before its release (period 2)."]


def test_a_shared_rental_is_never_blamed_for_too_much_work():
    scaffold = {"id": "crane", "shared": True}
    project = Project(renewables=[scaffold], activities=[lift("A", 4), lift("B", 4)], deadline=4)
    assert causes_in(project) == [] and planned(project, {"A": 0, "B": 0}).finish == 4
