"""Visits in the table of rentals, and adding a rental from its quote."""

from datetime import date

import pytest

import mrcpsp
from mrcpsp.model import Project, ProjectError, Rental, Result, Scenario, Slot
from mrcpsp.model.changes import with_changes
from mrcpsp.ui.editing.calendars import with_calendar, with_dates_of, without_calendar
from mrcpsp.ui.editing.new_rental import NewRental
from mrcpsp.ui.editing.resources import RentalTable
from mrcpsp.ui.editing.table import Change
from mrcpsp.ui.editing.users import with_new_rental
from tests.random_visits import visiting_project

FIRST, SECOND = "1 Mar 2027 to 5 Mar 2027 (2 units, signed)", "31 May 2027"
ONCE = Project(
    calendar={"start": "2027-03-01"},
    renewables=[{"id": "crane", "name": "Crane", "capacity": 2, "due": 5, "rent": 100, "signed": True}],
    activities=[{"id": "A", "modes": [{"duration": 3, "demands": {"crane": 2}}]}],
)


def typed(project, **cells):
    return RentalTable(project).edit([Change((project.renewables[0].id,), cells)]).project


def shown(project, *columns):
    (cells,) = RentalTable(project).rows().values()
    return tuple(cells[column] for column in columns)


TWICE = typed(ONCE, visits=SECOND)


def test_a_typed_visit_joins_the_rows_own_dates():
    assert shown(TWICE, "visits", "capacity", "release", "due") == (f"{FIRST}; {SECOND}", "", "", "")


def test_several_typed_visits_take_their_place():
    visits = "8 Mar 2027 to 10 Mar 2027 (3 units); 31 May 2027"
    assert shown(typed(ONCE, visits=visits), "visits") == (visits,)


def test_with_one_visit_left_the_row_is_plain_again():
    columns = ("visits", "capacity", "release", "due")
    assert shown(typed(TWICE, visits=FIRST), *columns) == shown(ONCE, *columns)
    assert typed(TWICE, visits=FIRST).renewables[0].signed
    assert shown(typed(TWICE, visits=""), "capacity", "due") == ("2", "")
    assert typed(ONCE, visits="") == ONCE


@pytest.mark.parametrize(
    ("project", "cells", "cause"),
    [
        (TWICE, {"due": "9 Jun 2027"}, 'rental "Crane", due: its visits take the place'),
        (ONCE, {"visits": f"{FIRST}; {SECOND}", "capacity": "3"}, "its visits take the place"),
        (TWICE, {"visits": f"{SECOND}; {FIRST}"}, "visit number 2: .*in order of release"),
        (TWICE, {"visits": f"{FIRST}; 9 Jun 2027 to 7 Jun 2027"}, "visit number 2: is empty"),
        (TWICE, {"visits": "1/3/2027; 2/4/2027"}, "Visits: .*write the month as a word"),
        (TWICE, {"shared": "maybe"}, "Shared: type yes"),
    ],
)
def test_a_bad_cell_is_refused_with_its_cause(project, cells, cause):
    with pytest.raises(ProjectError, match=cause):
        typed(project, **cells)


def test_a_quote_fills_in_its_supplier():
    edit = RentalTable(TWICE).edit([Change(("crane",), {"rent": "900/day, supplier Northside", "shared": "yes"})])
    assert shown(edit.project, "rent", "supplier", "shared") == ("900/day", "Northside", "yes")
    assert edit.reaches_other_rows


@pytest.mark.parametrize("seed", range(12))
def test_typing_what_a_row_with_visits_shows_changes_no_visit(seed):
    project = visiting_project(seed)
    cells = RentalTable(project).rows()[project.renewables[0].id,]
    assert typed(project, **cells).renewables[0].visits == project.renewables[0].visits


def test_scenarios_on_visits_follow_a_rename_and_the_calendar():
    changes = ({"crane.due#2": date(2027, 6, 1)}, {"crane.visits": TWICE.renewables[0].visits})
    project = TWICE.replace(scenarios=[Scenario(name=str(n), changes=each) for n, each in enumerate(changes)])
    assert [list(row.changes) for row in typed(project, id="rig").scenarios] == [["rig.due#2"], ["rig.visits"]]
    undated = without_calendar(project)
    assert shown(undated, "visits") == ("period 0 to 5 (2 units, signed); period 65 to 66",)
    assert [with_changes(undated, row.changes).renewables[0].visits[1].due for row in undated.scenarios] == [67, 66]
    assert with_dates_of(undated, project) == project
    assert with_calendar(project, holidays=["2027-03-02"]).renewables == project.renewables
    assert len(typed(project, visits=FIRST).scenarios) == 2


def side_by_side(**terms):
    """Two lifts at once in the second week, and one in the fourth."""
    work = [
        {"id": key, "not_before": start, "modes": [{"duration": 5}]}
        for key, start in zip("ABC", (5, 5, 15), strict=True)
    ]
    return Project(calendar={"start": "2027-03-01"}, overhead=10, activities=work).replace(**terms)


def added(plan, quote="100/day, delivery 50", **cells):
    listed = with_new_rental(plan.project, {"name": "Crane", "rent": quote, **cells})
    return NewRental.fitted(listed, plan, {"A", "B", "C"}, 1)


@pytest.mark.parametrize(
    ("cells", "units", "price"), [({}, 2, 3100), ({"shared": "yes"}, 1, 1550), ({"rent": "100"}, 2, 3000)]
)
def test_a_new_rental_has_the_units_that_the_plan_needs_and_moves_no_work(cells, units, price):
    plan = mrcpsp.solve(side_by_side())
    new = added(plan, **cells)
    undated, dated = new.plan_in(new.project), new.plan_in(new.with_dates())
    assert (new.resource.capacity, Rental(new.project, new.for_the_plan()).rent) == (units, price)
    assert new.idle_days == 5
    assert undated.schedule == dated.schedule == plan.schedule
    assert (undated.status, dated.status, dated.total_cost) == ("optimal", "feasible", plan.total_cost + price)


def test_one_that_is_at_work_is_on_site_from_its_first_use():
    project = side_by_side(status_date="2027-03-10")
    begun = project.activities[0].replace(progress={"start": "2027-03-08", "remaining": 3})
    new = added(mrcpsp.solve(project.replace(activities=[begun, *project.activities[1:]])), "100/day, 9 days notice")
    assert new.resource.release == new.for_the_plan().release == date(2027, 3, 8)
    assert new.obstacles() == []


def test_the_firms_limits_are_named_and_move_no_work():
    slots = tuple(
        Slot(activity=key, mode="1", start=at, finish=at + 5) for key, at in zip("ABC", (5, 5, 15), strict=True)
    )
    new = added(Result(side_by_side(), "feasible", slots), "100/day, from 15 Mar 2027, up to 1 unit")
    assert new.obstacles() == [
        "The firm cannot deliver before Mon 15 Mar 2027, and the plan needs it from Mon 8 Mar 2027.",
        "The quote is for up to 1 unit, and the plan needs 2 units at once.",
    ]
    assert new.plan_in(new.with_dates()).schedule == slots
