"""The report's first page, for the commercial manager. It leaves out what a project lacks, and keeps to one sheet."""

import math
from collections.abc import Iterator
from dataclasses import replace
from decimal import Decimal

from mrcpsp import wording
from mrcpsp.analysis.advice.actions import Advice
from mrcpsp.analysis.advice.advising import advise
from mrcpsp.analysis.advice.leeway import Moves
from mrcpsp.analysis.progress.baseline import finish_moved_text
from mrcpsp.analysis.progress.to_date import costs_to_date
from mrcpsp.analysis.risk.simulation import simulate
from mrcpsp.model import COST_KINDS, ProjectError, Result
from mrcpsp.model.values import ZERO
from mrcpsp.report.blocks import Block, Headlines, ReportTable, Text
from mrcpsp.wording import actions, briefing, exposure, variance

ADVICE_SECONDS, RUNS_WITHOUT_ADVICE = 2, 2000
LONGEST_NAME, LONGEST_CAUSE = 32, 130  # the other sections have them whole
# What the style sheet makes of each block, in pixels. The room is an A4 sheet's, less the title and its notes.
ROOM, HEADLINES, HEADING, LINE, PADDING = 610, 66, 50, 15, 5
LEAST_FOR_ACTIONS = 130
LETTERS_A_LINE, LETTERS_A_CELL = 170, {"Action": 115, "Worth": 38, "Cause": 70}


def commercial_blocks(plan: Result, advice: Advice | None, moves: Moves | None) -> list[Block]:
    """Without an `advice` it looks briefly for one with those `moves`, if there are any."""
    try:
        return _page(plan, advice, moves)
    except ProjectError as error:  # a plan that cannot be played out still has its costs
        return [_headlines(plan), *_costs(plan, None), Text(f"There are no chances or actions here: {error}.")]


def _page(plan: Result, advice: Advice | None, moves: Moves | None) -> list[Block]:
    project, is_brief = plan.project, advice is None
    if is_brief and moves and not project.has_finished():
        advice = advise(plan, moves, ADVICE_SECONDS, workers=1, repeatable=True)
    if not (project.status_date is not None or project.baseline or project.contract or (advice and advice.actions)):
        return []
    blocks: list[Block] = [_headlines(plan), *_costs(plan, advice)]
    blocks += _contract(plan, advice, _room_after(blocks) - LEAST_FOR_ACTIONS * bool(advice))
    return [*blocks, *(_actions(advice, is_brief, _room_after(blocks)) if advice else ())]


def _headlines(plan: Result) -> Headlines:
    project, total, values = plan.project, plan.total_cost or ZERO, dict[str, str]()
    if project.status_date is not None:
        spent = sum(costs_to_date(plan).values(), ZERO)
        values |= {"Cost to date": wording.money(project, spent), "Cost to come": wording.money(project, total - spent)}
    values["Total as planned"] = wording.money(project, total)
    if project.baseline and project.baseline.costs:
        values["Against the baseline"] = wording.money(
            project, total - sum(project.baseline.costs.values()), signed=True
        )
    values["Finish as planned"] = wording.project_finish_text(project, plan.finish or 0)
    return Headlines(values)


def _costs(plan: Result, advice: Advice | None) -> Iterator[Block]:
    project = plan.project
    title = "Cost" if project.status_date is None else f"Cost at {wording.start_text(project, project.status_date)}"
    rows = _cost_rows(plan)
    yield ReportTable(title, rows, numbers=("To date", "To come", "Total", "Baseline", "Variance"), days=("Kind",))
    if notes := " ".join(_cost_notes(plan, advice)):
        yield Text(notes)


def _cost_rows(plan: Result) -> list[dict[str, str]]:
    assert plan.costs is not None
    project, rows = plan.project, []
    sides = plan.costs.by_kind, costs_to_date(plan), project.baseline.costs if project.baseline else {}
    for kind in (*COST_KINDS, None):
        now, spent, then = (side.get(kind, ZERO) if kind else sum(side.values(), ZERO) for side in sides)
        if kind and not (now or spent or then):
            continue
        amounts: dict[str, Decimal] = {} if project.status_date is None else {"To date": spent, "To come": now - spent}
        amounts |= {"Total": now} | ({"Baseline": then} if sides[2] else {})
        row = {"Kind": wording.cost_label(project, kind) if kind else "Total"}
        row |= {title: wording.money(project, amount) for title, amount in amounts.items()}
        if sides[2]:
            cause = variance.cause_text(plan, kind, finish_moved_text(plan)) if kind and now != then else ""
            change = wording.money(project, now - then, signed=True) if now != then else ""
            row |= {"Variance": change, "Cause": _cut(cause, LONGEST_CAUSE)}
        rows.append(row)
    return rows


