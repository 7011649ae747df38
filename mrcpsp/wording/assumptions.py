"""What a simulation assumed, in a planner's words."""

from __future__ import annotations

from collections.abc import Iterator
from decimal import Decimal
from typing import TYPE_CHECKING

from mrcpsp.model import Uncertainty
from mrcpsp.wording.amounts import counted, listed, number

if TYPE_CHECKING:
    from mrcpsp.analysis.risk.record import Finished
    from mrcpsp.analysis.risk.runs import Policy
    from mrcpsp.analysis.risk.simulation import Causes

KINDS = {
    "real": ("As real jobs go", "Most run late, and some very late."),
    "well_known": ("A well-known job", "Your team has done several like it."),
    "triangle": ("My own figures", "A best and a worst case."),
}
_FITTED = {
    "real": "strays as real jobs go, by a fit to 89 finished projects",
    "well_known": "strays as on a well-known job, by a fit to 44 finished projects that were each one of a series",
}


def notes_of(policy: Policy, causes: Causes, suggested: Uncertainty | None) -> Iterator[str]:
    """The first is always about the spread."""
    project = policy.timetable.project
    yield _spread_note(policy)
    if causes.learnt_from:
        yield f"That is adjusted for this job's own record. {record_text(causes.learnt_from.finished)}"
    if exposed := [row.label for row in project.renewables if row.weather and policy.timetable.users[row.id]]:
        yield f"Weather stops the work of {listed(exposed)} on some days."
    if policy.timetable.visiting:
        yield "Work that slips keeps its visit longer, and no later visit is put off for it."
    if suggested and suggested != project.uncertainty:
        yield f"The finished work suggests a spread {factors_text(suggested)}."
    if policy.links_given_up:
        names = [" → ".join(project.activity_by_id[key].label for key in ends) for ends in policy.links_given_up]
        yield (
            f"Runs may not keep to {listed(names)}: the work that such a link holds back has the earlier turn "
            "on a resource, so each would wait for the other."
        )


def returns_note(label: str) -> str:
    return (
        f"There are too many ways to keep the visits of {label} late to try them all. "
        "A run keeps those that were due last, so its penalties may be a little high."
    )


def factors_text(spread: Uncertainty) -> str:
    if spread.least == 1:
        return f"from the planned time to {_percent(spread.most - 1)} more"
    return f"from {_percent(1 - spread.least)} less to {_percent(spread.most - 1)} more than planned"


def _percent(share: Decimal) -> str:
    return f"{number(100 * share)}%"


def _spread_note(policy: Policy) -> str:
    spread = policy.timetable.project.uncertainty
    modes = [policy.timetable.mode(work.id) for work in policy.works]
    own = sum(mode.range is not None for mode in modes)
    if not any(work.spread.varies for work in policy.works):
        is_the_plan = not any(work.varies for work in policy.works)
        return f"No duration that is still to come can vary{', so every run is the plan' * is_the_plan}."
    if not any(mode.duration and mode.range is None for mode in modes):
        return "Every activity takes a time within its own range."
    ranged = f"{counted(own, 'activity has a range of its', 'activities have ranges of their')} own. " * bool(own)
    how = f"takes {factors_text(spread)}" if spread.kind == "triangle" else _FITTED[spread.kind]
    return f"{ranged}Each {'other one' if own else 'activity'} {how}."


def record_text(rows: list[Finished]) -> str:
    longer, shorter = sum(row.taken > row.planned for row in rows), sum(row.taken < row.planned for row in rows)
    share = overrun_percent(rows)
    in_all = f"{abs(share)}% {'more' if share > 0 else 'less'} time than" if share else "about as long as"
    return (
        f"Of {counted(len(rows), 'finished activity', 'finished activities')}, {longer:,} took longer than "
        f"planned and {shorter:,} took less. In all, the work took {in_all} planned."
    )


def overrun_percent(rows: list[Finished]) -> int:
    return round(100 * (sum(row.taken for row in rows) / sum(row.planned for row in rows) - 1))
