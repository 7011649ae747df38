"""Why each kind of cost differs from the baseline's, as far as the baseline can tell."""

from collections.abc import Callable, Iterator
from decimal import Decimal
from functools import partial

from mrcpsp.model import Mode, Result
from mrcpsp.model.costs import material_cost
from mrcpsp.wording.amounts import counted, listed
from mrcpsp.wording.contract import contract_name, lateness_text
from mrcpsp.wording.rentals import charged_span

MOST_NAMED = 2
NO_DAMAGES_THEN = "The baseline was kept with no contract date, so all damages count as a change."


def lacks_damages(plan: Result) -> bool:
    """Whether the baseline has costs, but none of that kind to set the plan's against."""
    then = plan.project.baseline.costs if plan.project.baseline else {}
    return bool(then and "damages" not in then and plan.costs and plan.costs.damages)


def cause_text(plan: Result, kind: str, finish_moved: str) -> str:
    """For a kind whose cost has changed. `finish_moved` is such as "2 days later", or empty."""
    assert plan.costs is not None
    project = plan.project
    if kind == "overhead":
        return f"The finish is {finish_moved}" if finish_moved else "Its rate or the days counted have changed"
    if kind == "rent":
        return "Hires or their rates have changed"
    now = "Now: " * bool(project.baseline and project.baseline.costs.get(kind))  # it does not say what was late then
    if kind == "tardiness":
        late = sorted((row for row in plan.costs.rentals if row.penalty_cost), key=lambda row: -row.penalty_cost)
        names = [f"{project.renewable_by_id[row.resource].label} {charged_span(project, row)} late" for row in late]
        return now + listed(names, MOST_NAMED) if names else "No late rental costs anything now"
    if kind == "damages":
        paid = sorted((row for row in plan.costs.contract if row.cost), key=lambda row: -abs(row.cost))
        names = [f"{contract_name(project, row.activity)} {lateness_text(project, row)}" for row in paid]
        return now + listed(names, MOST_NAMED) if names else "No contract date costs or earns anything now"
    cost_of = partial(material_cost, project) if kind == "materials" else _own_cost
    return "; ".join(_work_changes(plan, cost_of)) or "Prices, quantities or the scope have changed"


def _own_cost(mode: Mode) -> Decimal:
    return mode.cost


def _work_changes(plan: Result, cost_of: Callable[[Mode], Decimal]) -> Iterator[str]:
    project, switched, added = plan.project, [], 0
    then = {row.id: row.mode for row in project.baseline.activities} if project.baseline else {}
    for slot in plan.schedule or ():
        activity, cost = project.activity_by_id[slot.activity], cost_of(project.mode_of(slot))
        added += activity.id not in then and bool(cost)
        if any(mode.name == then.get(activity.id) and cost_of(mode) != cost for mode in activity.modes):
            switched.append(activity.label)
    if switched:
        yield f"Another mode for {listed(switched, MOST_NAMED)}"
    if added:
        yield counted(added, "new activity", "new activities")
