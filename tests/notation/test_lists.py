from decimal import Decimal

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from mrcpsp.model import LINK_TYPES, Link
from mrcpsp.notation import (
    NotationError,
    WorkingTime,
    format_demands,
    format_predecessors,
    parse_demands,
    parse_predecessors,
)

KNOWN = {"7", "12", "A", "A-1", "PRE", "PRESS", "Pour slab"}
PIECES = [
    "1",
    "2",
    "A",
    "SS",
    "FS",
    "+",
    "-",
    "d",
    ",",
    ";",
    " ",
    '"',
    "[",
    "]",
    "(",
    ")",
    ":",
    "x",
    ".",
    "%",
    "\n",
    "/",
]
IDS = st.lists(st.sampled_from(PIECES), min_size=1, max_size=4).map("".join).filter(str.strip)


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("", []),
        ("7, 12SS+2d", [("7", "FS", 0), ("12", "SS", 2)]),
        ("7;12 ff - 1 wk", [("7", "FS", 0), ("12", "FF", -5)]),
        ("7 12", [("7", "FS", 0), ("12", "FS", 0)]),
        ("7+16h", [("7", "FS", 2)]),
        ("7FS+0,4w,12", [("7", "FS", 2), ("12", "FS", 0)]),
        ("7FS+1,12SS", [("7", "FS", 1), ("12", "SS", 0)]),
        ("A: SF 3", [("A", "SF", 3)]),
        ("12CC+2 días", [("12", "SS", 2)]),
        ("A-1, A-2", [("A-1", "FS", 0), ("A", "FS", -2)]),
        ('PRESS, "PRE"SS', [("PRESS", "FS", 0), ("PRE", "SS", 0)]),
        ("Pour slab SS+1", [("Pour slab", "SS", 1)]),
        ("99SS+1d", [("99", "SS", 1)]),
    ],
)
def test_predecessors_as_planners_type_them(text, expected):
    assert [(link.id, link.type, link.lag) for link in parse_predecessors(text, KNOWN)] == expected


@pytest.mark.parametrize("text", ["12SS+soon", "12SS+0.5d", "12FS+50%", "12FS+99999d"])
def test_a_lag_that_cannot_be_kept_is_refused(text):
    with pytest.raises(NotationError):
        parse_predecessors(text, KNOWN)


@settings(derandomize=True, max_examples=300, deadline=None)
@given(st.lists(st.builds(Link, id=IDS, type=st.sampled_from(LINK_TYPES), lag=st.integers(-2, 2)), max_size=3),
       st.sets(IDS, max_size=6), st.sampled_from([WorkingTime(), WorkingTime.of(None)]))  # fmt: skip
def test_predecessors_read_back_whatever_the_ids(links, others, time):
    known = others | {link.id for link in links}
    assert parse_predecessors(format_predecessors(links, known, time), known, time) == tuple(links)


@pytest.mark.parametrize(
    "text",
    ["crane: 1.5, crew", "crane=1,5; crew=1", "crane: 1,5, crew", "crane[150%],crew", "1.5 x crane, crew x 1",
     "crane (1.5), crew[1]", "crane 1.5, crew"],
)  # fmt: skip
def test_demands_as_planners_type_them(text):
    assert parse_demands(text, {"crane", "crew"}) == {"crane": Decimal("1.5"), "crew": 1}


def test_a_name_may_hold_digits_and_brackets():
    assert parse_demands("Crew 2, Crane (60 t), Gang (north)") == dict.fromkeys(
        ["Crew 2", "Crane (60 t)", "Gang (north)"], 1
    )


@pytest.mark.parametrize("text", ["crane: lots", "crane: 1, crane: 2", "crane: NaN", "crane:"])
def test_a_bad_demand_is_refused(text):
    with pytest.raises(NotationError):
        parse_demands(text, {"crane"})


@settings(derandomize=True, max_examples=300, deadline=None)
@given(st.dictionaries(IDS, st.decimals(0, 5000, places=3), max_size=3), st.sets(IDS, max_size=4))
def test_demands_read_back_whatever_the_ids(demands, others):
    assert parse_demands(format_demands(demands), others | set(demands)) == demands
