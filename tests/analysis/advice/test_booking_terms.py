"""Which rentals a booking takes, and what it leaves of those that it does not."""

import csv
from datetime import date

import mrcpsp
from mrcpsp import Project
from mrcpsp.formats.tables.writing.hire_list import hire_list_csv
from mrcpsp.samples import open_sample
from mrcpsp.ui.editing.users import with_users

LIFT = {"id": "lift", "modes": [{"duration": 2, "demands": {"crane": 1}}]}


def test_a_new_rental_on_a_job_under_way_comes_after_the_status_date():
    crane = {"id": "crane", "hire": {"rates": [{"days": 1, "price": 900}]}}
    project = Project(status_date=30, renewables=[crane], activities=[LIFT])
    booking = mrcpsp.book(mrcpsp.solve(project), ["crane"])
    assert (booking.changes["crane.release"], booking.total_cost, booking.saving) == (30, 1800, None)


def test_a_cancelled_rental_keeps_its_prices_and_comes_back_with_work():
    hoist = {"id": "hoist", "due": 9, "rent": 200, "penalty": 300}
    booking = mrcpsp.book(mrcpsp.solve(Project(renewables=[{"id": "crane"}, hoist], activities=[LIFT])))
    assert (booking.changes, booking.total_cost) == ({"hoist.due": None, "hoist.capacity": 0}, 0)
    again = with_users(booking.after.project, "hoist", {"lift"}, 1)
    assert mrcpsp.book(mrcpsp.solve(again), ["hoist"]).total_cost == 400


def test_a_signed_rental_is_left_alone_outdates_no_plan_and_is_saved(tmp_path):
    sample = open_sample("footbridge").without_spread()
    project = sample.replace(renewables=[row.replace(signed=row.id == "crane") for row in sample.renewables])
    assert (project.fingerprint, project.format) == (sample.fingerprint, sample.format)
    assert mrcpsp.book(mrcpsp.solve(project)).resources == ("rig", "excavator")
    for name in ("a.json", "a.xlsx", "a.xml"):
        mrcpsp.save(project, tmp_path / name)
        assert [row.id for row in mrcpsp.load(tmp_path / name).renewables if row.signed] == ["crane"]


def test_the_hire_list_gives_plain_dates_and_keeps_names_as_text():
    crane = {"id": "crane", "name": "=1+1", "release": "2027-03-02+1", "due": date(2027, 3, 4), "rent": 10}
    calendar = {"start": "2027-03-01", "periods_per_day": 2}
    project = Project(currency="€", calendar=calendar, renewables=[crane, {"id": "crew"}], activities=[LIFT])
    (row,) = csv.DictReader(hire_list_csv(project).decode("utf-8-sig").splitlines())
    assert not row.pop("Rental").startswith("=")
    assert list(row.values()) == [
        "1", "2027-03-02", "2027-03-04", "3", "30", "3 days × €10", "€", "Comes 4 hours into the working day."
    ]  # fmt: skip
