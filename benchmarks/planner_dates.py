"""Compares the early dates of imported MS Project and Primavera files with the dates that the files hold.

python -m benchmarks.planner_dates FOLDER [--solve SECONDS] [--list]
"""

import argparse
from collections import Counter
from collections.abc import Iterator
from decimal import Decimal
from pathlib import Path

from mrcpsp.formats import ImportOptions, ImportReport, NeedsAnswerError
from mrcpsp.formats.msproject import reader as msproject
from mrcpsp.formats.planning.build import build_project
from mrcpsp.formats.planning.source import Source, Task
from mrcpsp.formats.planning.timeline import Timeline
from mrcpsp.formats.planning.trial import duration_of, early_starts
from mrcpsp.formats.primavera import reader as primavera
from mrcpsp.model import Activity, Project, Slot
from mrcpsp.solvers import solve

READERS = {".xml": msproject.read_source, ".xer": primavera.read_source}


def sources(folder: Path) -> Iterator[tuple[str, Source]]:
    for path in sorted(folder.iterdir()):
        if read := READERS.get(path.suffix.lower()):
            data = path.read_bytes()
            try:
                yield path.name, read(data, ImportOptions(), ImportReport())
            except NeedsAnswerError as error:
                for code in error.question.choices:
                    yield f"{path.name} {code}", read(data, ImportOptions(project=code), ImportReport())


class Comparison:
    def __init__(self, source: Source) -> None:
        self.project: Project = build_project(source, ImportReport())
        self.timeline = Timeline(source, ImportReport())
        self.tasks = {task.id: task for task in source.activities}
        self.starts = early_starts(self.project)
        self.stored: dict[str, tuple[Decimal | int, Decimal | int]] = {
            key: (self.timeline.position(task.start), self.timeline.position(task.finish))
            for key, task in self.tasks.items()
            if task.start and task.finish
        }
        self.has_progress = any(task.has_progress for task in self.tasks.values())

    def kind(self, activity: Activity) -> str:
        """Why an activity's dates differ. Its own part is judged from the file's dates of its predecessors."""
        task, start, duration = self.tasks[activity.id], self.starts[activity.id], duration_of(activity)
        if not (task.start and task.finish):
            return "no dates in the file"
        slot = Slot(activity=activity.id, mode=activity.modes[0].name, start=start, finish=start + duration)
        if self.project.dates_of(slot) == (task.start.date(), task.finish.date()):
            return "same"
        if self.stored[activity.id] == (slot.start, slot.finish):
            return "same working time, shown across a night"
        return self._own_cause(activity, task) or "after a moved predecessor"

    def _own_cause(self, activity: Activity, task: Task) -> str | None:
        start, finish = self.stored[activity.id]
        duration = duration_of(activity)
        own_times = [time for time in (activity.not_before, activity.pinned_start) if time is not None]
        bounds = [0, *map(self.project.start_period, own_times)]
        for link in activity.predecessors:
            before = self.stored.get(link.id, (0, 0))
            bounds.append(link.earliest_start(int(before[0]), int(before[1]), duration))
        if (start, finish) == (max(bounds), max(bounds) + duration):
            return None
        if task.has_progress:
            return "progress"
        if any(
            time != self.timeline.work_time
            for time in (task.work_time, *(each.work_time for each in task.relations))
            if time
        ):
            return "another calendar"
        if start % 1 or finish % 1:
            return "part days"
        rivals = (other for other in self.tasks.values() if other.demands.keys() & task.demands.keys())
        if any(self.stored.get(other.id, (0, 0))[1] == start > max(bounds) for other in rivals):
            return "levelled in the file"
        return "held to the data date" if self.has_progress and start > max(bounds) else "unexplained"

    def finishes(self) -> tuple[int, int]:
        ours = max((self.starts[each.id] + duration_of(each) for each in self.project.activities), default=0)
        return ours, max(
            (self.timeline.finish_period(task.finish) for task in self.tasks.values() if task.finish), default=0
        )


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", type=Path)
    parser.add_argument("--solve", type=float, metavar="SECONDS", help="also solve each project")
    parser.add_argument("--list", action="store_true", help="name the activities that are unexplained")
    arguments = parser.parse_args()
    print("| file | activities | same dates | others | working days, ours / file's | solved |\n" + "|---" * 6 + "|")
    for name, source in sources(arguments.folder):
        comparison = Comparison(source)
        project = comparison.project
        kinds = {activity.id: comparison.kind(activity) for activity in project.activities}
        counts = Counter(kinds.values())
        same = counts.pop("same", 0)
        others = "; ".join(f"{count} {kind}" for kind, count in counts.most_common())
        solved = ""
        if arguments.solve:
            result = solve(project, time_limit=arguments.solve)
            solved = f"{result.status}, {result.finish} days"
        ours, theirs = comparison.finishes()
        print(f"| {name} | {len(kinds)} | {same} | {others} | {ours} / {theirs} | {solved} |", flush=True)
        if arguments.list:
            print(*(key for key, kind in kinds.items() if kind == "unexplained"))


if __name__ == "__main__":
    main()
