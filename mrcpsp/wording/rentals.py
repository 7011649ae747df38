"""A rental's dates and use, and how its rent and its penalty are made up."""

from __future__ import annotations

from collections import Counter
from collections.abc import Sequence
from datetime import date
from typing import TYPE_CHECKING

from mrcpsp.model import Project, Renewable, Rental, RentalOutcome
from mrcpsp.model.rentals.visits import most_booked
from mrcpsp.notation.dates import format_day
from mrcpsp.notation.numbers import format_number
from mrcpsp.notation.quotes import QuoteStyle
from mrcpsp.wording.amounts import counted, listed, money, price, units_text
from mrcpsp.wording.times import off_hire_text, on_hire_text, period_word, short_times_text, span

if TYPE_CHECKING:
    from mrcpsp.analysis.advice.hires import HireUse

LAST_CALLS = ("Order by", "Give notice by")  # the names of `Rental.last_calls`
MOST_LISTED = 3  # visits: more are only counted


def charged_word(project: Project, resource: Renewable) -> str:
    """What a resource's rent and penalty are paid by."""
    return "calendar day" if resource.charged == "calendar" else period_word(project)


def charged_span(project: Project, rental: RentalOutcome) -> str:
    """The time for which a rental's penalty is paid."""
    return counted(rental.charged_tardiness, charged_word(project, project.renewable_by_id[rental.resource]))


def penalty_unit(project: Project, resource: Renewable) -> str:
    """What one penalty pays for: a day, or a started week."""
    if resource.penalty_days == 1:
        return charged_word(project, resource)
    count, unit = QuoteStyle.of(project.calendar, resource.charged).run(resource.penalty_days)
    return f"started {unit}" if count == 1 else f"started {count}-{unit} run"


def penalty_text(project: Project, rental: RentalOutcome) -> str:
    """The penalty as a sum: the time late, times its price. For a hire that runs on, what that adds."""
    return _penalty_sum(project, rental) + late_visits_note(rental)


def late_visits_note(rental: RentalOutcome) -> str:
    """To follow its lateness: " (visit 2)". Nothing for one that comes once."""
    late = [str(number) for number, visit in enumerate(rental.visits, start=1) if visit.charged_tardiness]
    which = counted(len(late), "visit") if len(late) > MOST_LISTED else f"visit{'s' * (len(late) > 1)} {listed(late)}"
    return f" ({which})" if late else ""


def _penalty_sum(project: Project, rental: RentalOutcome) -> str:
    resource, late = project.renewable_by_id[rental.resource], f"{charged_span(project, rental)} late"
    if resource.runs_on:
        extra = money(project, rental.penalty_cost) if rental.penalty_cost else "no more"
        return f"runs on {charged_span(project, rental)} at its quote: {extra}"
    if resource.penalty_days > 1:
        paid = sum(Rental(project, resource).penalties_paid(visit.charged_tardiness) for visit in rental.each_visit)
        late += f": {counted(paid, penalty_unit(project, resource))}"
    return f"{late} × {price(project, resource.penalty)} = {money(project, rental.penalty_cost)}"


def rent_parts(project: Project, resource: Renewable) -> str:
    """How a rent is made up: the days times the rent, or "2 weeks + 1 day + delivery, for 2 units"."""
    rental = Rental(project, resource)
    days, hire = rental.days, resource.hire
    if hire is None:
        return f"{counted(days, charged_word(project, resource))} × {price(project, resource.rent)}"
    style, bill = QuoteStyle.of(project.calendar, resource.charged), rental.bill(days)
    parts = [counted(bill.months, "calendar month")] * bool(bill.months)
    for rate, times in bill.rates.items():
        count, unit = style.run(rate.days)
        parts.append(counted(times * count, unit) if 1 in (count, times) else f"{times} × {counted(count, unit)}")
    parts += [f"{counted(bill.odd_days, 'day')} pro rata"] * bool(bill.odd_days)
    if not parts:
        return "no days"
    minimum = " (the minimum hire)" * (days < hire.least_days(rental.month_days))
    units = "" if resource.capacity == 1 else f", for {units_text(resource.capacity)}"
    extras = {
        f"{format_number(hire.waiver)}% damage waiver": hire.waiver,
        f"operator for {counted(bill.days, 'day')}": hire.operator,
        "delivery": hire.delivery,
        "erecting and dismantling": hire.erection,
    }
    return " + ".join([" + ".join(parts) + minimum, *filter(extras.get, extras)]) + units


