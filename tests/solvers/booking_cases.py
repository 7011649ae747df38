"""Tiny seeded projects whose rentals are worth booking. Between them, they use every field of the format."""

import math
import random
from datetime import timedelta

from mrcpsp.model import WEEKDAYS, Project, ProjectError, Renewable
from tests.random_calendars import in_part_days, on_calendars
from tests.random_projects import START, dated, random_project


def to_book(seed, size=3):
    """A project, and the rentals to book in it. The others keep their dates and their penalties."""
    rng = random.Random(f"booking {seed}")
    options = {key: rng.random() < 0.3 for key in ("progress", "capacity", "decisions", "links")}
    has_calendar = seed % 4 > 0
    project = random_project(seed, size, calendar=has_calendar, **options)
    if has_calendar:
        project = dated(project, seed)
        project = on_calendars(project, seed) if seed % 2 else project
        project = in_part_days(project, seed) if rng.random() < 0.4 else project
    project, keys = project.replace(overhead=rng.choice([0, 0.5, 1, 3])), []
    for rental in project.renewables:
        if not keys or rng.random() < 0.7:
            project = _with(project, rental, _terms(rng, project, rental))
            keys.append(rental.id)
    return project, keys


def over_weekends(seed, by_month=False):
    """One or two short jobs that can run on days off, and a pump that may come no sooner than one."""
    rng = random.Random(f"weekends {seed}")
    start = START + timedelta(days=rng.randint(3, 6))
    holidays = [START + timedelta(days=day) for day in (4, 7) if rng.random() < 0.3]
    calendar = {"start": start, "holidays": holidays, "periods_per_day": rng.choice([1, 1, 1, 2])}
    hire = {"rates": [{"days": 1, "price": 4}, {"days": 3, "price": 9}], "delivery": 1, "pro_rata": rng.random() < 0.3}
    if by_month:
        hire |= {"per_month": rng.choice([7, 12]), "minimum_months": rng.choice([0, 1])}
    if rng.random() < 0.3:
        hire["earliest"] = START + timedelta(days=rng.randint(5, 6))
    activities = []
    for key in "AB"[: rng.randint(1, 2)]:
        mode = {"duration": rng.randint(1, 3), "demands": {"pump": 1}, "calendar": rng.choice(["elapsed", "other"])}
        activities.append({"id": key, "modes": [mode]})
    other = {"id": "other", "workdays": rng.choice([WEEKDAYS[:6], WEEKDAYS[5:], ("Mon", "Sun")])}
    project = Project(
        calendar=calendar,
        calendars=[other],
        renewables=[{"id": "pump", "hire": hire}],
        activities=activities,
        overhead=rng.choice([1, 5]),
    )
    return project, ["pump"]


def _terms(rng, project, rental):
    charged = rng.choice(["working", "calendar"]) if project.calendar else "working"
    if rng.random() < 0.3:
        return {"rent": rng.choice([2, 5, 7.5]), "charged": charged}
    rates = [{"days": days, "price": rng.randint(days + 1, 2 * days + 3)} for days in rng.sample([1, 2, 3, 5, 7], 2)]
    hire = {"rates": rates, "minimum": rng.choice([0, 0, 2, 4]), "delivery": rng.choice([0, 1, 2.5])}
    if rng.random() < 0.3:
        days = rng.randint(1, 6)
        hire["earliest"] = START + timedelta(days=days) if project.calendar and rng.random() < 0.5 else days
    if rng.random() < 0.4:
        hire["most_units"] = rng.choice([1, 2.5, 3, 5])
    return {"rent": 0, "hire": hire, "charged": charged}


def _with(project, rental, terms):
    """A due time that lies before the release gives way, and one that is past moves up to the status date.

    No change of capacity brings units that are not paid for.
    """
    paid = [row.replace(capacity=min(row.capacity, rental.capacity)) for row in rental.capacity_changes]
    terms = terms | {"capacity_changes": paid}
    if project.status_date is not None and rental.due is not None:
        due = max(project.finish_period(rental.due), project.status_period + 1)
        terms = terms | {"due": project.finish_time(due)}

    def changed(**more):
        return project.replace(
            renewables=[row.replace(**terms | more) if row.id == rental.id else row for row in project.renewables]
        )

    try:
        return changed()
    except ProjectError:
        return changed(due=None)


def to_rehire(seed, size=3):
    """A project with gaps in its work, and the rentals to book. They may have visits, notice or work done."""
    rng = random.Random(f"rehiring {seed}")
    options = {key: rng.random() < 0.35 for key in ("progress", "decisions", "links")}
    project = random_project(seed, size, calendar=seed % 2 > 0, budgets=False, **options)
    if project.calendar and rng.random() < 0.3:
        project = on_calendars(project, seed)
    rows, today = [], project.status_period
    for row in project.renewables[:2]:
        units = math.ceil(row.capacity)
        rates = [{"days": days, "price": rng.randint(days + 1, 2 * days + 3)} for days in (rng.choice([1, 1, 2]), 4)]
        hire = {"rates": rates, "delivery": rng.choice([0, 1, 1, 2.5])}
        hire |= {"minimum": rng.choice([0, 0, 2]), "notice": rng.choice([0, 0, 2])}
        hire |= {"most_units": rng.choice([None, units + 1]), "one_visit": bool(rows) and rng.random() < 0.4}
        hire["notice"] *= not hire["one_visit"]
        release = rng.choice([0, 0, 1, today + 1])
        visits = [{"release": release, "due": max(release, today) + rng.randint(3, 6), "units": units}]
        if not hire["one_visit"] and rng.random() < 0.5:
            visits[0]["due"] = release + rng.randint(1, 4)
            later = release + rng.randint(0, 6)
            visits.append({"release": later, "due": later + rng.randint(1, 3), "signed": rng.random() < 0.4})
        terms = {"hire": hire, "visits": visits, "penalty": rng.choice([0, 1, 9, 30]), "shared": rng.random() < 0.15}
        rows.append(Renewable(id=row.id, charged=row.charged, **terms))
    activities = [
        one.replace(predecessors=[link.replace(lag=link.lag + rng.choice([0, 3])) for link in one.predecessors])
        for one in project.activities
    ]
    renewables = [*rows, *project.renewables[2:]]
    project = project.replace(renewables=renewables, activities=activities, overhead=rng.choice([1, 2, 4]))
    return project, [row.id for row in rows]
