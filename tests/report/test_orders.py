import csv
import html
import re
from datetime import date

import pytest

import mrcpsp
from mrcpsp.analysis.orders import orders_of, proposed_orders, with_issued
from mrcpsp.formats.tables.writing.order_csv import orders_csv
from mrcpsp.formats.updating.newer_copy import from_newer_copy
from mrcpsp.model import Project, ProjectError, Rental, limits
from mrcpsp.model.rescaling import with_periods_per_day
from mrcpsp.report import html_look_ahead
from mrcpsp.report.orders import html_orders
from mrcpsp.samples import open_sample
from mrcpsp.ui.editing.calendars import with_calendar, without_calendar
from mrcpsp.ui.editing.merge import merged
from mrcpsp.ui.editing.renames import Renames
from tests.charts.plans import ODD_NAME, planned, site, visiting_plan

MONDAY = date(2027, 2, 22)
QUOTE = {"rates": [{"days": 1, "price": 900}, {"days": 5, "price": 3000}], "delivery": 1500}


def job(*visits, **terms):
    """Each visit is its first and last day in March, and its units."""
    rows = [{"release": date(2027, 3, first), "due": date(2027, 3, last), "units": n} for first, last, n in visits]
    crane = {"id": "crane", "name": "Crane", "supplier": "Northside", "hire": QUOTE, "visits": rows} | terms
    work = [{"id": "A", "name": "Dig", "modes": [{"duration": 2}]}]
    return Project(name="Yard", currency="€", calendar={"start": "2027-03-01"}, renewables=[crane], activities=work)


def issued(project):
    for order in orders_of(project):
        project = with_issued(project, order, MONDAY)
    return project


def amended(before, after):
    return after.replace(orders=issued(before).orders)


def marks(project):
    return [(line.release.day, line.units, line.change) for order in orders_of(project) for line in order.lines]


def text_of(page):
    return " ".join(html.unescape(re.sub(r"<[^>]+>", " ", page.partition("<body>")[2])).split())


def rows_of(data):
    return list(csv.DictReader(data.decode("utf-8-sig").splitlines()))


def test_each_supplier_gets_a_row_for_each_visit_at_the_projects_price():
    project = open_sample("pumping-station")
    lifting, plant = orders_of(project)
    assert [line.label for line in lifting.lines] == ["40 t crane"] * 2
    assert (plant.supplier, [line.id for line in plant.lines]) == ("Valley Plant Hire", ["excavator", "bypass"])
    assert lifting.total + plant.total == sum(Rental(project, row).rent for row in project.renewables)
    page = html_orders(project, [lifting])
    assert "40 t crane 1 Mon 10 May 2027 Fri 14 May 2027 800/day, 2700/week, delivery 1200" in text_of(page)
    assert "A draft: not issued" in page and "Valley" not in page and "Excavator" not in page


def test_rentals_with_no_supplier_come_last_and_one_firm_may_be_spelt_two_ways():
    crane, scaffold = visiting_plan().project.renewables
    project = visiting_plan().project
    assert [order.supplier for order in orders_of(project)] == ["Northside Lifting", ""]
    both = project.replace(renewables=[crane, scaffold.replace(supplier="northside  LIFTING ", rent=0)])
    [order] = orders_of(both)
    assert len(order.lines) == 4 and "To be agreed" in html_orders(both, [order])


def test_with_no_priced_and_dated_rental_there_is_no_order():
    assert orders_of(site()) == orders_of(job(visits=None)) == []


@pytest.mark.parametrize(
    ("visits", "expected"),
    [
        ([(1, 5, 2), (22, 23, 1), (29, 30, 1)], [(1, 2, ""), (22, 1, ""), (29, 1, "New")]),
        ([(1, 5, 2), (24, 25, 1)], [(1, 2, ""), (24, 1, "Moved: was Mon 22 Mar 2027 to Tue 23 Mar 2027")]),
        ([(1, 9, 2), (22, 23, 1)], [(1, 2, "Extended: was to Fri 5 Mar 2027"), (22, 1, "")]),
        (
            [(1, 2, 1), (1, 5, 1), (22, 23, 1)],
            [(1, 1, "Off-hired sooner: was to Fri 5 Mar 2027"), (1, 1, ""), (22, 1, "")],
        ),
        ([(1, 5, 2)], [(1, 2, ""), (22, 1, "Cancelled")]),
        ([(1, 5, 1), (22, 23, 1)], [(1, 1, ""), (1, 1, "Cancelled"), (22, 1, "")]),
        ([(1, 5, 3), (22, 23, 1)], [(1, 3, "1 unit new"), (22, 1, "")]),
    ],
)
def test_an_amendment_marks_what_changed_and_keeps_its_marks_once_issued(visits, expected):
    project = amended(job((1, 5, 2), (22, 23, 1)), job(*visits))
    [draft] = orders_of(project)
    assert (draft.amendment, draft.issued, marks(project)) == (1, None, expected)
    later = issued(project).replace(status_date="2027-03-26")
    assert (orders_of(later)[0].amendment, orders_of(later)[0].issued, marks(later)) == (1, MONDAY, expected)
    assert orders_of(later)[0].total_before == 2 * 4500 + 3300


