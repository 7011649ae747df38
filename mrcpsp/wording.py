"""Money, times and statuses in a planner's words. Everything here is plain text: escape it where it is shown."""

import math
from collections import Counter
from collections.abc import Iterable, Mapping, Sequence
from datetime import date
from decimal import ROUND_HALF_UP, Decimal

from mrcpsp.model import ELAPSED, WEEKDAYS, Activity, Link, Mode, Project, Renewable, RentalOutcome, Result, Slot
from mrcpsp.model.costs import penalties_paid, rented_days
from mrcpsp.model.times import day_of
from mrcpsp.notation.dates import format_day
from mrcpsp.notation.durations import WorkingTime
from mrcpsp.notation.links import link_suffix
from mrcpsp.notation.quotes import QuoteStyle
from mrcpsp.notation.spans import format_span, part_of_day, span_parts

COST_LABELS: Mapping[str, str] = {
    "materials": "Materials",
    "tardiness": "Late penalties",
    "direct": "Direct costs",
    "overhead": "Overhead",
    "rent": "Rent",
}
_METHOD_NAMES = {
    "auto": "Automatic",
    "cpsat": "CP-SAT",
    "heuristic": "Heuristic",
    "bnb": "Branch and bound",
    "mip": "MIP",
}
_STATES = ("finished", "under way", "paused", "not started")
# Spelled out here so that the machine's locale cannot change them.
_MONTHS = ("Jan", "Feb", "Mar", "Apr", "May", "Jun", "Jul", "Aug", "Sep", "Oct", "Nov", "Dec")


def number(amount: Decimal | int) -> str:
    """1,250 or 40.5: every digit, and no trailing zeros."""
    text = f"{Decimal(amount):,f}"
    return text.rstrip("0").rstrip(".") if "." in text else text


def counted(count: int, singular: str, plural: str = "") -> str:
    return f"{count:,} {singular if abs(count) == 1 else plural or singular + 's'}"


def listed(names: Sequence[str], most: int = 3) -> str:
    """Dig, Pour and Cure; or Dig, Pour, Cure and 4 others."""
    shown = [*names[:most], *([counted(len(names) - most, "other")] if len(names) > most else [])]
    return " and ".join(filter(None, [", ".join(shown[:-1]), *shown[-1:]]))


def capitalised(text: str) -> str:
    """Unlike `str.capitalize`, this leaves the rest as it is."""
    return text[:1].upper() + text[1:]


def money(project: Project, amount: Decimal | int, *, signed: bool = False) -> str:
    """€1,250 or CHF 12.50. `signed` also marks a rise with a plus."""
    size = abs(Decimal(amount))
    cents = size.quantize(Decimal("0.01"), ROUND_HALF_UP)
    digits = number(size) if size == size.to_integral_value() or (size < 1 and cents != size) else f"{cents:,f}"
    currency = project.currency.strip()
    sign = "−" if amount < 0 else "+" if signed and amount > 0 else ""
    return f"{sign}{currency}{' ' if currency[-1:].isalnum() else ''}{digits}"


def period_word(project: Project) -> str:
    return "day" if project.calendar else "period"


def span(project: Project, periods: int, calendar: str | None = None) -> str:
    """Working time: 3 days, 1 day 3 hours, 7 elapsed days; or 3 periods in a project with no calendar."""
    if project.calendar is None:
        return counted(periods, "period")
    elapsed = calendar == ELAPSED
    parts = span_parts(periods, WorkingTime.of(project.calendar), elapsed)
    words = (f"{number(size)} {'elapsed ' * elapsed}{unit[:-1] if size == 1 else unit}" for size, unit in parts)
    return "-" * (periods < 0) + " ".join(words)


def short_span(project: Project, periods: int, calendar: str | None = None) -> str:
    """For a table: 3d, 4h or 7ed."""
    return format_span(periods, WorkingTime.of(project.calendar), calendar == ELAPSED)


