"""The Gantt view: the board, with whatever is being tried on it."""

import json
from collections.abc import Mapping
from dataclasses import asdict
from typing import Any

from mrcpsp.analysis.playout.timetable import critical_chain
from mrcpsp.charts.board import board, profile
from mrcpsp.charts.rows import Arrangement, Filter, matching
from mrcpsp.model import Result
from mrcpsp.ui.board import asking, component, selection
from mrcpsp.ui.plan import filters
from mrcpsp.ui.session import background, state


def render(plan: Result, wanted: Filter) -> Result:
    """Returns the plan that is drawn: the one given, or the one being tried."""
    component.send_plotly()
    answer = asking.answer(plan)
    shown, before = (answer.comparison.after, plan) if answer.comparison else (plan, None)
    scene, count = _scene(shown, before, wanted)
    resource, _ = selection.resource()
    data = {
        "scene": scene,
        "count": filters.count_text(count, plan),
        "search": " ".join([wanted.search, *wanted.groups, *wanted.resources, wanted.around or ""]).strip(),
        "selected": selection.current(),
        "profile": profile(shown, resource) if resource in shown.project.renewable_by_id else None,
        "notice": asdict(answer.notice) if answer.notice else None,
    }
    component.show(
        data,
        select=lambda message: selection.select(message.get("tag")),
        move=asking.on_move,
        action=asking.on_action,
        arrange=_on_arrange,
    )
    if answer.has_news:
        background.poll(lambda: None, until=answer.has_news, every=background.POLL_SECONDS / 2)
    return shown


def arrangement() -> Arrangement:
    known: Arrangement = state.scratch().get("board.arrangement", Arrangement())
    return known


def _on_arrange(message: Mapping[str, Any]) -> None:
    tags = message.get("folded")
    folded = {str(tag).removeprefix("group:") for tag in tags} if isinstance(tags, list) else set()
    state.scratch()["board.arrangement"] = Arrangement(bool(message.get("byStart")), folded)


def _scene(plan: Result, before: Result | None, wanted: Filter) -> tuple[str, int]:
    """As JSON, with the number of activities in it. It is kept, so that a new selection does not wait for it."""
    known = state.scratch().get("board.scene")
    if known is None or known[0] is not plan or known[1] is not before or known[2] != wanted:
        # What the filters left before a change stays in view after it.
        ids = matching(plan, wanted) | (matching(before, wanted) if before else set())
        scene = board(plan, ids, critical=set(critical_chain(plan)), before=before, dates=wanted.dates)
        known = state.scratch()["board.scene"] = plan, before, wanted, json.dumps(scene), len(ids)
    return known[3], known[4]