def test_the_next_amendment_marks_only_what_is_new_to_it():
    first = amended(job((1, 5, 2), (22, 23, 1)), job((1, 5, 2)))
    second = amended(first, job((1, 5, 2), hire=QUOTE | {"delivery": 1600}))
    assert marks(second) == [(1, 2, "Rate changed: was delivery 1500")]
    assert marks(amended(first, job((1, 5, 2), penalty=50))) == [(1, 2, "Rate changed: now if kept late 50/day")]
    page = text_of(html_orders(second, orders_of(second)))
    assert "amendment 2" in page and "This replaces amendment 1" in page and "€9,200 was €9,000" in page


def test_a_price_that_a_holiday_changes_and_another_name_are_marked():
    project = issued(job((1, 2, 1)))
    assert marks(with_calendar(project, holidays=["2027-03-02"])) == [(1, 1, "Price changed: was €3,300")]
    assert marks(amended(project, job((1, 2, 1), name="80 t crane"))) == [(1, 1, "Renamed: was Crane")]


def test_another_firm_gets_an_order_and_the_first_a_cancellation():
    project = amended(job((1, 5, 2)), job((1, 5, 2), supplier="Southside"))
    rows = rows_of(orders_csv(project, orders_of(project)))
    assert [(row["Supplier"], row["Units"], row["Change"], row["Price"], row["Order"]) for row in rows] == [
        ("Northside", "0", "Cancelled: was 2 units", "", "Amendment 1, a draft: not issued"),
        ("Southside", "2", "", "9000", "Order, a draft: not issued"),
    ]
    assert [order.issued for order in orders_of(issued(project))] == [MONDAY, MONDAY]


def test_naming_the_firm_cancels_nothing():
    project = amended(job((1, 5, 2), supplier=""), job((1, 5, 2)))
    assert [(order.supplier, order.amendment) for order in orders_of(project)] == [("Northside", 0)]


def test_a_proposal_says_so_and_is_set_against_the_projects_terms():
    project, proposal = amended(job((8, 9, 1)), job((1, 5, 1))), job((1, 9, 1))
    orders = proposed_orders(project, proposal)
    [row] = rows_of(orders_csv(proposal, orders, is_proposal=True))
    assert (row["Change"], row["Order"]) == ("Extended: was to Fri 5 Mar 2027", "A proposal, not an order")
    page = text_of(html_orders(proposal, orders, is_proposal=True))
    assert "A proposal, not an order" in page and "Ordered by" not in page


def test_the_look_ahead_does_not_ask_to_order_what_is_on_an_order():
    project = visiting_plan().project
    sheets = (html_look_ahead(planned(each, [0, 2, 8, 15])) for each in (project, issued(project)))
    assert [re.findall("Last day to (order|confirm)", sheet) for sheet in sheets] == [["order"], ["confirm"]]


def test_names_stay_text():
    project = amended(job((1, 5, 1), name=ODD_NAME), job((1, 5, 1), name="=1+1")).replace(name=ODD_NAME)
    page = html_orders(project, [orders_of(project)[0].unchecked(supplier=ODD_NAME)])
    assert "<b>x</b>" not in page and "</script>" not in page and text_of(page).count(ODD_NAME) == 3
    assert rows_of(orders_csv(project, orders_of(project)))[0]["Rental"] == "'=1+1"


def with_records(project):
    refusals = [{"id": "crane", "kind": "off_hire"}, {"id": "A", "kind": "switch"}]
    return issued(project).replace(turned_down=refusals)


