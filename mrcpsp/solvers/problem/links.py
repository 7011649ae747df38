"""What a link demands: forwards, backwards, and as a row of a linear model.

The two directions serve ordinary code, with an `Arc`, and the compiled loops, with a row of an arc table.
"""

from collections.abc import Callable
from typing import Any

import numpy as np

from mrcpsp.solvers.jit.marks import inline
from mrcpsp.solvers.problem.calendars import Calendars, after, before, finish_if_started_by, start_to_reach
from mrcpsp.solvers.problem.instance import Arc, Ints

BEFORE, AFTER, FROM_FINISH, TO_FINISH, LAG, CALENDAR = range(6)  # the fields of an arc

Terms = list[tuple[int, float]]  # variables and their coefficients


@inline
def earliest_start(calendars: Calendars, arc: Any, start: int, finish: int, calendar: int, duration: int) -> int:
    """For a mode after the link, given the times before it. Its calendar may not work that period."""
    reached = after(calendars, arc[CALENDAR], finish if arc[FROM_FINISH] else start, arc[LAG])
    return start_to_reach(calendars, calendar, reached, duration) if arc[TO_FINISH] else reached


@inline
def latest_finish(calendars: Calendars, arc: Any, start: int, finish: int, calendar: int, duration: int) -> int:
    """For a mode before the link, given the times after it."""
    limit = before(calendars, arc[CALENDAR], finish if arc[TO_FINISH] else start, arc[LAG])
    return limit if arc[FROM_FINISH] else finish_if_started_by(calendars, calendar, limit, duration)


def ends_before_any(arcs: list[Arc], marked: list[bool]) -> bool:
    """Whether one of these links alone keeps a marked activity from finishing before the one that they leave."""
    return any(marked[arc.after] and arc.from_finish and arc.lag >= 0 for arc in arcs)


def linear_row(arc: Arc, time_of: Callable[[int, bool], Terms]) -> tuple[Terms, int]:
    """Terms and the least that they add up to. `time_of(activity, is_finish)` gives a start or a finish as terms.

    Those count the periods of the link's calendar.
    """
    earlier = [(variable, -coefficient) for variable, coefficient in time_of(arc.before, arc.from_finish)]
    return time_of(arc.after, arc.to_finish) + earlier, arc.lag


def arc_table(lists: list[list[Arc]]) -> tuple[Ints, Ints]:
    """Each activity's first row, and the rows."""
    rows = np.array([arc for arcs in lists for arc in arcs], dtype=np.int64).reshape(-1, len(Arc._fields))
    return np.cumsum([0, *map(len, lists)]), rows
