"""What-ifs against the reference model, and with the traits that their inferences need taken away."""

import random
from dataclasses import replace

import pytest

from mrcpsp.analysis.advice.negotiation import find_offers
from mrcpsp.analysis.explain import conflict_causes
from mrcpsp.analysis.explain.explanations import explain
from mrcpsp.analysis.playout import timetable
from mrcpsp.analysis.whatif import explorer, variant
from mrcpsp.analysis.whatif.sweeps import run_sweep
from mrcpsp.analysis.whatif.variant import ORDERED_ROLES, UNLIMITED, Variant
from mrcpsp.model import ProjectError, changes
from mrcpsp.model.changes import with_changes
from mrcpsp.model.terms import PROJECT_FIELDS, TABLE_OF_FIELD, Term
from mrcpsp.model.traits import ALL_TRAITS, Role, Trait
from tests import reference
from tests.analysis.plans import QUICK, cold, crane_job, varied
from tests.analysis.whatif.test_sweeps import axes_of


@pytest.fixture
def withhold(monkeypatch):
    def without(trait):
        for module in (variant, timetable, conflict_causes):
            monkeypatch.setattr(module, "traits_of", lambda project: ALL_TRAITS - {trait})

    return without


def assert_true(project, outcome):
    try:
        optimum = reference.optimum(with_changes(project, outcome.changes))
    except ProjectError:
        assert outcome.total_cost is None
        return
    if optimum is None:
        assert outcome.total_cost is None
    else:
        assert outcome.status != "infeasible"
        assert outcome.lower_bound <= optimum <= (outcome.total_cost if outcome.schedule else optimum)


@pytest.mark.parametrize("size", range(5, 13))
def test_sweeps_agree_with_the_reference_model(size):
    rng = random.Random(size)
    project = next(project for seed in range(size, 999, 17) if cold(project := varied(seed, size)).schedule)
    axes = list(axes_of(project, rng).items())
    pair = {key: list(values)[1:6:2] for key, values in (axes[size % 2], rng.choice(axes[2:]))}
    proven = run_sweep(project, pair, QUICK)
    assert all(point.is_proven or point.note for point in proven)
    hasty = run_sweep(project, pair, replace(QUICK, first_plan=True))
    for point, unproven in zip(proven, hasty, strict=True):
        assert_true(project, point)
        if point.total_cost is not None:
            assert unproven.lower_bound <= point.total_cost


@pytest.mark.parametrize("size", [5, 7, 9])
def test_offers_agree_with_the_reference_model(size):
    project = varied(4 * size + 1, size)
    before = cold(project)
    offers = find_offers(before, QUICK)
    assert offers
    for offer in offers:
        assert before.total_cost - reference.optimum(with_changes(project, offer.outcome.changes)) == offer.net_saving


def test_every_term_has_a_role_that_the_inferences_know():
    terms = [*(Term(None, field) for field in PROJECT_FIELDS), *(Term("x", field) for field in TABLE_OF_FIELD)]
    assert [term for term in terms if term.role not in (*ORDERED_ROLES, Role.PIN)] == [Term("x", "visits")]


def test_nothing_is_inferred_across_a_term_with_no_known_order(monkeypatch):
    monkeypatch.setitem(changes.TABLE_OF_FIELD, "charged", "renewables")
    project = crane_job().replace(calendar={"start": "2027-03-01"})
    base, other = Variant(project, {}), Variant(project, {"crane.charged": "calendar"})
    assert base.most_saved_from(other) == other.most_saved_from(base) == UNLIMITED
    assert base.allows_more_than(other) and other.allows_more_than(base)


@pytest.mark.parametrize("key", ["crane.due", "crane.penalty"])
def test_without_a_trait_a_sweep_solves_what_it_would_have_inferred(key, withhold, monkeypatch):
    solves, solve_with = [], explorer.solve_with
    monkeypatch.setattr(explorer, "solve_with", lambda *arguments: solves.append(1) or solve_with(*arguments))
    inferred = run_sweep(crane_job(), {key: range(1, 13)}, QUICK)
    usual = len(solves)
    withhold(Trait.KNOWN_FIELDS)
    solved = run_sweep(crane_job(), {key: range(1, 13)}, QUICK)
    assert len(solves) - usual > usual
    assert [(point.status, point.total_cost) for point in solved] == [("optimal", one.total_cost) for one in inferred]


def test_beside_an_unknown_field_no_date_is_called_the_best(withhold):
    withhold(Trait.KNOWN_FIELDS)
    assert {offer.kind for offer in find_offers(cold(crane_job()), QUICK) if offer.is_best} == {"extra_unit"}


def test_beside_an_unknown_field_no_reason_float_or_cause_is_given(withhold):
    plan, rushed = cold(crane_job()), with_changes(crane_job(), {"deadline": 2})
    assert len(explain(plan, activity="A")) > 2 and conflict_causes.causes_in(rushed)
    withhold(Trait.KNOWN_FIELDS)
    assert len(explain(plan, activity="A")) == 1 and not conflict_causes.causes_in(rushed)
