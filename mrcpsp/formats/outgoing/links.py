"""Links as a planning tool counts them: every lag on the successor's calendar, or in elapsed days."""

from typing import NamedTuple

from mrcpsp.model import Link, Project, Slot
from mrcpsp.model.clock import STEADY, Clock
from mrcpsp.model.links import earliest_end


class ToolLink(NamedTuple):
    link: Link
    lag: int  # in periods
    is_elapsed: bool
    allows: int  # the first start that the tool will give the successor


def tool_link(project: Project, link: Link, before: Slot, clock: Clock, periods: int, is_elapsed: bool) -> ToolLink:
    """Into work of so many periods on that clock. A lag on another calendar becomes the one that ends with it here."""
    anchor = before.finish if link.from_finish else before.start
    end = earliest_end(project, link, before.start, before.finish)
    lag = (STEADY if is_elapsed else clock).between(anchor, end)
    if link.to_finish and end < anchor and not lag:  # with no lead at all, a tool may wait for the next working day
        lag = -1
    reading = clock.reading(end) if is_elapsed else clock.reading(anchor) + lag
    return ToolLink(link, lag, is_elapsed, clock.leaves(reading - periods * link.to_finish))


def tightest(links: list[ToolLink], of_each_type: bool) -> list[ToolLink]:
    """Between two tasks MS Project allows one link, and P6 one of each type."""

    def key(each: ToolLink) -> tuple[str, str]:
        return each.link.id, each.link.type * of_each_type

    kept = {key(each): each for each in links}
    kept |= {key(each): each for each in sorted(links, key=lambda each: each.allows)}
    return list(kept.values())
