"""The list of what an export loses, against an export that is read again."""

from collections import Counter
from typing import get_args, get_origin

import pytest

from mrcpsp import formats
from mrcpsp.formats.msproject import schedule_xml
from mrcpsp.formats.outgoing.losses import LOSSES, loss_sentences, values_at
from mrcpsp.formats.primavera.writer import schedule_p6_xml, schedule_xer
from mrcpsp.model import Project
from mrcpsp.model.values import Frozen
from tests.formats.planning.exported import trial_plan

SIX_DAYS = ["Mon", "Tue", "Wed", "Thu", "Fri", "Sat"]
DAYS = {"holidays": ["2027-03-26"], "extra_days": ["2027-03-14"], "short_days": {"Fri": 1}}
DAMAGES = {"due": "2027-03-31", "per_day": 500}
QUOTE = {
    "rates": [{"days": 5, "price": 50}], "pro_rata": True, "minimum": 3, "delivery": 9, "erection": 700, "waiver": 10,
    "operator": 5, "operator_hours": 8, "earliest": "2027-03-02", "most_units": 3, "notice": 3, "one_visit": True,
}  # fmt: skip
VISITS = [
    {"release": "2027-03-02", "due": "2027-03-03", "units": 2, "signed": True},
    {"release": "2027-03-10", "due": "2027-03-30"},
]
EVERYTHING = Project(
    name="An invented shed", description="It uses every field.", currency="€", overhead=100, damages=DAMAGES,
    calendar={"start": "2027-03-02", "workdays": SIX_DAYS[1:], "periods_per_day": 2, "hours_per_day": 10, **DAYS},
    calendars=[{"id": "Six days", "workdays": SIX_DAYS, **DAYS}],
    status_date="2027-03-09", deadline="2027-06-30", uncertainty={"least": 0.9, "most": 2, "correlation": 0.5},
    scenarios=[{"name": "Later"}], chosen="Later", turned_down=[{"id": "crane", "kind": "move"}],
    orders=[{"supplier": "North"}],
    baseline={
        "activities": [{"id": "A", "start": "2027-03-02", "finish": "2027-03-03", "mode": "1"}],
        "costs": {"direct": 5}, "returns": {"crane": "2027-03-30"},
    },
    renewables=[
        {"id": "crane", "name": "Crane", "capacity": 2, "release": "2027-03-03", "due": "2027-03-30", "penalty": 900,
         "rent": 70, "charged": "calendar", "penalty_days": 7, "weather": {"Mar": 0.25}, "signed": True,
         "supplier": "North"},
        {"id": "crew", "capacity": 3, "capacity_changes": [{"from": "2027-03-23", "capacity": 2}],
         "days_off": ["2027-04-20"]},
        {"id": "scaffold", "due": "2027-03-30", "shared": True, "hire": QUOTE},
        {"id": "hoist", "visits": VISITS, "hire": {"per_month": 500, "minimum_months": 2}},
    ],
    nonrenewables=[{"id": "sand", "name": "Sand", "unit": "t", "unit_cost": 4, "budget": 50}],
    activities=[
        {"id": "A", "name": "Dig", "group": "Ground", "modes": [{"duration": 4}],
         "progress": {"start": "2027-03-02", "finish": "2027-03-03", "mode": "1"}},
        {"id": "B", "name": "Drain", "group": "Ground", "modes": [{"duration": 4}], "predecessors": ["C"],
         "progress": {"start": "2027-03-04", "remaining": 2, "paused": True}},
        {"id": "C", "name": "Pour", "pinned_start": "2027-03-16", "pinned_mode": "1", "deadline": "2027-05-27",
         "damages": DAMAGES, "modes": [{"duration": 3, "cost": 20, "range": [2, 6], "notice": 1,
                                        "demands": {"crane": 1, "crew": 1, "sand": 5, "scaffold": 1, "hoist": 1}}]},
        {"id": "D", "name": "Roof", "not_before": "2027-03-10", "as_late_as_possible": True,
         "modes": [{"name": "Quick", "duration": 4, "calendar": "Six days"}],
         "predecessors": [{"id": "C", "type": "SS", "lag": 4, "calendar": "elapsed"}]},
    ],
)  # fmt: skip


def parts_in(annotation):
    if isinstance(annotation, type) and issubclass(annotation, Frozen):
        return [annotation]
    within = () if get_origin(annotation) is dict else get_args(annotation)
    return [part for inner in within for part in parts_in(inner)]


def paths_of(kind, above=""):
    """Every field of the model that holds a plain value."""
    for name, field in kind.model_fields.items():
        parts = parts_in(field.annotation)
        yield from paths_of(parts[0], f"{above}{name}.") if parts else [above + name]


def is_within(path, fields):
    return any(f"{path}.".startswith(f"{field}.") for field in fields)


def values_in(project, path):
    return Counter(repr(sorted(each.items()) if isinstance(each, dict) else each) for each in values_at(project, path))


def listed_for(tool):
    return {field for loss in LOSSES if tool in loss.tools for field in loss.fields.split()}


def test_the_job_uses_every_field_that_is_not_lost_whole():
    paths = (path for path in paths_of(Project) if not is_within(path, listed_for("MS Project")))
    assert [path for path in paths if not list(values_at(EVERYTHING, path))] == []


@pytest.mark.parametrize("write", [schedule_xml, schedule_xer, schedule_p6_xml])
def test_every_field_comes_back_or_is_listed_as_lost_and_none_is_both(write, request):
    tool = "MS Project" if write is schedule_xml else "P6"
    if tool == "P6":
        request.getfixturevalue("mpxj")
    again = formats.read(write(trial_plan(EVERYTHING)), "job.xer" if write is schedule_xer else "job.xml").project
    lost = [path for path in paths_of(Project) if values_in(EVERYTHING, path) - values_in(again, path)]
    lost.remove("activities.progress.mode")  # it is the only one that is written
    assert [(path, list(values_at(again, path))) for path in lost if not is_within(path, listed_for(tool))] == []
    assert [field for field in listed_for(tool) if not any(is_within(path, [field]) for path in lost)] == []


def test_only_what_the_project_uses_is_named():
    plain = Project(activities=[{"id": "A", "modes": [{"duration": 1}]}])
    assert loss_sentences(plain, with_p6=True) == []
    job = plain.replace(overhead=5, activities=[{"id": "A", "modes": [{"duration": 1}, {"duration": 2, "notice": 1}]}])
    assert loss_sentences(job, with_p6=False) == ["Left out are the modes not chosen and the notice that modes need."]
    assert "the overhead" in loss_sentences(job, with_p6=True)[1]
