"""The same rental, for as many days, at an earlier or a later time.

The cost can rise and fall along the way, so no date bounds another. This tries the moves that known plans suggest, and
then the days beside the best.
"""

from collections.abc import Iterator

from mrcpsp.analysis import rules
from mrcpsp.analysis.advice.best_dates import DueDays, FoundOffer
from mrcpsp.analysis.playout.timetable import window_of
from mrcpsp.analysis.whatif.explorer import Explorer, Point
from mrcpsp.model import ProjectError, Rental
from mrcpsp.model.terms import Term

MAX_MOVES, MAX_UNPROVEN_SOLVES = 10, 2


def moved_window(explorer: Explorer, rental: Rental) -> FoundOffer | None:
    """None unless a move saves money. With no rent to pay, moving one end alone does as well."""
    base = explorer.base
    if not rental.rent or rental.is_committed:
        return None
    window = _Window(explorer, rental)
    loosest = window.loosest()
    best, best_move, unproven = base, 0, 0
    waiting, tried = [*window.moves_for(base), *window.moves_for(loosest), 1, -1], {0}
    while waiting and len(tried) <= MAX_MOVES and loosest.bound < best.cost and not explorer.is_stopped:
        if (move := max(waiting.pop(0), window.earliest)) in tried:
            continue
        tried.add(move)
        if (point := window.moved(move)) is None or not explorer.may_beat(point, best):
            continue
        if unproven < MAX_UNPROVEN_SOLVES:
            unproven += not explorer.settle(point).is_settled
        if point.total < best.total:
            best, best_move, point.is_tried = point, move, True
            waiting += [*window.moves_for(point), move + 1, move - 1]
    is_bounded = rules.BEST_DATE.applies(base.traits) and rental.is_priced_by_length
    is_bounded &= not base.project.lapsed
    return FoundOffer(best, is_bounded and loosest.bound >= best.cost) if best_move else None


class _Window:
    def __init__(self, explorer: Explorer, rental: Rental) -> None:
        self._explorer, self._rental, self._project = explorer, rental, explorer.base.project
        self._release, self._due = Term(rental.id, "release"), DueDays(rental)
        self._soonest = rental.first_release
        self.earliest = min(0, -(-self._after_release(self._soonest) // self._project.periods_per_day))

    def _after_release(self, start: int) -> int:
        return self._rental.start_position(start) - self._rental.start_position(self._release.value(self._project))

    def loosest(self) -> Point:
        """There at once, and never late: no window does better. It is solved only where proofs are to be had."""
        explorer, project = self._explorer, self._project
        first = min(self._soonest, self._rental.arrives)
        changes = {self._release.key: self._release.time(project, first), self._due.term.key: None}
        point = explorer.add(changes)
        return explorer.settle(point) if explorer.base.is_settled else point

    def moves_for(self, point: Point) -> Iterator[int]:
        """Those that would end the rental as that plan returns it, and begin it as the plan first needs it."""
        if window := window_of(point.project, point.schedule, self._rental.id):
            to_first_use = self._after_release(window[0]) // self._project.periods_per_day
            to_return = self._due.covering(window[1]) - self._due.first_later + 1
            yield from sorted((to_first_use, to_return), key=abs)

    def moved(self, days: int) -> Point | None:
        project, terms, charged = self._project, (self._release, self._due.term), self._rental.resource.charged
        try:
            return self._explorer.ask(
                {term.key: term.days_on(project, term.value(project), days, charged) for term in terms}
            )
        except ProjectError:  # not allowed, or beyond the dates that a project can hold
            return None
