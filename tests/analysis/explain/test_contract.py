import json
from datetime import date

import pytest
from click.testing import CliRunner

from mrcpsp import solve, with_changes
from mrcpsp.analysis.explain.breaks import breaks_of
from mrcpsp.analysis.explain.conflicts import find_conflict
from mrcpsp.analysis.explain.differences import what_changed
from mrcpsp.analysis.explain.explanations import Explainer, explain
from mrcpsp.charts.costs import cost_by_kind, damages_by_date
from mrcpsp.charts.gantt import gantt
from mrcpsp.cli import main
from mrcpsp.model import Project, costs_of, violations
from tests.analysis.plans import cold, contract_job
from tests.random_contracts import contract_project

MONDAY = date(2027, 3, 1)


def test_why_prices_the_contract_dates_and_a_slip():
    plan = solve(contract_job())
    roof, paint = (" ".join(explain(plan, activity=key)) for key in ("roof", "paint"))
    assert "Its contract date is Wed 10 Mar 2027: 2 days late × €500 = €1,000." in roof
    assert "costs €600 (€500 in damages on Roof and €100 in damages on the finish)" in roof
    assert "It ends the job, whose contract date is Fri 12 Mar 2027: 4 calendar days late × €100 = €400." in paint
    assert "A longer slip can cost more a day." in paint


def test_a_cap_that_is_reached_leaves_float_and_a_bonus_none():
    capped = solve(contract_job(damages={"due": "2027-03-12", "per_day": 100, "cap": 250}))
    assert "A slip of 1 day costs €50 in damages" in explain(capped, activity="paint")[-1]
    capped = solve(contract_job(damages={"due": "2027-03-12", "per_day": 100, "cap": 150}))
    assert "2 days late, capped at €150" in explain(capped, activity="paint")[0]
    assert "no damages can rise" in explain(capped, activity="paint")[-1]
    early = solve(contract_job(damages={"due": "2027-03-19", "bonus": 10}))
    assert "3 days early × €10 = €30 bonus" in explain(early, activity="paint")[0]
    assert explain(early, activity="paint")[-1].endswith("costs €10 in lost bonus on the finish.")


@pytest.mark.parametrize("seed", range(30))
def test_float_is_free_and_nothing_waits_without_a_reason(seed):
    plan = next(plan for step in range(0, 999, 30) if (plan := cold(contract_project(seed + step))).schedule)
    explainer = Explainer(plan)
    for row in plan.project.activities:
        assert "held by nothing" not in " ".join(explainer.activity(row.id).sentences())
        if (slip := explainer.floats.slip(row.id)) and (free := slip.free()) and free.is_all:
            assert costs_of(plan.project, slip.schedule(free.periods)).total <= plan.total_cost
            if over := slip.schedule(free.periods + 1):
                is_priced = all(limit.is_priced for limit in slip.passed(slip.shifts(free.periods + 1).periods))
                assert not is_priced or costs_of(plan.project, over) != plan.costs or violations(plan.project, over)


def needing_notice(**more):
    walls = {"id": "walls", "modes": [{"name": "precast", "duration": 3, "notice": 5}], **more}
    return Project(activities=[walls], calendar={"start": MONDAY}, status_date=MONDAY)


def test_notice_is_a_reason_until_the_mode_is_pinned():
    assert explain(solve(needing_notice()), activity="walls")[1] == (
        'walls needs a notice of 5 working days for the mode "precast", from the status date, Mon 1 Mar 2027.'
    )
    assert "notice" not in " ".join(explain(solve(needing_notice(pinned_mode="precast")), activity="walls"))


def test_a_conflict_names_the_notice_behind_it():
    project = needing_notice()
    roof = {"id": "roof", "predecessors": ["walls"], "modes": [{"duration": 1, "demands": {"crane": 1}}]}
    crane = {"id": "crane", "capacity_changes": [{"from": 6, "capacity": 0}]}
    conflict = find_conflict(project.replace(activities=[*project.activities, roof], renewables=[crane]))
    assert 'walls needs a notice of 5 working days for the mode "precast"' in conflict.causes[0]


def test_a_conflict_does_not_blame_what_an_ordered_mode_makes_possible():
    """With its pin lifted, `a` would wait for its notice, and could not share the crane with `b` in time."""
    a = {"id": "a", "pinned_mode": "m", "modes": [{"name": "m", "duration": 1, "notice": 2, "demands": {"crane": 1}}]}
    b = {"id": "b", "modes": [{"duration": 3, "demands": {"crane": 1}}]}
    d = {"id": "d", "predecessors": ["a"], "modes": [{"duration": 1}]}
    c = {"id": "c", "not_before": 9, "modes": [{"duration": 1}]}
    project = Project(activities=[a, b, c, d], renewables=[{"id": "crane"}], deadline=4, status_date=0)
    assert sorted(find_conflict(project).keys) == ["c.not_before", "deadline"]


def test_an_edit_tells_of_damages_and_of_a_notice_that_is_missed():
    project = with_changes(contract_job(), {"roof.damages": 5000})
    lines = what_changed(solve(project), solve(project.replace(status_date=MONDAY)))
    assert "Against its contract date, Roof is now 2 days late × €5,000 = €10,000." in lines
    assert 'Walls switches from "precast" to "block"; the first lacks the notice to start as planned.' in lines


def test_a_contract_date_that_has_gone_by_is_a_break():
    assert breaks_of(contract_job(status_date=date(2027, 3, 10))) == []
    assert breaks_of(contract_job(status_date=date(2027, 3, 12))) == [
        "The contract date of Roof (Wed 10 Mar 2027) has passed, so its damages have begun."
    ]
    done = {"id": "a", "modes": [{"duration": 4}], "progress": {"start": 0, "finish": 4}}
    project = Project(activities=[done], status_date=5, damages={"due": 1, "per_day": 2}, currency="€")
    assert breaks_of(project) == ["The contract date of the project (period 1) is missed: 3 periods late × €2 = €6."]


def test_the_charts_show_a_bonus_below_zero_and_mark_each_date():
    plan = solve(contract_job(damages={"due": "2027-04-16", "bonus": 100}, overhead=200))
    assert plan.costs.damages < 0
    bars = cost_by_kind(plan).data[0]
    assert bars.base[-1] == plan.costs.damages and bars.text[-1].endswith("bonus")
    assert damages_by_date(plan).data[0].text[0].endswith("bonus")
    figure = gantt(solve(contract_job()))
    (marks,) = (trace for trace in figure.data if trace.name == "Contract date")
    assert marks.x == ((date(2027, 3, 11) - date(1970, 1, 1)).days * 86_400_000,)
    assert figure.layout.annotations[0].text == "Finish: contract 12 Mar, 4 calendar days late"


def test_the_command_line_prints_and_sweeps_them(tmp_path):
    (path := tmp_path / "job.json").write_text(json.dumps(contract_job().to_dict()))
    printed = " ".join(CliRunner().invoke(main, ["solve", str(path)]).stdout.split())
    assert "roof Roof Wed 10 Mar 2027 2 days late × €500 = €1,000" in printed
    assert "Damages €1,400 Total €1,400" in printed
    swept = CliRunner().invoke(main, ["sweep", str(path), "roof.damages_due", "2027-03-10", "2027-03-15", "--json"])
    assert [point["total_cost"] for point in json.loads(swept.stdout)] == [1400, 900, 400, 400]
