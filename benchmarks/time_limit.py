"""By how much a solve overruns its time limit, on invented projects that are near the limits in one way or several."""

import random
from typing import NamedTuple

import click

import mrcpsp
from benchmarks.calendars import on_three_calendars, plain
from mrcpsp.solvers import METHODS
from mrcpsp.solvers.precompile import precompile

ALLOWED_SHARE, ALLOWED_SECONDS = 0.1, 0.3
LINK_REACH = 200  # activities
DEMANDS = 3  # of each mode
QUOTE = {"rates": [{"days": 1, "price": 100}, {"days": 5, "price": 300}, {"days": 20, "price": 900}], "delivery": 200}


class Shape(NamedTuple):
    activities: int
    resources: int
    longest: int = 10  # durations run from half of this
    modes: int = 2
    links: int = 2  # into each activity
    is_quoted: bool = False  # the viaduct in a row, on three calendars, with a quote for each rental


SHAPES = {
    "large": Shape(10_000, 5),
    "resources": Shape(10_000, 500),
    "resources-300": Shape(300, 500),
    "long": Shape(19, 3, longest=20_000),
    "long-resources": Shape(19, 500, longest=20_000),
    "long-few": Shape(10, 500, longest=20_000),
    "long-300": Shape(300, 500, longest=600),
    "links": Shape(10_000, 5, links=19),
    "links-300": Shape(300, 5, links=100),
    "modes": Shape(2000, 20, modes=50),
    "modes-100": Shape(100, 500, modes=50),
    "calendars-quotes": Shape(10_000, 8, is_quoted=True),
}


def with_quotes(project: mrcpsp.Project) -> mrcpsp.Project:
    return project.replace(
        renewables=[row.replace(rent=0, hire=QUOTE) if row.has_due else row for row in project.renewables]
    )


def invented(shape: Shape, seed: int = 0) -> mrcpsp.Project:
    """Every resource is a rental that can run short, and is due too soon."""
    if shape.is_quoted:
        return with_quotes(on_three_calendars(plain(shape.activities)))
    rng, keys = random.Random(seed), [f"R{number}" for number in range(shape.resources)]
    demands = min(max(DEMANDS, 5 * shape.resources // (shape.activities * shape.modes)), shape.resources)

    def mode() -> dict[str, object]:
        duration = rng.randint(shape.longest // 2, shape.longest)
        needs = {key: rng.randint(3, 8) for key in rng.sample(keys, demands)}
        return {"duration": duration, "cost": rng.randint(0, 50), "demands": needs}

    def activity(number: int) -> dict[str, object]:
        before = rng.sample(range(max(number - LINK_REACH, 0), number), min(shape.links, number // 3))
        return {
            "id": str(number),
            "predecessors": list(map(str, before)),
            "modes": [mode() for _ in range(shape.modes)],
        }

    terms = {"capacity": 10, "due": shape.longest, "rent": 5}
    rentals = [{"id": key, "penalty": rng.randint(10, 30), **terms} for key in keys]
    return mrcpsp.Project.from_dict(
        {"format": 2, "renewables": rentals, "activities": list(map(activity, range(shape.activities)))}
    )


@click.command(help=f"{__doc__} The time for a limit of 0 is that of a first plan, which is always made.")
@click.option("--shape", "shapes", multiple=True, type=click.Choice(list(SHAPES)), default=list(SHAPES))
@click.option("--method", "methods", multiple=True, type=click.Choice([*METHODS, "book"]), default=[*METHODS, "book"])
@click.option("--time-limit", default=3.0, show_default=True)
@click.option("--workers", default=2, show_default=True)
@click.option("--rehire", is_flag=True, help="A booking may send a quoted rental back and hire it again.")
def main(shapes: list[str], methods: list[str], time_limit: float, workers: int, rehire: bool) -> None:
    precompile()
    click.echo(f"{'shape':18}{'method':10}{'limit 0':>8}{f'limit {time_limit:g}':>10}")
    overruns = []
    for name in shapes:
        project = invented(SHAPES[name])
        plan = mrcpsp.solve(project, time_limit=0)
        for method in methods:
            if method == "book":
                try:
                    least, seconds = (
                        mrcpsp.book(plan, None, limit, workers, rehire=rehire).seconds for limit in (0, time_limit)
                    )
                except mrcpsp.ProjectError as error:  # later releases can pass the limit on the horizon
                    click.echo(f"{name:18}{method:10}{error}")
                    continue
            else:
                least, seconds = plan.seconds, mrcpsp.solve(project, method, time_limit, workers).seconds
            click.echo(f"{name:18}{method:10}{least:8.2f}{seconds:10.2f}")
            if least <= time_limit < seconds - max(ALLOWED_SHARE * time_limit, ALLOWED_SECONDS):
                overruns.append(f"{name} with {method}")
    if overruns:
        raise click.ClickException(f"over the limit: {', '.join(overruns)}")


if __name__ == "__main__":
    main()
