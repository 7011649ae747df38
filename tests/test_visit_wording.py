import pytest

from mrcpsp import wording
from mrcpsp.analysis.advice.hires import hire_uses
from mrcpsp.model.terms import Term
from tests.charts.plans import site, visiting_plan

TWO = [{"release": "2027-03-01", "due": "2027-03-05", "units": 2}, {"release": "2028-01-31", "due": "2028-02-01"}]
FIFTY = [{"release": 4 * week, "due": 4 * week + 5, "units": 2} for week in range(50)]
THREE_TEXT = "3 visits: 1–12 Mar, 3–4 Mar and 22–23 Mar 2027"


@pytest.mark.parametrize(
    ("options", "text"),
    [
        ({}, THREE_TEXT),
        ({"dated": False}, "3 visits: periods 0–10, 2–4 and 15–17"),
        ({"visits": TWO}, "2 visits: 1–5 Mar 2027 (2 units) and 31 Jan – 1 Feb 2028 (1 unit)"),
        ({"visits": [{"due": 5}, {"release": 2, "due": 300}]}, "2 visits: 1–5 Mar 2027 and 3 Mar 2027 – 21 Apr 2028"),
        ({"visits": FIFTY}, "50 visits from Mon 1 Mar 2027 to Mon 6 Dec 2027, up to 4 units"),
    ],
)
def test_visits_are_listed_or_summed_up(options, text):
    project = visiting_plan(**options).project
    assert wording.terms_text(project, project.renewables[0], with_units=False) == text


def test_rent_and_penalty_are_the_sums_over_the_visits():
    plan = visiting_plan()
    project = plan.project
    assert wording.rent_text(project, project.renewables[0]) == "3 visits: €7,500 + €3,300 + €3,300 = €14,100"
    assert wording.penalty_text(project, plan.costs.rentals[0]) == "2 days late × €2,000 = €4,000 (visit 3)"


def test_each_late_visit_starts_a_week_of_its_own():
    plan = visiting_plan(visits=[{"due": 4}, {"release": 2, "due": 4}, {"release": 8, "due": 18}], penalty_days=5)
    assert "2 days late: 2 started weeks × €2,000 = €4,000" in wording.penalty_text(plan.project, plan.costs.rentals[0])


@pytest.mark.parametrize(
    ("changes", "text", "name"),
    [
        (
            {"crane.due#3": 19},
            "Crane, visit 3: due date Tue 23 Mar 2027 → Thu 25 Mar 2027",
            "Crane, visit 3: due date +2 days",
        ),
        ({"crane.capacity#2": 0}, "Crane, visit 2: cancelled", "Crane, visit 2: cancelled"),
        (
            {"crane.due": 19, "crane.visits": None, "crane.capacity": 2},
            f"Crane: {THREE_TEXT} → 2 units, Mon 1 Mar 2027 to Thu 25 Mar 2027",
            "Crane: 1 visit",
        ),
        ({"crane.due#9": 19}, "crane.due#9: 19", "crane.due#9: 19"),
    ],
)
def test_a_change_names_its_visit(changes, text, name):
    project = visiting_plan().project
    assert (wording.changes_text(project, changes), wording.short_name(project, changes)) == (text, name)


def test_plain_terms_that_become_visits():
    project, listed = site(name="Crane"), "2 visits: 1–5 Mar 2027 (2 units) and 31 Jan – 1 Feb 2028 (1 unit)"
    assert wording.value_text(project, Term.of("crane.visits"), TWO) == listed
    was = "1 unit, Wed 3 Mar 2027 to Fri 5 Mar 2027"
    assert wording.changes_text(project, {"crane.visits": TWO}) == f"Crane: {was} → {listed}"


def test_each_visit_has_its_own_idle_time_and_a_shared_rental_is_used_or_not():
    uses = hire_uses(visiting_plan())
    assert [(row.number, row.idle_periods, row.share_used) for row in uses["crane"].visits] == [
        (1, 3, 0.7), (2, 0, 1), (3, 0, 1),
    ]  # fmt: skip
    assert (uses["crane"].idle_periods, uses["crane"].share_used) == (3, 13 / 16)
    assert (uses["scaffold"].idle_periods, uses["scaffold"].share_used) == (11, 9 / 20)


def test_a_visit_that_tops_up_another_is_needed_only_at_the_peak():
    plan = visiting_plan(visits=[{"due": 19}, {"release": 2, "due": 10}, {"release": 15, "due": 17}])
    assert [row.outcome.returned for row in hire_uses(plan)["crane"].visits] == [19, 4, None]
