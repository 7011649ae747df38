from datetime import date
from decimal import Decimal

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from mrcpsp import Project, notation
from mrcpsp.model import ELAPSED, LINK_TYPES, Link, Moment, Renewable
from mrcpsp.notation import NotationError, WorkingTime

HOURLY = WorkingTime(periods_per_day=8)
TIMES = st.builds(
    WorkingTime,
    hours_per_day=st.sampled_from([Decimal(hours) for hours in ("8", "7.5", "10", "24", "7.33")]),
    periods_per_day=st.sampled_from([1, 2, 3, 7, 8, 15, 96]),
)
NAMES = st.text('ab 1@,;"+-[]\nＡ', min_size=1, max_size=6).filter(str.strip) | st.just("a long name " * 5)
seeded = settings(derandomize=True, max_examples=80, deadline=None)


@pytest.mark.parametrize(("periods", "text"), [(0, "0d"), (4, "4h"), (12, "1.5d"), (11, "1d 3h"), (-24, "-3d")])
def test_a_span_is_written_in_days_and_hours(periods, text):
    assert notation.format_span(periods, HOURLY) == text


def test_an_elapsed_day_has_24_hours():
    assert (notation.format_span(4, HOURLY, elapsed=True), notation.parse_duration("2ed 3eh", HOURLY)) == ("12eh", 17)


@seeded
@given(st.integers(-20_000, 20_000), TIMES, st.booleans())
def test_a_span_reads_back_unchanged(periods, time, elapsed):
    assert notation.parse_duration(notation.format_span(periods, time, elapsed), time) == periods


@seeded
@given(st.integers(0, 400_000), st.dates(date(1900, 1, 1), date(2199, 1, 1)), TIMES)
def test_a_time_reads_back_unchanged(periods, day, time):
    part = periods % time.periods_per_day
    for when in (periods, Moment.on(day, part) if part else day):
        assert notation.parse_moment(notation.format_moment(when, time), time) == when


@pytest.mark.parametrize("typed", ["2 Mar 2027 +8h", "2 Mar 2027 +30min", "2 Mar 2027 +0h", "soon +4h"])
def test_a_time_outside_its_day_or_between_steps_is_refused(typed):
    with pytest.raises(NotationError):
        notation.parse_moment(typed, HOURLY)


@seeded
@given(
    st.lists(
        st.builds(
            Link,
            id=NAMES,
            type=st.sampled_from(LINK_TYPES),
            lag=st.integers(-30, 30),
            calendar=st.sampled_from([None, ELAPSED]) | NAMES,
        ),
        max_size=3,
    ),
    TIMES,
)
def test_links_read_back_with_their_calendars(links, time):
    known = {link.id for link in links}
    assert notation.parse_predecessors(notation.format_predecessors(links, known, time), known, time) == tuple(links)


def test_a_lag_names_its_calendar():
    links = notation.parse_predecessors("1FS+7ed, 2SS+4h @ six days", {"1", "2"}, HOURLY)
    assert [(link.lag, link.calendar) for link in links] == [(56, ELAPSED), (4, "six days")]


def test_what_remains_is_counted_on_the_calendar_of_the_mode():
    assert [notation.parse_remaining("12h", 80, HOURLY, calendar) for calendar in (None, ELAPSED)] == [12, 4]
    with pytest.raises(NotationError, match="is elapsed time"):
        notation.parse_remaining("2ed", 80, HOURLY)
    with pytest.raises(NotationError, match="limit of 2,500 days"):
        notation.parse_remaining("3000d", 80, HOURLY)


@pytest.mark.parametrize(
    ("text", "times"),
    [
        ("4 from 5 Apr 2027 +4h to 6 Apr 2027 +2h", ["2027-04-05+4", "2027-04-06+2"]),
        ("4 on 9 Apr 2027 +4h", ["2027-04-09+4", "2027-04-12"]),
        ("4 from 5 Apr 2027 +6h, 3 from 5 Apr 2027 +2h", ["2027-04-05+6", "2027-04-05+2"]),
        ("4 from day 2 to day 3 +1h", [16, 25]),
    ],
)
def test_a_capacity_changes_within_a_day(text, times):
    project = Project(calendar={"start": "2027-03-01", "periods_per_day": 8}, activities=())
    changes = notation.parse_capacity_changes(text, project, Decimal(1))
    assert [change.to_dict()["from"] for change in changes] == times
    written = notation.format_capacity_changes(Renewable(id="crew", capacity_changes=changes), project)
    assert written == text.replace("on 9 Apr 2027 +4h", "from 9 Apr 2027 +4h to 9 Apr 2027")
