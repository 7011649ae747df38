"""Seeded random projects with damages, and with modes that need notice."""

import random
from datetime import timedelta

from tests.random_calendars import in_part_days, on_calendars
from tests.random_projects import dated, random_project
from tests.random_visits import with_visits


def contract_project(seed, size=4):
    """Between them, the seeds use every other field of the format too. Every fourth is plain enough for the tree."""
    rng = random.Random(f"contract {seed}")
    options = {key: seed % 4 > 0 and rng.random() < 0.4 for key in ("capacity", "decisions", "links")}
    project = random_project(seed, size, calendar=seed % 3 > 0, progress=rng.random() < 0.5, **options)
    if project.calendar:
        project = dated(project, seed)
        project = on_calendars(project, seed) if seed % 4 and rng.random() < 0.35 else project
        project = in_part_days(project, seed) if seed % 4 and rng.random() < 0.3 else project
    return with_contract(with_visits(project, seed) if seed % 10 == 9 else project, seed)


def with_contract(project, seed):
    rng, rows = random.Random(f"damages {seed}"), []
    for row in project.activities:
        modes = [mode.replace(notice=rng.choice([0, 0, 1, 3])) for mode in row.modes]
        rows.append(row.replace(modes=modes, damages=_damages(rng, project) if rng.random() < 0.45 else None))
    has_none = not any(row.damages for row in rows)
    return project.replace(activities=rows, damages=_damages(rng, project) if has_none or rng.random() < 0.4 else None)


def _damages(rng, project):
    """A date may be a day off, and a bonus more than a late day costs."""
    due = rng.randint(0, 2 * len(project.activities))
    terms = {"per_day": rng.choice([0, 1, 3, 7.5]), "bonus": rng.choice([0, 0, 1, 4.25])}
    terms["cap"] = rng.choice([None, None, 0, 4, 15, 1000])
    if project.calendar and rng.random() < 0.6:
        due = project.dated_calendar.last_day(due) + timedelta(days=rng.choice([0, 0, 1]))
    return terms | {"due": due, "charged": rng.choice(["working", "calendar"]) if project.calendar else "working"}
