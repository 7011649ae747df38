import pytest

from mrcpsp.analysis import critical_chain, explain
from mrcpsp.analysis.holds import Timetable
from mrcpsp.analysis.slack import float_of, room_before_push
from mrcpsp.model import Project, ProjectError, costs_of, violations
from tests.analysis.plans import cold, crane_job, planned, varied

BROKEN_RULE = {
    "pinned_start": "pinned start",
    "not_before": "before it may",
    "release": "is released",
    "busy": "in use",
}


def shifted(schedule, by):
    """Unchecked, so that a start may go below zero."""
    return tuple(
        slot.model_copy(update={end: getattr(slot, end) + by.get(slot.activity, 0) for end in ("start", "finish")})
        for slot in schedule
    )


@pytest.fixture(scope="module")
def plans():
    solved = [cold(varied(seed, size=7)) for seed in range(60)]
    return [plan for plan in solved if plan.schedule]


def test_each_reason_is_a_rule_that_an_earlier_start_would_break(plans):
    kinds = set()
    for plan in plans:
        timetable = Timetable(plan.project, plan.schedule)
        for slot in plan.schedule:
            faults = [str(fault) for fault in violations(plan.project, shifted(plan.schedule, {slot.activity: -1}))]
            for hold in timetable.holds(slot.activity):
                kinds.add(hold.kind)
                if hold.kind == "project_start":
                    assert slot.start == 0
                    continue
                words = f'{hold.link.type} link from "{hold.link.id}"' if hold.link else BROKEN_RULE[hold.kind]
                assert any(words in fault and (hold.resource or slot.activity) in fault for fault in faults)
                for other in hold.waits_for if hold.kind == "busy" else ():
                    assert timetable.slots[other].finish == slot.start
                    assert timetable.mode(other).uses(hold.resource)
    assert kinds == {*BROKEN_RULE, "link", "project_start"}


def test_a_slip_within_the_float_is_free_and_one_period_more_is_not(plans):
    kinds = set()
    for plan in plans:
        timetable = Timetable(plan.project, plan.schedule)
        for key in timetable.slots:
            limit, room = float_of(timetable, key), room_before_push(timetable, key)
            kinds.add(limit and limit.kind)
            for slip in range(limit.periods + 2) if limit else (1, 50):
                slipped = shifted(plan.schedule, {other: max(0, slip - free) for other, free in room.items()})
                is_free = (
                    not violations(plan.project, slipped) and costs_of(plan.project, slipped).total == plan.total_cost
                )
                assert is_free == (limit is None or slip <= limit.periods)
    assert kinds == {None, "penalty", "overhead", "deadline", "project_deadline", "pinned_start"}


def test_a_slip_does_not_hold_up_work_that_another_unit_can_do():
    lift = {"modes": [{"duration": 2, "demands": {"crane": 1}}]}
    activities = [{"id": key} | lift for key in "ABC"]
    project = Project(overhead=1, renewables=[{"id": "crane", "capacity": 2}], activities=activities)
    timetable = Timetable(project, planned(project, {"A": 0, "B": 0, "C": 2}).schedule)
    assert [float_of(timetable, key).periods for key in "ABC"] == [2, 2, 0]


def test_every_chain_is_joined_up_and_the_critical_one_ends_the_project(plans):
    for plan in plans:
        timetable = Timetable(plan.project, plan.schedule)
        for key in timetable.slots:
            chain = timetable.chain(key)
            assert all(chain[at + 1].activity in hold.waits_for for at, hold in enumerate(chain[:-1]))
            assert len(explain(plan, activity=key)) > len(chain)
        assert timetable.slots[critical_chain(plan)[-1]].finish == plan.finish
        assert all(explain(plan, resource=key) for key in plan.project.renewable_by_id)


def test_a_late_rental_is_explained_in_dates():
    plan = planned(crane_job().replace(calendar={"start": "2027-03-01"}, currency="€"), {"A": 1, "B": ("2", 4)})
    assert explain(plan, resource="crane") == [
        "Crane is needed until Slabs finishes, on Mon 8 Mar 2027. "
        "It is due back on Fri 5 Mar 2027: 1 day late × €20 = €20.",
        "Slabs waits for Crane, which is too busy until Beams finishes on Thu 4 Mar 2027.",
        "Beams needs Crane, which is released on Tue 2 Mar 2027.",
    ]
    assert explain(plan, activity="A")[-1].endswith("any slip makes Crane later still, at a penalty of €20 a day.")
    with pytest.raises(ProjectError, match="no activity"):
        explain(plan, activity="Z")


def test_activities_that_hold_each_other_end_the_chain():
    first, second = crane_job().activities
    project = crane_job().replace(
        activities=[first, second.replace(predecessors=[{"id": "A", "type": "SS", "lag": -2}])]
    )
    plan = planned(project, {"B": ("2", 3), "A": 5})
    assert critical_chain(plan) == ["B", "A"]
    assert "Slabs cannot start until 2 periods before Beams starts at period 5." in explain(plan, activity="A")


def test_a_very_long_chain_needs_no_recursion():
    size = 3000
    activities = [
        {"id": f"{n}", "predecessors": [f"{n - 1}"] if n else [], "modes": [{"duration": 1}]} for n in range(size)
    ]
    plan = planned(Project(overhead=1, activities=activities), {f"{n}": n for n in range(size)})
    assert len(explain(plan, activity=f"{size - 1}")) == size + 2
