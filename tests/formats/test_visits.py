"""Visits, shared rentals, suppliers and a quote's extras, through each format."""

import json
from datetime import date
from pathlib import Path
from xml.etree import ElementTree

import pytest

import mrcpsp
from mrcpsp import formats
from mrcpsp.formats.msproject import schedule_xml
from mrcpsp.formats.outgoing import project_layout
from mrcpsp.formats.primavera.writer import changes_for_p6, description
from mrcpsp.formats.updating import from_newer_copy
from mrcpsp.model import Project, Result, Slot
from mrcpsp.notation import format_rent, format_visits
from tests.formats.reading import imported, project_of, refusal, workbook
from tests.random_visits import visiting_project

SHED = mrcpsp.load(Path(__file__).parents[1] / "stored" / "format-3.json")
TASKS = [["Id", "Duration", "Start", "Resources"], ["A", 2, date(2027, 3, 1), "Crane: 2"]]


def again(project, name):
    return formats.read(formats.write(project, name), name).project


def with_rentals(**cells):
    return workbook(Tasks=TASKS, Rentals=[["Name", *cells], ["Crane", *cells.values()]])


@pytest.mark.parametrize("name", ["shed.xlsx", "shed.xml"])
@pytest.mark.parametrize("supplier", ["Northside Lifting", "=1+1", "<b>x</b>, n/a"])
def test_an_export_restores_every_term(name, supplier):
    project = SHED.replace(renewables=[row.replace(supplier=supplier) for row in SHED.renewables])
    assert again(project, name).renewables == project.renewables


@pytest.mark.parametrize("seed", range(24))
def test_random_visits_read_back(seed):
    project = visiting_project(seed)
    assert again(project, "plan.xlsx") == project
    if project.calendar:
        terms = [
            [(row.visits, row.shared, row.hire) for row in each.renewables]
            for each in (project, again(project, "plan.xml"))
        ]
        assert terms[0] == terms[1]


def test_a_plant_list_has_its_terms_in_columns():
    cells = {"Day rate": 900, "Erection": 500, "Dismantling": 400, "Operator per hour": 45.5, "Damage waiver %": 12}
    cells |= {"Notice (weeks)": 2, "Supplier": "Northside", "Shared": "Y", "Visits": "1-5 Mar 2027 x2, 31 May 2027"}
    project = project_of(with_rentals(**cells))
    (crane,) = project.renewables
    assert format_rent(crane, project.calendar) == (
        "900/day, erect and dismantle 900, operator 45.5/h (8 h a day), damage waiver 12%, notice 10 working days"
    )
    assert format_visits(crane.visits, project) == "1 Mar 2027 to 5 Mar 2027 (2 units); 31 May 2027"
    assert (crane.supplier, crane.shared) == ("Northside", True)


def test_a_quote_may_name_its_supplier():
    assert project_of(with_rentals(Rent="900/day, supplier Northside")).renewables[0].supplier == "Northside"
    assert "put the name under Supplier" in refusal(with_rentals(Rent="900, supplier Northside"))


def test_columns_that_mean_something_else_are_named_and_left_out():
    read = imported(with_rentals(Rent="900/day", Operator="J. Smith", Visits=2, Shared="with site B", Waiver=25))
    assert format_rent(read.project.renewables[0], None) == "900/day"
    assert all(f'"{text}" in' in read.report.in_full() for text in ("J. Smith", "2", "with site B", "25"))


@pytest.mark.parametrize(
    ("cells", "cause"),
    [
        ({"Visits": "1 Mar 2027 to 35 Mar 2027"}, "is not a date"),
        ({"Visits": "8 Mar 2027 x2; 1 Mar 2027"}, "in order of release"),
        ({"Visits": "1 Mar 2027 x2; 8 Mar 2027", "Due": date(2027, 3, 9)}, "take the place of"),
    ],
)
def test_bad_visits_stop_an_import(cells, cause):
    assert cause in refusal(with_rentals(**cells))


def test_the_tools_get_the_units_on_site():
    hoist, scaffold = json.loads(description(project_layout(SHED, "P6")))["resources"][2:]
    assert [(int(day[8:10]), float(units)) for day, units in hoist["limits"]] == [(1, 2), (3, 0), (10, 1), (11, 0)]
    assert [float(units) for _, units in scaffold["limits"]] == [1]
    assert [line.split(": ")[-1] for line in changes_for_p6(SHED)] == ["hoist.", "scaffold."]
    node = ElementTree.fromstring(formats.write(SHED, "shed.xml")).findall(".//{*}Resource")[3]
    assert (node.findtext("{*}MaxUnits"), node.findtext("{*}CanLevel")) == ("1", "0")


def test_a_visit_is_available_for_as_long_as_the_plan_keeps_it():
    project = SHED.replace(activities=[{"id": "A", "modes": [{"duration": 3, "demands": {"hoist": 2}}]}])
    plan = Result(project, "feasible", (Slot(activity="A", mode="1", start=0, finish=3),))
    periods = ElementTree.fromstring(schedule_xml(plan)).findall(".//{*}AvailabilityPeriod")[1:3]
    assert [(row[0].text[:10], row[2].text) for row in periods] == [("2027-03-01", "2"), ("2027-03-04", "0")]


def test_a_newer_copy_leaves_the_rentals_and_brings_new_visits_on_their_days():
    listed = project_of(formats.write(SHED, "shed.csv"))
    assert from_newer_copy(SHED, listed).project.renewables == SHED.renewables
    pump = {"id": "pump", "visits": [{"release": 0, "due": 1}, {"release": 5, "due": 6}], "supplier": "Wet & Co"}
    pour = {"id": "B", "modes": [{"duration": 1, "demands": {"pump": 1}}]}
    work = [{"id": "A", "modes": [{"duration": 7}]}, pour]
    newer = Project(calendar={"start": "2027-03-08"}, renewables=[pump], activities=work)
    updated = from_newer_copy(SHED, newer).project
    assert format_visits(updated.renewables[-1].visits, updated) == "8 Mar 2027; 15 Mar 2027"
