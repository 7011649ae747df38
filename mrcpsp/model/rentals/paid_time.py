"""The dates of one hire: those that cover some work at the least price, and last for all that it pays for."""

from mrcpsp.model.rentals.rental import Rental


def cheapest_between(rental: Rental, earliest: int, first: int, last: int) -> Rental:
    """It comes in the morning of its first work, unless a later time, or the last working day before, is cheaper."""
    releases = map(rental.project.start_time, _arrivals(rental, earliest, first))
    choices = (paid_until(rental.with_terms(release=release), last) for release in releases)
    return min(choices, key=lambda choice: choice.rent)


def _arrivals(rental: Rental, earliest: int, first: int) -> list[int]:
    project = rental.project
    if project.calendar is None:
        return [first]
    time, tick, starts = rental.charged_time, project.start_rank(first), [first]
    if time.days_off_from(tick) and (before := project.axis.period_at(time.last_charged(tick))) >= earliest:
        starts.append(before)
    return [time for start in starts for time in (max(earliest, project.start_period(project.first_day(start))), start)]


def paid_until(rental: Rental, last: int) -> Rental:
    """It is due at the end of all that the price for that time covers."""
    project, days = rental.project, rental.days_kept(last)
    due = rental.due_after(rental.days_covered(days))
    return rental.with_terms(due=due if days and project.finish_period(due) >= last else project.finish_time(last))
