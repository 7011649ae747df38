"""What Overview says around the actions: the job's state, the reasons for an action, and what was turned down."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Mapping
from decimal import Decimal
from typing import TYPE_CHECKING

from mrcpsp.model import Project, Result, mode_cost
from mrcpsp.model.refusals import ActionKind, Refusal
from mrcpsp.model.values import ZERO
from mrcpsp.wording.actions import NOTHING_TO_DO, details_text, mean_money, step_text
from mrcpsp.wording.amounts import capitalised, counted, listed, money
from mrcpsp.wording.estimates import cost_figure, percent_text, rough_money
from mrcpsp.wording.exposure import TELLING_CHANCE
from mrcpsp.wording.rentals import charged_span, late_visits_note, rent_text, terms_text, use_text
from mrcpsp.wording.times import (
    length_text,
    off_hire_text,
    on,
    on_hire_text,
    period_word,
    project_finish_text,
    start_text,
)

if TYPE_CHECKING:
    from mrcpsp.analysis.advice.actions import Action, Advice
    from mrcpsp.analysis.advice.hires import HireUse
    from mrcpsp.analysis.risk.simulation import Risk

Cells = dict[str, str]
ABOUT_MOVES = (
    "How far the advice may change the work. With your dates kept, it chooses only the hires. With your milestones "
    "kept, work may move or switch mode, but no milestone is later, nor the finish."
)
MOST_NAMED, MOST_CALLS = 4, 5
_NEARLY_SURE = 0.999  # no sample of runs makes it certain
_REFUSED: dict[ActionKind, str] = {
    "order": "Ordering {}",
    "move": "Moving the hire of {}",
    "extend": "Extending {}",
    "off_hire": "Off-hiring {} sooner",
    "cancel": "Cancelling {}",
    "switch": "Another mode for {}",
    "reschedule": "Other dates for {}",
    "confirm": "Ordering for {}. The plan still counts on that order, until you pin another mode",
}


def state_parts(plan: Result, advice: Advice | None) -> dict[str, tuple[str, str]]:
    """The finish and the cost, under "As planned" and, once it is known and differs, under "Likely"."""
    project = plan.project
    finish, cost = project_finish_text(project, plan.finish or 0), money(project, plan.total_cost or 0)
    if advice is None:
        return {"As planned": (finish, cost)}
    costs, finishes = advice.outlook_before.total_cost, advice.outlook_before.finish
    planned = finish, mean_money(project, costs.planned) if _has_hires_to_order(advice) else cost
    if finishes.p50 == finishes.planned and costs.mean == costs.planned:
        return {"As planned": planned}
    likely = project_finish_text(project, int(finishes.p50)), f"{cost_figure(project, costs, 'mean')} on average"
    return {"As planned": planned, "Likely": likely}


def _has_hires_to_order(advice: Advice) -> bool:
    return advice.outlook_before.total_cost.planned != float(advice.before.total_cost or 0)


def unordered_text(advice: Advice) -> str:
    if not _has_hires_to_order(advice):
        return ""
    rent = advice.outlook_before.total_cost.planned - float(advice.before.total_cost or 0)
    amount = mean_money(advice.before.project, rent)
    return f"That counts {amount} for what is not ordered yet, as one hire each from first work to last."


def lateness_text(plan: Result, risk: Risk | None) -> str:
    """The rentals that are late as planned, and those that may well be. It never says that none is."""
    project, rentals = plan.project, plan.costs.rentals if plan.costs else ()
    late = {row.resource: row for row in sorted(rentals, key=lambda row: -row.penalty_cost) if row.charged_tardiness}
    at_risk = sorted(risk.resources if risk else (), key=lambda row: -row.mean_penalty)
    labels = {row.id: row.label for row in project.renewables}
    planned = [f"{labels[key]} by {charged_span(project, row)}{late_visits_note(row)}" for key, row in late.items()]
    likely = [
        f"{labels[row.resource]} {percent_text(min(row.chance_late, _NEARLY_SURE))}"
        for row in at_risk
        if row.resource not in late and row.chance_late >= TELLING_CHANCE
    ]
    groups = {"Late as planned": planned, "Chance of being late": likely}
    return " ".join(f"{title}: {listed(names, MOST_NAMED)}." for title, names in groups.items() if names)


def together_text(advice: Advice) -> str:
    """What all the actions come to."""
    project, after = advice.before.project, advice.outlook_after
    them = {1: "it", 2: "both"}.get(len(advice.actions), f"all {len(advice.actions):,}")
    effect = f"{'saves' if advice.saving >= 0 else 'adds'} {mean_money(project, abs(advice.saving))} on average"
    ending = f"{on(project)} {project_finish_text(project, int(after.finish.planned))}"
    cost = mean_money(project, after.total_cost.planned)
    if any(action.kind == "confirm" for action in advice.actions):
        effect += ", not counting the modes to order, which are in the plan already"
    lead = f"Taking {them} {effect}. " * (abs(advice.saving) >= 1)
    owed = damages_owed(advice.after) if project.contract else ZERO
    damages = f", with {money(project, owed)} of damages" * bool(owed)
    return f"{lead}If all goes to plan, the job then ends {ending} and costs {cost}{damages}."


def damages_owed(plan: Result) -> Decimal:
    """A bonus on one date does not hide that another is missed."""
    return sum((row.cost for row in plan.costs.contract if row.cost > 0), ZERO) if plan.costs else ZERO


def nothing_text(plan: Result) -> str:
    if owed := damages_owed(plan):
        return f"No change was found that pays, so {money(plan.project, owed)} of damages stay in the plan."
    return NOTHING_TO_DO


def choice_text(action: Action) -> str:
    """Of an action that confirms a mode."""
    project, slot = action.plan.project, action.work[0].new
    start, by = start_text(project, slot.open_start), on_hire_text(project, action.by)
    return (
        f"The plan starts it {on(project)} {start} in this mode, so order it by {by}. Taking this pins the mode, which "
        "says that it is ordered, and moves nothing. If you will not order it, pin another mode under Work. "
        "The figures below are for this activity alone: the saving also counts rent, overhead and lateness."
    )


def choice_rows(action: Action) -> list[Cells]:
    """The planned mode, and the others."""
    project, slot = action.plan.project, action.work[0].new
    day = "working " * bool(project.calendar) + period_word(project)
    return [
        {
            "Mode": mode.name + ", as planned" * (mode.name == slot.mode),
            "Takes": length_text(project, mode),
            "Cost with materials": money(project, mode_cost(project, mode)),
            "Notice": counted(mode.notice, day) if mode.notice else "none",
        }
        for mode in sorted(project.activity_by_id[slot.activity].modes, key=lambda mode: mode.name != slot.mode)
    ]


def calls_text(action: Action) -> list[str]:
    """The first of those that its sentence has no room for."""
    calls = details_text(action)
    if len(calls) > MOST_CALLS:
        calls[MOST_CALLS - 1 :] = [f"And {len(calls) - MOST_CALLS + 1:,} more, under Why."]
    return calls


def step_rows(action: Action) -> list[Cells]:
    project = action.plan.project
    return [
        {
            "Tell the firm": capitalised(step_text(project, step)),
            "On hire": on_hire_text(project, step.new.release) if step.new else "",
            "Off hire": off_hire_text(project, step.new.due) if step.new else "",
            "Last day to phone": on_hire_text(project, step.by),
        }
        for step in action.hires
    ]


def rental_rows(key: str, sides: Mapping[str, tuple[Result, HireUse, Risk | None]]) -> list[Cells]:
    """A column for each side. The chances follow once they are known."""
    columns = {title: _rental_cells(plan.project, use, risk) for title, (plan, use, risk) in sides.items()}
    label = next(iter(sides.values()))[1].resource.label
    names = dict.fromkeys(name for cells in columns.values() for name in cells)
    return [{label: name} | {title: cells.get(name, "") for title, cells in columns.items()} for name in names]


def _rental_cells(project: Project, use: HireUse, risk: Risk | None) -> Cells:
    resource, outcome = use.resource, use.outcome
    cells = {"Hire": terms_text(project, resource, with_units=resource.capacity != 1)}
    if not resource.is_hired:
        return cells
    late = f", for {charged_span(project, outcome)}" if outcome.charged_tardiness else ""
    what = "Days past due" if resource.runs_on else "Penalty"
    cells |= {
        "Use": use_text(project, use),
        "Rent": rent_text(project, resource),
        f"{what} as planned": money(project, outcome.penalty_cost) + late,
    }
    if risk and risk.runs > 1:
        own = next(row for row in risk.resources if row.resource == resource.id)
        mean = rough_money(project, own.mean_penalty, own.errors["mean_penalty"])
        cells |= {"Chance of being late": percent_text(own.chance_late), f"{what} on average": mean}
    return cells


def refusals_by_text(project: Project) -> dict[str, list[Refusal]]:
    """A line for each refusal of a hire, and one for each kind that names work."""
    lines, work = dict[str, list[Refusal]](), defaultdict[ActionKind, list[Refusal]](list)
    for row in project.turned_down:
        if row.is_of_work:
            if row.id in project.activity_by_id:
                work[row.kind].append(row)
        elif rental := project.renewable_by_id.get(row.id):
            lines.setdefault(_REFUSED[row.kind].format(rental.label), []).append(row)
    for kind, rows in work.items():
        lines[_REFUSED[kind].format(listed([project.activity_by_id[row.id].label for row in rows]))] = rows
    return lines


def more_text(count: int) -> str:
    return f"Show {counted(count, 'later action')}"
