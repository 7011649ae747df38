"""The chances of the plan on screen, or of a scenario: sentences first, then the curves and tables behind them."""

from functools import partial

import streamlit as st
from streamlit.delta_generator import DeltaGenerator

from mrcpsp import wording
from mrcpsp.analysis.risk.simulation import DEFAULT_RUNS, Risk
from mrcpsp.analysis.whatif.scenarios import scenario_plan
from mrcpsp.charts.risk import cost_curve, finish_curve
from mrcpsp.jobs import Job
from mrcpsp.jobs.risk_tasks import risk_task
from mrcpsp.model import Result
from mrcpsp.ui import plots
from mrcpsp.ui.plan import notices
from mrcpsp.ui.session import background, state
from mrcpsp.ui.session.navigation import go_to
from mrcpsp.ui.text import escape
from mrcpsp.ui.whatif import work
from mrcpsp.ui.whatif.tables import show_table
from mrcpsp.wording import chances, exposure

RUNS = (1_000, DEFAULT_RUNS, 100_000)
MOST_RENTALS_IN_WORDS = 4
_JOB = "risk"


def render(heading: DeltaGenerator) -> None:
    with heading:
        name, runs = _scenario_picker(), _runs_picker()
    plan = notices.plan_to_vary(needs_schedule=True) if name is None else _scenario_plan(name)
    if plan is not None:
        job = background.ensure(_JOB, (state.token(), plan.project, plan.schedule, runs), risk_task, plan, runs)
        background.follow(job, partial(_draw, runs=runs, is_own=name is None))


def _scenario_picker() -> str | None:
    names = [scenario.name for scenario in state.project().scenarios]
    if not names:
        return None
    return st.selectbox(
        "Plan",
        names,
        index=None,
        placeholder="The plan on screen",
        label_visibility="collapsed",
        width=230,
        filter_mode="contains",
    )


def _runs_picker() -> int:
    as_text = partial(wording.counted, singular="run")
    return st.selectbox(
        "Runs", RUNS, RUNS.index(DEFAULT_RUNS), as_text, label_visibility="collapsed", width=150, filter_mode=None
    )


def _scenario_plan(name: str) -> Result | None:
    plan = scenario_plan(state.project(), name)
    if plan is not None and plan.schedule is not None:
        return plan
    st.info("This scenario is outdated, or has no plan.", icon=":material/history:")
    st.button("See the scenarios", on_click=go_to, args=("Scenarios",))
    return None


def _draw(job: Job[Risk], runs: int, is_own: bool) -> None:
    work.progress(_JOB, job, f"Playing the plan out: {job.latest or 0:,} of {runs:,} runs…")
    if (risk := job.result) is None:
        return
    _lead(risk, is_own)
    finish, cost = st.columns(2, gap="medium")
    with finish:
        st.markdown("**Chance of finishing by then**")
        plots.show(finish_curve(risk), "risk.finish")
    with cost:
        st.markdown("**Chance of costing no more**")
        plots.show(cost_curve(risk), "risk.cost")
    show_table(chances.figure_rows(risk))
    st.caption(chances.method_text(risk))
    if contract := exposure.contract_rows(risk):
        st.subheader("Contract dates")
        show_table(contract)
    if dates := chances.date_rows(risk):
        st.subheader("Deadlines and pins")
        show_table(dates)
    _rentals(risk)
    if drivers := chances.driver_rows(risk):
        st.subheader("What to watch")
        st.caption(chances.ABOUT_DRIVERS)
        show_table(drivers)


def _lead(risk: Risk, is_own: bool) -> None:
    with st.container(border=True, gap="xsmall"):
        for sentence in chances.job_sentences(risk):
            st.markdown(_with_bold_opening(sentence))
        for _, terms in risk.rentals_in_use[:MOST_RENTALS_IN_WORDS]:
            st.markdown(escape(chances.rental_sentence(risk.plan.project, terms).headline))
        if is_own:
            st.button("See what to do", icon=":material/arrow_forward:", on_click=go_to, args=("Overview",))
    with st.container(horizontal=True, vertical_alignment="center", wrap=False):
        st.caption(escape(" ".join(risk.notes)), width="stretch")
        st.button("Change the spread", type="tertiary", icon=":material/tune:", on_click=go_to, args=("Spread",))


def _with_bold_opening(finding: chances.Finding) -> str:
    return f"**{escape(finding.headline)}** {escape(finding.detail)}"


def _rentals(risk: Risk) -> None:
    if rows := chances.lateness_rows(risk):
        st.subheader("Rentals")
        show_table(rows)
