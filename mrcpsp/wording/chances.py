"""A simulation's findings as sentences and tables of plain text, for the page, the report and the command line."""

from __future__ import annotations

import math
from collections.abc import Iterator
from typing import TYPE_CHECKING, NamedTuple

from mrcpsp.model import Project
from mrcpsp.wording import exposure
from mrcpsp.wording.amounts import counted, money
from mrcpsp.wording.assumptions import overrun_percent
from mrcpsp.wording.estimates import cost_figure, how_often, percent_text, rough_money
from mrcpsp.wording.rentals import visit_label
from mrcpsp.wording.times import finish_text, off_hire_text, on, project_finish_text, span, start_text

if TYPE_CHECKING:
    from mrcpsp.analysis.risk.rentals import DueTerms
    from mrcpsp.analysis.risk.simulation import Risk
    from mrcpsp.analysis.risk.tally import Promise

Cells = dict[str, str]
MOST_DRIVERS = 10
ABOUT_DRIVERS = (
    "A typical overrun is one standard deviation of that activity alone. "
    "It is critical in a run if the finish waits for it."
)
_CLEAR_EFFECT = 2  # margins; of a thousand activities that do not matter, some would pass a lower bar
_TELLING_OVERRUN = 10  # percent
_FIGURES = {"mean": "On average", "p50": "P50", "p80": "P80", "p90": "P90"}


class Finding(NamedTuple):
    headline: str
    detail: str = ""

    def __str__(self) -> str:
        return f"{self.headline} {self.detail}".strip()


def job_sentences(risk: Risk) -> list[Finding]:
    missed = (row for row in risk.dates if row.chance_met < 1 and (row.id is None or row.kind == "capacity"))
    return [
        _finish_sentence(risk),
        _cost_sentence(risk),
        *_contract_sentences(risk),
        *(_missed_sentence(risk.plan.project, row) for row in missed),
    ]


def _finish_sentence(risk: Risk) -> Finding:
    project, finish = risk.plan.project, risk.finish
    planned, likely, sure = (
        project_finish_text(project, int(time)) for time in (finish.planned, finish.p50, finish.p80)
    )
    if finish.values[0] == finish.values[-1] == finish.planned:
        return Finding(f"The job ends as planned in every run, {on(project)} {planned}.")
    slip = project.working_between(int(finish.planned), int(finish.p50))
    against = f"{span(project, abs(slip))} {'after' if slip > 0 else 'before'} the plan" if slip else "as planned"
    why = f", because {', and '.join(_causes(risk))}" if slip > 0 else ""
    met = f"The planned finish, {planned}, is met {how_often(finish.chance_within(finish.planned))}."
    allow = f" To be 80% sure, allow until {sure}." * (finish.p80 > finish.planned)
    return Finding(f"The job is likely to end around {likely}, {against}{why}.", met + allow)


def _causes(risk: Risk) -> Iterator[str]:
    project, causes = risk.plan.project, risk.causes
    record = causes.learnt_from
    if record and (overrun := overrun_percent(record.finished)) >= _TELLING_OVERRUN:
        yield f"its work so far has taken {overrun}% longer than planned"
    elif record and 200 * record.lateness >= _TELLING_OVERRUN:
        yield "its work so far has ended later than planned"
    elif causes.is_fitted:
        jobs = "even well-known jobs" if project.uncertainty.kind == "well_known" else "real jobs"
        yield f"{jobs} lose more to overruns than they win back"
    elif causes.durations_stray:
        yield "overruns within your spread lose more than early finishes win back"
    if causes.weather_delay or not causes.durations_stray:
        yield f"weather costs {f'about {span(project, causes.weather_delay)}' if causes.weather_delay else 'time'}"


def _cost_sentence(risk: Risk) -> Finding:
    project, cost = risk.plan.project, risk.total_cost
    mean, p80 = (rough_money(project, getattr(cost, name), cost.errors[name]) for name in ("mean", "p80"))
    if cost.values[0] == cost.values[-1]:
        return Finding(f"It costs {mean} in every run.")
    planned = money(project, risk.plan.total_cost or 0)
    return Finding(f"It costs {mean} on average.", f"The plan says {planned}. To be 80% sure, allow {p80}.")


def _contract_sentences(risk: Risk) -> Iterator[Finding]:
    for row in exposure.dearest_first(risk)[: exposure.MOST_IN_WORDS]:
        yield Finding(*exposure.date_sentence(risk.plan.project, row))
    if risk.contract[1:]:
        yield Finding(*exposure.total_sentence(risk))


def _missed_sentence(project: Project, promise: Promise) -> Finding:
    if promise.id is None:
        deadline = finish_text(project, project.deadline or 0)
        return Finding(f"The deadline, {deadline}, is met {how_often(promise.chance_met)}.")
    label, often = project.renewable_by_id[promise.id].label, how_often(1 - promise.chance_met)
    return Finding(
        f"{label} will still be needed after a lasting fall in capacity, {often}.",
        "These figures assume that the missing units can be kept on.",
    )


