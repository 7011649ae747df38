from click.testing import CliRunner

import mrcpsp
from benchmarks.contract import main, with_milestones
from tests.analysis.risk.plans import job, plan_of

PLAN = plan_of(job("A", 4), job("B", 4, "A"), job("C", 4, "B"))


def test_each_milestone_is_due_before_the_plan_reaches_it():
    assert [row.days_late for row in mrcpsp.solve(with_milestones(PLAN, {})).costs.contract] == [2, 2, 2]


def test_it_counts_the_proofs_for_each_shape(tmp_path):
    mrcpsp.save(PLAN.project, tmp_path / "site.json")
    assert CliRunner().invoke(main, [str(tmp_path)]).output.count("1 of 1 proven") == 4
