"""The plan's status in the sidebar, with Solve or Stop."""

import streamlit as st

from mrcpsp import wording
from mrcpsp.analysis.explain.differences import what_changed
from mrcpsp.jobs.solve_task import history_of
from mrcpsp.model import Result
from mrcpsp.ui.plan.notices import BadgeColour, badge_colour
from mrcpsp.ui.session import background, solving, state
from mrcpsp.ui.session.solving import LastSolve
from mrcpsp.ui.text import escape


def sidebar() -> None:
    run = solving.keep_in_step()
    if run is None or run.collected:
        _ready_to_solve()
    else:
        _follow(run)


@st.fragment
def _ready_to_solve() -> None:
    """A solve that has to wait changes nothing on the page, so a busy server is spared drawing it again."""
    run = solving.last_run()
    if run is None or run.collected:
        _draw_status(run)
        return
    state.document().sync()  # another tab's edit would make the wait pointless
    if run.job.queued and state.plan_is_current() and solving.last_run() is run:
        _follow(run)
    else:
        st.rerun()


def _follow(run: LastSolve) -> None:
    background.poll(lambda: _draw_progress(run), lambda: solving.has_news(run), background.poll_seconds(run.job))


def _draw_progress(run: LastSolve) -> None:
    job, project = run.job, state.project()
    if job.queued and not job.stopped:
        place = wording.capitalised(background.place_text(job))
        _draw_summary("Waiting for other solves", "orange", f"{place} · starts by itself")
        st.button("Cancel", key="solving.stop", icon=":material/close:", width="stretch", on_click=job.stop)
        return
    if job.stopped:
        label = "Stopping…"
    else:
        label = f"Searching… {min(job.seconds, run.choices.time_limit):.0f} s of {run.choices.time_limit:g} s"
    history = history_of(job)
    cost, bound = (history[-1].total_cost, history[-1].lower_bound) if history else (None, None)
    parts = ["No plan yet" if cost is None else f"Best **{escape(wording.money(project, cost))}**"]
    parts += [f"at least {escape(wording.money(project, bound))}"] if bound else []
    _draw_summary(label, "blue", " · ".join(parts))
    st.button("Stop", key="solving.stop", icon=":material/stop:", width="stretch", on_click=job.stop)


def _draw_status(run: LastSolve | None) -> None:
    plan, empty = state.plan(), not state.project().activities
    if plan is None or empty:
        _draw_summary("The solve failed" if run and run.job.error else "No plan yet", "gray", "No cost yet")
    elif not state.plan_is_current():
        _draw_summary("Plan out of date", "orange", _cost_line(plan))
    else:
        about = escape(wording.status_detail(plan)) if plan.schedule else None
        _draw_summary(wording.status_text(plan), badge_colour(plan), _cost_line(plan), about)
    st.button(
        "Solve",
        key="solving.solve",
        icon=":material/play_arrow:",
        type="secondary" if state.plan_is_current() else "primary",
        width="stretch",
        disabled=empty,
        on_click=solving.solve,
    )


def _cost_line(plan: Result) -> str:
    if plan.total_cost is None:
        return "See Overview for why"
    return f"Total cost **{escape(wording.money(plan.project, plan.total_cost))}**"


def _draw_summary(label: str, colour: BadgeColour, detail: str, about: str | None = None) -> None:
    st.markdown(f":{colour}-badge[{escape(label)}]  \n:small[{detail}]", help=about)


def changes() -> None:
    """What the last edit did to the plan. It stands below the menu, where it moves nothing that is being typed in."""
    before, after = state.document().previous_plan, state.plan()
    if before is None or after is None or not state.plan_is_current():
        return
    known = state.scratch().get("status.changes")
    if known is None or known[0] is not before or known[1] is not after:
        known = state.scratch()["status.changes"] = before, after, what_changed(before, after)
    if lines := known[2]:
        st.markdown("\n\n".join(["**What changed**", *(f":small[{escape(line)}]" for line in lines)]))
