"""Simulations, as jobs."""

from collections.abc import Sequence

from mrcpsp.analysis.risk.estimates import Distribution
from mrcpsp.analysis.risk.simulation import Risk, simulate
from mrcpsp.analysis.whatif.scenarios import current_scenario_plan
from mrcpsp.jobs.context import Context
from mrcpsp.model import Project, Result


def risk_task(context: Context, plan: Result, runs: int) -> Risk:
    """Sends the number of runs done."""
    return simulate(plan, runs, on_progress=context.send, stop=context.stop)


def scenario_costs_task(context: Context, project: Project, plans: Sequence[Result | str]) -> list[Distribution]:
    """Of each plan, or scenario by name, under the same draws. One that a stop cuts short is left out."""
    costs = []
    for plan in plans:
        risk = simulate(current_scenario_plan(project, plan) if isinstance(plan, str) else plan, stop=context.stop)
        if context.stop.is_set():
            break
        costs.append(risk.total_cost)
    return costs
