"""A renewable's terms, read on the calendar of its project."""

from dataclasses import dataclass
from datetime import date
from decimal import Decimal
from functools import cache
from typing import Any

from mrcpsp.model import limits
from mrcpsp.model.charged_time import ChargedTime, charged_calendar, charged_finish, charged_start, days_begun
from mrcpsp.model.hire import Bill
from mrcpsp.model.parts import Renewable
from mrcpsp.model.project_data import ProjectData
from mrcpsp.model.values import ZERO


@dataclass(frozen=True)
class RentalOutcome:
    """How one renewable fares in a schedule."""

    resource: str
    returned: int | None  # None when no activity uses it
    tardiness: int  # periods past its due time, on the project's calendar
    charged_tardiness: int  # the late days that are charged; periods, in a project with no calendar
    penalty_cost: Decimal  # or what a hire that runs on costs past its due time
    rent_cost: Decimal
    visits: tuple["RentalOutcome", ...] = ()  # of one that comes more than once, whose other figures are their sums

    @property
    def each_visit(self) -> tuple["RentalOutcome", ...]:
        return self.visits or (self,)


@dataclass(frozen=True)
class Rental:
    """A whole number is a period of the plan, unless it is a position: a time on the scale of `charged_start`.

    Days are those that are charged, or the periods of a project with no calendar. Of a rental that comes again,
    ask each of its `visits` for its due time, days and lateness.
    """

    project: ProjectData
    resource: Renewable

    @property
    def id(self) -> str:
        return self.resource.id

    def with_terms(self, **terms: Any) -> "Rental":
        """Unchecked, for working out a price."""
        return Rental(self.project, self.resource.unchecked(**terms))

    @property
    def visits(self) -> list["Rental"]:
        """Each as a rental that comes once."""
        return [Rental(self.project, row) for row in self.resource.each_visit] if self.resource.visits else [self]

    # Dates

    @property
    def arrives(self) -> int:
        return self.project.start_period(self.resource.first_release)

    @property
    def due_by(self) -> int | None:
        """That of the visit that is due last."""
        dues = (row.due for row in self.resource.each_visit if row.due is not None)
        return max(map(self.project.finish_period, dues), default=None)

    def start_position(self, start: int | date) -> int:
        return charged_start(self.project, self.resource.charged, start)

    def finish_position(self, finish: int | date) -> int:
        return charged_finish(self.project, self.resource.charged, finish)

    def return_position(self, returned: int) -> int:
        """That of the first due time on a working day that a return meets."""
        position = self.finish_position(returned)
        if not self.has_usable_days_off:
            return position
        time, back = self.charged_time, self.project.finish_rank(returned)
        return position + time.overstayed(time.last_charged(back) + 1, back)

    def leaves(self, outcome: RentalOutcome) -> int | date:
        """When one that has a due time goes back: then, unless its work keeps it late."""
        time = outcome.returned if outcome.charged_tardiness else self.resource.due
        assert time is not None
        return time

    @property
    def has_come(self) -> bool:
        """It may have gone back since. With no due time it is not booked yet, so only its work tells."""
        has_worked = any(row.progress and row.mode_in_use.uses(self.id) for row in self.project.activities)
        return has_worked or (self.resource.has_due and self.project.is_past(self.resource.first_release))

    def has_had(self, visit: Renewable) -> bool:
        """Whether that visit has come. Work that has started shows only that the first is there."""
        return self.has_come if visit.release == self.resource.first_release else self.project.is_past(visit.release)

    @property
    def is_past_due(self) -> bool:
        """Whether a day that is charged has gone by since its due time. Any other would price that day anew."""
        today, due = self.project.status_date, self.resource.due
        return today is not None and due is not None and self.finish_position(due) < self.start_position(today)

    @property
    def is_within_notice(self) -> bool:
        """Whether it is booked, and comes too soon to be moved or called off."""
        return self.resource.has_due and self.project.status_period <= self.arrives < self.first_change

    @property
    def is_committed(self) -> bool:
        return self.has_come or self.is_within_notice

    @property
    def is_due_for_good(self) -> bool:
        """Whether its due time is past, or too near to be changed."""
        first, due = self.first_change, self.due_by
        return self.is_past_due or (due is not None and first > self.project.status_period and due < first)

    @property
    def is_done_with(self) -> bool:
        """Whether, on a job under way, no work that remains could use it."""
        unfinished = (row for row in self.project.activities if not row.is_finished)
        modes = (mode for row in unfinished for mode in ([row.mode_in_use] if row.progress else row.modes))
        return self.project.status_date is not None and not any(mode.uses(self.id) for mode in modes)

    @property
    def first_change(self) -> int:
        """The soonest that the firm can deliver, or change a date: on a job under way, once its notice has run."""
        project, hire = self.project, self.resource.hire
        return project.days_from_today(hire.notice if hire and project.status_date is not None else 0)

    @property
    def last_calls(self) -> tuple[int | date | None, int | date | None]:
        """The last days on which to tell the firm of its arrival, and of its due time.

        None for a time that is past, or if the firm needs no notice.
        """
        project, release, due = self.project, self.resource.release, self.resource.due
        if not (self.resource.hire and self.resource.hire.notice) or due is None:
            return None, None
        today = project.status_date
        is_over = today is not None and project.finish_rank(due) <= project.start_rank(today)
        return None if project.is_past(release) else self.order_by, None if is_over else self.give_notice_by

    @property
    def order_by(self) -> int | date:
        project, release = self.project, self.resource.release
        return self._notice_before(project.first_day(release) if project.calendar else project.start_period(release))

    @property
    def give_notice_by(self) -> int | date:
        """Of one that has a due time."""
        project, due = self.project, self.resource.due
        assert due is not None
        return self._notice_before(project.last_day(due) if project.calendar else project.finish_period(due))

    def _notice_before(self, day: int | date) -> int | date:
        return self.project.days_before(day, self.resource.hire.notice if self.resource.hire else 0)

    @property
    def first_release(self) -> int:
        """The soonest that one which has not come can be there."""
        hire = self.resource.hire
        earliest = hire.earliest if hire and hire.earliest is not None else 0
        return max(self.first_change, self.project.start_period(earliest))

    # Days

    @property
    def has_usable_days_off(self) -> bool:
        return self.resource.charged == "working" and self.id in self.project.clocks.usable_days

    @property
    def charged_time(self) -> ChargedTime:
        """In a project that has a calendar."""
        days = charged_calendar(self.project, self.resource.charged).pattern
        return ChargedTime(days, self.project.clocks.usable_days[self.id] if self.has_usable_days_off else days)

    @property
    def days(self) -> int:
        """Those for which rent is paid."""
        project, release, due = self.project, self.resource.release, self.resource.due
        if due is None:
            return 0
        first, last = project.start_rank(release), project.finish_rank(due)
        return days_begun(project, self.charged_time.hired(first, last) if project.calendar else last - first)

    def days_kept(self, until: int | date) -> int:
        """The fewest days of rent that keep it from its release up to that period."""
        project = self.project
        first, last = project.start_rank(self.resource.release), project.finish_rank(until)
        return days_begun(project, self.charged_time.kept(first, last) if project.calendar else last - first)

    def days_covered(self, days: int) -> int:
        """All that the price for so many pays for, such as the rest of a week or of a minimum."""
        return self.bill(days).days if self.resource.hire else days

    def month_days(self, months: int) -> int:
        """Those in the first so many calendar months from its release."""
        if not months:
            return 0
        time, first = self.charged_time, self.project.start_rank(self.resource.release)
        return days_begun(self.project, time.hired(first, time.months_on(first, months)))

    def due_after(self, days: int) -> int | date:
        """The end of the last working day that so many days of rent pay for."""
        project, release = self.project, self.resource.release
        end = self.start_position(release) + days * project.periods_per_day
        if project.calendar is None:
            return min(end, limits.MAX_HORIZON)
        end -= self.charged_time.days_off_from(project.start_rank(release))
        return min(charged_calendar(project, self.resource.charged).finish_time(end), limits.LAST_DATE)

    # Price

    @property
    def is_priced_by_length(self) -> bool:
        """Whether its rent follows from the number of days alone, wherever they lie."""
        return not self.has_usable_days_off and not (self.resource.hire and self.resource.hire.counts_months)

    @property
    def rent(self) -> Decimal:
        if self.resource.visits:
            return sum((visit.rent for visit in self.visits), ZERO)
        return self.rent_for(self.days) if self.resource.has_due else ZERO

    @property
    def rent_to_date(self) -> Decimal:
        today = self.project.status_period
        begun = (row for row in self.visits if row.resource.has_due and self.project.is_past(row.resource.release))
        return sum((row.rent_for(min(row.days, row.days_kept(max(today, row.arrives)))) for row in begun), ZERO)

    def rent_for(self, days: int) -> Decimal:
        resource = self.resource
        return resource.capacity * self.bill(days).price if resource.hire else resource.rent * days

    def bill(self, days: int) -> Bill:
        """For one unit of a rental that has a quote."""
        hire = self.resource.hire
        assert hire is not None
        return hire.bill(days, cache(self.month_days)) if hire.counts_months else hire.plain_bill(days)

    # Lateness

    def days_late(self, returned: int | None) -> int:
        assert not self.resource.visits, "each visit has a lateness of its own"
        project, due = self.project, self.resource.due
        if returned is None or due is None:
            return 0
        first, back = project.finish_rank(due), project.finish_rank(returned)
        return days_begun(project, self.charged_time.overstayed(first, back) if project.calendar else back - first)

    def penalties_paid(self, days_late: int) -> int:
        return -(-days_late // self.resource.penalty_days)

    def penalty(self, returned: int | None) -> Decimal:
        """What the time past its due time costs: its penalty, or what its hire runs on to."""
        days_late = self.days_late(returned)
        if returned is None or not days_late or not self.resource.runs_on:
            return self.resource.penalty * self.penalties_paid(days_late)
        return max(ZERO, self.rent_for(self.days_kept(returned)) - self.rent)

    @property
    def is_irregular(self) -> bool:
        """Whether no rule says how that cost moves with its terms.

        A hire that runs on follows its release and its units. A due time on a day off has no place among the others.
        """
        project, due = self.project, self.resource.due
        if (
            due is not None
            and self.has_usable_days_off
            and not project.dated_calendar.is_working(project.last_day(due))
        ):
            return True
        return self.resource.runs_on

    def outcome(self, returned: int | None) -> RentalOutcome:
        due = self.due_by
        late = 0 if returned is None or due is None else max(0, self.project.working_between(due, returned))
        return RentalOutcome(self.id, returned, late, self.days_late(returned), self.penalty(returned), self.rent)


def rentals_of(project: ProjectData) -> list[Rental]:
    """One for each renewable. What is owned has no due time, and so no price."""
    return [Rental(project, resource) for resource in project.renewables]
