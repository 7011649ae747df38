import json

from click.testing import CliRunner

from benchmarks.rehiring import main

CRANE = {"id": "crane", "due": 30, "penalty": 99, "hire": {"rates": [{"days": 1, "price": 10}], "delivery": 5}}
LIFTS = [{"id": f"lift {at}", "pinned_start": at, "modes": [{"duration": 2, "demands": {"crane": 1}}]} for at in (0, 9)]
PLAIN = """
def cover_price(hire, use):
    return 10 * sum(use) + {delivery} * sum(now > before for before, now in zip([0, *use], use))

def solve(project, seconds, workers):
    return dict(total_cost={cost}, lower_bound=0, seconds=1)
"""


def compared_with(tmp_path, *flags, delivery=5, cost=None):
    """Two visits cost 50."""
    (tmp_path / "site.json").write_text(json.dumps({"format": 2, "renewables": [CRANE], "activities": LIFTS}))
    (tmp_path / "plain.py").write_text(PLAIN.format(delivery=delivery, cost=cost))
    return CliRunner().invoke(main, [str(tmp_path), "--plain", str(tmp_path / "plain.py"), *flags])


def test_two_steps_cost_the_same_where_no_work_can_move(tmp_path):
    run = compared_with(tmp_path)
    assert run.exit_code == 0 and "1 of 1 proven" in run.output and "cheaper by 0.00%" in run.output


def test_it_says_how_much_cheaper_the_booking_is_than_the_plain_models(tmp_path):
    run = compared_with(tmp_path, "--model", cost=62.5)
    assert run.exit_code == 0 and "cheaper by 20.00%" in run.output


def test_a_project_that_the_plain_model_cannot_plan_is_counted_apart(tmp_path):
    run = compared_with(tmp_path, "--model")
    assert run.exit_code == 0 and "no plan for 1 of 1" in run.output and "cheaper by" not in run.output


def test_it_fails_if_the_plain_model_beats_the_bound(tmp_path):
    run = compared_with(tmp_path, "--model", cost=49)
    assert run.exit_code == 1 and "a bound is above" in run.output


def test_it_fails_if_the_plain_price_of_its_schedule_is_another(tmp_path):
    run = compared_with(tmp_path, delivery=6)
    assert run.exit_code == 1 and "not the cheapest for their schedule" in run.output
