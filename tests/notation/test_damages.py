"""Damages and notice as they are typed."""

from datetime import date

import pytest

from mrcpsp.model import Calendar, Damages
from mrcpsp.notation import NotationError, QuoteStyle, format_damages, parse_damages, parse_notice
from tests.random_contracts import contract_project

DATED, UNDATED = (QuoteStyle.of(calendar, "working") for calendar in (Calendar(start="2027-03-01"), None))


@pytest.mark.parametrize(
    ("text", "terms"),
    [
        ("5000/calendar day from 30 Jul 2027, cap 150000", {"charged": "calendar", "cap": 150000}),
        ("€5,000 per calendar day after July 30, 2027, capped at €150,000", {"charged": "calendar", "cap": 150000}),
        ("5000 from 2027-07-30", {}),
        ("5000 a day from Fri 30 Jul 2027; max 0", {"cap": 0}),
        ("due 30.07.2027, 5,000/working day, bonus 1000/day", {"bonus": 1000}),
        ("bonus 1000/calendar day before 30 Jul 2027", {"per_day": 0, "bonus": 1000, "charged": "calendar"}),
    ],
)
def test_the_date_that_is_typed_is_the_contract_date(text, terms):
    assert parse_damages(text, DATED) == Damages(**{"due": date(2027, 7, 30), "per_day": 5000} | terms)


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("5000/day", "the contract date is missing"),
        ("from 30 Jul 2027, cap 10", "the price is missing"),
        ("5000/week from 30 Jul 2027", "price: .* is not by the day"),
        ("-5/day from 30 Jul 2027", "price: "),
        ("5000/day plus VAT from 30 Jul 2027", 'price: "plus VAT" is not understood'),
        ("5000/day from 30 Jul", "contract date: "),
        ("5000/day from 30", "contract date: "),
        ("5000/day from 30 Jul 2027, grace 5 days", "contract date: .*grace"),
        ("5000/day from 03/04/2027", "3 April 2027"),
        ("5000/day from 30 Jul 2027, cap 10%", "cap: .* give the amount"),
        ("5000/day from 30 Jul 2027, cap", "cap: is empty"),
        ("5000/day from 30 Jul 2027, cap 1, cap 2", "the cap is given twice"),
        ("5000/day from 30 Jul 2027, 8000/day from 9 Aug 2027", "the price is given twice"),
        ("5000/day from 30 Jul 2027, bonus lots", "bonus: "),
        ("5/calendar day from 30 Jul 2027, bonus 1/working day", "the same days"),
        ("5 " * 200, "longer than the limit"),
    ],
)
def test_bad_damages_name_their_field(text, cause):
    with pytest.raises(NotationError, match=cause):
        parse_damages(text, DATED)


def test_without_a_calendar_there_are_only_periods():
    assert parse_damages("50/day from 40", UNDATED) == Damages(due=40, per_day=50)
    for text in ("50/calendar day from 40", "50/day from 30 Jul 2027"):
        with pytest.raises(NotationError, match="calendar"):
            parse_damages(text, UNDATED)


@pytest.mark.parametrize("seed", range(30))
def test_damages_read_back(seed):
    project = contract_project(seed)
    style = QuoteStyle.of(project.calendar, "working")
    for damages in project.contract.values():
        assert parse_damages(format_damages(damages, project.calendar), style) == damages


def test_notice_is_in_working_days():
    texts = ("", "14", "14 days", "2 weeks", "14 calendar days", "48 hours")
    assert [parse_notice(text, DATED) for text in texts] == [0, 14, 14, 10, 10, 2]
    for text in ("-1", "2.5", "soon", "99999"):
        with pytest.raises(NotationError, match="working days"):
            parse_notice(text, DATED)
