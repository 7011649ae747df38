"""The advice, as the person who makes the calls would say it."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from datetime import date
from decimal import Decimal
from typing import TYPE_CHECKING

from mrcpsp.model import Project, Renewable, Rental
from mrcpsp.wording.amounts import capitalised, counted, listed, money, units_text
from mrcpsp.wording.times import day_text, on, on_hire_text, project_finish_text

if TYPE_CHECKING:
    from mrcpsp.analysis.advice.actions import Action, Advice, Delay, Shift
    from mrcpsp.analysis.advice.hire_steps import HireStep

MOVES_NAMES = {"none": "Keep my dates", "float": "Keep my milestones", "free": "Whatever is cheapest"}
NOTHING_TO_DO = "Nothing is worth changing."
MOST_STEPS, MOST_SWITCHES, MOST_MOVES = 2, 2, 2  # that a sentence names. It counts the rest.


def action_text(action: Action) -> str:
    return " ".join(
        filter(
            None,
            [what_text(action), delays_text(action.plan.project, action.delays), worth_text(action), by_text(action)],
        )
    )


def what_text(action: Action) -> str:
    project = action.plan.project
    keys = dict.fromkeys(step.resource for step in action.hires)
    hires = [_hire_text(project, [step for step in action.hires if step.resource == key]) for key in keys]
    switches, moves = ([shift for shift in action.work if shift.is_switch == kind] for kind in (True, False))
    if len(hires) > MOST_STEPS:
        hires[1:] = [f"change the hires of {listed([project.renewable_by_id[key].label for key in keys][1:])}"]
    clauses = [
        *_switches_text(project, switches),
        *hires,
        *_moves_text(project, moves, follows=bool(switches or hires)),
    ]
    return " ".join(f"{capitalised(clause)}." for clause in clauses)


def worth_text(action: Action) -> str:
    worth = mean_money(action.plan.project, abs(action.worth))
    if not action.is_needed:
        return f"Saves {worth}."
    if abs(action.worth) <= max(action.error, 0.5):
        return "The work needs it."
    return f"Saves {worth} on one hire from first work to last." if action.worth > 0 else f"The wait costs {worth}."


def by_text(action: Action) -> str:
    project = action.plan.project
    firms = dict.fromkeys(project.renewable_by_id[step.resource].supplier for step in action.hires)
    verb = f"Phone {listed(list(filter(None, firms)))}".strip() if action.hires else "Decide"
    return f"{verb} today." if _is_today(project, action.by) else f"{verb} by {_day(project, action.by)}."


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
    if step.old is None or step.new is None:
        dates = step.old or step.new
        assert dates is not None
        is_again = step.new and name and what == name
        return f"{step.kind} {what}{' again' if is_again else ''} for {_dates(project, *dates)}"
    if step.kind == "move":
        return f"move {what} from {_day(project, step.old.release)} to {_dates(project, *step.new)}"
    if step.kind == "extend":
        return f"extend {what} from {_day(project, step.old.due)} to {_day(project, step.new.due)}"
    when = "today" if _is_today(project, step.new.due) else f"{on(project)} {_day(project, step.new.due)}"
    return f"off-hire {what} {when}"


def _with_units(resource: Renewable, step: HireStep, name: str | None) -> str:
    is_all = resource.shared or all(visit.capacity == step.units for visit in resource.each_visit)
    if is_all and (step.old is not None or step.units == 1 or resource.shared):
        return name or resource.label
    return units_text(step.units) if name else f"{units_text(step.units)} of {resource.label}"


def _hire_text(project: Project, steps: Sequence[HireStep]) -> str:
    first, rest = step_text(project, steps[0]), steps[1:]
    if len(steps) <= MOST_STEPS:
        return ", and ".join([first, *(step_text(project, step, "it") for step in rest)])
    are_orders = all(step.kind == "order" for step in rest)
    more = (
        f"for {counted(len(rest), 'later visit')}"
        if steps[0].kind == "order"
        else f"order {counted(len(rest), 'later visit')}"
    )
    return f"{first}, and {more if are_orders else f'make {len(rest)} more changes to its hire'}"


def _switches_text(project: Project, shifts: Sequence[Shift]) -> list[str]:
    each = [f"{project.activity_by_id[shift.new.activity].label} to “{shift.new.mode}”" for shift in shifts]
    return [f"switch {listed(each, MOST_SWITCHES)}"] if each else []


def _moves_text(project: Project, shifts: Sequence[Shift], follows: bool) -> list[str]:
    if len(shifts) > MOST_MOVES and follows:
        return [f"{counted(len(shifts), 'activity', 'activities')} move with that"]
    starts = ((shift.new.activity, project.start_time(shift.new.open_start)) for shift in shifts)
    each = [f"{project.activity_by_id[key].label} {on(project)} {_day(project, start)}" for key, start in starts]
    return [f"start {listed(each, MOST_MOVES)}"] if each else []


def _dates(project: Project, release: int | date, due: int | date) -> str:
    if isinstance(release, int):
        return f"periods {release} to {due}"
    first, last = _day(project, release), _day(project, due)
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


def unpriced_note(rentals: Sequence[Renewable]) -> str:
    has, it = ("has", "it") if len(rentals) == 1 else ("have", "them")
    return f"{listed([row.label for row in rentals])} {has} no rent or quote, so no other dates are proposed for {it}."
