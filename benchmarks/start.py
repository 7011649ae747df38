"""How long `mrcpsp solve` takes on small projects, from the start of its process to the end.

    python -m benchmarks.start [PROJECT_FILE ...] [--runs 7] [--against CHECKOUT]

Each figure is the median of the runs. With --against, the code in that folder takes turns with this one's, so that both
meet the same load. Compile the search first, in each: python -m mrcpsp.solvers.precompile
"""

import argparse
import json
import os
import statistics
import subprocess
import sys
import time
from pathlib import Path
from typing import NamedTuple

ROOT = Path(__file__).parents[1]
SAMPLES = [ROOT / "sample_projects" / f"{name}.json" for name in ("paper-example", "footbridge", "culvert")]


class Seconds(NamedTuple):
    whole: float
    cpu: float  # Windows gives 0
    solve: float


def solve_once(checkout: Path, file: Path) -> Seconds:
    command = [sys.executable, "-m", "mrcpsp", "solve", str(file.resolve()), "--json"]
    began, before = time.perf_counter(), os.times()
    printed = subprocess.run(command, cwd=checkout, capture_output=True, check=True).stdout
    whole, after = time.perf_counter() - began, os.times()
    cpu = after.children_user + after.children_system - before.children_user - before.children_system
    return Seconds(whole, cpu, json.loads(printed)["seconds"])


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("files", nargs="*", type=Path, default=SAMPLES)
    parser.add_argument("--runs", type=int, default=7)
    parser.add_argument("--against", type=Path, metavar="CHECKOUT")
    options = parser.parse_args()
    checkouts = [ROOT, options.against] if options.against else [ROOT]
    print(f"{'seconds':24}" + "".join(f"{name:>7}" for name in Seconds._fields))
    for file in options.files:
        rounds = [[solve_once(checkout, file) for checkout in checkouts] for _ in range(options.runs)]
        for name, runs in zip((file.name, "  the other checkout"), zip(*rounds, strict=True), strict=False):
            medians = map(statistics.median, zip(*runs, strict=True))
            print(f"{name:24}" + "".join(f"{seconds:7.2f}" for seconds in medians), flush=True)


if __name__ == "__main__":
    main()
