"""How soon a large project has a plan, how good it gets, and in how much memory. Each run has a new process."""

import multiprocessing
import resource
from concurrent.futures import ProcessPoolExecutor
from pathlib import Path

import click
import pandas as pd

import mrcpsp
from benchmarks.solving import checks
from benchmarks.solving.contenders import parse_contenders, run
from benchmarks.solving.records import Contender, Outcome
from mrcpsp.model import Progress
from mrcpsp.solvers.precompile import precompile

Row = dict[str, object]


def measure(file: Path, contender: Contender, workers: int) -> tuple[Outcome, Row]:
    history: list[Progress] = []
    outcome = run(contender, mrcpsp.load(file), workers, on_progress=history.append)
    first_plan = next((step.seconds for step in history if step.total_cost is not None), None)
    return outcome, {
        "project": file.stem,
        "solver": str(contender),
        "first plan s": first_plan,
        "s": outcome.seconds,
        "cost": outcome.cost,
        "bound": outcome.bound,
        "MB": resource.getrusage(resource.RUSAGE_SELF).ru_maxrss // 1024,  # Linux counts in KB
    }


@click.command(help=__doc__)
@click.argument("file", type=click.Path(exists=True, dir_okay=False, path_type=Path))
@click.option("--run", "contenders", multiple=True, default=["auto:10", "baseline:30"], callback=parse_contenders,
              show_default=True, help="A method or baseline, and its seconds. May be repeated.")  # fmt: skip
@click.option("--workers", default=2, show_default=True)
def main(file: Path, contenders: list[Contender], workers: int) -> None:
    with ProcessPoolExecutor(1, multiprocessing.get_context("spawn"), max_tasks_per_child=1) as pool:
        pool.submit(precompile).result()  # not here, as a child's peak memory starts from its parent's
        runs = {str(one): pool.submit(measure, file, one, workers).result() for one in contenders}
    table = pd.DataFrame(row for _, row in runs.values()).round(2)
    click.echo(table.astype(object).fillna("").to_string(index=False))
    checks.fail_on(list(checks.contradictions({name: outcome for name, (outcome, _) in runs.items()})))


if __name__ == "__main__":
    main()
