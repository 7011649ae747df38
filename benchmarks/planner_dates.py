"""Compares the early finishes of imported MS Project and Primavera files with the dates that the files hold.

python -m benchmarks.planner_dates FOLDER [--solve SECONDS]
"""

import argparse
from collections.abc import Iterator
from pathlib import Path

from mrcpsp.formats import Imported, ImportOptions, NeedsAnswerError, read_path
from mrcpsp.model import ProjectError
from mrcpsp.solvers import solve


def imports(path: Path) -> Iterator[tuple[str, Imported]]:
    try:
        yield path.name, read_path(path)
    except NeedsAnswerError as error:
        for code in error.question.choices:
            yield f"{path.name} {code}", read_path(path, ImportOptions(project=code))


def row(name: str, imported: Imported, seconds: float | None) -> list[object]:
    cells: list[object] = [name, len(imported.project.activities), "", "", "", "", ""]
    if dates := imported.report.dates:
        causes = "; ".join(f"{cause}: {count}" for cause, count in dates.causes.items())
        cells[2:6] = len(dates.moved), f"{dates.kept / dates.compared:.0%}", f"{dates.shift:+}", causes
    if seconds:
        result = solve(imported.project, time_limit=seconds)
        cells[6] = f"{result.status}, {result.finish} days"
    return cells


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", type=Path)
    parser.add_argument("--solve", type=float, metavar="SECONDS", help="also solve each project")
    arguments = parser.parse_args()
    print("| file | activities | finishes that differ | that match | finish moves by | causes | solved |")
    print("|---" * 7 + "|")
    for path in sorted(arguments.folder.iterdir()):
        if path.suffix.lower() not in (".xml", ".xer"):
            continue
        try:
            for name, imported in imports(path):
                print("|", " | ".join(map(str, row(name, imported, arguments.solve))), "|", flush=True)
        except ProjectError as error:
            print(f"| {path.name} | | | | | refused: {error.faults[0]} | |")


if __name__ == "__main__":
    main()
