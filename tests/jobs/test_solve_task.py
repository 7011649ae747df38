from dataclasses import replace
from decimal import Decimal

from mrcpsp.jobs import Context, Job
from mrcpsp.jobs.solve_task import best_so_far, better_of, solve_task
from mrcpsp.model import Progress, Result, violations
from tests.charts.plans import planned, site, site_plan


def test_a_solve_streams_its_progress_and_saves_its_plans():
    progress, plans = [], []
    result = solve_task(Context(1, progress.append, save=plans.append), site(), "cpsat", 10, False, None)
    assert result.status == "optimal"
    assert progress[-1].total_cost == result.total_cost
    assert violations(site(), plans[-1]) == []


def test_a_crashed_solve_leaves_its_last_plan_and_bound():
    plan, job = site_plan(), Job(lambda: True)
    assert best_so_far(job, plan.project, "auto") is None
    job.saved = plan.schedule
    job.updates.append(Progress(1, plan.total_cost, Decimal(5)))
    kept = best_so_far(job, plan.project, "auto")
    assert (kept.status, kept.schedule, kept.lower_bound) == ("feasible", plan.schedule, 5)


def test_a_second_solve_loses_neither_the_cheaper_plan_nor_the_proof():
    cheap = site_plan()
    dear_with_proof = planned(cheap.project, [0, 4, 9], lower_bound=cheap.total_cost)
    for known, found in ((cheap, dear_with_proof), (dear_with_proof, cheap)):
        assert better_of(known, found) == replace(cheap, status="optimal", lower_bound=cheap.total_cost)
    assert better_of(cheap, Result(cheap.project, "unknown")) == cheap
    assert better_of(Result(cheap.project, "unknown"), cheap) == cheap
    assert better_of(Result(cheap.project, "infeasible"), Result(cheap.project, "unknown")).status == "infeasible"