def rental_sentence(project: Project, terms: DueTerms) -> Finding:
    chance = terms.today.chance_late
    outlook = f"will be late {how_often(chance)}" if chance else "will be back in time in every run"
    rental, visit = terms.returns.rental, terms.term.visit
    if rental.is_done_with or (visit and rental.is_past_due and terms.returns.times[-1] <= project.status_period):
        outlook = f"has done its work{', and went back late' * bool(chance)}"
    name = f"Visit {visit} of " * bool(visit) + rental.resource.label
    return Finding(f"{name} {outlook}.", _advice(project, terms))


def _advice(project: Project, terms: DueTerms) -> str:
    today, best = terms.today, terms.clearly_better()
    if terms.returns.resource.runs_on and best is None:
        return "Past its due date it runs on at its quote, so it needs no slack."
    if terms.returns.rental.is_past_due:
        return "Its due date is past, and any penalty so far is a fact."
    if terms.returns.rental.is_due_for_good:
        return "Its due date is too near to be changed with the notice that the firm needs."
    if not terms.returns.resource.pays_when_late:
        return "It has no penalty."
    if best is None and terms.is_cheaper_late:
        return "On its terms a late day costs less than a booked one, so check its penalty."
    if best is None:
        return "No other due date is clearly cheaper."
    margin = terms.returns.margin(today, best)
    penalty = f"{rough_money(project, abs(today.mean_penalty - best.mean_penalty), margin)} of penalty on average"
    rent = "no" if best.rent == today.rent else money(project, abs(best.rent - today.rent))
    booking = f"Booking to {off_hire_text(project, best.due)}"
    if best.position > today.position:
        return f"{booking} costs {rent} more rent and saves {penalty}."
    if best.mean_penalty == today.mean_penalty:
        return f"{booking} saves {rent} of rent."
    return f"{booking} saves {rent} of rent and adds {penalty}, as it is then late {how_often(best.chance_late)}."


def figure_rows(risk: Risk) -> list[Cells]:
    project = risk.plan.project
    finish = {"": "Finish", "As planned": project_finish_text(project, risk.plan.finish or 0)}
    cost = {"": "Total cost", "As planned": money(project, risk.plan.total_cost or 0)}
    return [
        finish
        | {
            title: project_finish_text(project, math.ceil(getattr(risk.finish, name)))
            for name, title in _FIGURES.items()
        },
        cost | {title: cost_figure(project, risk.total_cost, name) for name, title in _FIGURES.items()},
    ]


def lateness_rows(risk: Risk) -> list[Cells]:
    project = risk.plan.project
    return [
        {
            "Rental": visit_label(terms.returns.resource, terms.term.visit),
            "Due back": off_hire_text(project, terms.today.due),
            "Late in": percent_text(rental.chance_late),
            "Mean penalty": rough_money(project, rental.mean_penalty, rental.errors["mean_penalty"]),
        }
        for rental, terms in risk.rentals_in_use
    ]


def rental_rows(risk: Risk) -> list[Cells]:
    """With the best due date of each, for the plan as it is."""
    project, rows = risk.plan.project, lateness_rows(risk)
    for row, (_, terms) in zip(rows, risk.rentals_in_use, strict=True):
        today, best = terms.today, terms.best()
        margin = terms.returns.margin(today, best)
        row |= {
            "Best due date": "the same" if best == today else off_hire_text(project, best.due),
            "Then late in": "" if best == today else percent_text(best.chance_late),
            "Saves on average": "" if best == today else rough_money(project, today.cost - best.cost, margin),
        }
    return rows


def date_rows(risk: Risk) -> list[Cells]:
    """The least likely first."""
    return [
        {"Date": _promise_text(risk.plan.project, row), "Kept in": percent_text(row.chance_met)}
        for row in sorted(risk.dates, key=lambda row: row.chance_met)
    ]


def _promise_text(project: Project, promise: Promise) -> str:
    if promise.id is None:
        return f"The job ends by {finish_text(project, project.deadline or 0)}"
    if promise.kind == "capacity":
        return f"Work is done before {project.renewable_by_id[promise.id].label} falls too low for it"
    activity = project.activity_by_id[promise.id]
    if promise.kind == "deadline":
        return f"{activity.label} ends by {finish_text(project, activity.deadline or 0)}"
    return f"{activity.label} starts as pinned, {start_text(project, activity.pinned_start or 0)}"


def driver_rows(risk: Risk) -> list[Cells]:
    """Those that clearly move the cost, and then the most critical."""
    project = risk.plan.project
    clear = [row for row in risk.activities if row.cost_effect > _CLEAR_EFFECT * row.error][:MOST_DRIVERS]
    others = (row for row in risk.activities if row.chance_critical and row not in clear)
    shown = [*clear, *sorted(others, key=lambda row: -row.chance_critical)][:MOST_DRIVERS]
    return [
        {
            "Activity": project.activity_by_id[row.activity].label,
            "A typical overrun adds": rough_money(project, row.cost_effect, row.error)
            if row in clear
            else "too little to tell",
            "Critical in": percent_text(row.chance_critical),
        }
        for row in shown
    ]


def method_text(risk: Risk) -> str:
    project, error = risk.plan.project, risk.total_cost.errors["mean"]
    chance = f" Chance alone could move the average cost by {rough_money(project, error, error)}." * (error >= 1)
    return f"From {counted(risk.runs, 'run')}, in which nobody replans. P80 holds in 8 runs of 10.{chance}"
