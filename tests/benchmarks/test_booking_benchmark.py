import json

from click.testing import CliRunner

from benchmarks.booking import main

LIFT = {"id": "A", "modes": [{"duration": 2, "demands": {"crane": 1}}]}


def compared_with(tmp_path, cost):
    (tmp_path / "site.json").write_text(
        json.dumps({"format": 1, "renewables": [{"id": "crane", "due": 9, "rent": 10}], "activities": [LIFT]})
    )
    answer = {"total_cost": cost, "lower_bound": 0, "seconds": 1}
    (tmp_path / "peer.py").write_text(f"def solve(project, seconds, workers): return {answer}")
    return CliRunner().invoke(main, [str(tmp_path), "--peer", str(tmp_path / "peer.py")])


def test_it_says_how_much_cheaper_the_booking_is_than_the_peers(tmp_path):
    run = compared_with(tmp_path, 25)
    assert run.exit_code == 0 and "1 of 1 proven" in run.output and "cheaper by 20.00%" in run.output


def test_it_fails_if_a_peer_beats_the_bound(tmp_path):
    run = compared_with(tmp_path, 19)
    assert run.exit_code == 1 and "a bound is above" in run.output
