"""The chances of the plan on screen, or of a scenario: sentences first, then the curves and tables behind them."""

from functools import partial

import streamlit as st
from streamlit.delta_generator import DeltaGenerator

from mrcpsp import wording
from mrcpsp.analysis.risk.rentals import DueCost, DueTerms
from mrcpsp.analysis.risk.simulation import DEFAULT_RUNS, Risk
from mrcpsp.analysis.whatif.scenarios import scenario_plan
from mrcpsp.charts.risk import cost_curve, due_curve, finish_curve
from mrcpsp.jobs import Job
from mrcpsp.jobs.risk_tasks import risk_task
from mrcpsp.model import ProjectError, Result
from mrcpsp.model.changes import with_changes
from mrcpsp.model.terms import Term
from mrcpsp.ui import plots
from mrcpsp.ui.plan import notices
from mrcpsp.ui.session import background, state
from mrcpsp.ui.session.navigation import go_to
from mrcpsp.ui.text import escape
from mrcpsp.ui.whatif import work
from mrcpsp.ui.whatif.fields import owner_label
from mrcpsp.ui.whatif.tables import show_table
from mrcpsp.wording import chances

RUNS = (1_000, DEFAULT_RUNS, 100_000)
MOST_RENTALS_IN_WORDS = 4
_JOB = "risk"


def render(heading: DeltaGenerator) -> None:
    with heading:
        name, runs = _scenario_picker(), _runs_picker()
    plan = notices.plan_to_vary(needs_schedule=True) if name is None else _scenario_plan(name)
    if plan is not None:
        job = background.ensure(_JOB, (state.token(), plan.project, plan.schedule, runs), risk_task, plan, runs)
        background.follow(job, partial(_draw, runs=runs, can_apply=name is None))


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


def _draw(job: Job[Risk], runs: int, can_apply: bool) -> None:
    work.progress(_JOB, job, f"Playing the plan out: {job.latest or 0:,} of {runs:,} runs…")
    if (risk := job.result) is None:
        return
    _lead(risk, can_apply)
    finish, cost = st.columns(2, gap="medium")
    with finish:
        st.markdown("**Chance of finishing by then**")
        plots.show(finish_curve(risk), "risk.finish")
    with cost:
        st.markdown("**Chance of costing no more**")
        plots.show(cost_curve(risk), "risk.cost")
    show_table(chances.figure_rows(risk))
    st.caption(chances.method_text(risk))
    if dates := chances.date_rows(risk):
        st.subheader("Deadlines and pins")
        show_table(dates)
    _rentals(risk, can_apply)
    if drivers := chances.driver_rows(risk):
        st.subheader("What to watch")
        st.caption(chances.ABOUT_DRIVERS)
        show_table(drivers)


def _lead(risk: Risk, can_apply: bool) -> None:
    with st.container(border=True, gap="xsmall"):
        for sentence in chances.job_sentences(risk):
            st.markdown(_with_bold_opening(sentence))
        for _, terms in risk.rentals_in_use[:MOST_RENTALS_IN_WORDS]:
            with st.container(horizontal=True, vertical_alignment="center", wrap=False):
                st.markdown(_with_bold_opening(chances.rental_sentence(risk.plan.project, terms)), width="stretch")
                if can_apply and (best := terms.clearly_better()):
                    _apply_button(risk, terms, best, "lead")
    with st.container(horizontal=True, vertical_alignment="center", wrap=False):
        st.caption(escape(" ".join(risk.notes)), width="stretch")
        st.button("Change the spread", type="tertiary", icon=":material/tune:", on_click=go_to, args=("Spread",))


def _with_bold_opening(finding: chances.Finding) -> str:
    return f"**{escape(finding.headline)}** {escape(finding.detail)}"


def _rentals(risk: Risk, can_apply: bool) -> None:
    rentals = {terms.term.key: terms for _, terms in risk.rentals_in_use}
    if not rentals:
        return
    st.subheader("How long to book")
    show_table(chances.rental_rows(risk))
    names = wording.distinct_labels(risk.plan.project.renewables)
    labels = {key: owner_label(names, terms.term) for key, terms in rentals.items()}
    with st.container(horizontal=True, vertical_alignment="bottom"):
        key = st.selectbox(
            "Cost against the due date of",
            list(labels),
            format_func=labels.__getitem__,
            width=320,
            filter_mode="contains",
            key=f"risk.rental.{state.token()}",
        )
        terms = rentals[key]
        if can_apply and (best := terms.clearly_better()):
            _apply_button(risk, terms, best, "chart")
    plots.show(due_curve(risk.plan.project, terms), "risk.due")


def _apply_button(risk: Risk, terms: DueTerms, option: DueCost, place: str) -> None:
    key = terms.returns.resource.id + (f"#{terms.term.visit}" if terms.term.visit else "")
    label = f"Book to {wording.off_hire_text(risk.plan.project, option.due)}"
    st.button(label, key=f"risk.apply.{place}.{key}", on_click=_apply, args=(risk.plan, terms.term, option), width=215)


def _apply(plan: Result, due: Term, option: DueCost) -> None:
    """The plan stays, as the date was chosen for it. A new solve would spend the slack."""
    try:
        project = with_changes(state.project(), {due.key: option.due})
    except ProjectError as error:
        st.toast(escape(error))
        return
    is_same = plan.project.fingerprint == state.project().fingerprint
    state.edit(project, "Book to the best due date")
    if is_same:
        state.set_plan(Result(project, "feasible", plan.schedule), is_advice=True)
    st.toast("The due date is changed, and the plan is kept. Undo takes it back.", icon=":material/check:")
