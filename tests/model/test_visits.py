"""Visits in the project file, as terms, and the returns that are the cheapest."""

import random
from itertools import product
from unittest.mock import patch

import pytest

from mrcpsp import Project, ProjectError, with_changes
from mrcpsp.model import limits
from mrcpsp.model.capacity import steps_of, units_at
from mrcpsp.model.rentals import returns
from mrcpsp.model.rentals.returns import Stay, cheapest_returns, shortfalls
from mrcpsp.model.rescaling import with_periods_per_day

TWICE = [{"due": 5, "units": 2}, {"release": 60, "due": 62}]


def project_with(visits=TWICE, **crane):
    lift = {"id": "lift", "modes": [{"duration": 2, "demands": {"crane": 1}}]}
    renewables = [{"id": "crane", "visits": visits, **crane}]
    return Project(calendar={"start": "2027-03-01"}, renewables=renewables, activities=[lift])


@pytest.mark.parametrize(
    ("terms", "message"),
    [
        ({"visits": []}, '"crane", visits: needs at least one entry'),
        ({"visits": TWICE[::-1]}, "visit number 2: comes .* list the visits in order of release"),
        ({"visits": [{"release": 3, "due": 3}]}, "visit number 1: is empty, as it is due back"),
        ({"visits": [{"release": "2027-03-05", "due": "2027-03-04"}]}, "visit number 1: is empty"),
        ({"visits": [*TWICE, {"release": 70, "due": 71, "units": 0}]}, "visit number 3: is empty, as it has no units"),
        ({"visits": [{"release": 1}, *TWICE]}, "visit number 1, due: is missing"),
        ({"visits": [{"due": 1, "unit": 2}]}, 'unknown key "unit"; did you mean "units"'),
        ({"visits": [{"due": 1}] * (limits.MAX_VISITS + 1)}, "visits: has more than the limit of 1,000"),
        ({"due": 9}, "due: its visits take the place of release, due and capacity"),
        ({"capacity_changes": [{"from": 3, "capacity": 1}]}, "capacity_changes: its visits say how many units"),
    ],
)
def test_a_bad_visit_is_named(terms, message):
    with pytest.raises(ProjectError, match=message):
        project_with(**terms)


def test_a_single_visit_is_the_plain_rental_with_its_format_and_fingerprint():
    listed, plain = (
        project_with([{"release": 1, "due": 5, "units": 2}]),
        project_with(None, release=1, due=5, capacity=2),
    )
    assert (listed, listed.format, listed.fingerprint) == (plain, 1, plain.fingerprint)


def test_visits_survive_their_file_and_who_signed_them_changes_no_plan():
    project = project_with([TWICE[0] | {"signed": True}, TWICE[1]], supplier="Northside")
    assert (Project.from_dict(project.to_dict()), project.format) == (project, 3)
    assert project.fingerprint == project_with().fingerprint != project_with(shared=True).fingerprint
    assert with_periods_per_day(project, 2).renewables[0].visits[1].release == 120


def test_a_change_names_one_visit_or_lists_them_all():
    project = project_with()
    assert with_changes(project, {"crane.due#2": 65}).renewables[0].visits[1].due == 65
    assert with_changes(project, {"crane.capacity#2": 0}) == project_with(None, due=5, capacity=2)
    assert with_changes(project_with(None, due=99, capacity=3), {"crane.visits": TWICE}) == project
    for changes, message in [
        ({"crane.due": 9}, "name a visit, as in crane.due#1"),
        ({"crane.due#3": 9}, "it has 2 visits"),
        ({"crane.penalty#1": 9}, "belongs to one visit"),
        ({"crane.visits": [{"due": "soon"}]}, "visit number 1, due: must be a date"),
    ]:
        with pytest.raises(ProjectError, match=message):
            with_changes(project, changes)


@pytest.mark.parametrize("most_choices", [returns.MOST_CHOICES, -1], ids=["searched", "by CP-SAT"])
@pytest.mark.parametrize("seed", range(45))
def test_no_returns_are_cheaper(seed, most_choices):
    rng, end = random.Random(seed), 9
    stays = [Stay(first, first + rng.randint(1, 2), rng.randint(1, 3)) for first in sorted(rng.choices(range(5), k=4))]
    use = steps_of((first, rng.randint(first, end), rng.randint(1, 3)) for first in rng.choices(range(end), k=4))
    rates = [(rng.randint(0, 4), rng.randint(1, 3)) for _ in stays]

    def price(visit, time):
        return rates[visit][0] * -(-(time - stays[visit].due) // rates[visit][1])

    def cost(times):
        for period in range(end):
            come = [(stay.units, time) for stay, time in zip(stays, times, strict=True) if stay.arrives <= period]
            if sum(n for n, time in come if period < time) < min(units_at(use, period), sum(n for n, _ in come)):
                return float("inf")
        return sum(price(*pair) for pair in enumerate(times))

    with patch.object(returns, "MOST_CHOICES", most_choices):
        late = cheapest_returns(stays, shortfalls(stays, use), price)
    least = min(map(cost, product(*(range(stay.due, end + 1) for stay in stays))))
    assert cost([late.get(number, stay.due) for number, stay in enumerate(stays)]) == least
