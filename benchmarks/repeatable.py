"""What a repeatable solve costs, and how often the runs of one input agree, with and without it.

Every other run shares its cores with busy processes. The figures are those of the runs that do not.
"""

import multiprocessing
import statistics
import time
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

import click
import pandas as pd

import mrcpsp
from mrcpsp.solvers import METHODS, Settings
from mrcpsp.solvers.precompile import precompile


def _spin() -> None:
    while True:
        pass


@contextmanager
def busy(processes: int) -> Iterator[None]:
    spinners = [multiprocessing.Process(target=_spin, daemon=True) for _ in range(processes)]
    for spinner in spinners:
        spinner.start()
    try:
        yield
    finally:
        for spinner in spinners:
            spinner.terminate()
            spinner.join()


def measure(file: Path, settings: Settings, runs: int, load: int) -> dict[str, object]:
    project, results = mrcpsp.load(file), []
    arguments = settings.method, settings.time_limit, settings.workers, settings.seed
    began = time.process_time()
    for run in range(runs):
        with busy(load * (run % 2)):
            results.append(mrcpsp.solve(project, *arguments, repeatable=settings.repeatable))
    quiet = results[::2] if load else results
    return {
        "project": file.stem,
        "repeatable": settings.repeatable,
        "proven": sum(result.status == "optimal" for result in results),
        "answers": len({(result.schedule, result.lower_bound) for result in results}),
        "cost": statistics.mean(float(result.total_cost or "nan") for result in quiet),
        "gap %": statistics.mean(100 * (result.gap or 0) for result in quiet),
        "s": statistics.mean(result.seconds for result in quiet),
        "CPU s": (time.process_time() - began) / runs,
    }


@click.command(help=__doc__)
@click.argument("files", nargs=-1, required=True, type=click.Path(exists=True, dir_okay=False, path_type=Path))
@click.option("--method", type=click.Choice(METHODS), default="auto", show_default=True)
@click.option("--time-limit", default=10.0, show_default=True)
@click.option("--workers", default=2, show_default=True)
@click.option("--seed", default=0, show_default=True)
@click.option("--runs", type=click.IntRange(2), default=4, show_default=True)
@click.option("--load", default=2, show_default=True, help="The number of busy processes.")
def main(files: list[Path], method: str, time_limit: float, workers: int, seed: int, runs: int, load: int) -> None:
    precompile()
    both = [Settings(method, time_limit, workers, seed, repeatable=repeatable) for repeatable in (False, True)]
    rows = [measure(file, settings, runs, load) for file in files for settings in both]
    click.echo(pd.DataFrame(rows).round(3).to_string(index=False))
    if differing := [str(row["project"]) for row in rows if row["repeatable"] and row["answers"] != 1]:
        raise click.ClickException(f"repeatable runs differ on {', '.join(differing)}")


if __name__ == "__main__":
    main()
