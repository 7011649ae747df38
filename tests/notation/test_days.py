"""Lists of days in one cell."""

from datetime import date

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from mrcpsp.model import WEEKDAYS
from mrcpsp.notation import NotationError, WorkingTime, days

HOURLY = WorkingTime(periods_per_day=8)
MARCH = st.dates(date(2027, 2, 25), date(2027, 3, 9))


@settings(derandomize=True, max_examples=60, deadline=None)
@given(
    st.sets(MARCH),
    st.sets(st.sampled_from(WEEKDAYS), min_size=1),
    st.dictionaries(st.sampled_from(WEEKDAYS) | MARCH.map(str), st.integers(1, 8)),
)
def test_what_is_written_reads_back(dates, week, short):
    assert set(days.parse_days(days.format_days(dates))) == dates
    assert set(days.parse_week(days.format_week(week))) == week
    assert days.parse_short_days(days.format_short_days(short, HOURLY), HOURLY) == short


def test_other_spellings():
    assert [day.day for day in days.parse_days("Mar 5, 2027, 2027-03-08 - 2027-03-09; 1 March 2027")] == [1, 5, 8, 9]
    assert days.parse_week("Sunday to tues, Fri") == ("Mon", "Tue", "Fri", "Sun")


@pytest.mark.parametrize("text", ["9 Mar 2027 to 5 Mar 2027", "5 Mar", "1 Mar 2027 to 1 Mar 2127"])
def test_days_that_make_no_sense_are_refused(text):
    with pytest.raises(NotationError):
        days.parse_days(text)
