"""Seeded random projects whose rentals come more than once, or are shared."""

import random
from datetime import timedelta

from tests.random_calendars import in_part_days, on_calendars
from tests.random_projects import dated, random_project


def visiting_project(seed, size=4):
    """Between them, the seeds use every other field of the format too."""
    rng = random.Random(f"visiting {seed}")
    options = {key: rng.random() < 0.35 for key in ("progress", "capacity", "decisions", "links")}
    project = random_project(seed, size, calendar=seed % 3 > 0, **options)
    if project.calendar:
        project = dated(project, seed)
        project = on_calendars(project, seed) if rng.random() < 0.35 else project
        project = in_part_days(project, seed) if rng.random() < 0.25 else project
    return with_visits(project, seed)


def with_visits(project, seed):
    """The first renewable gets two or three visits, which may overlap. Any other may get them, and any be shared."""
    rng, rows = random.Random(f"visits {seed}"), []
    for row in project.renewables:
        if not rows or rng.random() < 0.4:
            terms = {"release": 0, "due": None, "capacity": 1, "capacity_changes": ()}
            row = row.replace(**terms, visits=_visits(rng, project, row), **_prices(rng))
        rows.append(row.replace(shared=True) if rng.random() < 0.2 else row)
    return project.replace(renewables=rows)


def _visits(rng, project, resource):
    most, visits, release = float(resource.peak_capacity), [], rng.choice([0, 0, 1, 2])
    for units in rng.sample([most, rng.choice([1, most]), rng.choice([0.5, 1, 2])], 3):
        due = release + rng.randint(1, 4)
        visits.append({"release": release, "due": due, "units": units})
        release += rng.randint(0, 6)
    spare = [visit for visit in visits if visit["units"] != most]
    visits = [visit for visit in visits if not spare or visit is not spare[0]] if rng.random() < 0.5 else visits
    return [_dated(rng, project, visit) for visit in visits] if project.calendar and rng.random() < 0.6 else visits


def _dated(rng, project, visit):
    """It may be due on a day off."""
    days = project.dated_calendar
    due = days.last_day(visit["due"]) + timedelta(days=rng.choice([0, 0, 1]))
    return visit | {"release": days.first_day(visit["release"]), "due": due}


def _prices(rng):
    rates = [{"days": days, "price": rng.randint(days + 1, 2 * days + 3)} for days in rng.sample([1, 2, 3, 5], 2)]
    hire = {"rates": rates, "minimum": rng.choice([0, 0, 3]), "delivery": rng.choice([0, 1, 2.5])}
    price = {"hire": hire, "rent": 0} if rng.random() < 0.6 else {"hire": None, "rent": rng.choice([0, 2])}
    return price | {"penalty": rng.choice([0, 0, 1, 3, 7.5]), "penalty_days": rng.choice([1, 1, 1, 3])}