def length_text(project: Project, mode: Mode) -> str:
    """3 days, 7 elapsed days, or 4 days on "six days"."""
    named = "" if mode.calendar in (None, ELAPSED) else f" on the calendar “{mode.calendar}”"
    return span(project, mode.duration, mode.calendar) + named


def shift_text(project: Project, periods: int) -> str:
    return f"{span(project, abs(periods))} {'later' if periods > 0 else 'earlier'}"


def day_text(day: date) -> str:
    return f"{WEEKDAYS[day.weekday()]} {format_day(day)}"


def start_text(project: Project, time: int | date) -> str:
    """A start, `release`, `not_before` or `pinned_start`: its first day, or its period."""
    return _time_text(project, project.start_time(time))


def finish_text(project: Project, time: int | date) -> str:
    """A finish, `due` or `deadline`: its last day, or its period."""
    return _time_text(project, project.finish_time(time))


def _time_text(project: Project, time: int | date) -> str:
    if isinstance(time, int):
        return f"period {time}"
    return day_text(time) + part_of_day(time, WorkingTime.of(project.calendar))


def project_finish_text(project: Project, finish: int) -> str:
    """A project of milestones alone ends on its first day, not on the day before."""
    return finish_text(project, max(finish, 1) if project.calendar else finish)


def slot_text(plan: Result, slot: Slot) -> str:
    return times_text(*plan.moments_of(slot), project=plan.project)


def times_text(first: date | int, last: date | int, *, project: Project | None = None) -> str:
    """When work runs: "Mon 1 Mar 2027 to Fri 5 Mar 2027", or "periods 0 to 5". With a `project`, to the hour."""
    if isinstance(first, int) or isinstance(last, int):
        return f"period {first}" if first == last else f"periods {first} to {last}"
    opening, closing = (_time_text(project, time) if project else day_text(time) for time in (first, last))
    if opening != closing and first.toordinal() == last.toordinal() and project:
        into = [part_of_day(time, WorkingTime.of(project.calendar)).strip() for time in (first, last)]
        return f"{day_text(first)}, {into[0] or 'start of day'} to {into[1] or 'end of day'}"
    return opening if opening == closing else f"{opening} to {closing}"


def short_slot_text(plan: Result, slot: Slot) -> str:
    return short_times_text(*plan.times_of(slot))


def short_times_text(first: date | int, last: date | int) -> str:
    """Without weekdays or the year, for a chart whose axis shows them."""
    if isinstance(first, int) or isinstance(last, int):
        return str(first) if first == last else f"{first}–{last}"
    first, last = day_of(first), day_of(last)
    opening, closing = (f"{day.day} {_MONTHS[day.month - 1]}" for day in (first, last))
    if first == last:
        return closing
    return f"{first.day}–{closing}" if first.replace(day=1) == last.replace(day=1) else f"{opening} – {closing}"


def is_finished(activity: Activity) -> bool:
    return activity.progress is not None and activity.progress.finish is not None


def state_word(activity: Activity) -> str:
    if activity.progress is None:
        return "not started"
    return "finished" if is_finished(activity) else "paused" if activity.progress.paused else "under way"


def progress_text(project: Project, activity: Activity, resumes: int | None = None) -> str:
    """Finished; or Paused, 3 days left, resumes Mon 8 Mar 2027. Nothing for work that has not started."""
    if activity.progress is None:
        return ""
    remaining = span(project, activity.progress.remaining or 0, activity.mode_in_use.calendar)
    left = "" if is_finished(activity) else f", {remaining} left"
    again = "" if resumes is None else f", resumes {start_text(project, resumes)}"
    return f"{capitalised(state_word(activity))}{left}{again}"


def states_text(activities: Iterable[Activity]) -> str:
    """3 finished, 1 under way, 8 not started."""
    counts = Counter(map(state_word, activities))
    return ", ".join(f"{counts[state]:,} {state}" for state in _STATES if counts[state])


