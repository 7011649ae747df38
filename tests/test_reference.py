"""The reference model is itself checked: by worked figures, and by brute force where that reaches."""

import json
from itertools import product
from pathlib import Path

import pytest

from mrcpsp.model import Project, Slot
from mrcpsp.model.traits import FIELDS, Role
from mrcpsp.model.values import key_of
from mrcpsp.samples import open_sample
from mrcpsp.solvers import solve
from tests import reference
from tests.brute_force import brute_force
from tests.random_calendars import in_part_days, on_calendars
from tests.random_contracts import contract_project
from tests.random_projects import dated, random_project
from tests.random_visits import visiting_project
from tests.reference import Reference, optimum
from tests.solvers.cases import CASES, pausing_project

# Generated projects, with optima from a model that was written apart from both mrcpsp and the reference.
# It lets a hire end on a Saturday for nothing, so that day's rent is added to calendars-5 and calendars-8.
FORMAT_2 = [json.loads(line) for line in Path(__file__).with_name("format_2_optima.jsonl").read_text().splitlines()]
TELLING_FIELDS = [
    (kind, name) for kind, effects in FIELDS.items() for name, effect in effects.items() if effect.role != Role.LABEL
]


def test_the_papers_example_costs_154():
    assert optimum(open_sample("paper-example")) == 154


@pytest.mark.parametrize(("charged", "cost"), [("working", 100 + 5 * 7), ("calendar", 300 + 5 * 7)])
def test_a_weekend_counts_only_by_calendar_day(charged, cost):
    crane = {"id": "crane", "due": "2027-03-05", "penalty": 100, "rent": 7, "charged": charged}
    lift = {"id": "lift", "modes": [{"duration": 6, "demands": {"crane": 1}}]}
    assert optimum(Project(calendar={"start": "2027-03-01"}, renewables=[crane], activities=[lift])) == cost


def test_a_schedule_that_breaks_a_rule_has_no_cost():
    lifts = [{"id": key, "modes": [{"duration": 2, "demands": {"crane": 1}}]} for key in "AB"]
    rules = Reference(Project(renewables=[{"id": "crane"}], activities=lifts, overhead=3))
    first = Slot(activity="A", mode="1", start=0, finish=2)
    assert rules.cost_of([first, Slot(activity="B", mode="1", start=3, finish=5)]) == 15
    assert rules.cost_of([first, Slot(activity="B", mode="1", start=1, finish=3)]) is None
    assert rules.cost_of([first, Slot(activity="B", mode="1", start=2, finish=3)]) is None
    assert rules.cost_of([first]) is None


@pytest.mark.parametrize("seed", range(30))
def test_it_agrees_with_brute_force(seed):
    project = dated(random_project(seed, 3, links=True, calendar=True, decisions=seed % 2), seed)
    assert optimum(project) == brute_force(project)


@pytest.mark.parametrize("seed", range(20))
def test_it_agrees_with_brute_force_on_calendars_part_days_and_hire_terms(seed):
    project = pausing_project(seed, size=2)
    assert optimum(project) == brute_force(project)


@pytest.mark.parametrize("line", FORMAT_2, ids=lambda line: line["project"]["name"])
def test_it_and_the_default_method_find_the_optima_of_another_model(line):
    project = Project.from_dict(line["project"])
    result = solve(project, time_limit=60)
    assert (optimum(project), result.total_cost, result.status) == (line["optimum"], line["optimum"], "optimal")


def test_it_agrees_with_the_model_on_what_has_lapsed():
    seen = set()
    for seed in range(150):
        project = random_project(seed, 5, links=seed % 2, decisions=True, progress=True, capacity=seed % 3 == 0)
        project = on_calendars(in_part_days(project, seed), seed) if seed % 10 == 1 else project
        fields = ("pinned_mode", "pinned_start", "not_before", "deadline", "budget")
        parts = product([project, *project.activities, *project.nonrenewables], fields)
        given = [(part, field) for part, field in parts if getattr(part, field, None) is not None]
        rules = Reference(project)
        assert project.lapsed == {
            (getattr(part, "id", None), field) for part, field in given if not rules.binds(part, field)
        }
        seen |= {field for _, field in project.lapsed}
    assert seen == set(fields)


def test_it_reads_every_field_and_imports_none_of_our_code():
    source = "".join(file.read_text() for file in Path(reference.__file__).parent.glob("reference*.py"))
    assert [name for _, name in TELLING_FIELDS if f".{name}" not in source] == []
    assert "from mrcpsp." not in source and "import mrcpsp" not in source


def test_the_cases_use_every_field_and_some_have_no_schedule():
    cases = [kind(seed) for kind, seed in CASES]
    parts, used = [*(project for project, _ in cases), *map(visiting_project, range(10))], set()
    parts += map(contract_project, range(10))
    for part in parts:
        for name in (name for name in type(part).model_fields if key_of(type(part), name) in part.to_dict()):
            used |= {(kind, name) for kind in type(part).__mro__}
            value = getattr(part, name)
            parts += [item for item in (value if isinstance(value, tuple) else [value]) if type(item) in FIELDS]
    assert [field for field in TELLING_FIELDS if field not in used] == []
    assert 0 < sum(best is None for _, best in cases) < len(cases) / 4
