"""Solves the open project in the background, and tells every screen how its plan stands."""

from dataclasses import dataclass
from typing import Literal, NamedTuple

import streamlit as st

from mrcpsp import jobs, wording
from mrcpsp.jobs import Job
from mrcpsp.jobs.solve_task import best_so_far, better_of, history_of, solve_task
from mrcpsp.model import Result, Schedule
from mrcpsp.ui import background, state
from mrcpsp.ui.text import escape

MAX_ACTIVITIES_SOLVED_UNASKED = 150
_JOB = "solve"
BadgeColour = Literal["green", "blue", "orange", "red", "gray"]


class Choices(NamedTuple):
    method: str = "auto"
    time_limit: int = 10


@dataclass
class Run:
    """The latest solve of the project as it now stands."""

    job: Job[Result]
    choices: Choices
    collected: bool = False


def settings() -> Choices:
    choices: Choices = st.session_state.get("solving.choices", Choices())
    return choices


def choose(choices: Choices) -> None:
    st.session_state["solving.choices"] = choices


def last_run() -> Run | None:
    """None once an edit has changed the problem; a solve that is still at work on the old one is then stopped."""
    return None if background.find(_JOB, _problem()) is None else state.scratch().get("solving.run")


def is_running() -> bool:
    run = last_run()
    return run is not None and not run.collected


def solve(*, from_scratch: bool = False) -> None:
    start_from = None if from_scratch else _last_schedule()
    job = background.start(_JOB, _problem(), solve_task, state.project(), *settings(), start_from)
    state.scratch()["solving.run"] = Run(job, settings())


def sidebar() -> None:
    """Keeps the plan in step with the project, then draws its status and Solve or Stop."""
    if last_run() is None and _wants_solving():
        solve()
    jobs.keep_warm()
    run = last_run()
    if run is not None and not run.collected:
        _collect(run)
    if run is None or run.collected:
        _draw_status(run)
    else:
        background.poll(lambda: _draw_progress(run), until=lambda: _has_news(run))


def current_plan() -> Result | None:
    """The plan on screen, if it has a schedule. Says on the page when there is none, or when it is out of date."""
    plan = state.plan()
    # One container whether or not it holds a notice, so that the screen below is not rebuilt when that changes.
    with st.container(key="plan_notice"):
        if not state.project().activities:
            st.info("This project has no activities yet.", icon=":material/info:")
            st.button("Add activities", type="primary", on_click=lambda: state.go_to("Activities", rerun=False))
            return None
        _draw_notices(plan)
    return plan if plan is not None and plan.schedule is not None else None


def badge_colour(plan: Result) -> BadgeColour:
    colours: dict[str, BadgeColour] = {"optimal": "green", "feasible": "blue", "infeasible": "red", "unknown": "gray"}
    return colours[plan.status]


def _problem() -> tuple[str, str]:
    return state.token(), state.project().fingerprint


def _wants_solving() -> bool:
    size = len(state.project().activities)
    return size > 0 and not state.plan_is_current() and (state.plan() is None or size <= MAX_ACTIVITIES_SOLVED_UNASKED)


def _last_schedule() -> Schedule | None:
    """Remembered past an edit that left no schedule, so that undoing it brings the same plan back."""
    plan = state.plan()
    if plan is not None and plan.schedule is not None:
        state.scratch()["solving.schedule"] = plan.schedule
    return state.scratch().get("solving.schedule")


def _has_current_schedule() -> bool:
    plan = state.plan()
    return plan is not None and plan.schedule is not None and state.plan_is_current()


def _collect(run: Run) -> None:
    """Puts the first plan on screen as soon as there is one, and the best when the solve ends."""
    ended = run.job.done
    if not ended and _has_current_schedule():
        return
    found, known = best_so_far(run.job, state.project(), run.choices.method), state.plan()
    if found is not None:
        state.set_plan(better_of(known, found) if known is not None and state.plan_is_current() else found)
    run.collected = ended


def _has_news(run: Run) -> bool:
    return run.job.done or (run.job.saved is not None and not _has_current_schedule())


def _draw_progress(run: Run) -> None:
    job, project = run.job, state.project()
    if job.stopped or job.queued:
        label = "Stopping…" if job.stopped else "Waiting for other solves…"
    else:
        label = f"Searching… {min(job.seconds, run.choices.time_limit):.0f} s of {run.choices.time_limit:g} s"
    history = history_of(job)
    cost, bound = (history[-1].total_cost, history[-1].lower_bound) if history else (None, None)
    parts = ["No plan yet" if cost is None else f"Best **{escape(wording.money(project, cost))}**"]
    parts += [f"at least {escape(wording.money(project, bound))}"] if bound else []
    _draw_summary(label, "blue", " · ".join(parts))
    st.button("Stop", key="solving.stop", icon=":material/stop:", width="stretch", on_click=job.stop)


def _draw_status(run: Run | None) -> None:
    plan, empty = state.plan(), not state.project().activities
    if plan is None or empty:
        _draw_summary("The solve failed" if run and run.job.error else "No plan yet", "gray", "No cost yet")
    elif not state.plan_is_current():
        _draw_summary("Plan out of date", "orange", _cost_line(plan))
    else:
        _draw_summary(wording.status_text(plan), badge_colour(plan), _cost_line(plan))
    st.button(
        "Solve",
        key="solving.solve",
        icon=":material/play_arrow:",
        type="secondary" if state.plan_is_current() else "primary",
        width="stretch",
        disabled=empty,
        on_click=solve,
    )


def _cost_line(plan: Result) -> str:
    if plan.total_cost is None:
        return "See Overview for why"
    return f"Total cost **{escape(wording.money(plan.project, plan.total_cost))}**"


def _draw_summary(label: str, colour: BadgeColour, detail: str) -> None:
    st.markdown(f":{colour}-badge[{escape(label)}]  \n:small[{detail}]")


def _draw_notices(plan: Result | None) -> None:
    run, current = last_run(), state.plan_is_current()
    if run is not None and run.collected and run.job.error:
        kept = "Your project and the best plan found are safe."
        st.error(f"{escape(run.job.error)} {kept} Press **Solve** to try again.", icon=":material/error:")
    if plan is not None and plan.schedule is not None:
        if not current:
            next_step = "A new plan is on its way." if is_running() else "Press **Solve** for a new one."
            st.warning(f"This plan is out of date: the project has changed. {next_step}", icon=":material/history:")
        elif is_running():
            st.info(
                "Still searching. The best plan found is shown when the search ends, or when you press **Stop**.",
                icon="spinner",
            )
    elif is_running():
        st.info("Looking for the cheapest plan…", icon="spinner")
    elif plan is None or not current:
        st.info("There is no plan yet. Press **Solve** to make one.", icon=":material/info:")
    elif plan.status == "infeasible":
        _draw_conflict(plan)
    else:
        advice = escape(plan.note) or "Allow more time on the Solver screen, then press **Solve**."
        st.warning(f"No plan was found, though one may exist. {advice}", icon=":material/hourglass_empty:")


def _draw_conflict(plan: Result) -> None:
    from mrcpsp.ui import conflicts  # it starts jobs with this module's settings

    st.error("No schedule exists that meets all of this project's terms.", icon=":material/block:")
    conflicts.render(plan.project)
