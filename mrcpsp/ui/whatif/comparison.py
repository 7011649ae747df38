"""A plan under changed terms, beside the plan before."""

from collections.abc import Mapping
from decimal import Decimal
from typing import Literal, NamedTuple

import streamlit as st

from mrcpsp import wording
from mrcpsp.analysis.whatif.comparison import Comparison, Move
from mrcpsp.charts.gantt import gantt
from mrcpsp.charts.rows import rows_of, title_of
from mrcpsp.model import COST_KINDS, Project, RentalOutcome, Result
from mrcpsp.model.values import ZERO
from mrcpsp.ui import plots
from mrcpsp.ui.text import escape
from mrcpsp.ui.whatif.tables import show_table
from mrcpsp.wording import moved_text
from mrcpsp.wording.contract import contract_name, standing_text

MAX_GANTT_ROWS, MAX_VISIT_ROWS = 120, 4


class Verdict(NamedTuple):
    tone: Literal["success", "info", "warning", "error"]
    headline: str
    detail: str


def verdict(comparison: Comparison) -> None:
    tone, headline, detail = verdict_of(comparison)
    for note in filter(None, (comparison.lapse_note, comparison.ordered_note)):
        st.warning(escape(note), icon=":material/warning:")
    box = {"success": st.success, "info": st.info, "warning": st.warning, "error": st.error}[tone]
    box(f"**{escape(headline)}** {escape(detail)}", icon=":material/block:" if tone == "error" else None)


def verdict_of(comparison: Comparison) -> Verdict:
    after, saving = comparison.after, comparison.saving
    project = after.project
    if after.total_cost is None:
        text = "No schedule exists with this change." if after.status == "infeasible" else "No plan was found in time."
        return Verdict("error", text, after.note)
    total = wording.money(project, after.total_cost)
    if saving is None:
        return Verdict("success", f"With this change there is a plan, for {total}.", f"{wording.status_text(after)}.")
    effect = f"This change {wording.finding_text(project, saving)}."
    was = wording.money(project, comparison.before.total_cost or 0)
    totals = f"The total stays at {total}" if was == total else f"The total goes from {was} to {total}"
    if note := comparison.owned_note:
        return Verdict("warning", note, f"{totals}, which is a saving only if you do own it.")
    if comparison.found_anyway:
        anyway = wording.money(project, comparison.found_anyway)
        totals += f", but {anyway} of that is only a better plan, which needs no change and is not counted"
    if not saving.is_exact:
        bounds = f"the bounds allow {wording.range_text(project, saving)}"
        if saving.found > 0 and not comparison.moves and not comparison.found_anyway:
            effect = f"This change saves {wording.money(project, saving.found)} on this plan, in which nothing moves."
            return Verdict("success", effect, f"{totals}. On the cheapest plan, which is not known, {bounds}.")
        return Verdict("info", effect, f"{totals}. Not proven: {bounds}.")
    proof = " Both are the cheapest possible." if after.status == comparison.before.status == "optimal" else ""
    return Verdict(
        "success" if saving.found > 0 else "warning" if saving.found else "info", effect, f"{totals}.{proof}"
    )


def details(comparison: Comparison) -> None:
    before, after = comparison.before, comparison.after
    if after.costs is None:
        return
    costs, returns = st.columns([2, 3], gap="large")
    with costs:
        old = before.costs.by_kind if before.costs else {}
        show_table(cost_rows(after.project, old, after.costs.by_kind, ("Before", "After")))
    with returns:
        show_table(_return_rows(before, after))
    if rows := _contract_rows(before, after):
        show_table(rows)
    _new_hires(before.project, after.project)
    moved_work(comparison)


def moved_work(comparison: Comparison) -> None:
    before, after, moves = comparison.before, comparison.after, comparison.moves
    if before.schedule is not None:
        st.subheader(_moves_heading(moves))
    _gantt(comparison)
    if moves:
        show_table([_move_row(before, after, move) for move in moves])


def _new_hires(before: Project, after: Project) -> None:
    for new in after.renewables:
        old = before.renewable_by_id[new.id]
        if new.hire and (then := wording.rent_text(before, old)) != (now := wording.rent_text(after, new)):
            st.caption(escape(f"The rent of {new.label} is now {now}. It was {then}."))


