"""The advice beside brute force, and beside the best booking."""

import random
from itertools import permutations, product

import pytest

import mrcpsp
from mrcpsp.model import Project, Result, Slot, violations
from tests.analysis.risk.plans import NO_SPREAD, TRIANGLE

MOST_UNITS, FRESH = 3, 77


def tiny(seed, spread):
    """Three activities on one crane, which comes once unless its quote has a delivery price."""
    rng = random.Random(seed)
    rates = [{"days": 1, "price": (day := rng.randint(3, 9))}, {"days": 5, "price": 3 * day}]
    hire = {"rates": rates, "delivery": rng.choice([0, 0, 2 * day]), "most_units": MOST_UNITS}
    crane = {"id": "crane", "capacity": 2, "due": rng.randint(3, 30), "penalty": rng.randint(2, 8) * day, "hire": hire}

    def mode(number):
        return {"duration": rng.randint(2, 9), "cost": rng.randint(0, 30), "demands": {"crane": rng.randint(number, 2)}}

    activities = [
        {"id": key, "predecessors": ["A"] * (key != "A" and rng.random() < 0.4), "modes": [mode(0), mode(1)]}
        for key in "ABC"
    ]
    return Project(renewables=[crane], activities=activities, overhead=rng.choice([2, 6, 15]), uncertainty=spread)


def laid_out(order, modes, units, release):
    slots, used = {}, [0] * 60
    for row in order:
        mode = modes[row.id]
        need = mode.demands["crane"]
        if need > units or any(link.id not in slots for link in row.predecessors):
            return None
        start = max([release * bool(need), *(slots[link.id].finish for link in row.predecessors)])
        while any(count + need > units for count in used[start : start + mode.duration]):
            start += 1
        for period in range(start, start + mode.duration):
            used[period] += need
        slots[row.id] = Slot(activity=row.id, mode=mode.name, start=start, finish=start + mode.duration)
    return tuple(slots[key] for key in sorted(slots))


def least_mean(project):
    """Over all modes, orders, units and releases of one visit, each with the due time that is best in those runs."""
    rows, drafts = project.activities, set()
    for modes, order, units in product(product(*(row.modes for row in rows)), permutations(rows), range(MOST_UNITS)):
        by_id = {row.id: mode for row, mode in zip(rows, modes, strict=True)}
        for release in {0, by_id["A"].duration * (not by_id["A"].uses("crane"))}:
            drafts.add((laid_out(order, by_id, units + 1, release), units + 1, release))
    means = []
    for schedule, units, release in (draft for draft in drafts if draft[0]):
        terms = {"crane.capacity": units, "crane.release": release, "crane.due": 59}
        booked = mrcpsp.with_changes(project, terms)
        assert not violations(booked, schedule)
        risk = mrcpsp.simulate(Result(booked, "feasible", schedule), 3000, FRESH)
        dues = risk.resources[0].terms
        means.append(risk.total_cost.mean - dues.today.cost + dues.best().cost)
    return min(means)


@pytest.mark.parametrize("seed", range(9))
def test_it_matches_brute_force_within_the_sampling_error(seed):
    project = tiny(seed, TRIANGLE)
    advice = mrcpsp.advise(mrcpsp.solve(project, workers=1), "free", 8, repeatable=True)
    cost = mrcpsp.simulate(advice.after, 3000, FRESH).total_cost
    assert cost.mean <= least_mean(project) + cost.errors["mean"]


@pytest.mark.parametrize("seed", range(9))
def test_with_no_spread_it_is_never_dearer_than_the_best_booking(seed):
    plan = mrcpsp.solve(tiny(seed, NO_SPREAD), workers=1)
    booking = mrcpsp.book(plan, workers=1, time_limit=2, rehire=plan.project.renewables[0].hire.prices_a_visit)
    advice = mrcpsp.advise(plan, "free", 4, repeatable=True)
    assert advice.after.total_cost <= booking.total_cost
    assert advice.outlook_after.total_cost.mean == advice.after.total_cost
