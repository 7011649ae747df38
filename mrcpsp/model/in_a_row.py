"""By when some work is done if each activity, with its lags, follows another, in any order and on any calendars."""

from collections.abc import Mapping

from mrcpsp.model.clock import Clock, PausingClock
from mrcpsp.model.clocks import Clocks
from mrcpsp.model.pattern import Pattern

Stretch = tuple[tuple[Clock, int], ...]  # so many periods on a clock; it lasts as long as any one of these
Work = Mapping[tuple[Stretch, ...], int]  # how many activities consist of those stretches


def end_of(clocks: Clocks, own: Pattern, start: int, work: Work, gaps: int) -> int:
    """`own` is the project's calendar. There is also time for so many gaps, each as long as any one activity."""

    def total(lengths: list[int]) -> int:
        in_a_row = sum(length * count for length, count in zip(lengths, work.values(), strict=True))
        return in_a_row + gaps * max(lengths, default=0)

    ends = []
    if clocks.shared:
        lengths = [sum(max(periods for _, periods in stretch) for stretch in activity) for activity in work]
        ends.append(clocks.shared.after(start, total(lengths)))
    # One rare calendar leaves little time that all share. So count in the project's, with whole weeks for the rare.
    rare = {clock: clock.pattern for clock in clocks.pausing if clock.pattern.shared_with(own) != own}
    if rare:
        lengths = [sum(_own_periods(stretch, rare, own) for stretch in activity) for activity in work]
        lost_days = len({day for pattern in rare.values() for day in pattern.days})  # each can cost a week
        extra_periods = sum(own.lengths)
        ends.append(clocks.named().after(start, total(lengths) + lost_days * sum(own.week) + extra_periods + 1))
    return min(ends)


def _own_periods(stretch: Stretch, rare: dict[PausingClock, Pattern], own: Pattern) -> int:
    """The most that the project's calendar works meanwhile, in usual weeks, and one more to end behind it."""
    return max(
        -(-periods // sum(rare[clock].week)) * sum(own.week) + 1 if clock in rare else periods
        for clock, periods in stretch
    )
