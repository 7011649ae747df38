"""Who can take part in a benchmark: our methods and the peers."""

import re
import time
from collections.abc import Callable

import click

from benchmarks.solving import peers
from benchmarks.solving.records import Contender, Outcome
from mrcpsp.model import Progress, Project
from mrcpsp.solvers import METHODS, solve

PEERS = {"baseline": peers.plain_cp_sat, "pyjobshop": peers.pyjobshop}


def run(
    contender: Contender,
    project: Project,
    workers: int,
    seed: int = 0,
    on_progress: Callable[[Progress], None] | None = None,
) -> Outcome:
    """The peers take no seed and report no progress."""
    if contender.solver in PEERS:
        return PEERS[contender.solver](project, contender.seconds, workers)
    began = time.monotonic()
    result = solve(project, contender.solver, contender.seconds, workers, seed, on_progress=on_progress)
    return Outcome.of(result.status, result.total_cost, result.lower_bound, time.monotonic() - began)


def parse_contenders(_context: click.Context, _option: click.Parameter, texts: tuple[str, ...]) -> list[Contender]:
    names = "|".join([*METHODS, *PEERS])
    for text in texts:
        if not re.fullmatch(rf"({names})(:\d+(\.\d+)?)?", text):
            raise click.BadParameter(f"{text} is not NAME or NAME:SECONDS, with a NAME out of {names}")
    return [Contender.parse(text) for text in texts]
