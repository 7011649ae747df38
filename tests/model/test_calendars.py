"""Clocks, part days and quotes, against counting day by day."""

import pickle
import random
from datetime import date, timedelta
from decimal import Decimal
from itertools import product

import numpy as np
import pytest

from mrcpsp import solve
from mrcpsp.model import WEEKDAYS, Calendar, Hire, Moment, Project, ProjectError, costs_of, facts, violations
from mrcpsp.model.postponing import postponed
from mrcpsp.model.rescaling import with_periods_per_day
from mrcpsp.model.schedule import finish_of
from tests.random_projects import random_project

MONDAY = date(2027, 3, 1)


def dated(activities, calendar=(), **fields):
    return Project(calendar={"start": MONDAY, **dict(calendar)}, activities=activities, **fields)


def work(key, duration, *after, **mode):
    return {"id": key, "predecessors": list(after), "modes": [{"duration": duration, **mode}]}


@pytest.mark.parametrize("seed", range(30))
def test_a_calendar_numbers_the_periods_that_it_works(seed):
    rng = random.Random(seed)
    days = [MONDAY + timedelta(days=offset) for offset in range(-30, 60)]
    short = {"Fri": rng.randint(1, 4), **{str(day): rng.randint(1, 4) for day in rng.sample(days, 5)}}
    fields = {"holidays": rng.sample(days, 12), "extra_days": rng.sample(days, 8), "short_days": short}
    calendar = Calendar(start=MONDAY, periods_per_day=4, workdays=rng.sample(WEEKDAYS, rng.randint(1, 7)), **fields)
    worked = [
        (day, part)
        for day in days
        if day not in calendar.holidays and (WEEKDAYS[day.weekday()] in calendar.workdays or day in calendar.extra_days)
        for part in range(short.get(str(day), short.get(WEEKDAYS[day.weekday()], 4)))
    ]
    first = -sum(day < MONDAY for day, _ in worked)
    assert calendar.days_of(np.arange(first, first + len(worked))).tolist() == [day for day, _ in worked]
    for period, (day, part) in enumerate(worked, start=first):
        assert calendar.start_time(period) == (Moment.on(day, part) if part else day)
        assert calendar.start_period(calendar.start_time(period)) == period
        assert calendar.finish_period(calendar.finish_time(period + 1)) == period + 1


def test_a_moment_is_not_its_day_and_survives_a_file_and_a_pickle():
    project = dated([work("A", 1) | {"not_before": "2027-03-02+1"}], {"periods_per_day": 2})
    assert project.activities[0].not_before != date(2027, 3, 2) != project.activities[0].not_before
    assert Project.from_dict(project.to_dict()) == project == pickle.loads(pickle.dumps(project))
    assert (project.format, project.start_period(project.activities[0].not_before)) == (2, 3)


def test_whole_number_times_count_working_days_even_where_a_plan_counts_every_day():
    crane = {"id": "crane", "release": 5, "due": 10, "rent": 1}
    for calendar, period in ((None, 5), ("elapsed", 7)):
        project = dated([work("A", 1, calendar=calendar)], renewables=[crane])
        resource = project.renewables[0]
        assert (project.first_day(resource.release), project.last_day(resource.due)) == (
            date(2027, 3, 8),
            date(2027, 3, 12),
        )
        assert project.start_period(resource.release) == period


@pytest.mark.parametrize(
    ("fields", "message"),
    [
        ({"activities": [work("A", 1, calendar="elapse")]}, 'mode "1": unknown calendar "elapse"'),
        ({"calendars": [{"id": "elapsed"}]}, "always exists"),
        ({"deadline": "2027-03-02+1"}, "deadline: 2027-03-02+1 is not within its day"),
        ({"calendars": [{"id": "a", "short_days": {"Fri": 2}}]}, "Fri cannot have 2 periods"),
        ({"calendars": [{"id": "a", "short_days": {"Friday": 1}}]}, "must be a weekday such as Fri"),
        ({"calendar": None, "activities": [work("A", 1, calendar="elapsed")]}, "has no calendar"),
        ({"calendar": None, "renewables": [{"id": "R", "days_off": [MONDAY]}]}, "days_off: are dates"),
        ({"renewables": [{"id": "R", "rent": 1, "hire": {"rates": [{"days": 1, "price": 1}]}}]}, "keep one of"),
        ({"renewables": [{"id": "R", "hire": {"rates": [{"days": 0, "price": 1}]}}]}, "rate number 1, days"),
    ],
)
def test_a_fault_names_its_place_and_cause(fields, message):
    with pytest.raises(ProjectError) as raised:
        Project(**{"calendar": {"start": MONDAY}, "activities": []} | fields)
    assert message in str(raised.value)


