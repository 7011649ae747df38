"""The cheapest plan by a plain, slow model, against which every method, bound and inference is compared.

It reads a project's plain fields and imports nothing from mrcpsp: dates are counted day by day, money is in
fractions, and nothing is preprocessed or bounded. Every way to run an activity, a mode and a start, is a yes-or-no
choice, and CP-SAT serves only to search those choices. It is exact, and quick enough for about 12 activities.

Each rule of the format is one small method of `Reference`. To add a rule, change the method that answers for it.
"""

import math
from datetime import date, timedelta
from fractions import Fraction
from functools import cache, partial
from itertools import count, islice
from typing import Any, NamedTuple

from tests.reference_lapses import Lapses
from tests.reference_search import Choice
from tests.reference_time import Time

LAST_DATE = date(2199, 12, 31)
PLENTY = 10**6
SPARE_PERIODS = 3  # past any horizon that the solvers use, so that one that is too short would show


class Run(NamedTuple):
    """One way to do an activity."""

    activity: Any
    mode: Any
    start: int  # of started work: of what remains
    finish: int


def optimum(project):
    """The least total cost, or None if no schedule exists."""
    return Reference(project).optimum()


def hire_price(hire, days, month_days=None):
    """For one unit: the cheapest rates that cover the days or the minimum, and the extras. No days, no hire.

    `month_days` gives the days that are charged in the first so many calendar months.
    """
    days = max(days, hire.minimum, month_days(hire.minimum_months) if hire.minimum_months else 0)
    if not days:
        return 0
    by_rates = [0]
    for covered in range(1, days + 1):
        options = (Fraction(rate.price) + by_rates[max(covered - rate.days, 0)] for rate in hire.rates)
        by_rates.append(min(options, default=math.inf))
    prices, shares, months = [by_rates[days]], [], 0
    for rate in hire.rates:
        if days >= rate.days or rate.days == min(one.days for one in hire.rates):
            shares.append(Fraction(rate.price) * days / rate.days)
    while hire.per_month is not None and month_days(months) < days:
        begun, ended, months = month_days(months), month_days(months + 1), months + 1
        prices.append(months * Fraction(hire.per_month) + by_rates[max(days - ended, 0)])
        if days <= ended and (months > 1 or not hire.rates):
            shares.append(Fraction(hire.per_month) * (months - Fraction(ended - days, ended - begun)))
    prices += [Fraction(math.ceil(100 * share), 100) for share in shares if hire.pro_rata]
    waiver = Fraction(math.ceil(min(prices) * Fraction(hire.waiver)), 100)
    operator = days * Fraction(hire.operator) * Fraction(hire.operator_hours or 1)
    return min(prices) + waiver + operator + Fraction(hire.delivery) + Fraction(hire.erection)


def visits_of(resource):
    """Each as a resource that comes once."""
    terms = (
        {"release": one.release, "due": one.due, "capacity": one.units, "visits": None} for one in resource.visits or ()
    )
    return [type(resource).model_construct(**dict(resource) | one) for one in terms] or [resource]


