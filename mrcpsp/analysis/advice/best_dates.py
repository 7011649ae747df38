"""The later due date and the earlier release that save most. Both are whole days."""

from bisect import bisect_right
from datetime import date
from typing import NamedTuple

from mrcpsp.analysis import rules
from mrcpsp.analysis.advice.date_search import Dates, DateSearch
from mrcpsp.analysis.playout.timetable import window_of
from mrcpsp.analysis.whatif.explorer import Explorer, Point
from mrcpsp.model import Project, Rental, limits
from mrcpsp.model.terms import Term, Value


class FoundOffer(NamedTuple):
    point: Point
    is_best: bool = True


class DueDays:
    """A rental's possible due dates, numbered by the days that it is charged for."""

    def __init__(self, rental: Rental) -> None:
        self._project, self._rental, self._per_day = rental.project, rental, rental.project.periods_per_day
        self.term = Term(rental.id, "due")
        day, part = divmod(rental.finish_position(self.term.value(self._project)), self._per_day)
        self.first_later, self.ends_a_day = day + 1, not part
        self._last = self.covering(limits.LAST_DATE if self._project.calendar else limits.MAX_HORIZON)

    def time(self, day: int) -> int | date:
        return self.term.time_at(self._project, day * self._per_day, self._rental.resource.charged)

    def covering(self, finish: int | date) -> int:
        rental = self._rental
        position = rental.finish_position(finish) if isinstance(finish, date) else rental.return_position(finish)
        return -(-position // self._per_day)

    def last_at_same_rent(self, day: int) -> int:
        rental = self._rental.with_terms(due=self.time(day))
        return max(day, min(day + rental.days_covered(rental.days) - rental.days, self._last - 1))

    def next_working(self) -> int:
        project, term = self._project, self.term
        position = (term.position(project, term.value(project)) // self._per_day + 1) * self._per_day
        return max(self.first_later, self.covering(term.time_at(project, position)))


def later_due(explorer: Explorer, rental: Rental) -> FoundOffer | None:
    resource = rental.resource
    if rental.is_due_for_good or resource.runs_on:  # an open hire already stays for as long as it is needed
        return None
    days = DueDays(rental)
    is_by_the_day = resource.hire is None and resource.penalty_days == 1 and days.ends_a_day
    dates, best, is_best = (_due_by_one_solve if is_by_the_day else _due_by_search)(explorer, rental, days)
    if best is None or best.total >= explorer.base.total:
        least = days.time(days.last_at_same_rent(days.next_working()))
        return FoundOffer(explorer.settle(explorer.add({days.term.key: least})), is_best)
    return FoundOffer(best if resource.has_price else _least_move(explorer, days.term, dates, best), is_best)


def _free_to_return(explorer: Explorer, rental: Rental, days: DueDays, **terms: Value) -> tuple[Point, int]:
    """A solve under other terms, and the day on which its plan returns the rental."""
    changes = {Term(rental.id, field).key: value for field, value in terms.items()}
    free = explorer.settle(explorer.add(changes))
    window = window_of(free.project, free.schedule, rental.id)
    return free, days.covering(window[1]) if window else days.first_later - 1


def _due_by_one_solve(explorer: Explorer, rental: Rental, days: DueDays) -> tuple[Dates, Point | None, bool]:
    """With the due date free to follow the return, a late day costs a day's rent."""
    is_best = rules.BEST_DUE.applies(explorer.base.traits) and rental.is_priced_by_length
    if rental.resource.rent >= rental.resource.penalty:  # then no extension pays
        return [], None, is_best
    free, returned = _free_to_return(explorer, rental, days, penalty=rental.resource.rent)
    dates = [days.time(day) for day in range(returned, days.first_later - 1, -1)]
    if returned < days.first_later:
        return dates, None, is_best and free.is_settled
    best = explorer.add({days.term.key: dates[0]})
    best.is_tried = True
    return dates, best, is_best and free.is_settled


def _due_by_search(explorer: Explorer, rental: Rental, days: DueDays) -> tuple[Dates, Point | None, bool]:
    """No date past the return of a plan that fears no penalty can do better than that return."""
    if not rental.resource.penalty:
        return [], None, rules.BEST_DATE.applies(explorer.base.traits)
    free, returned = _free_to_return(explorer, rental, days, due=None)
    steps = [days.last_at_same_rent(days.first_later)]
    while steps[-1] < returned:
        steps.append(days.last_at_same_rent(steps[-1] + 1))
    steps.reverse()
    dates = list(map(days.time, steps))

    def enough(_: int, finish: int) -> int:
        return bisect_right(steps, -days.covering(finish), key=lambda day: -day) - 1

    search = DateSearch(explorer, days.term, dates, enough)
    position, best = search.best()
    return dates[position:], best, search.is_complete() and free.is_settled


def earlier_release(explorer: Explorer, rental: Rental) -> FoundOffer | None:
    project, release = explorer.base.project, Term(rental.id, "release")
    soonest, now = rental.first_release, rental.arrives
    if now <= soonest or rental.has_come:
        return None
    starts = [soonest]
    while (following := _next_morning(project, starts[-1])) < now:
        starts.append(following)
    dates = [release.time(project, start) for start in starts]
    search = DateSearch(explorer, release, dates, lambda first, _: bisect_right([*starts, now], first) - 1)
    position, best = search.best()
    if best.total >= explorer.base.total:
        working = (at for at in reversed(range(len(starts))) if project.working_between(starts[at], now))
        least = next(working, len(starts) - 1)
        best = explorer.settle(best if position == least else explorer.add({release.key: dates[least]}))
    elif not rental.resource.has_price:
        best = _least_move(explorer, release, dates[position:], best)
    return FoundOffer(best, search.is_complete())


def _next_morning(project: Project, start: int) -> int:
    return project.finish_period(project.first_day(start)) if project.periods_per_day > 1 else start + 1


def _least_move(explorer: Explorer, term: Term, dates: Dates, best: Point) -> Point:
    """With no rent to pay, a larger move never costs more: halve from the first date to the last that saves as much."""
    enough, too_little = 0, len(dates)
    while too_little - enough > 1 and best.is_settled and not explorer.is_stopped:
        middle = (enough + too_little) // 2
        point = explorer.settle(explorer.add({term.key: dates[middle]}))
        if point.total <= best.total:
            enough, best = middle, point
        else:
            too_little = middle
    return best
