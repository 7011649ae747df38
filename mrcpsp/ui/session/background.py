"""Starts a page's jobs, remembers them between runs, and redraws while they work."""

from collections.abc import Callable, Hashable
from typing import Any, TypeVar

import streamlit as st
from streamlit import runtime
from streamlit.runtime.scriptrunner import get_script_run_ctx

from mrcpsp import jobs
from mrcpsp.jobs import Job
from mrcpsp.ui.session import address
from mrcpsp.ui.text import escape

T = TypeVar("T")
QUICK_SECONDS = 0.4  # a job that ends this soon is drawn in the run that started it
FEW_SECONDS = 10.0  # to expect of a job that has no time limit to go by, such as a simulation
POLL_SECONDS = 0.3
WAITING_POLL_SECONDS = 1.0  # jobs wait when the server is busy, and every poll adds to that
_POLLING = "background.polling"


def _jobs() -> dict[str, tuple[Hashable, Job[Any]]]:
    known: dict[str, tuple[Hashable, Job[Any]]] = st.session_state.setdefault("background.jobs", {})
    return known


def _tab() -> str | None:
    context = get_script_run_ctx()
    return context.session_id if context else None


def _tab_is_open() -> Callable[[], bool]:
    """Asks the server, not the polling, which a browser slows down in a tab that is merely hidden."""
    tab = _tab()
    if tab is None or not runtime.exists():
        return lambda: True
    server = runtime.get_instance()
    return lambda: server.is_active_session(tab)


def start(
    name: str,
    key: Hashable,
    function: Callable[..., T],
    *arguments: Any,
    seconds: float = FEW_SECONDS,
    may_be_quick: bool = True,
) -> Job[T]:
    """Run `function(context, *arguments)` in place of this tab's earlier job of that name.

    `key` names its input. On a busy server, a job that is expected to take few `seconds` may go first.
    """
    drop(name)
    job = jobs.start(function, *arguments, wanted=_tab_is_open(), owner=_tab(), seconds=seconds)
    _jobs()[name] = key, job
    if may_be_quick and not job.queued:
        job.wait(QUICK_SECONDS)
    return job


def find(name: str, key: Hashable) -> Job[Any] | None:
    """The job of that name, if it is for this key. One for another key is out of date, and is stopped."""
    known_key, job = _jobs().get(name, (None, None))
    if known_key == key:
        return job
    drop(name)
    return None


def ensure(
    name: str, key: Hashable, function: Callable[..., T], *arguments: Any, seconds: float = FEW_SECONDS
) -> Job[T]:
    return find(name, key) or start(name, key, function, *arguments, seconds=seconds)


def drop(name: str) -> None:
    if name in _jobs():
        _jobs().pop(name)[1].stop()


def place_text(job: Job[Any]) -> str:
    return f"{job.ahead} ahead of you" if job.ahead else "you are next"


def waiting_text(job: Job[Any]) -> str:
    return f"Waiting for other solves: {place_text(job)}"


def poll_seconds(job: Job[Any], usual: float = POLL_SECONDS) -> float:
    return max(usual, WAITING_POLL_SECONDS) if job.queued else usual


def follow(job: Job[T], draw: Callable[[Job[T]], None], every: float = POLL_SECONDS) -> None:
    """Call `draw` now, and again and again while the job works. When it ends, the whole page runs again."""
    if not job.done:
        poll(lambda: draw(job), until=lambda: job.done, every=poll_seconds(job, every))
        return
    if job.error:
        st.error(escape(job.error), icon=":material/error:")
    draw(job)


def poll(draw: Callable[[], None], until: Callable[[], bool], every: float = POLL_SECONDS) -> None:
    """Redraw one part of the page until there is news for the whole of it."""
    drawn, st.session_state[_POLLING] = False, True

    @st.fragment(run_every=every)
    def redraw() -> None:
        nonlocal drawn
        # Never during the page's own run: cutting that short would lose a click on a button further down.
        if drawn and until():
            address.distrust()
            st.rerun()
        drawn = True
        draw()

    redraw()


def take_polling() -> bool:
    """Whether anything has begun to poll since this was last asked."""
    return bool(st.session_state.pop(_POLLING, False))
