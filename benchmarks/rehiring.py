"""Measures hiring again beside two steps: `python -m benchmarks.rehiring FOLDER --plain MODEL.py`."""

import json
import random
import runpy
import sys
import time
from collections.abc import Callable
from math import isnan
from pathlib import Path
from statistics import mean
from typing import Any

import click

from benchmarks.booking import Outcome, peer_at, summary
from mrcpsp import Project, Result, book
from mrcpsp.model import usage_steps
from mrcpsp.model.capacity import units_at
from mrcpsp.model.rehiring import Rehiring
from mrcpsp.solvers.booking.rehires import cheapest_visits
from mrcpsp.solvers.precompile import precompile

CoverPrice = Callable[[dict[str, Any], list[int]], int]


def with_cheapest_hires(data: dict[str, Any], plan: Result, cover_price: CoverPrice) -> float:
    """The plan's cost, with the rents that the plain function finds for its use."""
    assert plan.schedule and plan.costs and plan.finish
    use, periods = usage_steps(plan.project, plan.schedule), range(plan.finish)
    by_day = {key: [int(units_at(steps, period)) for period in periods] for key, steps in use.items()}
    rents = sum(cover_price(row["hire"], by_day[row["id"]]) for row in data["renewables"])
    return float(plan.costs.total - plan.costs.rent) + rents


def seconds_for_visits(project: Project, plan: Result) -> float:
    """Of all rentals, with the schedule fixed."""
    assert plan.schedule
    began = time.perf_counter()
    cheapest_visits(project, [row for one in project.renewables if (row := Rehiring.of(project, one))], plan.schedule)
    return time.perf_counter() - began


@click.command(
    help="Book the projects in FOLDER with visits; and, in turns, with one visit and then the cheapest hires."
)
@click.argument("folder", type=click.Path(exists=True, file_okay=False, path_type=Path))
@click.option(
    "--plain",
    required=True,
    type=click.Path(exists=True, dir_okay=False, path_type=Path),
    help="A Python file with cover_price(hire, use by day), and with solve() as for the peer of benchmarks.booking.",
)
@click.option("--model", is_flag=True, help="Compare with that file's model of the whole problem, not with two steps.")
@click.option("--sample", type=int, help="Take only so many projects, drawn by the seed.")
@click.option("--seed", default=0, show_default=True)
@click.option("--time-limit", default=10.0, show_default=True)
@click.option("--workers", default=2, show_default=True)
def main(
    folder: Path, plain: Path, model: bool, sample: int | None, seed: int, time_limit: float, workers: int
) -> None:
    precompile()
    sys.path.append(str(plain.parent))
    paths, cover_price = sorted(folder.glob("*.json")), runpy.run_path(str(plain))["cover_price"]
    if not paths:
        raise click.ClickException(f"{folder} has no .json projects")
    own, savings, fixed = [], [], []
    for path in sorted(random.Random(seed).sample(paths, min(sample or len(paths), len(paths)))):
        data = json.loads(path.read_text())
        nothing = Result(Project.from_dict(data), "unknown")
        booking = book(nothing, None, time_limit, workers, seed, rehire=True)
        if booking.total_cost is None:
            raise click.ClickException(f"{path.stem}: no booking was found")
        own.append(Outcome(float(booking.total_cost), float(booking.lower_bound or 0), booking.seconds))
        if model:
            other = peer_at(plain)(data, time_limit, workers)
        else:
            once = book(nothing, None, time_limit, workers, seed)
            other = Outcome(with_cheapest_hires(data, once.after, cover_price), 0, once.seconds)
        if own[-1].bound > other.cost or other.bound > own[-1].cost:
            raise click.ClickException(f"{path.stem}: a bound is above the other's cost")
        if with_cheapest_hires(data, booking.after, cover_price) != own[-1].cost:
            raise click.ClickException(f"{path.stem}: the visits are not the cheapest for their schedule")
        saving = 1 - own[-1].cost / other.cost
        savings += [saving] * (not isnan(saving))
        fixed.append(seconds_for_visits(nothing.project, booking.after))
        click.echo(f"{path.stem:20} {own[-1]}   {other} {saving:7.2%}")
    click.echo(f"mrcpsp: {summary(own)}")
    if savings:
        click.echo(f"It is cheaper by {mean(savings):.2%} on average: from {min(savings):.2%} to {max(savings):.2%}")
    if len(savings) < len(own):
        click.echo(f"The plain model found no plan for {len(own) - len(savings)} of {len(own)}")
    click.echo(f"The visits for a fixed schedule take {max(fixed):.3f} s at most")


if __name__ == "__main__":
    main()
