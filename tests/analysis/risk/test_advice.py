import json
from decimal import Decimal

import pytest
from click.testing import CliRunner

import mrcpsp
from mrcpsp.analysis.risk import record
from mrcpsp.analysis.whatif.scenarios import keep_scenario
from mrcpsp.cli import main
from mrcpsp.model import Project, ProjectError
from mrcpsp.report import html_report
from mrcpsp.report.risk import risk_blocks
from mrcpsp.ui.editing.modes import ModeTable
from mrcpsp.ui.editing.ranges import RangeTable, with_ranges
from mrcpsp.ui.editing.table import Change
from mrcpsp.wording import chances
from mrcpsp.wording.estimates import how_often, rough_money
from tests.analysis.risk.plans import TRIANGLE, job, plan_of, random_plan


def lift(**terms):
    crane = {"id": "crane", "name": "<b>Crane", "due": 10, "rent": 100, "penalty": 450} | terms
    return plan_of(job("A", 10, crane=1), renewables=[crane], currency="€")


@pytest.mark.parametrize(
    ("terms", "advice"),
    [
        ({}, "late in 6 runs of 10. Booking to period 12 costs €200 more rent and saves €4"),
        ({"due": 12}, "No other due date is clearly cheaper."),
        ({"due": 20}, "back in time in every run. Booking to period 12 saves €800 of rent and adds"),
        ({"penalty": 50}, "a late day costs less than a booked one"),
        ({"penalty": 0}, "It has no penalty."),
    ],
)
def test_a_rental_is_told_in_a_sentence(terms, advice):
    plan = lift(**terms)
    assert advice in str(chances.rental_sentence(plan.project, mrcpsp.simulate(plan).resources[0].terms))


def test_figures_show_no_more_digits_than_their_error_allows():
    project = lift().project
    shown = [rough_money(project, 4123.456, margin) for margin in (340, 6.2, 0)]
    assert shown == ["€4,100", "€4,123", "€4,123.46"]
    assert [how_often(chance) for chance in (0.68, 0.021, 0.999)] == [
        "in 7 runs of 10",
        "in 2 runs of 100",
        "in nearly every run",
    ]


def test_finished_work_suggests_the_spread_that_it_came_from():
    lengths = mrcpsp.simulate(plan_of(job("A", 100, ends=[70, 190])), 2000).finish.values[5::10].tolist()
    done = [job(str(number), 100, progress={"start": 0, "finish": taken}) for number, taken in enumerate(lengths)]
    project = Project(status_date=200, activities=done, uncertainty=TRIANGLE)
    spread = record.suggested_spread(project, record.finished_work(project))
    assert (float(spread.least), float(spread.most)) == pytest.approx((0.7, 1.9), abs=0.04)
    assert record.suggested_spread(project, record.finished_work(project)[:4]) is None


def test_ranges_are_typed_set_in_bulk_and_follow_their_duration():
    def typed(table, project, **cells):
        return table(project).edit([Change(("A", "1"), cells)]).project

    def ends(project):
        return project.activities[0].modes[0].range

    project = typed(RangeTable, lift().project, most="20")
    assert ends(project) == (8, 20)
    assert ends(typed(RangeTable, project, most="")) is None
    assert [ends(typed(ModeTable, project, duration=text)) for text in ("12", "30")] == [(8, 20), (24, 60)]
    assert ends(with_ranges(project, {"A"}, (Decimal("0.5"), Decimal(3)))) == (5, 30)
    with pytest.raises(ProjectError, match="Optimistic cannot be more than the duration"):
        typed(RangeTable, project, least="11")


def test_the_command_takes_a_scenario_under_a_spread_that_was_changed_since(tmp_path):
    plan, path = lift(), str(tmp_path / "job.json")
    mrcpsp.save(keep_scenario(plan.project, "Kept", {}, plan).replace(uncertainty={"least": 1, "most": 1}), path)
    data = json.loads(CliRunner().invoke(main, ["risk", path, "--scenario", "Kept", "--runs", "9", "--json"]).stdout)
    assert (data["runs"], data["finish"]["p90"], data["total_cost"]["mean"]) == (9, 10, 1000)
    assert {"resource": "crane", "chance_late": 0, "mean_penalty": 0, "best_due": 10}.items() <= data["resources"][
        0
    ].items()
    refused = CliRunner().invoke(main, ["risk", path, "--runs", "2000000"])
    assert (refused.exit_code, "runs: 2,000,000 is above the limit" in refused.stderr) == (2, True)


def test_the_report_has_risk_only_when_asked():
    assert "&lt;b&gt;Crane will be late" in html_report(lift(), sections=["Risk"])
    assert "will be late" not in html_report(lift())


@pytest.mark.parametrize("activities", [[], [job("A", 3, crane=1, progress={"start": 0, "finish": 4})]])
def test_a_job_with_nothing_left_to_do_has_no_risk(activities):
    plan = plan_of(*activities, status_date=5, renewables=[{"id": "crane", "due": 3, "penalty": 7}])
    assert f"It costs {plan.total_cost} in every run." in next(risk_blocks(plan)).points


@pytest.mark.parametrize("seed", range(8))
def test_any_plan_can_be_told_and_drawn(seed):
    plan = random_plan(seed)
    risk = mrcpsp.simulate(plan, 1 + 50 * seed)
    assert json.loads(json.dumps(risk.to_dict(), allow_nan=False))["runs"] == risk.runs
    assert len(list(risk_blocks(plan))) >= 4
