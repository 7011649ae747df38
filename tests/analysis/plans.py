"""Projects and plans that the what-if tests share."""

from contextlib import suppress
from pathlib import Path

from mrcpsp.model import Project, ProjectError, Result, Slot, costs_of
from mrcpsp.solvers import Settings, solve_with
from tests.random_calendars import in_part_days, on_calendars, on_hire_terms
from tests.random_projects import random_project

CASES = Path(__file__).with_name("cases")
QUICK = Settings(method="cpsat", workers=1, break_ties=False)


def cold(project):
    result = solve_with(project, QUICK)
    assert result.status in ("optimal", "infeasible")
    return result


def varied(seed, size=5):
    """A random project; the seeds run through link types, calendars and pins."""
    return random_project(seed, size, links=seed % 2 == 1, calendar=seed % 3 == 1, decisions=seed % 4 >= 2)


def varied_job(seed, size=5):
    """The same, with progress or changes in capacity or both."""
    kinds = {"links": seed % 2 == 1, "calendar": seed % 3 == 1, "decisions": seed % 4 >= 2}
    return random_project(seed, size, **kinds, progress=seed % 7 != 0, capacity=seed % 5 != 1)


def varied_site(seed, size=5):
    """On several calendars; the seeds run through part days, hire terms, progress and changes in capacity."""
    kinds = {"links": seed % 2 == 1, "decisions": seed % 4 >= 2, "progress": seed % 5 == 3, "capacity": seed % 7 < 2}
    project = on_calendars(random_project(seed, size, calendar=True, budgets=False, **kinds), seed)
    for change, is_made in ((in_part_days, seed % 3 != 0), (on_hire_terms, seed % 11 < 6)):
        with suppress(ProjectError):  # such as a hire that is due back before its release
            project = change(project, seed) if is_made else project
    return project


def planned(project, starts, lower_bound=None):
    """A plan laid out by hand, with no proof. A start is a period, or a mode and a period."""
    slots = []
    for key, start in starts.items():
        name, start = start if isinstance(start, tuple) else ("1", start)
        finish = project.finish_of(project.activity_by_id[key].mode(name), start)
        slots.append(Slot(activity=key, mode=name, start=start, finish=finish))
    status = "optimal" if lower_bound == costs_of(project, tuple(slots)).total else "feasible"
    return Result(project, status, tuple(slots), lower_bound)


def crane_job(**terms):
    """Two lifts share a crane for 7 periods, or for 5 if 25 is spent on a faster second lift."""
    crane = {"id": "crane", "name": "Crane", "release": 1, "due": 5, "penalty": 20, "rent": 4} | terms
    slow, fast = {"duration": 4, "demands": {"crane": 1}}, {"duration": 2, "cost": 25, "demands": {"crane": 1}}
    activities = [
        {"id": "A", "name": "Beams", "modes": [{"duration": 3, "demands": {"crane": 1}}]},
        {"id": "B", "name": "Slabs", "modes": [slow, fast]},
    ]
    return Project(renewables=[crane], activities=activities)


def contract_job(**more):
    """From Mon 1 Mar 2027 the roof is on by Fri 12 Mar, 2 days late, and the job ends on Tue 16 Mar, 4 late."""
    walls = {"id": "walls", "name": "Walls", "modes": [{"name": "block", "duration": 6}]}
    walls["modes"].append({"name": "precast", "duration": 3, "cost": 2000, "notice": 5})
    roof = {"id": "roof", "name": "Roof", "predecessors": ["walls"], "modes": [{"duration": 4}]}
    roof["damages"] = {"due": "2027-03-10", "per_day": 500}
    paint = {"id": "paint", "name": "Paint", "predecessors": ["roof"], "modes": [{"duration": 2}]}
    damages = {"due": "2027-03-12", "per_day": 100, "charged": "calendar"}
    fields = {"calendar": {"start": "2027-03-01"}, "currency": "€", "activities": [walls, roof, paint]}
    return Project(**fields | {"damages": damages} | more)
