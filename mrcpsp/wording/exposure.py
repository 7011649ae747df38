"""The contract dates' chances and what they may cost, for Risk, Overview and the report."""

from __future__ import annotations

from typing import TYPE_CHECKING

from mrcpsp.model import Project, Result
from mrcpsp.wording.amounts import listed, money
from mrcpsp.wording.contract import contract_date_text, contract_name, lateness_text
from mrcpsp.wording.estimates import cost_figure, how_often, percent_text, rough_money
from mrcpsp.wording.times import finish_text, project_finish_text

if TYPE_CHECKING:
    from mrcpsp.analysis.risk.contract import ContractRisk
    from mrcpsp.analysis.risk.simulation import Risk

Cells = dict[str, str]
TELLING_CHANCE = 0.25  # of being late, from which Overview names a contract date or a rental
MOST_IN_WORDS = 3
_COMPARED = {"As planned": "As planned", "Met in": "Met in", "On average": "Mean damages"}


def owner_text(project: Project, key: str | None) -> str:
    return "the finish" if key is None else project.activity_by_id[key].label


def _mean_text(project: Project, row: ContractRisk) -> str:
    return rough_money(project, row.mean_damages, row.errors["mean_damages"])


def dearest_first(risk: Risk) -> list[ContractRisk]:
    return sorted(risk.contract, key=lambda row: (-row.mean_damages, row.chance_met))


def date_sentence(project: Project, row: ContractRisk) -> tuple[str, str]:
    """Its chance, and then its money."""
    date = f"The contract date for {owner_text(project, row.activity)}, {contract_date_text(project, row.activity)},"
    planned = row.planned
    if project.has_finished(row.activity):
        amount = money(project, abs(planned.cost))
        paid = f"That {'costs' if planned.cost > 0 else 'earns'} {amount}." * bool(planned.cost)
        return f"{date} was {'missed' if planned.days_late > 0 else 'met'}.", paid
    mean = rough_money(project, abs(row.mean_damages), row.errors["mean_damages"])
    paid = f" On average, {'lateness costs' if row.mean_damages > 0 else 'the bonus earns'} {mean}." * bool(
        row.mean_damages
    )
    return f"{date} is met {how_often(row.chance_met)}.", f"As planned it is {lateness_text(project, planned)}.{paid}"


def total_sentence(risk: Risk) -> tuple[str, str]:
    """Of all contract dates together."""
    project, damages = risk.plan.project, risk.damages
    assert damages is not None and risk.plan.costs is not None
    mean = rough_money(project, abs(damages.mean), damages.errors["mean"])
    lead = f"Damages come to {mean}" if damages.mean >= 0 else f"The bonus outweighs the damages by {mean}"
    planned, p80 = money(project, risk.plan.costs.damages), cost_figure(project, damages, "p80")
    return f"{lead} on average.", f"The plan says {planned}. To be 80% sure, allow {p80}."


def contract_rows(risk: Risk) -> list[Cells]:
    """The dearest first."""
    project = risk.plan.project
    return [_contract_cells(project, row) for row in dearest_first(risk)]


def _contract_cells(project: Project, row: ContractRisk) -> Cells:
    planned, key = row.planned, row.activity
    is_over, cap = project.has_finished(key), project.contract[key].cap
    p80 = project_finish_text(project, row.p80_finish) if key is None else finish_text(project, row.p80_finish)
    is_capped = bool(cap) and row.p80_damages == float(cap or 0)
    return {
        "Contract date for": contract_name(project, key),
        "Due": contract_date_text(project, key),
        "As planned": "finished " * is_over + lateness_text(project, planned),
        "Met in": ("missed" if planned.days_late > 0 else "met") if is_over else percent_text(row.chance_met),
        "80% sure by": "" if is_over else p80,
        "Damages as planned": money(project, planned.cost),
        "On average": _mean_text(project, row),
        "At P80": rough_money(project, row.p80_damages, 0) + ", the cap" * is_capped,
    }


def missed_text(plan: Result, risk: Risk | None) -> str:
    """The contract dates that are missed, as planned or quite likely. It never says that none is."""
    project, outcomes = plan.project, plan.costs.contract if plan.costs else ()
    groups: dict[str, list[str]] = {"missed": [], "that the plan misses": [], "at risk": []}
    for row in sorted((row for row in outcomes if row.days_late > 0), key=lambda row: -row.cost):
        cost = f", {money(project, row.cost)}" * bool(row.cost)
        name = f"{owner_text(project, row.activity)} ({lateness_text(project, row)}{cost})"
        groups["missed" if project.has_finished(row.activity) else "that the plan misses"].append(name)
    for each in dearest_first(risk) if risk else ():
        if each.planned.days_late <= 0 and 1 - each.chance_met >= TELLING_CHANCE:
            outlook = f"{contract_date_text(project, each.activity)}, missed {how_often(1 - each.chance_met)}"
            groups["at risk"].append(f"{owner_text(project, each.activity)} ({outlook})")
    sentences = [
        f"Contract date{'s' * bool(names[1:])} {title}: {listed(names, MOST_IN_WORDS)}."
        for title, names in groups.items()
        if names
    ]
    if sentences and risk and risk.damages and risk.damages.mean > max(0, risk.damages.planned):
        sentences.append(total_sentence(risk)[0])
    return " ".join(sentences)


def change_rows(today: Risk, after: Risk) -> list[Cells]:
    """The contract dates whose figures an action changes, as far as they are shown."""
    project, new, rows = today.plan.project, {row.activity: row for row in after.contract}, []
    for old in dearest_first(today):
        was, now = (_contract_cells(project, row) for row in (old, new[old.activity]))
        if any(was[name] != now[name] for name in _COMPARED):
            changes = {
                title: was[name] + f" → {now[name]}" * (was[name] != now[name]) for name, title in _COMPARED.items()
            }
            rows.append({name: was[name] for name in ("Contract date for", "Due")} | changes)
    return rows
