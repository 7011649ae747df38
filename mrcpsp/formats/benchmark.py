"""PSPLIB and MMLIB files, which hold no prices or rental terms."""

import random
import re
import tempfile
from pathlib import Path
from typing import Any

import psplib

from mrcpsp.formats import limits
from mrcpsp.formats.decoding import decode
from mrcpsp.formats.import_report import ImportReport
from mrcpsp.formats.options import ImportOptions, flag_of
from mrcpsp.model import Project, ProjectError

DEFAULT_SEED = "0"
# The ranges from which Khalilzadeh draws his terms.
_UNIT_COST, _PENALTY, _RELEASE, _WINDOW = (2, 6), (10, 30), (0, 15), (5, 15)
_SECTIONS = ("PRECEDENCE RELATIONS", "REQUESTS/DURATIONS", "AVAILABILITIES")
_NUMBERS = re.compile(r"[0-9]{1,15}(?: [0-9]{1,15})*+")

Line = tuple[int, str]


def read_benchmark(data: bytes, options: ImportOptions, report: ImportReport) -> Project:
    instance = _parsed(decode(data, options, report))
    kinds = ["R" if resource.renewable else "N" for resource in instance.resources]
    ids = [f"{kind}{kinds[: position + 1].count(kind)}" for position, kind in enumerate(kinds)]
    rows = list(zip(ids, instance.resources, strict=True))
    renewables = [{"id": key, "capacity": resource.capacity} for key, resource in rows if resource.renewable]
    budgets = {key: resource.capacity for key, resource in rows if not resource.renewable}
    activities = _activities(instance, ids)
    if options.terms != "paper":
        report.assumed(
            "The classic problem: the earliest finish within the budgets, as an overhead of 1 a period. "
            f"Prices and rental terms can instead be drawn as in the paper ({flag_of('terms')} paper)"
        )
        materials = [{"id": key, "budget": budget} for key, budget in budgets.items()]
        return Project(overhead=1, renewables=renewables, nonrenewables=materials, activities=activities)
    seed = DEFAULT_SEED if options.seed is None else options.seed
    report.assumed(f"Prices, releases, due times and penalties were drawn as in the paper, from the seed {seed}")
    report.left_out("Budgets, which the paper's problem does not have", *budgets, count=len(budgets))
    # The activities are part of the seed, so that one seed gives each file of a set its own terms.
    draws = random.Random(f"{seed} {activities}")
    renewables = [row | _rental_terms(draws) for row in renewables]
    materials = [{"id": key, "unit_cost": _draw(draws, _UNIT_COST)} for key in budgets]
    return Project(renewables=renewables, nonrenewables=materials, activities=activities)


def _draw(draws: random.Random, ends: tuple[int, int]) -> int:
    """From `random()`, the one method whose sequence Python promises to keep."""
    return ends[0] + int(draws.random() * (ends[1] - ends[0] + 1))


def _rental_terms(draws: random.Random) -> dict[str, int]:
    release = _draw(draws, _RELEASE)
    return {"release": release, "due": release + _draw(draws, _WINDOW), "penalty": _draw(draws, _PENALTY)}


def _activities(instance: psplib.ProjectInstance, ids: list[str]) -> list[dict[str, Any]]:
    activities: list[dict[str, Any]] = []
    for number, activity in enumerate(instance.activities, start=1):
        modes = [
            {
                "duration": mode.duration,
                "demands": {key: units for key, units in zip(ids, mode.demands, strict=True) if units},
            }
            for mode in activity.modes
        ]
        activities.append({"id": str(number), "predecessors": [], "modes": modes})
    for row, activity in zip(activities, instance.activities, strict=True):
        for successor in activity.successors:
            activities[successor]["predecessors"].append(row["id"])
    return activities


