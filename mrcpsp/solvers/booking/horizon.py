"""How long the cheapest booking can take, when it may pay to wait for a Monday or a holiday."""

from collections.abc import Sequence

from mrcpsp.model import Activity, Project, facts, limits
from mrcpsp.model.booking import Bookable
from mrcpsp.model.charged_time import charged_calendar
from mrcpsp.model.clock import Clock, PausingClock
from mrcpsp.solvers.problem.timing import LONGEST_GROWN


def waiting_horizon(project: Project, bookables: Sequence[Bookable]) -> tuple[int, bool]:
    """Of the `opened` project, counted from the status date; and whether no cheaper booking ends later.

    Behind the last fixed time, a period in which no work and no lag runs can be cut out of a plan, and no rent rises
    by it. That holds if all periods are alike. Otherwise it holds for a whole week, once the holidays are over. So
    each activity, with its lag, leaves a gap of less than a week.
    """
    releases = (visit.release for row in bookables if row.today.has_due for visit in row.today.each_visit)
    origin = project.status_period
    # A plan that keeps today's terms waits for their releases.
    usual = max(project.horizon, project.end_in_a_row(max([origin, *map(project.start_period, releases)])))
    if project.calendar is None:
        return usual - origin, True
    axis = project.axis
    patterns = {axis.pattern, *(clock.pattern for clock in project.clocks.pausing)}
    patterns |= {charged_calendar(project, row.resource.charged).pattern for row in bookables if not row.is_on_site}
    if len(patterns) == 1:
        return usual - origin, True
    last_day = max((day for pattern in patterns for day in pattern.days), default=0)
    settled = max(usual, axis.period_at((last_day + 1) * project.periods_per_day))
    weeks = sum(_weeks_of(project, row) + 1 for row in project.activities if not row.is_fixed)
    weeks += bool(project.clocks.usable_days)  # a hire for the first days off cannot begin on the day before them
    last_finish = project.last_period if project.latest_finish is None else project.latest_finish
    needed = max(usual, min(settled + weeks * sum(axis.pattern.week), last_finish or 0))
    is_affordable = needed <= max(usual, min(origin + LONGEST_GROWN, limits.MAX_HORIZON))
    return (needed if is_affordable else usual) - origin, is_affordable


def _weeks_of(project: Project, activity: Activity) -> int:
    """The most usual weeks that its work and its longest lag take."""

    def weeks(clock: Clock, periods: int) -> int:
        pattern = clock.pattern if isinstance(clock, PausingClock) else project.axis.pattern
        return -(-periods // sum(pattern.week))

    work = (weeks(project.clocks.of_mode(mode), mode.duration) for mode in facts.open_modes(project, activity))
    return max(work) + max([0, *(weeks(project.clocks.of_lag(link), link.lag) for link in activity.predecessors)])
