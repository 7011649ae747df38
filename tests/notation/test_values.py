from datetime import date
from decimal import Decimal

import pytest

from mrcpsp.notation import (
    AmbiguousError,
    NotationError,
    WorkingTime,
    format_number,
    parse_date,
    parse_duration,
    parse_number,
    parse_time,
)


@pytest.mark.parametrize(
    "text", ["1234.5", "1,234.5", "1.234,5", "1234,50", "1 234,5", "1'234.50", "€1,234.50", "1234.5 EUR", "1.2345E+03"]
)
def test_spellings_of_a_number(text):
    assert parse_number(text, None) == Decimal("1234.5")


@pytest.mark.parametrize("text", ["", "NaN", "inf", "1,2,3", "1..2", "about 5", "1_000", "1e9999", "--1", "1 2", "."])
def test_what_is_no_number(text):
    with pytest.raises(NotationError):
        parse_number(text)


def test_only_a_number_with_two_readings_needs_its_decimal_mark():
    with pytest.raises(AmbiguousError):
        parse_number("1.234", None)
    assert (parse_number("1.234", "point"), parse_number("1.234", "comma")) == (Decimal("1.234"), 1234)
    assert parse_number("0,125", None) == Decimal("0.125")


def test_numbers_are_written_without_exponent_or_trailing_zeros():
    assert [format_number(Decimal(text)) for text in ("1E+3", "2.50", "100", "1E-6")] == [
        "1000",
        "2.5",
        "100",
        "0.000001",
    ]


@pytest.mark.parametrize(
    ("text", "days"),
    [("3", 3), ("5.0", 5), ("3 Days", 3), ("1 wk", 5), ("2 days?", 2), ("16h", 2), ("1w 2d", 7), ("1 mon", 20),
     ("PT24H0M0S", 3), ("960 mins", 2), ("4 Tage", 4), ("7 edays", 7), ("0,4 wks", 2), ("3 working days", 3)],
)  # fmt: skip
def test_spellings_of_a_duration(text, days):
    assert parse_duration(text) == days


def test_weeks_and_hours_follow_the_working_time():
    assert parse_duration("2 wks 20h", WorkingTime(Decimal(10), 6)) == 14


@pytest.mark.parametrize("text", ["", "soon", "3 m", "2.5", "12h", "3-5 days", "3 4", "1w 2", "P"])
def test_what_is_no_whole_duration(text):
    with pytest.raises(NotationError):
        parse_duration(text)


@pytest.mark.parametrize(
    "text",
    ["2027-03-15", "2027/3/15", "15/03/2027", "3/15/27", "15.03.2027", "Mon 3/15/27", "15-Mar-27", "15-Mar-27 A",
     "March 15, 2027", "Monday, 15th March 2027", "2027-03-15T08:00:00Z", "3/15/2027 5:00 PM", "20270315",
     "15. März 2027", "15 de marzo de 2027", "mar 15/03/27", "2027年3月15日"],
)  # fmt: skip
def test_spellings_of_a_date(text):
    assert parse_date(text) == date(2027, 3, 15)


@pytest.mark.parametrize("text", ["15 March", "March 2027", "2027-02-30", "13/13/2027", "tomorrow", "1/2/3", "15"])
def test_no_part_of_a_date_is_made_up(text):
    with pytest.raises(NotationError):
        parse_date(text)


def test_a_date_with_two_readings_needs_its_order():
    with pytest.raises(AmbiguousError, match="3 April 2027 or 4 March 2027"):
        parse_date("03/04/2027")
    assert parse_date("03/04/2027", "mdy") == date(2027, 3, 4)
    assert parse_date("03.04.2027") == date(2027, 4, 3)
    with pytest.raises(NotationError, match="month first"):
        parse_date("25/04/2027", "mdy")


def test_a_time_is_a_period_or_a_date():
    assert [parse_time(text) for text in ("12", "12.0", "2027-03-01")] == [12, 12, date(2027, 3, 1)]
