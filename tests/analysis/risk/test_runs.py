import numpy as np
import pytest

from mrcpsp.analysis.risk.draws import Draws
from mrcpsp.analysis.risk.runs import Policy, Runs
from mrcpsp.analysis.risk.weather import Weather
from mrcpsp.model import links
from tests.analysis.risk.plans import NO_SPREAD, job, plan_of, random_plan
from tests.analysis.risk.site_clock import played_out

SEEDS = range(90)


def played(plan, count=6):
    policy = Policy(plan.project, plan.schedule)
    lengths = Draws([work.id for work in policy.works], [work.spread for work in policy.works], 0).take(count).lengths
    return policy, lengths, Runs(policy, lengths, Weather(0, range(count)))


def times_with(plan, **lengths):
    policy = Policy(plan.project, plan.schedule)
    runs = Runs(policy, np.array([[lengths.get(work.id, work.spread.planned)] for work in policy.works]))
    return {work.id: (runs.starts[row, 0], runs.finishes[row, 0]) for row, work in enumerate(policy.works)}


@pytest.mark.parametrize("seed", SEEDS)
def test_with_no_spread_every_run_is_the_plan(seed):
    policy, _, runs = played(random_plan(seed, NO_SPREAD), 2)
    assert runs.starts.tolist() == [[work.start] * 2 for work in policy.works]
    assert runs.finishes.tolist() == [[policy.timetable.slots[work.id].finish] * 2 for work in policy.works]


@pytest.mark.parametrize("seed", SEEDS)
def test_runs_agree_with_a_site_played_a_period_at_a_time_and_break_nothing(seed):
    policy, lengths, runs = played(random_plan(seed))
    for run in range(lengths.shape[1]):
        weather = Weather(0, range(run, run + 1))
        site = played_out(policy, lengths[:, run].tolist(), lambda day, own=weather: own.luck_on(np.datetime64(day))[0])
        times = [(site.happened[row, False], site.happened[row, True]) for row in range(len(policy.works))]
        assert times == list(zip(runs.starts[:, run], runs.finishes[:, run], strict=True))
        check_links(policy, dict(zip((work.id for work in policy.works), times, strict=True)))
        check_capacities(site)


def check_links(policy, times):
    project, slots = policy.timetable.project, policy.timetable.slots
    for activity in (row for row in project.activities if not row.is_fixed):
        for link in (link for link in activity.predecessors if (link.id, activity.id) not in policy.links_given_up):
            start, finish = times.get(link.id, (None, slots[link.id].finish))
            start = slots[link.id].start if project.activity_by_id[link.id].progress else start
            assert times[activity.id][link.to_finish] >= links.earliest_end(project, link, start, finish)


def check_capacities(site):
    """Only work under way, or work alone on units that are kept on for it, may take more than there is."""
    for period, working in site.worked:
        for key in site.project.renewable_by_id:
            users = [work for work in working if key in work.demands]
            there, to_come = site.capacity(key, period)
            is_alone = len(users) == 1 or site.project.renewable_by_id[key].shared
            is_excused = all(work.is_under_way for work in users) or (is_alone and users[0].demands[key] > to_come)
            assert sum(work.demands[key] for work in users) <= there or is_excused


def test_a_link_to_a_finish_holds_the_finish_and_cannot_move_a_start_already_made():
    plan = plan_of(job("A", 10), job("B", 4, {"id": "A", "type": "FF"}))
    assert [times_with(plan, A=length)["B"] for length in (10, 14, 5)] == [(6, 10), (6, 14), (5, 9)]


def test_a_lead_is_kept_but_brings_no_work_before_its_predecessor():
    plan = plan_of(job("Z", 5), job("A", 10, "Z"), job("B", 4, {"id": "A", "lag": -3}))
    assert [times_with(plan, A=length)["B"][0] for length in (1, 8, 10, 14)] == [5, 10, 12, 16]


def test_a_lead_that_the_plan_puts_before_its_predecessor_stays_there():
    plan = plan_of(job("Z", 5), job("A", 2, "Z"), job("B", 4, {"id": "A", "lag": -3}))
    assert [times_with(plan, Z=length)["B"][0] for length in (5, 9)] == [4, 8]


def test_a_lead_that_waits_for_its_own_turn_is_given_up():
    lead = {"id": "A", "type": "SS", "lag": -4}
    plan = plan_of(job("A", 5, crane=1, not_before=4), job("B", 4, lead, crane=1), renewables=[{"id": "crane"}])
    assert Policy(plan.project, plan.schedule).links_given_up == [("A", "B")]
    assert times_with(plan, B=6) == {"B": (0, 6), "A": (6, 11)}


@pytest.mark.parametrize(
    ("changes", "finishes"),
    [({10: 0, 15: 2}, (17, 18)), ({10: 1}, (12, 15)), ({10: 0}, (12, 15)), ({13: 0}, (12, 13))],
)
def test_work_that_slips_into_a_fall_stands_still_until_it_has_room(changes, finishes):
    steps = [{"from": since, "capacity": units} for since, units in changes.items()]
    crane = {"id": "crane", "capacity": 2, "capacity_changes": steps}
    times = times_with(plan_of(job("A", 10, crane=1), job("B", 10, crane=1), renewables=[crane]), A=12, B=13)
    assert (times["A"][1], times["B"][1]) == finishes


def test_work_under_way_beyond_the_capacity_frees_no_unit_by_ending_early():
    begun = [job(key, 9, crane=1, progress={"start": 0, "remaining": left}) for key, left in (("U", 3), ("V", 5))]
    plan = plan_of(*begun, job("A", 1, crane=1), status_date=1, renewables=[{"id": "crane"}])
    assert times_with(plan, V=1)["A"] == (4, 5)


def test_chains_that_have_a_unit_each_do_not_wait_for_each_other():
    chains = [
        job("A", 3, crane=1),
        job("X", 4, crane=1),
        job("Y", 3, "X", crane=1),
        job("B", 3, "A", crane=1, not_before=5),
    ]
    assert times_with(plan_of(*chains, renewables=[{"id": "crane", "capacity": 2}]), A=20)["Y"] == (4, 7)
