"""What a link allows, on the calendars of its lag and of the work at its ends."""

from mrcpsp.model.parts import Link, Mode
from mrcpsp.model.project_data import ProjectData
from mrcpsp.model.schedule import Slot


def earliest_end(project: ProjectData, link: Link, before_start: int, before_finish: int) -> int:
    """Of the successor: its start or its finish, whichever the link leads to."""
    return project.clocks.of_lag(link).after(before_finish if link.from_finish else before_start, link.lag)


def latest_end(project: ProjectData, link: Link, after_start: int, after_finish: int) -> int:
    """Of the predecessor: its start or its finish, whichever the link leaves."""
    return project.clocks.of_lag(link).before(after_finish if link.to_finish else after_start, link.lag)


def earliest_start(project: ProjectData, link: Link, before_start: int, before_finish: int, mode: Mode) -> int:
    """The earliest start that the link allows a successor in that mode."""
    end, clock = earliest_end(project, link, before_start, before_finish), project.clocks.of_mode(mode)
    return clock.start_to_reach(end, mode.duration) if link.to_finish else clock.first_start(end)


def slack(project: ProjectData, link: Link, before: Slot, after: Slot) -> int:
    """How many of its own working periods earlier the link would let the successor start. Negative if it is broken."""
    earliest = earliest_end(project, link, before.start, before.finish)
    end = after.finish if link.to_finish else after.open_start
    clock = project.clocks.of_mode(project.activity_by_id[after.activity].mode(after.mode))
    periods = clock.between(earliest - link.to_finish, end - link.to_finish)
    return min(periods, -1) if end < earliest else periods
