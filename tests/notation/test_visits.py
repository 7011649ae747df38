from datetime import date

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from mrcpsp.model import Moment, Project, ProjectError, Visit
from mrcpsp.model.changes import with_changes
from mrcpsp.notation import NotationError, format_visits, parse_visits
from mrcpsp.notation.changes import parse_change

DATED = Project(activities=[], calendar={"start": "2027-03-01"}, renewables=[{"id": "crane"}])
IN_HOURS = DATED.replace(calendar={"start": "2027-03-01", "periods_per_day": 8})
UNDATED = DATED.replace(calendar=None)
TWICE = "1 Mar 2027 to 5 Mar 2027 (2 units, signed); 31 May 2027"


@pytest.mark.parametrize(
    "typed",
    [
        TWICE,
        "2 units, Mon 1 Mar 2027 to Fri 5 Mar 2027, signed, 1 unit, Mon, 31 May 2027",
        "1-5 Mar 2027, 2 units, signed, 31 May to 31 May 2027",
        "2027-03-01..2027-03-05 x2 signed,2027-05-31",
        "2 from Mar 1, 2027 - Mar 5, 2027 (signed) and 1 on May 31, 2027",
        "1 Mar 2027–5 Mar 2027 × 2, Signed\n31.5.2027;",
    ],
)
def test_visits_as_they_are_typed(typed):
    assert format_visits(parse_visits(typed, DATED), DATED) == TWICE


@pytest.mark.parametrize(
    ("project", "typed", "cause"),
    [
        (DATED, "soon", "is not a visit"),
        (DATED, "1 Mar 2027 (not signed)", "is not a visit"),
        (DATED, "1 Mar 2027 (2 units, 3 units)", "is not a visit"),
        (DATED, "1 to 5", "is not a whole date"),
        (DATED, "1/3/2027 to 5/3/2027", "could be"),
        (DATED, "1 Mar 2027; " * 1001, "limit of 1,000 visits"),
        (UNDATED, "1 Mar 2027", "has no calendar"),
        (UNDATED, "-1 to 5", "is negative"),
    ],
    ids=lambda value: value[:30] if isinstance(value, str) else "",
)
def test_bad_visits_are_refused_with_their_cause(project, typed, cause):
    with pytest.raises(NotationError, match=cause):
        parse_visits(typed, project)


@settings(derandomize=True, max_examples=60, deadline=None)
@given(st.data(), st.sampled_from([DATED, IN_HOURS, UNDATED]))
def test_visits_read_back_unchanged(data, project):
    days, times = st.dates(date(2027, 1, 1), date(2027, 12, 31)), st.integers(0, 3000)
    times |= days if project.calendar else st.nothing()
    times |= st.builds(Moment.on, days, st.integers(1, 7)) if project is IN_HOURS else st.nothing()
    units = st.just(1) | st.decimals(0, 5000, places=3)
    visits = data.draw(st.lists(st.builds(Visit, release=times, due=times, units=units, signed=st.booleans())))
    assert parse_visits(format_visits(visits, project), project) == tuple(visits)


def test_a_typed_change_sets_all_visits_or_the_term_of_one():
    twice = with_changes(DATED, dict([parse_change(DATED, f"crane.visits={TWICE}")]))
    longer = with_changes(twice, dict([parse_change(twice, "crane.due#2=2027-06-02")]))
    assert format_visits(longer.renewables[0].visits, longer) == f"{TWICE} to 2 Jun 2027"
    assert with_changes(twice, dict([parse_change(twice, "crane.visits=none")])) == DATED
    with pytest.raises(ProjectError, match=r'crane\.visits.*"soon" is not a visit'):
        parse_change(DATED, "crane.visits=soon")