@pytest.mark.parametrize("seed", range(20))
def test_a_hire_costs_the_cheapest_mix_of_its_rates(seed):
    rng = random.Random(seed)
    rates = [{"days": days, "price": rng.randint(1, 4 * days)} for days in rng.sample(range(1, 7), 3)]
    hire = Hire(rates=rates, minimum=rng.randint(0, 4), delivery=7)
    for days in (1, 3, 8, 19, 45):
        counts = product(*(range(max(days, 4) // rate["days"] + 2) for rate in rates))
        covering = (n for n in counts if np.dot(n, [rate["days"] for rate in rates]) >= max(days, hire.minimum))
        assert hire.price(days) == 7 + Decimal(int(min(np.dot(list(covering), [rate["price"] for rate in rates]))))


def test_shorter_periods_move_no_date_and_change_no_cost():
    crane = {"id": "crane", "release": 2, "due": "2027-03-04", "penalty": 70, "rent": 5}
    activities = [work("A", 3, demands={"crane": 1}), work("B", 2, {"id": "A", "lag": 1})]
    kept = {"name": "later", "changes": {"crane.due": 9, "crane.capacity@4": 2, "overhead": 3}}
    project = dated(activities, renewables=[crane], overhead=10, scenarios=[kept])
    hourly = with_periods_per_day(project, 8)
    plans = solve(project), solve(hourly)
    assert len({(plan.total_cost, *map(plan.dates_of, plan.schedule)) for plan in plans}) == 1
    assert hourly.scenarios[0].changes == {"crane.due": 72, "crane.capacity@32": 2, "overhead": 3}
    assert with_periods_per_day(hourly, 1) == project


def test_longer_periods_are_refused_where_they_would_round():
    project = dated([work("A", 8), work("B", 3) | {"name": "Pour"}], {"periods_per_day": 8})
    with pytest.raises(ProjectError, match=r'^activity "Pour", duration: is 0\.375 days'):
        with_periods_per_day(project, 2)


@pytest.mark.parametrize("seed", range(40))
def test_late_work_costs_nothing_and_could_be_no_later(seed):
    project = random_project(seed)
    early = solve(project, "heuristic", time_limit=0.02)
    rng = random.Random(seed)
    marked = project.replace(
        activities=[row.replace(as_late_as_possible=rng.random() < 0.6) for row in project.activities]
    )
    if early.schedule is None:
        return
    late = postponed(marked, early.schedule)
    assert not violations(marked, late)
    assert (costs_of(marked, late).total, finish_of(late)) == (early.total_cost, early.finish)
    for position, (old, slot) in enumerate(zip(early.schedule, late, strict=True)):
        activity = marked.activity_by_id[slot.activity]
        if activity.progress or not activity.as_late_as_possible:
            assert slot == old
            continue
        for start in range(slot.start + 1, early.finish + 1):
            moved = facts.placed_slot(marked, activity, activity.mode(slot.mode), start)
            later = (*late[:position], moved, *late[position + 1 :])
            assert violations(marked, later) or moved.finish > early.finish or _is_kept_longer(marked, later, late)


def _is_kept_longer(project, later, late):
    pairs = zip(project.renewables, costs_of(project, later).rentals, costs_of(project, late).rentals, strict=True)
    return any(
        resource.due is not None and (new.returned or 0) > max(old.returned or 0, project.finish_period(resource.due))
        for resource, new, old in pairs
    )