@pytest.mark.parametrize("name", ["job.json", "job.xlsx"])
@pytest.mark.parametrize("before", [job((1, 5, 2), (22, 23, 1)), visiting_plan(dated=False, supplier="").project])
def test_the_records_survive_a_file_and_change_no_fingerprint(before, name, tmp_path):
    crane, *others = before.renewables
    bare = before.replace(renewables=[crane.replace(visits=crane.visits[:1]), *others])
    project = with_records(amended(before, bare))
    mrcpsp.save(project, tmp_path / name)
    assert mrcpsp.load(tmp_path / name) == project
    assert project.fingerprint == bare.fingerprint and project.orders[0].amendment == 1


def test_either_record_needs_format_3():
    project = job((1, 5, 2), supplier="")
    assert (
        project.format < issued(project).format == project.replace(turned_down=[{"id": "A", "kind": "switch"}]).format
    )


@pytest.mark.parametrize(
    "edit",
    [
        lambda project: with_periods_per_day(project, 4),
        without_calendar,
        lambda project: from_newer_copy(project, with_periods_per_day(job((8, 9, 1)), 2)).project,
    ],
)
def test_another_scale_of_time_or_a_newer_copy_amends_no_date(edit):
    project = with_records(job((1, 5, 2), (22, 23, 1)))
    edited = edit(project)
    assert [order.issued for order in orders_of(edited)] == [MONDAY]
    assert edited.turned_down == project.turned_down


def test_an_order_issued_in_periods_holds_once_there_are_dates():
    dated = with_periods_per_day(with_calendar(issued(without_calendar(job((1, 5, 2)))), start="2027-03-01"), 2)
    [row] = rows_of(orders_csv(dated, orders_of(dated)))
    assert (row["On hire"], row["Off hire"], row["Order"]) == (
        "2027-03-01",
        "2027-03-05",
        "Order, issued Mon 22 Feb 2027",
    )


def test_the_records_follow_a_rename_and_a_deleted_rental_is_cancelled():
    project = with_records(job((1, 5, 2)))
    tables = {
        "renewables": [project.renewables[0].replace(id="c1")],
        "activities": [project.activities[0].replace(id="B")],
    }
    renamed = Renames(activities={"A": "B"}, resources={"crane": "c1"}).finish(project, **tables)
    assert (marks(renamed), [row.id for row in renamed.turned_down]) == ([(1, 2, "")], ["c1", "B"])
    deleted = Renames(resources={"crane": None}).finish(project, renewables=[])
    assert (marks(deleted), [row.id for row in deleted.turned_down]) == ([(1, 2, "Cancelled")], ["A"])
    reused = deleted.replace(renewables=job((1, 5, 2), name="Hoist").renewables)
    assert [(line.label, line.change) for line in orders_of(reused)[0].lines] == [
        ("Crane", "Cancelled"),
        ("Hoist", "New"),
    ]


def test_two_tabs_may_each_issue_an_order():
    project = visiting_plan().project
    mine, theirs = (with_issued(project, order, MONDAY) for order in orders_of(project))
    assert [order.issued for order in orders_of(merged(project, mine, theirs))] == [MONDAY, MONDAY]


LINE = {"id": "crane", "release": 0, "due": 5}


@pytest.mark.parametrize(
    ("data", "message"),
    [
        (
            {"turned_down": [{"id": "A", "kind": "sell"}]},
            'turned_down, entry "A", kind: must be .*cancel.*, not "sell"',
        ),
        ({"turned_down": [{"id": "A", "knid": "move"}]}, 'turned_down, entry "A": unknown key "knid".*kind'),
        ({"turned_down": ["A"]}, "turned_down, entry number 1: must be an object"),
        ({"turned_down": [{"id": "A", "kind": "move"}] * (limits.MAX_REFUSALS + 1)}, "limit of 25,000"),
        ({"orders": [{"supplier": "N", "lines": [LINE | {"units": -1}]}]}, 'order "N", line "crane", units: -1 is neg'),
        ({"orders": [{"supplier": "N", "lines": [LINE | {"prise": 1}]}]}, 'unknown key "prise".*price'),
        ({"orders": [{"supplier": "N", "issued": "Monday"}]}, 'order "N", issued: must be a date'),
        ({"orders": [{"supplier": "N", "amendment": 1.5}]}, "amendment: must be a whole number"),
        ({"orders": [{"supplier": "N"}, {"supplier": "n"}]}, "this supplier is repeated"),
        ({"orders": [{"supplier": "N", "lines": [LINE | {"due": "2027-03-01"}]}]}, 'order "N": .*calendar'),
    ],
)
def test_a_bad_record_is_refused_by_its_place(data, message):
    with pytest.raises(ProjectError, match=message):
        Project.from_dict({"format": 3, "activities": []} | data)