def cost_rows(
    project: Project, before: Mapping[str, Decimal], after: Mapping[str, Decimal], headings: tuple[str, str]
) -> list[dict[str, str]]:
    """Two plans' costs by kind. `before` is empty if there was no plan."""
    rows = []
    for kind in (*COST_KINDS, None):
        old, new = (side.get(kind, ZERO) if kind else sum(side.values(), ZERO) for side in (before, after))
        if old or new or kind is None:
            rows.append(
                {
                    "Cost": wording.cost_label(project, kind) if kind else "Total",
                    headings[0]: wording.money(project, old) if before else "",
                    headings[1]: wording.money(project, new),
                    "Change": wording.money(project, new - old, signed=True) if before and new != old else "",
                }
            )
    return rows


def _return_rows(before: Result, after: Result) -> list[dict[str, str]]:
    old, new = (
        {rental.resource: rental for rental in side.costs.rentals} if side.costs else {} for side in (before, after)
    )
    rows = [
        {
            "Returned": wording.visit_label(resource, number),
            "Before": _return_text(before.project, was),
            "After": _return_text(after.project, now),
        }
        for resource in after.project.renewables
        if resource.has_due or before.project.renewable_by_id[resource.id].has_due
        for number, was, now in _paired(old.get(resource.id), new[resource.id])
    ]
    finishes = [
        "" if side.finish is None else wording.project_finish_text(side.project, side.finish)
        for side in (before, after)
    ]
    return [*rows, {"Returned": "Project finish", "Before": finishes[0], "After": finishes[1]}]


def _contract_rows(before: Result, after: Result) -> list[dict[str, str]]:
    """Of many contract dates, only those that fare differently."""
    old, new = (
        {row.activity: standing_text(side.project, row) for row in side.costs.contract} if side.costs else {}
        for side in (before, after)
    )
    keys = old | new
    return [
        {"Contract date": contract_name(after.project, key), "Before": old.get(key, ""), "After": new.get(key, "None")}
        for key in keys
        if len(keys) <= MAX_VISIT_ROWS or old.get(key) != new.get(key)
    ]


def _paired(
    old: RentalOutcome | None, new: RentalOutcome
) -> list[tuple[int | None, RentalOutcome | None, RentalOutcome]]:
    """Visit by visit, if it has as many on both sides. Of many, only those that differ."""
    if not (old and old.visits and len(old.visits) == len(new.visits)):
        return [(None, old, new)]
    pairs = list(zip(range(1, len(new.visits) + 1), old.visits, new.visits, strict=True))
    shown = [pair for pair in pairs if len(pairs) <= MAX_VISIT_ROWS or pair[1] != pair[2]]
    return [*shown] or [(None, old, new)]


def _return_text(project: Project, rental: RentalOutcome | None) -> str:
    if rental is None or rental.returned is None:
        return "" if rental is None else "Not used"
    in_all = " over all visits" * bool(rental.visits)
    late = f", {wording.charged_span(project, rental)} late{in_all}" if rental.charged_tardiness else ""
    return wording.off_hire_text(project, rental.returned) + late


def _moves_heading(moves: list[Move]) -> str:
    if not moves:
        return "No activity moves"
    return wording.counted(len(moves), "activity moves or changes mode", "activities move or change mode")


def _move_row(before: Result, after: Result, move: Move) -> dict[str, str]:
    then, now = move.before.open_start, move.after.open_start
    return {
        "Activity": title_of(after.project.activity_by_id[move.after.activity]),
        "Starts": moved_text(after.project, then, now) if then != now else "As before",
        "Mode": f"{move.before.mode} → {move.after.mode}" if move.before.mode != move.after.mode else "As before",
        "Before": wording.slot_text(before, move.before),
        "After": wording.slot_text(after, move.after),
    }


def _gantt(comparison: Comparison) -> None:
    after = comparison.after
    moved = {move.after.activity for move in comparison.moves}
    rows = rows_of(after)
    if 0 < len(moved) < len(rows) and st.toggle("Chart only those", value=len(rows) > 40, key="whatif.only_moved"):
        rows = rows_of(after, moved)
    if len(rows) > MAX_GANTT_ROWS:
        st.caption(f"The chart shows the first {MAX_GANTT_ROWS} of {len(rows):,} activities.")
    plots.show(gantt(after, rows[:MAX_GANTT_ROWS], comparison.before), "whatif.gantt")
