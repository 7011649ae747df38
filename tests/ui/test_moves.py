"""What the browser sends from the Gantt chart is checked like any other edit."""

from datetime import date

import pytest

from mrcpsp.model import ProjectError
from mrcpsp.model.changes import with_changes
from mrcpsp.model.terms import Term
from mrcpsp.samples import open_sample
from mrcpsp.ui.board.moves import objection, read_move, with_visits_listed
from tests.charts.plans import culvert_with_visits, site, visiting_plan

MONDAY = (date(2027, 3, 8) - date(1970, 1, 1)).days
MOVE = {"tag": "resource:crane", "field": "due", "day": MONDAY}


def test_a_day_is_a_date_or_the_end_of_a_period():
    assert read_move(site(), MOVE) == (Term("crane", "due"), date(2027, 3, 8))
    assert read_move(site(dated=False), MOVE | {"day": 5})[1] == 6
    assert read_move(site(dated=False), MOVE | {"day": 5, "field": "release"})[1] == 5


@pytest.mark.parametrize(
    "wrong",
    [
        {"field": "penalty"},
        {"field": ["due"]},
        {"tag": "activity:A"},
        {"tag": "resource:gone"},
        {"tag": None},
        {"tag": "visit:2:crane"},
        {"tag": "visit:crane"},
        {"day": "8"},
        {"day": 1.5},
        {"day": True},
        {"day": 10**30},
    ],
)
def test_anything_else_is_refused(wrong):
    with pytest.raises(ProjectError):
        read_move(site(), MOVE | wrong)


@pytest.mark.parametrize(
    ("key", "day", "reason"),
    [
        ("A.pinned_start", date(2027, 5, 10), "has already started"),
        ("I.pinned_start", date(2027, 4, 30), "before the status date, Mon 3 May 2027"),
        ("F.pinned_start", date(2027, 5, 4), "Given the progress so far"),
        ("I.pinned_start", date(2500, 1, 1), "2199"),
    ],
)
def test_a_start_that_progress_rules_out_says_so(key, day, reason):
    assert reason in objection(open_sample("pumping-station"), {key: day}, Term.of(key))


def stays(project, changes):
    return [(row.release, row.due) for row in with_changes(project, changes).renewables[0].each_visit]


def test_a_visit_is_named_by_its_number_while_the_order_holds():
    project = visiting_plan().project
    term, day = read_move(project, MOVE | {"tag": "visit:2:crane"})
    assert (term.key, day) == ("crane.due#2", date(2027, 3, 8))
    assert with_visits_listed(project, project, {}, term, day) is None


def test_a_visit_that_overtakes_another_changes_places_with_it():
    project = visiting_plan(dated=False).project
    tried = with_visits_listed(project, project, {"crane.due#3": 19, "overhead": 5}, Term.of("crane.release#1"), 3)
    assert (set(tried), stays(project, tried)) == ({"overhead", "crane.visits"}, [(2, 4), (3, 10), (15, 19)])
    further = with_visits_listed(project, with_changes(project, tried), tried, Term.of("crane.due#1"), 5)
    assert stays(project, further) == [(2, 5), (3, 10), (15, 19)]


@pytest.mark.parametrize(
    ("tried", "key", "left"),
    [
        ({"crane.capacity#2": 0}, "crane.due#2", [(0, 10), (15, 19)]),
        ({"crane.capacity#1": 0, "crane.capacity#2": 0}, "crane.due", [(15, 19)]),
    ],
)
def test_after_a_cancellation_a_drag_moves_the_visit_that_is_drawn(tried, key, left):
    project = visiting_plan(dated=False).project
    assert stays(project, with_visits_listed(project, with_changes(project, tried), tried, Term.of(key), 19)) == left


def test_a_drag_does_not_empty_a_visit():
    project = visiting_plan(dated=False).project
    with pytest.raises(ProjectError, match="Crane, visit 3: it would go back before it has come"):
        with_visits_listed(project, project, {}, Term.of("crane.due#3"), 15)


def test_a_visit_that_is_past_stays_as_it_was():
    change = {"crane.due#1": date(2027, 4, 13)}
    assert "is past" in objection(
        culvert_with_visits().replace(status_date="2027-04-13"), change, Term.of("crane.due#1")
    )
