"""A large project beside its twins on several calendars and in hours: first plan, cost, gap and memory.

The project is copies of the 100-activity sample in a row. Each solve has a new process, and times are on the clock.
"""

import multiprocessing
import random
import resource
from collections.abc import Callable
from concurrent.futures import ProcessPoolExecutor

import click

from benchmarks.scaling import repeated
from mrcpsp import samples
from mrcpsp.model import WEEKDAYS, Activity, Mode, Project
from mrcpsp.model.calendar import ELAPSED
from mrcpsp.model.rescaling import with_periods_per_day
from mrcpsp.solvers import METHODS, solve
from mrcpsp.solvers.precompile import precompile

SAMPLE_SIZE, HOURS, CURE_SHARE = 100, 8, 0.05


def plain(size: int = 1000) -> Project:
    return repeated(samples.open_sample("viaduct"), max(size // SAMPLE_SIZE, 1))


def with_cures(project: Project) -> Project:
    """A few links wait three elapsed days."""
    rng = random.Random(0)
    cure = {"lag": 3 * project.periods_per_day, "calendar": ELAPSED}

    def cured(row: Activity) -> Activity:
        return row.replace(
            predecessors=[link.replace(**cure) if rng.random() < CURE_SHARE else link for link in row.predecessors]
        )

    return project.replace(activities=list(map(cured, project.activities)))


def on_three_calendars(project: Project) -> Project:
    """Beside the cures, a quarter of the activities work six days a week, and a tenth work four."""
    rng, holidays = random.Random(0), project.dated_calendar.holidays
    calendars = [{"id": f"{days} days", "workdays": WEEKDAYS[:days], "holidays": holidays} for days in (6, 4)]
    names = rng.choices([None, "6 days", "4 days"], [65, 25, 10], k=len(project.activities))
    activities = [
        row.replace(modes=[mode.replace(calendar=name) for mode in row.modes])
        for row, name in zip(project.activities, names, strict=True)
    ]
    return with_cures(project.replace(calendars=calendars, activities=activities))


def in_hours(project: Project) -> Project:
    """Each mode is up to three hours longer or shorter, so that no coarser period would do."""
    rng, hourly = random.Random(0), with_periods_per_day(project, HOURS)

    def uneven(mode: Mode) -> Mode:
        return mode.replace(duration=mode.duration and mode.duration + rng.randint(-3, 3))

    return hourly.replace(activities=[row.replace(modes=list(map(uneven, row.modes))) for row in hourly.activities])


TWINS: dict[str, Callable[[Project], Project]] = {
    "plain": lambda project: project,
    "cures": with_cures,
    "three-calendars": on_three_calendars,
    "hours": in_hours,
    "hours-three-calendars": lambda project: on_three_calendars(in_hours(project)),
}


def measure(twin: str, size: int, method: str, time_limit: float, workers: int) -> str:
    result = solve(TWINS[twin](plain(size)), method, time_limit, workers)
    assert result.total_cost is not None and result.lower_bound is not None
    first_plan = next(step.seconds for step in result.history if step.total_cost is not None)
    gap = 1 - result.lower_bound / result.total_cost
    megabytes = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss // 1024  # Linux counts in KB
    return f"| {twin} | {first_plan:.2f} | {result.total_cost:,.0f} | {gap:.1%} | {megabytes} |"


@click.command(help=__doc__)
@click.option("--twin", "twins", multiple=True, default=list(TWINS), type=click.Choice(list(TWINS)))
@click.option("--size", default=1000, show_default=True)
@click.option("--method", default="auto", show_default=True, type=click.Choice(METHODS))
@click.option("--time-limit", default=10.0, show_default=True)
@click.option("--workers", default=2, show_default=True)
def main(twins: list[str], size: int, method: str, time_limit: float, workers: int) -> None:
    click.echo("| project | first plan, s | cost | gap | MB |\n|---|--:|--:|--:|--:|")
    with ProcessPoolExecutor(1, multiprocessing.get_context("spawn"), max_tasks_per_child=1) as pool:
        pool.submit(precompile).result()  # not here, as a child's peak memory starts from its parent's
        for twin in twins:
            click.echo(pool.submit(measure, twin, size, method, time_limit, workers).result())


if __name__ == "__main__":
    main()
