"""Puts a seeded project on several calendars, in part days and on hire terms. Each has its own random numbers."""

import random
from datetime import date, timedelta

from mrcpsp.model import WEEKDAYS, ProjectError
from tests.random_projects import START

WEEKS = [WEEKDAYS[:6], WEEKDAYS[:6], WEEKDAYS[:5], WEEKDAYS[:3], WEEKDAYS[1:5], WEEKDAYS[4:], ("Sat", "Sun", "Wed")]


def on_calendars(project, seed, share=0.5):
    """That share of the modes and lags names a calendar, and some rentals have days off."""
    rng, data = random.Random(f"calendars {seed}"), _data(project)
    data["calendars"] = [
        {"id": f"C{number}", "workdays": rng.choice(WEEKS), "holidays": _days(rng, 2), "extra_days": _days(rng, 1)}
        for number in range(rng.randint(1, 2))
    ]
    names = [*(calendar["id"] for calendar in data["calendars"]), *(["elapsed"] if rng.random() < 0.6 else [])]
    for activity in data["activities"]:
        for part in (*activity["modes"], *activity.get("predecessors", ())):
            if isinstance(part, dict) and rng.random() < share:
                part["calendar"] = rng.choice(names)
    for resource in data["renewables"]:
        resource["days_off"] = _days(rng, 3) if rng.random() < 0.4 else []
    return _rebuilt(project, data)


def in_part_days(project, seed):
    """Durations and lags keep their numbers. Some days are short, and some dates become moments."""
    rng, data = random.Random(f"part days {seed}"), _data(project)
    per_day = data["calendar"]["periods_per_day"] = rng.randint(2, 3)
    for calendar in (data["calendar"], *data.get("calendars", ())):
        keys = rng.sample(["Wed", "Fri", "Sat", *map(str, _days(rng, 2))], rng.randint(0, 2))
        calendar["short_days"] = {key: rng.randint(1, per_day - 1) for key in keys}
    for part in (data, *data["renewables"], *data["activities"]):
        for key in ("release", "due", "not_before", "pinned_start", "deadline"):
            if isinstance(part.get(key), date | str) and rng.random() < 0.4:
                part[key] = f"{part[key]}+{rng.randint(1, per_day - 1)}"
    return _rebuilt(project, data)


def _rebuilt(project, data):
    """A time that is now out of order with another gives way, as the calendars have moved one of them."""
    try:
        return project.from_dict(data)
    except ProjectError as error:
        places = {fault.place for fault in error.faults}
    for part in (*data["renewables"], *data["activities"]):
        if any(f'"{part["id"]}"' in place for place in places):
            for key in ("progress", "capacity_changes", "rent", "hire"):
                part.pop(key, None)
    return project.from_dict(data)


def on_hire_terms(project, seed):
    rng, data = random.Random(f"hire {seed}"), project.to_dict()
    for resource in (resource for resource in data["renewables"] if "due" in resource):
        resource["penalty_days"] = rng.choice([1, 2, 3, 5])
        if rng.random() < 0.5:
            rates = [{"days": days, "price": rng.randint(days, 3 * days)} for days in rng.sample([1, 2, 5, 7], 2)]
            resource |= {
                "rent": 0,
                "hire": {"rates": rates, "minimum": rng.randint(0, 4), "delivery": rng.randint(0, 2)},
            }
    return _rebuilt(project, data)


def on_open_hire(project, seed, months=True):
    """Most rentals have a quote and no penalty, and some are paid pro rata or by the calendar month."""
    rng, data = random.Random(f"open hire {seed}"), project.to_dict()
    extras = random.Random(f"extras {seed}")
    for resource in (resource for resource in data["renewables"] if "due" in resource and rng.random() < 0.8):
        lengths = rng.sample([1, 2, 3, 5], rng.randint(1, 2))
        hire = {"rates": [{"days": days, "price": rng.randint(days, 4 * days)} for days in lengths]}
        hire |= {"minimum": rng.choice([0, 0, 3]), "delivery": rng.randint(0, 2), "pro_rata": rng.random() < 0.3}
        if months and project.calendar and rng.random() < 0.2:
            hire |= {"rates": hire["rates"][1:], "per_month": rng.randint(5, 30)}
            hire |= {"minimum": 0, "minimum_months": rng.choice([0, 0, 1])}
        if extras.random() < 0.3:
            hire |= {"operator": extras.randint(0, 2), "waiver": extras.choice([0, 12.5, 50]), "erection": 1}
            hire |= {"operator_hours": 1.5} if hire["operator"] == 2 else {}
        resource |= {"rent": 0, "hire": hire, "penalty": rng.choice([0, 0, 0, 4])}
    return _rebuilt(project, data)


def _data(project):
    return {"calendar": {"start": START}} | project.to_dict()


def _days(rng, most):
    return [START + timedelta(days=rng.randint(0, 16)) for _ in range(rng.randint(0, most))]
