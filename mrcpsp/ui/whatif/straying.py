"""What scenarios cost once durations stray."""

from collections.abc import Hashable, Sequence
from decimal import Decimal

import streamlit as st

from mrcpsp import wording
from mrcpsp.analysis.risk.estimates import Distribution
from mrcpsp.jobs.risk_tasks import scenario_costs_task
from mrcpsp.model import Project, Result
from mrcpsp.ui.session import background, state
from mrcpsp.ui.whatif import work
from mrcpsp.ui.whatif.tables import show_table
from mrcpsp.wording.estimates import cost_figure

_JOB = "risk.scenarios"
_SAME_DRAWS = "Each meets the same random durations, by the spread under Risk. P80 holds in 8 runs of 10."


def _cells(project: Project, costs: Distribution) -> dict[str, str]:
    return {
        "As planned": wording.money(project, Decimal(str(costs.planned))),
        "On average": cost_figure(project, costs, "mean"),
        "P80": cost_figure(project, costs, "p80"),
    }


def compare(project: Project, plans: Sequence[tuple[str, Result]], own: Result | None) -> None:
    """`plans` has the scenarios by name, and may have the project's `own` plan."""
    st.subheader("If durations stray")
    sources = [plan if plan is own else name for name, plan in plans]
    key: Hashable = state.token(), project, tuple((name, plan.schedule) for name, plan in plans)
    button, unasked = "Compare them on average", work.is_small(plans[0][1])
    if job := work.job_when_wanted(_JOB, key, button, unasked, scenario_costs_task, project, sources):
        background.follow(job, lambda job: work.progress(_JOB, job, "Playing the plans out…"))
        if job.result:
            show_table(
                [{"Plan": name} | _cells(project, costs) for (name, _), costs in zip(plans, job.result, strict=False)]
            )
            st.caption(_SAME_DRAWS)
