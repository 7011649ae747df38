"""Writes the paper's unpublished sets, made with ProGen's parameters: `python -m benchmarks.generate SET FOLDER`.

The method is that of Kolisch, Sprecher and Drexel (1995), with the settings of PSPLIB's multi-mode j30.
"""

import json
import random
from itertools import product
from pathlib import Path
from typing import Any, NamedTuple

import click
import networkx as nx

SETS = {"j30": (30, 2), "j60": (60, 2), "j90": (90, 2), "j30-r4-n4": (30, 4), "j60-r4-n4": (60, 4)}
FACTORS = (0.5, 1.0)
STRENGTHS = (0.25, 0.5, 0.75, 1.0)
MODES = 3
LINKS_PER_NODE = 1.8  # counting a dummy start and end, and their links
ENDS = 3  # activities without a predecessor, and without a successor
MAX_DEGREE = 3


class InstanceClass(NamedTuple):
    """Budgets play no part in the paper's problem, so the materials' strength only makes more instances."""

    material_factor: float
    material_strength: float
    factor: float
    strength: float


CLASSES = [InstanceClass(*values) for values in product(FACTORS, STRENGTHS, FACTORS, STRENGTHS)]


def generate(name: str, size: int, resources: int, kind: InstanceClass, rng: random.Random) -> dict[str, Any]:
    network = None
    while network is None:
        network = _network(size, rng)
    rented, bought = ([f"{letter}{number + 1}" for number in range(resources)] for letter in "RN")
    durations = [sorted(rng.randint(1, 10) for _ in range(MODES)) for _ in range(size)]
    modes: list[list[dict[str, Any]]] = [[{"duration": d, "demands": {}} for d in row] for row in durations]
    _add_demands(modes, rented, kind.factor, rng)
    _add_demands(modes, bought, kind.material_factor, rng)
    renewables = []
    for key in rented:
        release = rng.randint(0, 15)
        terms = {"release": release, "due": release + rng.randint(5, 15), "penalty": rng.randint(10, 30)}
        renewables.append({"id": key, "capacity": _capacity(network, modes, key, kind.strength), **terms})
    return {
        "format": 1,
        "name": name,
        "renewables": renewables,
        "nonrenewables": [{"id": key, "unit_cost": rng.randint(2, 6)} for key in bought],
        "activities": [
            {"id": str(job), "predecessors": [str(before) for before in network.pred[job]], "modes": modes[job]}
            for job in range(size)
        ],
    }


def _network(size: int, rng: random.Random) -> "nx.DiGraph[int] | None":
    """A predecessor and a successor for each activity, then more links, none redundant. None at a dead end."""
    graph: nx.DiGraph[int] = nx.DiGraph()
    graph.add_nodes_from(range(size))
    first, last = range(size - ENDS), range(ENDS, size)

    def link_one(pairs: list[tuple[int, int]]) -> bool:
        rng.shuffle(pairs)
        found = next((pair for pair in pairs if _may_link(graph, *pair)), None)
        if found:
            graph.add_edge(*found)
        return found is not None

    if not all(link_one([(before, after) for before in first]) for after in last):
        return None
    if not all(graph.out_degree(before) or link_one([(before, after) for after in last]) for before in first[::-1]):
        return None
    missing = round(LINKS_PER_NODE * (size + 2)) - 2 * ENDS - graph.number_of_edges()
    return graph if all(link_one(list(product(first, last))) for _ in range(missing)) else None


def _may_link(graph: "nx.DiGraph[int]", before: int, after: int) -> bool:
    if before >= after or graph.out_degree(before) >= MAX_DEGREE or graph.in_degree(after) >= MAX_DEGREE:
        return False
    above, below = nx.ancestors(graph, before) | {before}, nx.descendants(graph, after) | {after}
    bypassed = any(successor in below for node in above for successor in graph.succ[node])
    return not bypassed and not nx.has_path(graph, before, after)


def _add_demands(modes: list[list[dict[str, Any]]], keys: list[str], factor: float, rng: random.Random) -> None:
    """Every mode uses one resource at least, and the share `factor` on average. Longer modes demand no more."""
    cells = list(product(range(len(modes)), range(MODES)))
    used = {(job, mode, rng.choice(keys)) for job, mode in cells}
    unused = [(job, mode, key) for job, mode in cells for key in keys if (job, mode, key) not in used]
    used |= set(rng.sample(unused, round(factor * len(cells) * len(keys)) - len(used)))
    for job, key in product(range(len(modes)), keys):
        users = [modes[job][mode] for mode in range(MODES) if (job, mode, key) in used]
        low, high = sorted(rng.randint(1, 10) for _ in range(2))
        for band, user in enumerate(reversed(users)):  # equal bands of that range, the lowest for the longest mode
            user["demands"][key] = round(low + (high - low) * (band + rng.random()) / len(users))


def _capacity(network: "nx.DiGraph[int]", modes: list[list[dict[str, Any]]], key: str, strength: float) -> int:
    """From the least that lets every activity run to the peak of the earliest schedule in the hungriest modes."""
    least: int = max(min(mode["demands"].get(key, 0) for mode in options) for options in modes)
    finishes: dict[int, int] = {}
    use = [0] * (10 * len(modes))
    for job, options in enumerate(modes):
        hungriest = max(options, key=lambda mode: mode["demands"].get(key, 0))
        start = max((finishes[before] for before in network.pred[job]), default=0)
        finishes[job] = start + hungriest["duration"]
        for period in range(start, finishes[job]):
            use[period] += hungriest["demands"].get(key, 0)
    # With several resources, each could be spared by a different mode: one whole mode must fit as well.
    one_mode_fits: int = max(options[-1]["demands"].get(key, 0) for options in modes)
    return max(least + round(strength * (max(use) - least)), one_mode_fits)


@click.command(help="Write SET as project files in FOLDER: 64 classes, with rental terms drawn as in the paper.")
@click.argument("set_name", metavar="SET", type=click.Choice(list(SETS)))
@click.argument("folder", type=click.Path(file_okay=False, path_type=Path))
@click.option("--per-class", default=10, show_default=True)
@click.option("--seed", default="public", show_default=True)
def main(set_name: str, folder: Path, per_class: int, seed: str) -> None:
    folder.mkdir(parents=True, exist_ok=True)
    for (number, kind), copy in product(enumerate(CLASSES, start=1), range(1, per_class + 1)):
        name = f"{set_name}-{number}_{copy}"
        project = generate(name, *SETS[set_name], kind, random.Random(f"{seed}:{name}"))
        (folder / f"{name}.json").write_text(json.dumps(project))


if __name__ == "__main__":
    main()
