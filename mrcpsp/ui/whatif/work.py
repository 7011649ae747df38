"""The running of a what-if's job."""

import math
from collections.abc import Callable, Hashable
from dataclasses import replace
from typing import Any, TypeVar

import streamlit as st

from mrcpsp.jobs import Job
from mrcpsp.model import Result
from mrcpsp.solvers import Settings
from mrcpsp.ui.session import background, solving, state

T = TypeVar("T")
# A table or a sweep takes many solves, each starting from a good plan, so each gets this share of the time limit.
SHARE_OF_MANY = 0.2


def one_solve() -> Settings:
    return Settings(**solving.settings()._asdict())


def many_solves() -> Settings:
    settings = one_solve()
    return replace(settings, time_limit=settings.time_limit * SHARE_OF_MANY)


def job_key(plan: Result, *inputs: Hashable) -> Hashable:
    return state.token(), plan.project.fingerprint, plan.schedule, plan.lower_bound, solving.settings(), inputs


def job_when_wanted(
    name: str, key: Hashable, button: str, unasked: bool, task: Callable[..., T], *arguments: Any
) -> Job[T] | None:
    """The job for this key: started at once if `unasked`, else by a button."""
    job = background.find(name, key)
    if job is None:
        place = st.empty()
        if unasked or place.button(button, key=f"{name}.start", icon=":material/play_arrow:"):
            place.empty()
            seconds = solving.settings().time_limit if unasked else math.inf  # only light work starts unasked
            job = background.start(name, key, task, *arguments, seconds=seconds)
    return job


def is_small(plan: Result) -> bool:
    return len(plan.project.activities) <= solving.MAX_ACTIVITIES_SOLVED_UNASKED


def so_far(job: Job[T]) -> T | None:
    answer: T | None = job.latest if job.result is None else job.result
    return answer


def progress(name: str, job: Job[Any], doing: str) -> None:
    """While the job runs, what it is doing and Stop. If it was cut short, a way to run it again."""
    if job.done and not (job.stopped or job.error):
        return
    with st.container(horizontal=True, vertical_alignment="center"):
        if job.queued and not job.stopped:
            st.markdown(f":orange-badge[{background.waiting_text(job)}]", width="content")
            st.button("Cancel", key=f"{name}.stop", icon=":material/close:", on_click=job.stop)
        elif not job.done:
            label = "Stopping…" if job.stopped else doing
            st.markdown(f":blue-badge[{label}]", width="content")
            st.button("Stop and keep what is found", key=f"{name}.stop", icon=":material/stop:", on_click=job.stop)
        else:
            st.markdown(":orange-badge[Stopped early]", width="content")
            st.button("Run again", key=f"{name}.again", on_click=background.drop, args=(name,))
