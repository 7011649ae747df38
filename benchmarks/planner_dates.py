"""Compares the days of imported projects, with no resource limits, with the dates that their files hold.

python -m benchmarks.planner_dates FOLDER [--solve SECONDS]
"""

import argparse
from collections.abc import Iterator
from pathlib import Path

from mrcpsp import wording
from mrcpsp.formats import Imported, ImportOptions, NeedsAnswerError, read_path
from mrcpsp.formats.registry import READERS
from mrcpsp.model import ProjectError
from mrcpsp.solvers import solve

HEADINGS = ("file", "activities", "steps a day", "on the file's days", "share", "finish moves by", "causes", "solved")


def imports(path: Path, project: str | None = None) -> Iterator[tuple[str, Imported | ProjectError]]:
    name = f"{path.name} {project or ''}".strip()
    try:
        yield name, read_path(path, ImportOptions(project=project))
    except ProjectError as error:
        if isinstance(error, NeedsAnswerError) and error.question.option == "project" and project is None:
            for code in error.question.choices:
                yield from imports(path, code)
        else:
            yield name, error


def row(name: str, imported: Imported | ProjectError, seconds: float | None) -> list[object]:
    if isinstance(imported, ProjectError):
        return [name, "", "", "", "", "", f"refused: {' '.join(str(imported.faults[0]).split())}", ""]
    project = imported.project
    cells: list[object] = [name, len(project.activities), project.periods_per_day, "no dates", "", "", "", ""]
    if dates := imported.report.dates:
        causes = "; ".join(f"{cause}: {count}" for cause, count in dates.causes.items())
        share = f"{100 * dates.kept // dates.compared}%"
        cells[3:7] = f"{dates.kept} of {dates.compared}", share, f"{dates.shift:+}", causes
    if seconds:
        result = solve(project, time_limit=seconds)
        finish = "" if result.finish is None else f", {wording.project_finish_text(project, result.finish)}"
        cells[7] = result.status + finish
    return cells


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", type=Path)
    parser.add_argument("--solve", type=float, metavar="SECONDS", help="also solve each project")
    arguments = parser.parse_args()
    print("|", " | ".join(HEADINGS), "|")
    print("|---" * len(HEADINGS) + "|")
    for path in sorted(path for path in arguments.folder.iterdir() if path.suffix.lower() in READERS):
        for name, imported in imports(path):
            print("|", " | ".join(map(str, row(name, imported, arguments.solve))), "|", flush=True)


if __name__ == "__main__":
    main()
