"""Damages and notice in a project's data."""

import pytest

from mrcpsp.model import Project, ProjectError
from mrcpsp.model.rescaling import with_periods_per_day

TERMS = {"due": 5, "per_day": 100}


def job(damages=None, notice=0, finish=None, **fields):
    walls = {"id": "walls", "modes": [{"name": "precast", "duration": 3, "notice": notice}], "damages": damages}
    return Project(activities=[walls], damages=finish, **fields)


@pytest.mark.parametrize("owner", ["damages", "finish"])
@pytest.mark.parametrize(
    ("terms", "field"),
    [
        ({"per_day": 1}, "due"),
        (TERMS | {"due": "soon"}, "due"),
        (TERMS | {"due": "2027-07-30"}, "due"),
        (TERMS | {"per_day": -1}, "per_day"),
        (TERMS | {"cap": -1}, "cap"),
        (TERMS | {"bonus": "lots"}, "bonus"),
        (TERMS | {"charged": "weekly"}, "charged"),
        (TERMS | {"charged": "calendar"}, "charged"),
        (TERMS | {"per_week": 1}, "per_week"),
    ],
)
def test_bad_damages_name_their_field(owner, terms, field):
    with pytest.raises(ProjectError) as raised:
        job(**{owner: terms})
    [fault] = raised.value.faults
    assert "damages" in fault.place and field in str(fault)
    assert ("walls" in fault.place) == (owner == "damages")


@pytest.mark.parametrize("notice", [-1, 1.5, "5", True, 10**6])
def test_bad_notice_names_its_field(notice):
    with pytest.raises(ProjectError, match=r"walls.*notice"):
        job(notice=notice)


@pytest.mark.parametrize("terms", [{"damages": TERMS}, {"finish": TERMS}, {"notice": 1}])
def test_each_is_written_in_format_3(terms):
    project = job(**terms)
    assert (job().format, project.format) == (1, 3)
    assert Project.from_dict(project.to_dict()) == project


def test_every_term_changes_the_fingerprint():
    changes = ({}, {"due": 6}, {"per_day": 1}, {"cap": 0}, {"bonus": 1}, {"charged": "calendar"})
    variants = [{}, {"notice": 1}, *({owner: TERMS | each} for owner in ("damages", "finish") for each in changes)]
    assert len({job(**each, calendar={"start": "2027-03-01"}).fingerprint for each in variants}) == len(variants)


def test_shorter_periods_move_no_contract_date_and_no_notice():
    finer = with_periods_per_day(job(TERMS, 4, TERMS, calendar={"start": "2027-03-01"}), 2)
    assert [str(finer.last_day(row.due)) for row in finer.contract.values()] == ["2027-03-05"] * 2
    assert finer.activities[0].modes[0].notice == 4
