"""The list of actions, each to be opened, taken or turned down."""

from collections.abc import Hashable, Sequence
from dataclasses import replace
from typing import Literal

import streamlit as st

from mrcpsp.analysis.advice.actions import Action, Advice, turned_down
from mrcpsp.analysis.advice.leeway import MOVES
from mrcpsp.jobs import Job
from mrcpsp.jobs.advice_task import Briefing
from mrcpsp.model import Project
from mrcpsp.model.changes import with_changes
from mrcpsp.model.refusals import Refusal
from mrcpsp.ui.advice import reasons
from mrcpsp.ui.fields import kept
from mrcpsp.ui.session import advising, background, state
from mrcpsp.ui.text import escape
from mrcpsp.ui.whatif import work
from mrcpsp.wording import actions as wording
from mrcpsp.wording.briefing import ABOUT_MOVES, calls_text, more_text, nothing_text, refusals_by_text, together_text
from mrcpsp.wording.exposure import missed_text

MOST_IN_SIGHT = 8
_OPEN, _ALL = "advice.open", "advice.all"


def render(job: Job[Briefing] | None, briefing: Briefing | None) -> None:
    with st.container(horizontal=True, vertical_alignment="center"):
        st.subheader("What to do", help=ABOUT_MOVES)
        choices = {"options": MOVES, "format_func": wording.MOVES_NAMES.get, "label_visibility": "collapsed"}
        kept(st.radio, "The work", advising.MOVES_KEY, advising.moves(), horizontal=True, **choices)
    with st.container(key="actions", gap="xsmall"):
        if briefing:
            _list(briefing, is_final=bool(job and job.result and not job.stopped))
    with st.container(key="advice_notes", gap="xsmall"):
        if job:
            _progress(job, briefing)
        elif advising.subject() is None:
            st.caption("The advice follows once the plan is settled.")
        else:
            st.caption("The server is busy, so the advice waits until you ask for it.")
            if st.button("Work out the advice", type="primary"):
                advising.start(may_wait=True)
                st.rerun()
        if briefing and briefing.advice.notes:
            st.caption(escape(" ".join(briefing.advice.notes)))
        _turned_down(state.project())


def _progress(job: Job[Briefing], shown: Briefing | None) -> None:
    def draw() -> None:
        doing = "Looking for more" if shown else "Working out the advice"
        work.progress(advising.JOB, job, f"{doing}… {job.seconds:.0f} s")

    if job.done and advising.so_far(job) is shown:
        background.follow(job, lambda _: draw())
    else:
        background.poll(draw, lambda: job.done or advising.so_far(job) is not shown, background.poll_seconds(job))


def _list(briefing: Briefing, is_final: bool) -> None:
    advice, subject = briefing.advice, advising.subject()
    hidden = 0 if state.scratch().get(_ALL) else max(0, len(advice.actions) - MOST_IN_SIGHT)
    for action in advice.actions[: len(advice.actions) - hidden]:
        _row(action, briefing, subject)
    if hidden:
        st.button(more_text(hidden), type="tertiary", on_click=state.scratch().update, args=({_ALL: True},))
    if advice.actions:
        with st.container(horizontal=True, vertical_alignment="center", wrap=False):
            st.markdown(escape(together_text(advice)), width="stretch")
            if advice.actions[1:]:
                key = f"advice.take_all.{hash(tuple(map(_name, advice.actions)))}"
                st.button("Take all", key=key, type="primary", on_click=_take, args=(advice, advice.actions, subject))
    elif is_final and missed_text(advice.before, briefing.risk):
        st.warning(escape(nothing_text(advice.before)), icon=":material/gavel:")
    elif is_final:
        st.success(wording.NOTHING_TO_DO, icon=":material/check:")
    else:
        st.markdown("Nothing worth changing has been found so far.")
    if freedom := wording.freedom_text(advice):
        st.info(escape(freedom), icon=":material/event:")


def _name(action: Action) -> int:
    """The same for the same action in a later list, and so a press never reaches another that took its place."""
    return hash((action.hires, action.work))


def _row(action: Action, briefing: Briefing, subject: Hashable) -> None:
    name, what = _name(action), wording.what_text(action)
    is_open, rest = state.scratch().get(_OPEN) == name, escape(action.sentence.removeprefix(what))
    if delays := escape(wording.delays_text(action.plan.project, action.delays)):
        rest = rest.replace(delays, f":orange[{delays}]")
    with st.container(border=True, key=f"action_{name}"):
        with st.container(horizontal=True, vertical_alignment="center", wrap=False):
            calls = [
                f":small[{escape(call)}]"
                for call in wording.mode_orders_text(action) + calls_text(action) * (not is_open)
            ]
            st.markdown("  \n".join([f"**{escape(what)}**", rest, *calls]), width="stretch")
            icon, opened = f":material/expand_{'less' if is_open else 'more'}:", {_OPEN: None if is_open else name}
            st.button("Why", f"why.{name}", type="tertiary", icon=icon, on_click=state.scratch().update, args=(opened,))
            st.button("Turn down", f"turn_down.{name}", on_click=_turn_down, args=(action, subject))
            kind: Literal["primary", "secondary"] = "secondary" if briefing.advice.actions[1:] else "primary"
            st.button("Take", f"take.{name}", type=kind, on_click=_take, args=(briefing.advice, [action], subject))
        if is_open:
            reasons.render(action, briefing.risk)


def _take(advice: Advice, actions: Sequence[Action], subject: Hashable) -> None:
    if subject != advising.subject():  # a second press, of a button that was still on screen
        return
    changes = {key: to for action in actions for key, to in action.changes.items()}
    after = advice.after if len(actions) == len(advice.actions) else actions[0].alone
    plan = replace(after, project=with_changes(state.project(), changes))
    state.take(plan, "Take all the advice" if actions[1:] else wording.what_text(actions[0]).removesuffix("."))
    done = "Pinned as ordered" if all(action.kind == "confirm" for action in actions) else "Taken"
    st.toast(f"{done}, and the plan now stays as agreed. Undo takes it back.", icon=":material/check:")


def _turn_down(action: Action, subject: Hashable) -> None:
    if subject == advising.subject():
        state.edit(turned_down(state.project(), action), "Turn down an action")


def _turned_down(project: Project) -> None:
    for text, rows in refusals_by_text(project).items():
        with st.container(horizontal=True, vertical_alignment="center"):
            st.caption(f"Turned down: {escape(text)}.", width="content")
            st.button("Ask again", f"ask_again.{hash(rows[0])}", type="tertiary", on_click=_ask_again, args=(rows,))


def _ask_again(rows: Sequence[Refusal]) -> None:
    project = state.project()
    state.edit(project.replace(turned_down=[row for row in project.turned_down if row not in rows]), "Ask again")
