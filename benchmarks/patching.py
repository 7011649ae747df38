"""Writes plans into planners' files: whether all else survives, and how long that takes beside an import.

python -m benchmarks.patching files FOLDER... [--mpxj]
python -m benchmarks.patching speed [FILE]... [--activities 4000]
"""

import gc
import random
import time
from collections.abc import Callable, Iterator
from pathlib import Path
from statistics import median
from tempfile import TemporaryDirectory

import click

from mrcpsp.analysis.explain.explanations import Explainer
from mrcpsp.formats import ImportOptions, NeedsAnswerError, read
from mrcpsp.formats.patching import can_patch, patch
from mrcpsp.model import Result
from tests.formats.patching import plans
from tests.formats.patching.differ import unexpected
from tests.formats.patching.jobs import invented_xer, invented_xml
from tests.formats.patching.rescheduling import moved_by_mpxj

HEADINGS = (
    "file",
    "plan",
    "changes",
    "constraints",
    "other values changed",
    "read back on the plan's days",
    "MPXJ moves",
)


@click.group(help=__doc__)
def main() -> None:
    pass


def projects_in(paths: tuple[Path, ...]) -> Iterator[tuple[Path, bytes, str | None]]:
    for path in sorted(file for each in paths for file in (each.iterdir() if each.is_dir() else [each])):
        if path.is_file() and can_patch(path.name, content := path.read_bytes()):
            try:
                read(content, path.name)
                yield path, content, None
            except NeedsAnswerError as error:
                codes = (code for code in error.question.choices if plans.opened(content, project=code).activities)
                yield from ((path, content, code) for code in codes)


def plans_of(content: bytes, code: str | None, seed: int) -> dict[str, Result]:
    kept = plans.opened(content, project=code)
    return {
        "own": plans.read_again(content, project=code),
        "levelled": plans.levelled(kept),
        "delayed": plans.delayed(kept, seed),
        "switched": plans.switched(kept, seed),
    }


@main.command()
@click.argument("paths", nargs=-1, required=True, type=click.Path(exists=True, path_type=Path))
@click.option("--mpxj", is_flag=True, help="Also let MPXJ reschedule each file.")
@click.option("--seed", default=1, show_default=True)
def files(paths: tuple[Path, ...], mpxj: bool, seed: int) -> None:
    rows, written = {}, {}
    for number, (path, content, code) in enumerate(projects_in(paths)):
        label = f"{path.name} {code or ''}".strip()
        rows[name := f"{number}{path.suffix}"] = [label, "the original", "", "", "", ""]
        written[name] = content, code
        for kind, plan in plans_of(content, code, seed).items():
            patched = patch(plan, content, path.name, imported=content, options=ImportOptions(project=code))
            others = unexpected(content, patched.content, may_resize=kind == "switched")
            ours, again = plans.days(plan), plans.days(plans.read_again(patched.content, project=code))
            kept = f"{sum(again.get(key) == days for key, days in ours.items())} of {len(ours)}"
            changes = "same bytes" if patched.content == content else len(patched.changes)
            holds = patched.content.count(b"mrcpsp set ")
            rows[name := f"{number}-{kind}{path.suffix}"] = [
                label,
                kind,
                str(changes),
                str(holds),
                str(len(others)),
                kept,
            ]
            if patched.content != content:
                written[name] = patched.content, code
    with TemporaryDirectory() as folder:
        moved = moved_by_mpxj(written, Path(folder)) if mpxj else {}
    print("|", " | ".join(HEADINGS), "|\n" + "|---" * len(HEADINGS) + "|")
    for name, row in rows.items():
        verdict = "" if name not in moved else "cannot schedule it" if moved[name] is None else str(len(moved[name]))
        print("|", " | ".join([*row, verdict]), "|")


def cpu_seconds(work: Callable[[], object]) -> float:
    gc.collect()
    began = time.process_time()
    work()
    return time.process_time() - began


@main.command()
@click.argument("paths", nargs=-1, type=click.Path(exists=True, dir_okay=False, path_type=Path))
@click.option("--activities", default=4000, show_default=True)
@click.option("--rounds", default=5, show_default=True)
def speed(paths: tuple[Path, ...], activities: int, rounds: int) -> None:
    print("| file | MB | changes | import s | patch s | ratio | reasons s |\n" + "|---" * 7 + "|")
    invented = (("job.xer", invented_xer), ("job.xml", invented_xml))
    given = {path.name: path.read_bytes() for path in paths}
    for name, content in (given or {name: job(random.Random(1), activities) for name, job in invented}).items():
        print("|", " | ".join(timed(name, content, rounds)), "|", flush=True)


def timed(name: str, content: bytes, rounds: int) -> list[str]:
    plan = plans.delayed(read(content, name).project, seed=1)
    changes = patch(plan, content, name, imported=content).changes

    def reasons() -> list[str]:
        explainer = Explainer(plan)
        return [explainer.reason(change.id) for change in changes if not change.reason.startswith("It follows")]

    works = (lambda: read(content, name), lambda: patch(plan, content, name, imported=content), reasons)
    times = [[cpu_seconds(work) for work in works] for _ in range(rounds)]
    reading, patching, explaining = map(median, zip(*times, strict=True))
    figures = (reading, patching, patching / reading, explaining)
    return [name, f"{len(content) / 1e6:.1f}", f"{len(changes):,}", *(f"{each:.2f}" for each in figures)]


if __name__ == "__main__":
    main()