def release_text(project: Project, resource: Renewable) -> str:
    """That of its first visit."""
    return on_hire_text(project, resource.first_release)


def due_text(project: Project, resource: Renewable) -> str:
    """That of the visit that is due last. Nothing, if it has no due time."""
    dues = [visit.due for visit in resource.each_visit if visit.due is not None]
    return off_hire_text(project, max(dues, key=project.finish_rank)) if dues else ""


def rent_text(project: Project, resource: Renewable) -> str:
    """2 weeks + 1 day + delivery = €8,300. A quote that has no dates, or is cancelled, has no parts."""
    if resource.hire and not resource.is_hired:
        return money(project, 0)
    if resource.visits:
        rental = Rental(project, resource)
        each = " + ".join(money(project, visit.rent) for visit in rental.visits[:MOST_LISTED])
        parts = f": {each}" * (len(resource.visits) <= MOST_LISTED)
        return f"{counted(len(resource.visits), 'visit')}{parts} = {money(project, rental.rent)}"
    return f"{rent_parts(project, resource)} = {money(project, Rental(project, resource).rent)}"


def distinct_labels(resources: Sequence[Renewable]) -> dict[str, str]:
    """By id, labels for a list to pick from: two resources of one name also show their ids."""
    uses = Counter(resource.label for resource in resources)
    return {item.id: item.label if uses[item.label] == 1 else f"{item.label} ({item.id})" for item in resources}


def terms_text(project: Project, resource: Renewable, *, with_units: bool) -> str:
    """2 units, Mon 1 Mar 2027 to Fri 5 Mar 2027. Visits show their units wherever one has more or less than 1."""
    if resource.visits:
        return visits_text(project, resource)
    if not resource.peak_capacity:
        return "Not hired"
    if not resource.has_due:
        return "No dates yet"
    units = f"{units_text(resource.capacity)}, " if with_units else ""
    return f"{units}{release_text(project, resource)} to {due_text(project, resource)}"


def visits_text(project: Project, resource: Renewable) -> str:
    """2 visits: 1 Mar (2 units) and 7 Jun 2027 (1 unit). Many are summed up: 30 visits from … to …."""
    visits = resource.each_visit
    count = counted(len(visits), "visit")
    if len(visits) > MOST_LISTED:
        most = most_booked(Rental(project, resource))
        units = f", up to {units_text(most)}" * (most != 1)
        return f"{count} from {release_text(project, resource)} to {due_text(project, resource)}{units}"
    times = [_times(project, visit) for visit in visits]
    is_one_year = len({time.year for own in times for time in own if isinstance(time, date)}) == 1
    has_units = any(visit.capacity != 1 for visit in visits)
    each = [
        _dates_text(*own, with_year=not is_one_year or number == len(visits))
        + f" ({units_text(visit.capacity)})" * has_units
        for number, (visit, own) in enumerate(zip(visits, times, strict=True), start=1)
    ]
    return f"{count}: {'periods ' * (project.calendar is None)}{listed(each, MOST_LISTED)}"


def short_visit_text(project: Project, visit: Renewable) -> str:
    """5 Mar, 2 units."""
    dates = "periods " * (project.calendar is None) + _dates_text(*_times(project, visit), with_year=False)
    return dates + f", {units_text(visit.capacity)}" * (visit.capacity != 1)


def _dates_text(first: int | date, last: int | date, *, with_year: bool) -> str:
    """One that runs into another year always has both."""
    if isinstance(first, int) or isinstance(last, int):
        return short_times_text(first, last)
    if first.year != last.year:
        return f"{format_day(first)} – {format_day(last)}"
    return short_times_text(first, last) + f" {last.year}" * with_year


def _times(project: Project, visit: Renewable) -> tuple[int | date, int | date]:
    assert visit.due is not None
    return project.start_time(visit.release), project.finish_time(visit.due)


def visit_label(resource: Renewable, number: int | None) -> str:
    """60 t crane, visit 2. With no number, the rental's own label."""
    return resource.label if number is None else f"{resource.label}, visit {number}"


def use_text(project: Project, use: HireUse) -> str:
    if not use.resource.is_hired:
        return ""
    idle = f"idle {span(project, use.idle_periods)}" if use.idle_periods else "never idle"
    return f"{use.share_used:.0%} used, {idle}"