def link_note(project: Project, link: Link) -> str:
    """To follow a predecessor's name: " (SS+2d)", or nothing for a plain link."""
    return "" if link.is_plain else f" ({link_suffix(link, WorkingTime.of(project.calendar))})"


def charged_word(project: Project, resource: Renewable) -> str:
    """What a resource's rent and penalty are paid by."""
    return "calendar day" if resource.charged == "calendar" else period_word(project)


def charged_span(project: Project, rental: RentalOutcome) -> str:
    """The time for which a rental's penalty is paid."""
    return counted(rental.charged_tardiness, charged_word(project, project.renewable_by_id[rental.resource]))


def penalty_text(project: Project, rental: RentalOutcome) -> str:
    """The penalty as a sum: the time late, times its price."""
    resource, late = project.renewable_by_id[rental.resource], f"{charged_span(project, rental)} late"
    if resource.penalty_days > 1:
        count, unit = QuoteStyle.of(project.calendar, resource.charged).run(resource.penalty_days)
        run = f"started {unit}" if count == 1 else f"started {count}-{unit} run"
        late += f": {counted(penalties_paid(resource, rental.charged_tardiness), run)}"
    return f"{late} × {money(project, resource.penalty)} = {money(project, rental.penalty_cost)}"


def rent_parts(project: Project, resource: Renewable) -> str:
    """How a rent is made up: the days times the rent, or "2 weeks + 1 day + delivery, for 2 units"."""
    days, hire = rented_days(project, resource), resource.hire
    if hire is None:
        return f"{counted(days, charged_word(project, resource))} × {money(project, resource.rent)}"
    style, parts = QuoteStyle.of(project.calendar, resource.charged), []
    for rate, times in hire.mix(days).items():
        count, unit = style.run(rate.days)
        parts.append(counted(times * count, unit) if 1 in (count, times) else f"{times} × {counted(count, unit)}")
    if not parts:
        return "no days"
    minimum = " (the minimum hire)" * (days < hire.minimum)
    units = "" if resource.capacity == 1 else f", for {units_text(resource.capacity)}"
    return f"{' + '.join(parts)}{minimum}{' + delivery' * bool(hire.delivery)}{units}"


def units_text(units: Decimal) -> str:
    return f"{number(units)} unit{'s' * (units != 1)}"


def uses_text(project: Project, mode: Mode) -> str:
    """The rented and owned resources that a mode occupies, with the number of units where that is not one."""
    return ", ".join(
        project.renewable_by_id[key].label + ("" if amount == 1 else f" × {number(amount)}")
        for key, amount in project.occupied_by(mode).items()
    )


def gap_text(total_cost: Decimal, lower_bound: Decimal | None) -> str:
    """How far above the cheapest a plan with no proof can be, rounded up so that it stays true."""
    if not lower_bound or total_cost >= 2 * lower_bound:
        return "Best found, not proven cheapest"
    tenths = math.ceil(1000 * (total_cost - lower_bound) / lower_bound)
    return f"Within {max(tenths, 1) / 10:g}% of the cheapest"


def status_text(result: Result) -> str:
    return proof_text(result.status, result.total_cost, result.lower_bound)


def proof_text(status: str, total_cost: Decimal | None, lower_bound: Decimal | None) -> str:
    if total_cost is None:
        return "No schedule exists" if status == "infeasible" else "No plan found yet"
    return "Cheapest possible" if status == "optimal" else gap_text(total_cost, lower_bound)


def status_detail(result: Result) -> str:
    """What the status of a plan lets a planner rely on."""
    if result.status == "optimal":
        return "Proven: no plan for this project costs less."
    if not result.lower_bound or result.total_cost is None:
        return "A cheaper plan may exist."
    bound, saving = (
        money(result.project, amount) for amount in (result.lower_bound, result.total_cost - result.lower_bound)
    )
    return f"No plan can cost less than {bound}, so a longer search could save {saving} at most."


def method_name(method: str) -> str:
    return _METHOD_NAMES.get(method, method)
