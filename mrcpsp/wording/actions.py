"""The advice, as the person who makes the calls would say it."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from datetime import date
from decimal import Decimal
from typing import TYPE_CHECKING

from mrcpsp.model import Project, Renewable, Rental
from mrcpsp.wording.amounts import capitalised, counted, listed, money, quantity, units_text
from mrcpsp.wording.times import day_text, on, on_hire_text, period_word, project_finish_text

if TYPE_CHECKING:
    from mrcpsp.analysis.advice.actions import Action, Advice, Delay, Shift
    from mrcpsp.analysis.advice.hire_steps import Dates, HireStep

MOVES_NAMES = {"none": "Keep my dates", "float": "Keep my milestones", "free": "Whatever is cheapest"}
NOTHING_TO_DO = "Nothing is worth changing."
NO_TIME_FOR_HIRES = "There was too little time to try every way of hiring."
NO_TIME_TO_REPLAN = "There was too little time to try other modes or another order of work."
MOST_STEPS, MOST_RENTALS, MOST_SWITCHES, MOST_MOVES = 2, 4, 3, 2  # that a sentence names. It counts the rest.
LONG_SLACK_DAYS = 10  # so much would look like a mistake, if it were not explained


def action_text(action: Action) -> str:
    delays = delays_text(action.plan.project, action.delays)
    return " ".join(filter(None, [what_text(action), delays, worth_text(action), by_text(action)]))


def what_text(action: Action) -> str:
    """Where several hires change, `details_text` has their dates."""
    project = action.plan.project
    if action.kind == "confirm":
        slot = action.work[0].new
        notice = counted(project.mode_of(slot).notice, f"{'working ' * bool(project.calendar)}{period_word(project)}")
        return f"Order “{slot.mode}” for {project.activity_by_id[slot.activity].label}: it needs {notice} of notice."
    labels = [project.renewable_by_id[key].label for key in dict.fromkeys(step.resource for step in action.hires)]
    switches, moves = ([shift for shift in action.work if shift.is_switch == kind] for kind in (True, False))
    clauses = [*_switches_text(project, switches), *_moves_text(project, moves, follows=bool(switches))]
    if len(labels) > 1 or (labels and switches and len(action.hires) > MOST_STEPS):
        verb = "book" if any(step.old is None for step in action.hires) and action.is_needed else "rebook"
        clauses.append(f"{verb} {listed(labels, MOST_RENTALS)} to suit")
    elif labels:
        clauses.insert(len(clauses) * bool(switches), _hire_text(project, action.hires))
    if not action.work and (days := action.slack // project.periods_per_day) >= LONG_SLACK_DAYS:
        clauses.append(f"that leaves {counted(days, period_word(project))} for overruns")
    return " ".join(f"{capitalised(clause)}." for clause in clauses)


def details_text(action: Action) -> list[str]:
    """Each thing to tell a firm, with its last day, if `what_text` only sums those up."""
    project, what = action.plan.project, what_text(action).lower()
    if len(action.hires) <= MOST_STEPS and all(step_text(project, step).lower() in what for step in action.hires[:1]):
        return []
    calls = ((_by(project, step.by), step_text(project, step)) for step in action.hires)
    return [f"{capitalised(by)}: {call.removesuffix(f' {by}')}." for by, call in calls]


def mode_orders_text(action: Action) -> list[str]:
    """What a switch of mode has to order: without that call, the site would be left waiting."""
    project, orders = action.plan.project, []
    for slot in (shift.new for shift in action.work if shift.is_switch):
        activity, notice = project.activity_by_id[slot.activity], project.mode_of(slot).notice
        if notice and not activity.progress:
            start = project.first_day(slot.open_start) if project.calendar else slot.open_start
            by = max(project.days_before(start, notice), action.by)
            orders.append((by, f"“{slot.mode}” for {activity.label}"))
    return [f"{capitalised(_by(project, by))}: order {what}." for by, what in sorted(orders)]


def worth_text(action: Action) -> str:
    project = action.plan.project
    if action.is_needed and action.worth <= max(action.error, 0.5):
        return "The plan relies on it." if action.kind == "confirm" else "The work needs it."
    if action.kind == "confirm":
        return f"Saves {mean_money(project, action.worth)} on the next best way."
    against = " on a single hire from first work to last" * action.is_needed
    if 0 < action.worth_of_hires < action.worth:
        against += f", or {mean_money(project, action.worth_of_hires)} if the work stays as it is"
    return f"Saves {mean_money(project, action.worth)}{against}."


def by_text(action: Action) -> str:
    project = action.plan.project
    firms = dict.fromkeys(project.renewable_by_id[step.resource].supplier for step in action.hires)
    decide = _by(project, action.by)
    if not action.hires:
        return f"Decide {decide}."
    phone = f"phone {listed(list(filter(None, firms)))}".strip()
    first_call = _by(project, min(step.by for step in action.hires))
    if first_call == decide:
        return f"{capitalised(phone)} {decide}."
    return f"Decide {decide}, and {phone} {first_call}."


def _by(project: Project, day: int | date) -> str:
    return "today" if _is_today(project, day) else f"by {_day(project, day)}"


def mean_money(project: Project, amount: float, *, signed: bool = False) -> str:
    """A mean has no cents, unless it is small."""
    return money(project, Decimal(f"{amount:.{0 if abs(amount) >= 10 else 2}f}"), signed=signed)


def delays_text(project: Project, delays: Iterable[Delay]) -> str:
    each = [
        f"{'the finish' if delay.activity is None else project.activity_by_id[delay.activity].label}"
        f" to {project_finish_text(project, delay.new)}"
        for delay in delays
    ]
    return f"Delays {listed(each, len(each))}." if each else ""


def freedom_text(advice: Advice) -> str:
    """What free moves save over keeping the milestones."""
    project, freedom = advice.before.project, advice.over_float
    if freedom is None:
        return ""
    if freedom.saving <= 0:
        return "Nothing was found that saves more by letting the milestones move."
    delays = delays_text(project, freedom.delays) or "No milestone is later, nor the finish."
    return f"This saves {mean_money(project, freedom.saving)} more than keeping the milestones. {delays}"


def step_text(project: Project, step: HireStep, name: str | None = None) -> str:
    """extend 50 t crane to Fri 7 May. `name` takes the place of its label."""
    resource = project.renewable_by_id[step.resource]
    what = _with_units(resource, step, name)
    if step.new is None:
        assert step.old is not None
        is_whole = len(resource.each_visit) == 1
        return f"cancel {what}" + ("" if is_whole else f" for {_dates(project, *step.old)}")
    if step.old is None and project.is_past(step.new.release):
        return f"off-hire {what} (at work since {_day(project, step.new.release)}) {_when(project, step.new.due)}"
    if step.old is None:
        return f"order {what}{' again' * (what == name)} for {_dates(project, *step.new)}"
    if step.kind == "move":
        return f"rebook {what} for {_dates(project, *step.new)}"
    if step.kind == "extend":
        return f"extend {what} from {_day(project, step.old.due)} to {_day(project, step.new.due)}"
    return f"off-hire {what} {_when(project, step.new.due)}"


def _when(project: Project, due: int | date) -> str:
    return "today" if _is_today(project, due) else f"{on(project)} {_day(project, due)}"


def _with_units(resource: Renewable, step: HireStep, name: str | None) -> str:
    is_all = step.old is not None and all(visit.capacity == step.units for visit in resource.each_visit)
    is_the_one = step.units == 1 and (not resource.has_due or all(row.capacity == 1 for row in resource.each_visit))
    if resource.shared or is_all or is_the_one:
        return name or resource.label
    return units_text(step.units) if name else f"{units_text(step.units)} of {resource.label}"


def _hire_text(project: Project, steps: Sequence[HireStep]) -> str:
    first, rest = step_text(project, steps[0]), steps[1:]
    if len(steps) <= MOST_STEPS:
        return ", and ".join([first, *(_next_step_text(project, steps[0], step) for step in rest)])
    if all(step.kind == "order" and step.new and not project.is_past(step.new.release) for step in rest):
        return f"{first}, and order {counted(len(rest), 'later visit')}"
    return f"{first}, and make {len(rest)} more changes to its hire"


def _next_step_text(project: Project, first: HireStep, step: HireStep) -> str:
    """One that comes while the first is there is another, and not the same again."""
    if step.kind == "cancel" and step.old and project.renewable_by_id[step.resource].visits:
        return f"cancel its visit of {_dates(project, *step.old)}"
    if step.old is None and first.new and step.new and _overlap(project, first.new, step.new):
        return f"order {quantity(step.units)} more for {_dates(project, *step.new)}"
    return step_text(project, step, "it")


def _overlap(project: Project, one: Dates, other: Dates) -> bool:
    return project.start_rank(other.release) < project.finish_rank(one.due)


def _switches_text(project: Project, shifts: Sequence[Shift]) -> list[str]:
    each = [f"{project.activity_by_id[shift.new.activity].label} to “{shift.new.mode}”" for shift in shifts]
    return [f"switch {listed(each, MOST_SWITCHES)}"] if each else []


def _moves_text(project: Project, shifts: Sequence[Shift], follows: bool) -> list[str]:
    if shifts and follows:
        return [f"that moves {counted(len(shifts), 'other activity', 'other activities')}"]
    starts = ((shift.new.activity, project.start_time(shift.new.open_start)) for shift in shifts)
    each = [f"{project.activity_by_id[key].label} {on(project)} {_day(project, start)}" for key, start in starts]
    return [f"start {listed(each, MOST_MOVES)}"] if each else []


def _dates(project: Project, release: int | date, due: int | date) -> str:
    if isinstance(release, int):
        return f"periods {release} to {due}"
    is_one_year = isinstance(due, date) and release.year == due.year
    first, last = (
        _day(project, day) if is_one_year or isinstance(day, int) else day_text(day) for day in (release, due)
    )
    return first if first == last else f"{first} – {last}"


def _day(project: Project, time: int | date) -> str:
    """With its year, unless that is the year of the status date, or of the start."""
    if isinstance(time, int):
        return f"period {time}"
    return day_text(time).removesuffix(f" {project.first_day(project.status_date or 0).year}")


def _is_today(project: Project, time: int | date) -> bool:
    """Or before."""
    if project.status_date is None:
        return False
    if isinstance(time, int):
        return time <= project.status_period
    return time.toordinal() <= project.first_day(project.status_date).toordinal()


def too_late_note(project: Project, resource: Renewable) -> str:
    rental, label = Rental(project, resource), resource.label
    return (
        f"{label} is not ordered here: it cannot come before {on_hire_text(project, rental.first_release)}, or not in "
        "enough units, and the plan cannot wait for it."
    )


def later_slack_note(project: Project, rentals: Sequence[Renewable], days: int) -> str:
    within = counted(days, f"{'working ' * bool(project.calendar)}{period_word(project)}")
    return (
        f"{listed([row.label for row in rentals])} may be needed for longer than planned. An extension will be "
        f"proposed once the end of that work is within {within}."
    )


def clash_note(rentals: Sequence[Renewable]) -> str:
    names = listed([row.label for row in rentals])
    return f"No order is proposed for {names}: with one, the plan would break a pin or a deadline that has lapsed."


def unpriced_note(rentals: Sequence[Renewable]) -> str:
    has, it = ("has", "it") if len(rentals) == 1 else ("have", "them")
    return f"{listed([row.label for row in rentals])} {has} no rent or quote, so no other dates are proposed for {it}."
