"""The plan that people follow, and float, where a rental comes more than once."""

import pytest

from mrcpsp import with_changes
from mrcpsp.analysis.playout.activity_list import activity_list_of, carry_on
from mrcpsp.analysis.playout.floats import Floats
from mrcpsp.analysis.playout.timetable import Timetable
from mrcpsp.analysis.progress.agreed import agreed, kept
from mrcpsp.analysis.progress.knock_on import knock_on
from mrcpsp.analysis.progress.weekly_update import as_planned, with_progress
from mrcpsp.model import Project, costs_of
from tests.analysis.plans import planned
from tests.analysis.visiting import lift, two_visit_plan, two_visits, visiting_plan

AS_AGREED = {"Steel": 0, "Walls": 5, "Roof": 60, "Vents": 62}


def starts(plan):
    return {slot.activity: slot.start for slot in plan.schedule}


def days_late(plan):
    return [visit.charged_tardiness for visit in plan.costs.rentals[0].visits]


def overrun(plan, status_date, key, periods):
    project = as_planned(plan, status_date)
    progress = project.activity_by_id[key].progress
    longer = progress.replace(finish=None, remaining=(progress.remaining or 0) + periods)
    return with_progress(project, {key: longer}, status_date)


@pytest.mark.parametrize("seed", range(60))
def test_weeks_that_go_to_plan_change_nothing(seed):
    first = plan = agreed(visiting_plan(seed))
    for period in range(plan.project.status_period + 2, plan.finish + 1, 3):
        before, plan = plan, kept(plan, as_planned(plan, plan.project.start_time(period)))
        assert [slot.finish for slot in plan.schedule] == [
            next(slot.finish for slot in first.schedule if slot.activity == row.id) for row in plan.project.activities
        ]
        new = {row.id for row in before.project.activities if not row.progress}
        if all(slot.resumes is None for slot in before.schedule):  # the record does not say that it had paused
            assert knock_on(plan.project, new, activity_list_of(before.schedule)) == {}


@pytest.mark.parametrize("seed", range(60))
def test_work_that_starts_as_soon_as_it_can_keeps_no_visit_longer(seed):
    plan = visiting_plan(seed)
    sooner = costs_of(plan.project, carry_on(plan.project, activity_list_of(plan.schedule), sooner=True))
    assert all(
        new.penalty_cost <= old.penalty_cost for new, old in zip(sooner.rentals, plan.costs.rentals, strict=True)
    )


@pytest.mark.parametrize("seed", range(45))
def test_float_ends_where_a_cost_first_rises(seed):
    plan = visiting_plan(seed)
    floats = Floats(Timetable(plan.project, plan.schedule))

    def is_dearer(schedule):
        costs = costs_of(plan.project, schedule)
        pairs = zip(costs.rentals, plan.costs.rentals, strict=True)
        return costs.overhead > plan.costs.overhead or any(new.penalty_cost > old.penalty_cost for new, old in pairs)

    for slip in filter(None, map(floats.slip, plan.project.activity_by_id)):
        free = slip.free()
        assert not any(is_dearer(slip.schedule(by)) for by in range(1, min(free.periods if free else 9, 9) + 1))
        if free and free.is_all and (slipped := slip.schedule(free.periods + 1)):
            assert is_dearer(slipped) or any(not row.is_priced for row in slip.passed(slip.shifts(free.periods + 1)[0]))


def test_float_runs_to_the_end_of_a_visit_or_of_what_its_price_covers():
    def floats(**crane):
        plan = two_visit_plan(**crane)
        return Floats(Timetable(plan.project, plan.schedule))

    assert [floats().days(key) for key in AS_AGREED] == [0, 5, 0, 0]
    weekly = {"rates": [{"days": 5, "price": 100}]}
    assert floats(visits=[{"due": 7}, {"release": 60, "due": 64}]).days("Steel") == 2
    assert floats(visits=[{"due": 6}, {"release": 60, "due": 64}], hire=weekly, penalty=0).days("Steel") == 5


def test_a_slip_of_a_day_keeps_the_crane_a_day_longer():
    plan = agreed(two_visit_plan())
    slipped = kept(plan, overrun(plan, 3, "Steel", 1))
    assert (starts(slipped), days_late(slipped)) == (AS_AGREED | {"Walls": 6}, [1, 0])


def test_work_on_the_second_visit_waits_for_its_turn_and_does_not_call_the_first_back():
    plan = agreed(two_visit_plan())
    slipped = kept(plan, overrun(plan, 61, "Roof", 1))
    assert (starts(slipped), days_late(slipped)) == (AS_AGREED | {"Vents": 63}, [0, 1])
    longer = plan.project.replace(activities=[*two_visits().activities[:2], lift("Roof", 3, "Walls"), lift("Vents", 2)])
    assert starts(kept(plan, longer)) == starts(slipped)
    assert knock_on(overrun(plan, 63, "Roof", 1), {"Roof", "Vents"}, activity_list_of(plan.schedule)) == {"Vents": None}


def test_a_second_crane_stays_on_for_its_own_work_and_holds_up_no_other():
    crane = {"id": "crane", "visits": [{"due": 20}, {"due": 5}], "penalty": 1}
    project = Project(renewables=[crane], activities=[lift("Stairs", 5), lift("Pour", 5), lift("Frame", 15, "Pour")])
    plan = agreed(planned(project, {"Stairs": 0, "Pour": 0, "Frame": 5}))
    slipped = kept(plan, overrun(plan, 3, "Stairs", 1))
    assert (starts(slipped), days_late(slipped)) == (starts(plan), [0, 1])


def test_work_waits_for_a_visit_that_is_put_off_and_returns_with_it():
    plan = agreed(two_visit_plan())
    later = kept(plan, with_changes(plan.project, {"crane.release#2": 65, "crane.due#2": 69}))
    assert (starts(later), days_late(later)) == (AS_AGREED | {"Roof": 65, "Vents": 67}, [0, 0])
    renamed = kept(later, later.project.replace(name="Hall"))
    assert starts(renamed) == starts(later) and starts(kept(renamed, plan.project)) == AS_AGREED


def test_a_visit_that_is_cut_short_or_was_planned_late_is_kept_for_its_work():
    plan = agreed(planned(two_visits(), AS_AGREED | {"Vents": 55}))
    assert starts(kept(plan, as_planned(plan, 2))) == starts(plan) and days_late(plan) == [52, 0]
    shorter = kept(agreed(two_visit_plan()), with_changes(two_visits(), {"crane.due#2": 61}))
    assert (starts(shorter), days_late(shorter)) == (AS_AGREED, [0, 3])


def test_new_visits_that_fit_the_plan_keep_it():
    plan = agreed(two_visit_plan(visits=None, due=64, rent=1))
    booked = kept(plan, with_changes(plan.project, {"crane.visits": [{"due": 5}, {"release": 60, "due": 64}]}))
    assert booked.is_as_agreed and starts(booked) == AS_AGREED and plan.total_cost - booked.total_cost == 55


def test_carrying_on_is_priced_with_the_visits_that_it_would_keep():
    plan = agreed(two_visit_plan())
    slipped = kept(plan, overrun(plan, 61, "Roof", 1))
    assert slipped.total_cost == 30 + 2 * 65
