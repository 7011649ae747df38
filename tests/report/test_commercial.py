"""The report's first page."""

from datetime import timedelta

import pytest

from mrcpsp import advise, simulate
from mrcpsp.analysis.progress.baseline import baseline_of
from mrcpsp.analysis.progress.to_date import costs_to_date
from mrcpsp.model import Project, limits
from mrcpsp.model.costs import cost_to_date
from mrcpsp.report import html_report
from mrcpsp.report.commercial import commercial_blocks
from mrcpsp.wording import exposure, variance
from tests.analysis.risk.plans import job, placed, plan_of
from tests.contract_job import shed, shed_plan
from tests.random_contracts import contract_project
from tests.under_way import laid_out


def tables(plan, advice=None, moves=None):
    blocks = commercial_blocks(plan, advice, moves)
    return {block.title.split()[0]: block.rows for block in blocks if block.kind == "table"}


def page(plan, **choices):
    return html_report(plan, sections=["Commercial"], **{"moves": "none"} | choices)


def test_the_cost_is_split_at_the_status_date_and_set_against_the_baseline():
    assert [list(row.values()) for row in tables(shed_plan())["Cost"]] == [
        ["Late penalties", "€450", "€0", "€450", "€0", "+€450", "Digger 3 days late"],
        ["Direct costs", "€6,000", "€4,000", "€10,000", "€10,000", "", ""],
        ["Overhead", "€1,000", "€1,800", "€2,800", "€2,500", "+€300", "The finish is 3 days later"],
        ["Rent", "€500", "€0", "€500", "€500", "", ""],
        ["Damages", "€200", "€2,000", "€2,200", "€0", "+€2,200", "Walls 2 days late and Dig 1 day late"],
        ["Total", "€8,150", "€7,800", "€15,950", "€13,000", "+€2,950", ""],
    ]
    assert variance.NO_DAMAGES_THEN in page(shed_plan())


def test_a_bonus_and_damages_that_are_gone_are_a_negative_variance():
    kept = baseline_of(shed_plan())
    early = shed_plan(baseline=kept, damages={"due": "2027-04-12", "bonus": 1000})
    rows = [row.replace(damages=None) for row in shed().activities]
    for plan, change in ((early, "−€3,000"), (shed_plan(baseline=kept, damages=None, activities=rows), "−€2,200")):
        assert tables(plan)["Cost"][-2]["Variance"] == change and not variance.lacks_damages(plan)
    assert costs_to_date(early)["damages"] == 200


def test_a_switched_mode_is_named_as_the_cause():
    rows = [row.replace(modes=row.modes[::-1]) for row in shed().activities]
    direct = tables(laid_out(shed(activities=rows), {"walls": 13, "fit": 28}))["Cost"][1]
    assert (direct["Variance"], direct["Cause"]) == ("−€3,000", "Another mode for Walls")


def test_lateness_that_is_still_running_up_counts_to_the_status_date():
    lift = job("A", 4, crane=1, progress={"start": 0, "remaining": 5}, damages={"due": 4, "per_day": 10, "cap": 50})
    plan = plan_of(lift, status_date=6, renewables=[{"id": "crane", "due": 3, "penalty": 7}])
    assert [costs_to_date(plan)[kind] for kind in ("tardiness", "damages")] == [3 * 7, 2 * 10]
    assert (plan.costs.tardiness, plan.costs.damages) == (8 * 7, 50)


@pytest.mark.parametrize("seed", range(60))
def test_no_more_is_spent_than_the_plan_costs(seed):
    plan = next(filter(None, (placed(contract_project(seed + 60 * more)) for more in range(99))))
    spent = costs_to_date(plan)
    assert all(0 <= spent[kind] <= total for kind, total in plan.costs.by_kind.items() if kind != "damages")
    if not plan.project.has_finished():
        assert sum(spent.values()) - spent["tardiness"] - spent["damages"] == cost_to_date(plan.project)


def test_it_agrees_with_the_advice_that_it_is_given_and_else_says_what_it_assumed():
    plan = shed_plan()
    advice = advise(plan, "none", 5, repeatable=True)
    found, risk = tables(plan, advice), simulate(plan, len(advice.outlook_before.finish.values))
    assert found["Contract"] == exposure.contract_rows(risk)
    assert [row["Action"] for row in found["Actions"]] == [
        "Order “precast” for Walls: it needs 2 working days of notice."
    ]
    assert "From the advice on Overview, with “Keep my dates”." in page(plan, advice=advice)
    assert "From a short search, with “Keep my milestones”." in html_report(plan, sections=["Commercial"])
    assert "Order “precast”" not in page(plan, advice=advice, caveat="A proposal")


def test_what_a_project_lacks_is_left_out():
    assert commercial_blocks(plan_of(job("A", 3)), None, "none") == []
    assert list(tables(shed_plan(baseline=None))["Cost"][0]) == ["Kind", "To date", "To come", "Total"]
    assert list(tables(plan_of(job("A", 3), damages={"due": 1}))["Cost"][0]) == ["Kind", "Total"]


def test_with_nothing_to_do_it_still_says_that_damages_stay():
    plan = placed(Project(activities=[job("A", 3, name="<b>x")], damages={"due": 1, "per_day": 40}))
    assert "No change was found that pays, so 80 of damages stay in the plan." in page(plan)


def test_a_plan_whose_runs_outlast_the_calendar_still_has_its_report():
    plan = plan_of(job("A", 20), calendar={"start": str(limits.LAST_DATE - timedelta(days=30))}, overhead=10)
    assert "no chances or actions here" in page(plan) and "<td>Overhead" in page(plan).replace(' class="day"', "")
