"""What damages cost a proof: `python -m benchmarks.contract FOLDER`."""

import random
from pathlib import Path
from statistics import mean

import click

import mrcpsp
from mrcpsp import Project, Result
from mrcpsp.solvers.precompile import precompile

MILESTONES, DAYS_SHORT = 3, 2
SHAPES: dict[str, dict[str, int]] = {"plain": {}, "with a bonus": {"bonus": 5}, "capped": {"cap": 200}}


def with_milestones(plan: Result, shape: dict[str, int]) -> Project:
    """Behind the work that ends each third of the plan, due a little sooner than that, at a penalty's usual price."""
    slots = sorted(plan.schedule or (), key=lambda slot: slot.finish)
    ends = (slots[len(slots) * number // MILESTONES - 1] for number in range(1, MILESTONES + 1))
    milestones = [
        {
            "id": f"milestone {number}",
            "predecessors": [slot.activity],
            "modes": [{"duration": 0}],
            "damages": {"due": max(slot.finish - DAYS_SHORT, 0), "per_day": 20, **shape},
        }
        for number, slot in enumerate(ends, start=1)
    ]
    return plan.project.replace(activities=[*plan.project.activities, *milestones])


@click.command(help="Solve the projects in FOLDER as they are and, in turns, with damages on three milestones.")
@click.argument("folder", type=click.Path(exists=True, file_okay=False, path_type=Path))
@click.option("--sample", type=int, help="Take only so many projects, drawn by the seed.")
@click.option("--seed", default=0, show_default=True)
@click.option("--time-limit", default=10.0, show_default=True)
@click.option("--workers", default=2, show_default=True)
def main(folder: Path, sample: int | None, seed: int, time_limit: float, workers: int) -> None:
    precompile()
    paths, results = sorted(folder.glob("*.json")), {name: list[Result]() for name in ("none", *SHAPES)}
    for path in sorted(random.Random(seed).sample(paths, min(sample or len(paths), len(paths)))):
        results["none"].append(plan := mrcpsp.solve(mrcpsp.load(path), "auto", time_limit, workers))
        for name, shape in SHAPES.items():
            results[name].append(mrcpsp.solve(with_milestones(plan, shape), "auto", time_limit, workers))
    for name, own in results.items():
        proven, seconds = sum(row.status == "optimal" for row in own), [row.seconds for row in own]
        click.echo(f"{name:14} {proven} of {len(own)} proven, {mean(seconds):.2f} s, at most {max(seconds):.2f} s")


if __name__ == "__main__":
    main()