def _cost_notes(plan: Result, advice: Advice | None) -> Iterator[str]:
    project = plan.project
    if advice and (likely := briefing.state_parts(plan, advice).get("Likely")):
        yield f"With overruns, the job is likely to end around {likely[0]} and to cost {likely[1]}."
        yield from filter(None, [briefing.unordered_text(advice)])
    if any(row.progress and not row.is_finished for row in project.activities):
        yield "Work that has started counts in full."
    if project.baseline and not project.baseline.costs:
        moved = finish_moved_text(plan)
        yield f"The baseline holds dates alone, and the finish is {f'{moved} than' if moved else 'as'} in it."
    if variance.lacks_damages(plan):
        yield variance.NO_DAMAGES_THEN


def _contract(plan: Result, advice: Advice | None, room: int) -> Iterator[Block]:
    """In the runs that the advice counts with, as on Overview."""
    if not plan.project.contract:
        return
    risk = simulate(plan, len(advice.outlook_before.finish.values) if advice else RUNS_WITHOUT_ADVICE)
    rows = [{title: _cut(cell, LONGEST_NAME) for title, cell in row.items()} for row in exposure.contract_rows(risk)]
    numbers = ("Met in", "Damages as planned", "On average", "At P80")
    table = _fitted(ReportTable("Contract dates", rows, numbers, days=list(rows[0])), room - PADDING - 2 * LINE)
    more = f"These are the dearest {len(table.rows)} of {len(rows):,}: Risk has all. " * (len(table.rows) < len(rows))
    total = f"{' '.join(exposure.total_sentence(risk))} " * bool(rows[1:])
    runs = f"From {wording.counted(risk.runs, 'run')} of the plan, before any action. P80 holds in 8 runs of 10."
    yield table
    yield Text(more + total + runs)


def _actions(advice: Advice, is_brief: bool, room: int) -> Iterator[Block]:
    """The most urgent, as many as there is room for."""
    search = "a short search" if is_brief else "the advice on Overview" + ", cut short" * (not advice.is_finished)
    source = f"From {search}, with “{actions.MOVES_NAMES[advice.moves]}”."
    if not advice.actions:
        yield Text(f"{briefing.nothing_text(advice.before)} {source}", "Actions")
        return
    project, note = advice.before.project, f"{briefing.together_text(advice)} {source}"
    rows = [
        {
            "By": wording.on_hire_text(project, action.by),
            "Action": f"{actions.what_text(action)} {actions.delays_text(project, action.delays)}".strip(),
            "Worth": actions.worth_text(action),
        }
        for action in advice.actions
    ]
    table = _fitted(ReportTable("Actions", rows, days=("By",)), room - _height(Text(note)) - LINE)
    rest = len(rows) - len(table.rows)
    yield table
    yield Text(f"There is no room here for {wording.counted(rest, 'later action')}. " * bool(rest) + note)


def _fitted(table: ReportTable, room: int) -> ReportTable:
    rows = table.rows[: max(1, room // LINE)]
    while rows[1:] and _height(replace(table, rows=rows)) > room:
        rows = rows[:-1]
    return replace(table, rows=rows)


def _room_after(blocks: list[Block]) -> int:
    return ROOM - sum(map(_height, blocks))


def _height(block: Block) -> int:
    if isinstance(block, Text):
        return PADDING + LINE * math.ceil(len(block.text) / LETTERS_A_LINE)
    if not isinstance(block, ReportTable):
        return HEADLINES
    lines = (
        max(math.ceil(len(cell) / LETTERS_A_CELL.get(title, LETTERS_A_LINE)) for title, cell in row.items())
        for row in block.rows
    )
    return HEADING + sum(PADDING + LINE * count for count in lines)


def _cut(text: str, most: int) -> str:
    return text if len(text) <= most else f"{text[: most - 1]}…"