class Reference:
    def __init__(self, project):
        self.project, self.time = project, Time(project)
        self.opening, self.closing = self.time.opening, self.time.closing
        self.horizon, self.room, self.binds = map(cache, (self.horizon, self.room, Lapses(self).binds))
        self.overhead, self.can_run_on, self.price = map(cache, (self.overhead, self.can_run_on, self.price))
        self.by_id = {activity.id: activity for activity in project.activities}
        self.today = 0 if project.status_date is None else max(self.opening(project.status_date), 0)

    # Time

    def days_off(self, mode):
        used = (one for one in self.project.renewables if mode.duration and mode.demands.get(one.id))
        return {day for resource in used for day in resource.days_off}

    def periods_left(self, activity, mode):
        return mode.duration if activity.progress is None else activity.progress.remaining

    def first_start(self, activity, mode, time):
        """Work starts on a working period of its own. A milestone waits for none."""
        if not self.periods_left(activity, mode):
            return time
        return next(self.time.working(mode.calendar, time, days_off=self.days_off(mode)))

    def horizon(self):
        """After the last time that anything waits for, there is room for all work and all lags in a row."""
        activities = self.project.activities
        times = [visit.release for resource in self.project.renewables for visit in visits_of(resource)]
        times += [change.from_ for one in self.project.renewables for change in one.capacity_changes]
        times += [time for one in activities for time in (one.not_before, one.pinned_start) if time is not None]
        noticed = [self.notice_ends(one, mode) for one in activities for mode in one.modes]
        last, unfinished = (
            max([self.today, *noticed, *map(self.opening, times)]),
            [one for one in activities if not self.is_over(one)],
        )
        if not (
            self.project.calendars or self.time.counts_every_day or any(one.days_off for one in self.project.renewables)
        ):
            return last + sum(self.end_behind(one, 0) for one in unfinished) + SPARE_PERIODS
        # Calendars make the order matter, so each turn is the longest of all. Work that can overtake gets two.
        overtaking = [
            one for one in unfinished if any(link.lag < 0 or link.type[1] == "F" for link in one.predecessors)
        ]
        for _ in (*unfinished, *overtaking):
            last = max(self.end_behind(one, last) for one in unfinished)
        return last + SPARE_PERIODS

    def end_behind(self, activity, time):
        start = max([time, *(self.after_lag(link, time) for link in activity.predecessors)])
        return max(self.finish(activity, mode, start) for mode in activity.modes)

    # What has happened

    def is_over(self, activity):
        return activity.progress is not None and activity.progress.finish is not None

    def is_fact(self, activity):
        """Finished or under way."""
        return activity.progress is not None and not activity.progress.paused

    def modes(self, activity):
        in_use = activity.progress and activity.progress.mode
        return [mode for mode in activity.modes if in_use in (None, mode.name)]

    def began(self, run):
        """A milestone is reached at the end of its day, or as the status date opens."""
        progress = run.activity.progress
        if progress is None:
            return run.start
        if run.mode.duration == 0 and progress.start == progress.finish:
            return min(self.closing(progress.finish), self.today)
        return self.opening(progress.start)

    def runs(self, activity):
        if self.is_over(activity):
            finish = min(self.closing(activity.progress.finish), self.today)
            runs = [Run(activity, mode, finish, finish) for mode in self.modes(activity)]
            return [run._replace(finish=max(finish, self.began(run))) for run in runs]
        starts = [self.today] if self.is_fact(activity) else range(self.today, self.horizon() + 1)
        runs = [self.run(activity, mode, start) for mode in self.modes(activity) for start in starts]
        return [run for run in runs if self.is_fact(activity) or self.starts_at(run, run.start)]

    # What is allowed

    def finish(self, activity, mode, start):
        return self.time.after(mode.calendar, start, self.periods_left(activity, mode), self.days_off(mode))

    def starts_at(self, run, period):
        """Or, if that is a day off, at its next working period."""
        return run.start == self.first_start(run.activity, run.mode, period)

    def links_into(self, activity):
        return () if self.is_fact(activity) else activity.predecessors

    def after_lag(self, link, time):
        return self.time.after(link.calendar, time, link.lag)

    def link_opens(self, link, before):
        """The earliest time for the successor's end of the link."""
        return self.after_lag(link, before.finish if link.type in ("FS", "FF") else self.began(before))

    def link_end(self, link, after):
        return after.finish if link.type in ("FF", "SF") else after.start

    def capacity(self, resource, period):
        """Any visit that has come can still be there."""
        if resource.visits:
            return sum(Fraction(one.units) for one in resource.visits if self.opening(one.release) <= period)
        if period < self.opening(resource.release):
            return 0
        changes = [change for change in resource.capacity_changes if self.opening(change.from_) <= period]
        changes.sort(key=lambda change: self.time.first_tick(change.from_) if self.project.calendar else change.from_)
        return Fraction([resource, *changes][-1].capacity)

    def room(self, resource, period):
        """What work under way leaves of the capacity."""
        if resource.shared:
            return PLENTY if self.capacity(resource, period) else 0
        facts = [run for one in self.project.activities if self.is_fact(one) for run in self.runs(one)]
        taken = sum(self.units(run, resource) for run in facts if run.start <= period < run.finish)
        return max(self.capacity(resource, period) - taken, 0)

    def has_room(self, run):
        needs = [(resource, self.units(run, resource)) for resource in self.project.renewables]
        return all(units <= self.room(one, period) for one, units in needs for period in range(run.start, run.finish))

    def demand(self, run, resource):
        return Fraction(run.mode.demands.get(resource.id, 0))

    def occupies(self, run, resource):
        return run.mode.duration > 0 and self.demand(run, resource) > 0

    def units(self, run, resource):
        """The rest of paused work makes do with the most that there ever is."""
        units = self.demand(run, resource) if self.occupies(run, resource) else 0
        if run.activity.progress and run.activity.progress.paused:
            most = max(Fraction(one.capacity) for one in (resource, *resource.capacity_changes))
            return min(units, sum(Fraction(one.units) for one in resource.visits) if resource.visits else most)
        return units

    def settled_use(self, resource, period):
        """By started work. What is done of paused work ran from its start, and not past the status date."""
        used = 0
        for activity in (one for one in self.project.activities if one.progress):
            run = self.runs(activity)[0]
            start, finish = self.began(run), run.finish
            if activity.progress.paused:
                done = run.mode.duration - activity.progress.remaining
                finish = min(self.time.after(run.mode.calendar, start, done, self.days_off(run.mode)), self.today)
            used += self.demand(run, resource) * (self.occupies(run, resource) and start <= period < finish)
        return used

    def notice_ends(self, activity, mode):
        """The same time of day, once so many working days have run. A pin on that mode says that it is ordered."""
        today = self.project.status_date
        if today is None or not mode.notice or activity.progress or activity.pinned_mode == mode.name:
            return self.today
        if self.project.calendar is None:
            return self.today + mode.notice
        day, part = self.time.first_tick(today)
        days = (day + timedelta(days=number) for number in count())
        working = list(islice((one for one in days if self.time.length(None, one)), mode.notice + 1))
        return max(self.today, self.time.period_from((working[-1], part if working[0] == day else 0)))

    def is_allowed(self, run):
        """By the status date, the activity's own terms, the project's deadline and the format's last date."""
        activity = run.activity
        if self.is_fact(activity):
            return True
        deadlines = [part.deadline for part in (activity, self.project) if self.binds(part, "deadline")]
        return (
            run.start >= self.notice_ends(activity, run.mode)
            and self.starts_at(run, run.start)
            and (not self.binds(activity, "pinned_mode") or run.mode.name == activity.pinned_mode)
            and (not self.binds(activity, "pinned_start") or self.starts_at(run, self.opening(activity.pinned_start)))
            and (not self.binds(activity, "not_before") or run.start >= self.opening(activity.not_before))
            and all(run.finish <= self.closing(time) for time in deadlines)
            and (self.project.calendar is None or self.time.end_of(run.finish)[0] <= LAST_DATE)
        )

    # What it costs

    def own_cost(self, run):
        materials = self.project.nonrenewables
        return Fraction(run.mode.cost) + sum(Fraction(one.unit_cost) * self.demand(run, one) for one in materials)

    def can_run_on(self, resource, day):
        """Whether any way to do any work with that resource can run on that day."""
        modes = (mode for one in self.project.activities for mode in one.modes if mode.duration)
        users = (mode for mode in modes if mode.demands.get(resource.id))
        return any(self.time.length(mode.calendar, day) and day not in self.days_off(mode) for mode in users)

    def days_hired(self, resource, last):
        """From its release up to a period or, with a calendar, a tick."""
        if self.project.calendar is None:
            return max(last - resource.release, 0)
        first, can_run = self.time.first_tick(resource.release), partial(self.can_run_on, resource)
        return self.time.days_charged(resource.charged, first, last, can_run, can_run)

    def returns(self, returned):
        """It can go back when its work ends or, if that is cheaper, as the next working day begins."""
        if self.project.calendar is None:
            return [returned]
        return [self.time.end_of(returned), self.time.end_of(self.time.after(None, returned, 1))]

    def penalty(self, resource, returned):
        """It must not fall as the return gets later, as a rental pays the most that any of its users causes."""
        if resource.due is None:
            return 0
        if self.project.calendar is None:
            late = max(returned - resource.due, 0)
        else:
            due, can_run = self.time.tick_after(resource.due), partial(self.can_run_on, resource)
            late = min(self.time.days_charged(resource.charged, due, back, can_run) for back in self.returns(returned))
        if late and resource.hire and not resource.penalty:
            price = min(self.price(resource, self.days_hired(resource, back)) for back in self.returns(returned))
            return max(price - self.rent(resource), 0)
        return Fraction(resource.penalty) * math.ceil(late / resource.penalty_days)

    def stays(self, resource):
        """For each visit: itself, and the periods in which it arrives and by which it is due."""
        return [(one, self.opening(one.release), self.closing(one.due)) for one in visits_of(resource)]

    def rent(self, resource):
        if resource.visits:
            return sum(map(self.rent, visits_of(resource)))
        if resource.due is None:
            return 0
        due = self.time.tick_after(resource.due) if self.project.calendar else resource.due
        return self.price(resource, self.days_hired(resource, due))

    def price(self, resource, days):
        def month_days(months):
            return self.days_hired(resource, self.time.months_after(self.time.first_tick(resource.release), months))

        if resource.hire is None:
            return Fraction(resource.rent) * days
        return Fraction(resource.capacity) * hire_price(resource.hire, days, cache(month_days))

    def overhead(self, finish):
        if finish > 0 and self.project.calendar:
            finish = self.time.days_charged("working", self.time.tick(0), self.time.end_of(finish))
        return Fraction(self.project.overhead) * max(finish, 0)

    def damages(self, terms, finish):
        """Late days count once they are begun, and early ones only when they are whole."""
        if terms is None:
            return 0
        if self.project.calendar is None:
            late, early = max(finish - terms.due, 0), max(terms.due - finish, 0)
        else:
            due, end = self.time.tick_after(terms.due), self.time.end_of(finish)
            late = self.time.days_charged(terms.charged, due, end)
            early = self.time.periods_charged(terms.charged, end, due) // self.time.per_day
        cost = late * Fraction(terms.per_day)
        return (cost if terms.cap is None else min(cost, Fraction(terms.cap))) - early * Fraction(terms.bonus)

    # Questions

    def run(self, activity, mode, start):
        return Run(activity, mode, start, self.finish(activity, mode, start))

    def optimum(self):
        """The least total cost, or None if no schedule exists."""
        return Choice(self, [run for one in self.project.activities for run in self.runs(one)]).least_cost()

    def slot_of(self, run):
        """Its mode, start, finish and when it resumes."""
        is_paused = run.activity.progress and run.activity.progress.paused
        return run.mode.name, self.began(run), run.finish, run.start if is_paused else None

    def cost_of(self, schedule):
        """The total cost of a schedule, or None if it breaks a rule."""
        runs = []
        for slot in schedule:
            one, start = self.by_id[slot.activity], slot.start if slot.resumes is None else slot.resumes
            ways = self.runs(one) if self.is_fact(one) else [self.run(one, mode, start) for mode in self.modes(one)]
            runs += [run for run in ways if self.slot_of(run) == (slot.mode, slot.start, slot.finish, slot.resumes)]
        return Choice(self, runs).least_cost() if len(runs) == len(schedule) == len(self.by_id) else None