def _parsed(text: str) -> psplib.ProjectInstance:
    """psplib reads by position and checks nothing, so it gets only rows that were checked, in a fixed layout."""
    if text.count("\n") > limits.MAX_ROWS or len(text) > limits.MAX_BENCHMARK_BYTES:
        size = f"{limits.MAX_ROWS:,} lines or {limits.MAX_BENCHMARK_BYTES // limits.MEGABYTE} MB"
        raise ProjectError.at("file", f"is above the limit of {size} for a benchmark file")
    links, modes, available = _sections(text)
    kinds = _resource_kinds(available)
    links, modes, available = map(_number_rows, (links, modes, available))
    if len(available) != 1 or len(available[0][1].split()) != len(kinds):
        raise ProjectError.at("RESOURCE AVAILABILITIES", f"needs one row of {len(kinds)} numbers")
    _check_modes(modes, _mode_counts(links), len(kinds))
    layout = [_SECTIONS[0], "heading", *(row for _, row in links), "rule"]
    layout += [_SECTIONS[1], "heading", "rule", *(row for _, row in modes), "rule"]
    layout += [_SECTIONS[2], " ".join(kinds), available[0][1]]
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "instance.mm")
        path.write_text("\n".join(layout))
        return psplib.parse_psplib(path)


def _sections(text: str) -> list[list[Line]]:
    lines = [(number, " ".join(line.split())) for number, line in enumerate(text.split("\n"), start=1)]
    starts: list[int] = []
    for title in _SECTIONS:
        start = next((number for number, line in lines[max(starts, default=0) :] if title in line.upper()), None)
        if start is None:
            raise ProjectError.at("file", f"has no section {title}, so it is not a PSPLIB or MMLIB file")
        starts.append(start)
    return [lines[start : end - 1] for start, end in zip(starts, [*starts[1:], len(lines) + 1], strict=True)]


def _resource_kinds(available: list[Line]) -> list[str]:
    number, heading = next(((number, line) for number, line in available if line), (0, ""))
    kinds = re.findall(r"([A-Z]) ?[0-9]+", heading.upper())
    if not kinds or not set(kinds) <= {"R", "N"}:
        place = f"line {number}" if number else "RESOURCE AVAILABILITIES"
        raise ProjectError.at(place, "must name the resources, each renewable (R 1) or nonrenewable (N 1)")
    return kinds


def _number_rows(section: list[Line]) -> list[Line]:
    """The rows below a section's heading, without rules and empty lines."""
    rows = [(number, line) for number, line in section if line.strip("*-= ")][1:]
    for number, line in rows:
        if not _NUMBERS.fullmatch(line):
            raise ProjectError.at(f"line {number}", "must hold only whole numbers that are not negative")
    return rows


def _mode_counts(links: list[Line]) -> list[int]:
    counts = []
    for job, (number, line) in enumerate(links, start=1):
        row = list(map(int, line.split()))
        if len(row) < 3 or row[0] != job or len(row) != 3 + row[2]:
            cause = f"must hold job {job}, its number of modes, its number of successors, and that many successors"
            raise ProjectError.at(f"line {number}", cause)
        if unknown := [successor for successor in row[3:] if not 1 <= successor <= len(links)]:
            raise ProjectError.at(f"line {number}", f"there is no job {unknown[0]}")
        counts.append(row[1])
    if not counts:
        raise ProjectError.at(_SECTIONS[0], "lists no jobs")
    return counts


def _check_modes(modes: list[Line], counts: list[int], resources: int) -> None:
    expected = ((job, mode) for job, count in enumerate(counts, start=1) for mode in range(1, count + 1))
    for (number, line), (job, mode) in zip(modes, expected, strict=False):
        if list(map(int, line.split()[: -1 - resources])) not in ([job, mode], [mode]):
            cause = f"must hold mode {mode} of job {job}: its number, its duration and {resources} demands"
            raise ProjectError.at(f"line {number}", cause)
    if len(modes) != sum(counts):
        raise ProjectError.at(_SECTIONS[1], f"has {len(modes)} modes, but the jobs have {sum(counts)} in all")
