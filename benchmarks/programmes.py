"""Makes a benchmark set of planners' files: `python -m benchmarks.programmes FILES FOLDER`.

Each keeps its limits. Its busiest resources get an invented quote, and are due back a fifth sooner than its first plan
can manage. There is an overhead. With `--activities`, copies of each unstarted one are joined up to about that size.
"""

import random
from collections import Counter
from collections.abc import Iterator
from pathlib import Path

import click

import mrcpsp
from benchmarks.planner_dates import imports
from mrcpsp.formats.registry import READERS
from mrcpsp.model import Activity, Link, Mode, Project, ProjectError, Renewable, Result

LEAST_ACTIVITIES, RENTALS, DUE_AFTER, OVERHEAD = 30, 4, 0.8, 1000
RATES = {1: 1, 5: 3, 20: 9}  # by days, in day rates


def with_quotes(plan: Result, rng: random.Random) -> Project:
    project = plan.project
    assert plan.schedule is not None
    work: Counter[str] = Counter()
    spans: dict[str, tuple[int, int]] = {}
    for slot in plan.schedule:
        activity = project.activity_by_id[slot.activity]
        mode = activity.mode(slot.mode)
        for key in filter(mode.uses, sorted(mode.demands.keys() & project.renewable_by_id.keys())):
            first, last = spans.get(key, (slot.start, slot.finish))
            spans[key] = min(first, slot.start), max(last, slot.finish)
            work[key] += 0 if activity.is_fixed else mode.duration
    busiest = {key for key, periods in work.most_common(RENTALS) if periods}

    def quoted(row: Renewable) -> Renewable:
        (first, last), day = spans[row.id], 50 * rng.randint(2, 8)
        hire = {"rates": [{"days": days, "price": times * day} for days, times in RATES.items()], "delivery": 2 * day}
        due = max(project.finish_time(first + int(DUE_AFTER * (last - first))), row.release, key=project.finish_rank)
        return row.replace(hire=hire, due=due, penalty=2 * day * row.capacity)

    renewables = [quoted(row) if row.id in busiest else row for row in project.renewables]
    return project.replace(renewables=renewables, overhead=OVERHEAD)


def in_a_row(project: Project, copies: int, overlaps: bool) -> Project:
    """Each copy waits for all of the one before it or, if it `overlaps`, for the work that ends in its first half."""
    slots = sorted(mrcpsp.solve(project, time_limit=0).schedule or (), key=lambda slot: slot.finish)
    awaited = {slot.activity for slot in slots[: len(slots) // (1 + overlaps)]}
    links = (link for row in project.activities if row.id in awaited for link in row.predecessors)
    awaited -= {link.id for link in links if link.from_finish and link.lag >= 0}
    activities = list(project.activities)
    for copy in range(1, copies):
        gate, earlier = f"gate {copy}", f" {copy - 1}" * (copy > 1)
        before = tuple(Link(id=key + earlier) for key in sorted(awaited))
        activities.append(Activity(id=gate, predecessors=before, modes=(Mode(duration=0),)))
        for row in project.activities:
            own = [link.replace(id=f"{link.id} {copy}") for link in row.predecessors]
            activities.append(Activity(id=f"{row.id} {copy}", predecessors=(*own, Link(id=gate)), modes=row.modes))
    return project.replace(activities=activities)


def variants(name: str, project: Project, activities: int | None) -> Iterator[tuple[str, Project]]:
    if activities is None:
        yield name, project
    elif not any(row.progress for row in project.activities):
        for kind, overlaps in (("in a row", False), ("overlapping", True)):
            yield f"{name} {kind}", in_a_row(project, activities // len(project.activities), overlaps)


@click.command(help=__doc__)
@click.argument("files", type=click.Path(exists=True, file_okay=False, path_type=Path))
@click.argument("folder", type=click.Path(file_okay=False, path_type=Path))
@click.option("--seed", default="public", show_default=True)
@click.option("--activities", type=int)
def main(files: Path, folder: Path, seed: str, activities: int | None) -> None:
    folder.mkdir(parents=True, exist_ok=True)
    for path in sorted(path for path in files.iterdir() if path.suffix.lower() in READERS):
        for name, imported in imports(path):
            if isinstance(imported, ProjectError):
                click.echo(f"{name} is left out: {imported}")
            elif len(imported.project.activities) >= LEAST_ACTIVITIES and imported.project.renewables:
                for title, project in variants(name, imported.project, activities):
                    quoted = with_quotes(mrcpsp.solve(project, time_limit=0), random.Random(f"{seed}:{name}"))
                    mrcpsp.save(quoted, folder / f"{title}.json")


if __name__ == "__main__":
    main()
