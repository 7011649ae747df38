import json
import random
from collections import Counter
from pathlib import Path

import networkx as nx
import pytest
from click.testing import CliRunner

from benchmarks.generate import InstanceClass, generate
from benchmarks.solving import checks
from benchmarks.solving.__main__ import main, sample
from mrcpsp.model import Project


@pytest.mark.parametrize("factor", [0.5, 1.0])
def test_generated_projects_have_progens_parameters(factor):
    project = Project.from_dict(generate("x", 30, 4, InstanceClass(1, 1, factor, 0.5), random.Random(1)))
    graph = nx.DiGraph((link.id, activity.id) for activity in project.activities for link in activity.predecessors)
    assert graph.number_of_edges() == nx.transitive_reduction(graph).number_of_edges() == 58 - 6
    modes = [mode for activity in project.activities for mode in activity.modes]
    assert sum(mode.uses(resource.id) for mode in modes for resource in project.renewables) == factor * 90 * 4


def test_a_sample_covers_the_classes_evenly():
    files = [Path(f"j{kind}_{copy}.json") for kind in range(8) for copy in range(10)]
    assert set(Counter(file.stem.split("_")[0] for file in sample(files, 16, seed=0)).values()) == {2}


def test_a_run_resumes_and_fails_on_a_contradiction(tmp_path, monkeypatch):
    monkeypatch.setattr(checks, "TINY_PROJECTS", 2)
    folder, records, reference = tmp_path / "j10", tmp_path / "runs.jsonl", tmp_path / "reference.csv"
    folder.mkdir()
    (folder / "a_1.json").write_text(json.dumps(generate("a", 12, 2, InstanceClass(1, 1, 1, 1), random.Random(0))))
    arguments = [str(folder), "--records", str(records), "--run", "auto:30", "--run", "baseline:30"]
    first = CliRunner().invoke(main, arguments)
    assert (first.exit_code, first.output.count("1/1")) == (0, 2)
    recorded = records.read_text()
    reference.write_text("instance,lower_bound,best_known\na_1,1,1\n")
    second = CliRunner().invoke(main, [*arguments, "--reference", str(reference)])
    assert second.exit_code == 1
    assert "but reference found 1" in second.output
    assert records.read_text() == recorded
