"""Runs solvers on folders of project files, checks every result, and prints the table."""

import random
from collections import defaultdict
from itertools import count
from math import gcd
from pathlib import Path

import click
from tqdm import tqdm

import mrcpsp
from benchmarks.solving import checks
from benchmarks.solving.contenders import parse_contenders, run
from benchmarks.solving.records import Contender, Outcome, Records
from benchmarks.solving.table import REFERENCE, table
from mrcpsp.solvers import METHODS
from mrcpsp.solvers.precompile import precompile


def sample(files: list[Path], size: int | None, seed: int) -> list[Path]:
    """Goes round the classes. An instance's class is its name up to the last underscore.

    Classes are numbered as a factorial design, so a stride that shares no factor with their count keeps even a
    sample of fewer instances than classes balanced.
    """
    rng = random.Random(seed)
    classes = defaultdict(list)
    for file in sorted(files):
        classes[file.stem.rpartition("_")[0]].append(file)
    ranked = []
    names = sorted(classes, key=lambda name: (len(name), name))
    stride = next(step for step in count(round(0.6 * len(names))) if gcd(step, len(names)) == 1)
    for place in range(len(names)):
        members = classes[names[(seed + place * stride) % len(names)]]
        ranked += [(turn, place, file) for turn, file in enumerate(rng.sample(members, len(members)))]
    return [file for _, _, file in sorted(ranked)[:size]]


@click.command(help="Solve the project files (.json, .mm) in each FOLDER. Results that are on record are reused.")
@click.argument("folders", nargs=-1, required=True, type=click.Path(exists=True, file_okay=False, path_type=Path))
@click.option("--run", "contenders", multiple=True, default=["auto:10", "baseline:10"], callback=parse_contenders,
              show_default=True, help="A method, baseline or pyjobshop, and its seconds. May be repeated.")  # fmt: skip
@click.option("--sample", "size", type=int, help="So many instances a set, spread evenly over its classes.")
@click.option("--reference", type=click.Path(exists=True, path_type=Path), help="CSV: instance,lower_bound,best_known.")
@click.option("--records", default="benchmarks/runs/solving.jsonl", type=click.Path(path_type=Path), show_default=True)
@click.option("--workers", default=2, show_default=True)
@click.option("--seed", default=0, show_default=True)
def main(
    folders: tuple[Path, ...],
    contenders: list[Contender],
    size: int | None,
    reference: Path | None,
    records: Path,
    workers: int,
    seed: int,
) -> None:
    precompile()
    known = checks.read_reference(reference) if reference else {}
    store = Records(records)
    methods = {contender.solver for contender in contenders} & set(METHODS)
    wrong = list(checks.brute_force_contradictions(methods, first_seed=len(store.outcomes)))
    sets: dict[str, list[dict[str, Outcome]]] = defaultdict(list)
    for folder in folders:
        files = [file for file in folder.iterdir() if file.suffix.lower() in (".json", ".mm")]
        if not files:
            raise click.BadParameter(f"{folder} holds no .json or .mm file")
        for file in tqdm(sample(files, size, seed), desc=folder.name, disable=None):
            project = mrcpsp.load(file)
            outcomes = store.of(project.fingerprint)
            for contender in contenders:
                if str(contender) not in outcomes:
                    store.add(project.fingerprint, file.stem, contender, run(contender, project, workers, seed))
            outcomes = outcomes | ({REFERENCE: known[file.stem.lower()]} if file.stem.lower() in known else {})
            wrong += [f"{file}: {text}" for text in checks.contradictions(outcomes)]
            sets[folder.name].append(outcomes)
    click.echo(table(sets, list(map(str, contenders))))
    checks.fail_on(wrong)
    click.echo("No result contradicts brute force, the reference or another solver.")


if __name__ == "__main__":
    main()
