"""Sweep: the cost over a range of one term as a curve, or of two as a heat map."""

from dataclasses import dataclass
from decimal import Decimal
from functools import partial
from typing import Any

import streamlit as st

from mrcpsp import wording
from mrcpsp.analysis.whatif.allowed import open_capacity, settled
from mrcpsp.analysis.whatif.sweeps import SweepPoint, check_size, sweep_values
from mrcpsp.charts.sweeps import cheapest, sweep_curve, sweep_heat_map
from mrcpsp.jobs import Job
from mrcpsp.jobs.whatif_tasks import sweep_task
from mrcpsp.model import Project, ProjectError, Renewable, Rental, RentalOutcome, Result
from mrcpsp.model.charged_time import charged_finish, charged_start, days_begun
from mrcpsp.model.charges import overhead_days
from mrcpsp.model.terms import DAMAGES_FIELDS, VISIT_FIELDS, Term, Value
from mrcpsp.ui import plots
from mrcpsp.ui.fields import bound
from mrcpsp.ui.session import background, state
from mrcpsp.ui.text import escape, fault_list
from mrcpsp.ui.whatif import draft, work
from mrcpsp.ui.whatif.fields import amount_input, owner_label, round_step, term_input
from mrcpsp.ui.whatif.tables import show_table

_JOB = "whatif.sweep"
_CLICKED = "whatif.sweep.clicked"


@dataclass
class _Range:
    first: Value
    last: Value
    step: Decimal | None


def render(before: Result) -> None:
    if not (terms := _terms(before)):
        st.info("There is nothing to sweep: the overhead is paid so far, and there are no resources.")
        return
    first = _axis(before, 0, "Cost against", terms)
    assert first is not None
    second = _axis(before, 1, "And against (for a heat map)", [term for term in terms if term != first[0]])
    try:
        values = {term.key: _values(before.project, term, span) for term, span in filter(None, (first, second))}
        check_size(values)
    except ProjectError as error:
        st.error(fault_list(error), icon=":material/error:")
        return
    key = work.job_key(before, tuple((key, tuple(axis)) for key, axis in values.items()))
    arguments = sweep_task, work.many_solves(), before, values
    if job := work.job_when_wanted(_JOB, key, "Run the sweep", work.is_small(before), *arguments):
        skips_times = any(term.is_time and span.step != 1 for term, span in filter(None, (first, second)))
        background.follow(job, partial(_draw, before, skips_times), every=0.6)


def _terms(before: Result) -> list[Term]:
    """The lateness that costs most comes first. What the progress has settled is left out."""
    late = {rental.resource: rental.penalty_cost for rental in before.costs.rentals} if before.costs else {}
    project = before.project
    resources = sorted(
        project.renewables, key=lambda row: (Rental(project, row).is_past_due, not row.is_hired, -late.get(row.id, 0))
    )
    terms = [term for resource in resources for term in _terms_of(before, resource)]
    dates = sorted(before.costs.contract if before.costs else (), key=lambda row: -row.cost)
    contract = [Term(row.activity, field) for row in dates for field in DAMAGES_FIELDS]
    terms = contract + terms if dates and dates[0].cost > max(late.values(), default=0) else terms + contract
    return [term for term in (*terms, Term(None, "overhead")) if not settled(project, term)]


def _terms_of(before: Result, resource: Renewable) -> list[Term]:
    """Likewise the dearest visit."""
    fields = ["due", "penalty", "release", "rent", "capacity"] if resource.is_hired else ["capacity", "release"]
    unwanted = {"rent": resource.hire, "capacity": resource.shared or not resource.has_limit}
    fields = [field for field in fields if not unwanted.get(field)]
    if not resource.visits:
        capacity = open_capacity(before.project, resource)
        return [capacity if field == "capacity" else Term(resource.id, field) for field in fields]
    late = [visit.penalty_cost for visit in _outcomes(before, resource.id)] or [Decimal(0)] * len(resource.visits)
    numbers = sorted(range(1, len(late) + 1), key=lambda number: -late[number - 1])
    own = [Term(resource.id, field, visit=number) for number in numbers for field in fields if field in VISIT_FIELDS]
    return own + [Term(resource.id, field) for field in fields if field not in VISIT_FIELDS]


def _outcomes(before: Result, key: str) -> tuple[RentalOutcome, ...]:
    """Of each visit, if there is a plan."""
    return next(row.each_visit for row in before.costs.rentals if row.resource == key) if before.costs else ()


def _axis(before: Result, number: int, label: str, terms: list[Term]) -> tuple[Term, _Range] | None:
    project, memory = before.project, state.scratch().setdefault("whatif.sweep", {})
    names = wording.distinct_labels(project.renewables)
    labels = {term.key: f"{owner_label(project, names, term)}: {wording.field_text(project, term)}" for term in terms}
    key = f"sweep.term.{number}"
    chosen = memory.get(number) if memory.get(number) in labels else None if number else terms[0].key
    columns = st.columns([2, 1, 1, 1])
    with columns[0]:
        picked = bound(
            st.selectbox,
            label,
            chosen,
            partial(memory.__setitem__, number),
            key,
            clearable=bool(number),
            options=list(labels),
            format_func=labels.__getitem__,
            placeholder="A second term, if you like",
            filter_mode="contains",
        )
    if picked is None:
        return None
    term = Term.of(picked)
    span = memory.setdefault((picked, term.value(project), project.calendar), _default_range(before, term))
    for column, end, name in ((columns[1], "first", "From"), (columns[2], "last", "To")):
        with column:
            term_input(project, term, name, getattr(span, end), partial(setattr, span, end), f"{key}.{end}")
    with columns[3]:
        unit = " (working days)" if term.is_time and project.calendar else ""
        amount_input(f"Step{unit}", span.step, partial(setattr, span, "step"), f"{key}.step", step=1)
    return term, span


def _default_range(before: Result, term: Term) -> _Range:
    """A range around the project's own value, which is one of its points."""
    project, value = before.project, term.value(before.project)
    if term.field == "capacity":
        step = max(Decimal(1), round_step(value))
        return _Range(value - step * min(2, value // step), value + 4 * step, step)
    if not term.is_time:
        days = max(1, overhead_days(project, before.finish or 0))
        step = round_step(2 * value if value else abs(Decimal(before.total_cost or 0)) / days)
        return _Range(value % step, 2 * value if value else 10 * step, step)
    return _default_extension(before, term) if term.field == "damages_due" else _default_dates(before, term)


def _default_extension(before: Result, term: Term) -> _Range:
    """Over both the contract date and the planned finish, and a little beyond."""
    project, due = before.project, term.value(before.project)
    finish = next(row.finish for row in before.costs.contract if row.activity == term.owner_id) if before.costs else 0
    late, gone = (
        (term.position(project, time) - term.position(project, due)) // project.periods_per_day
        for time in (finish, project.first_due)
    )
    stride = 1 + abs(late) // 15
    back = max(0, min(5 * stride - late, -gone - 1) // stride) * stride if late <= 0 else 0
    first = term.days_on(project, due, -back) if back else term.dated(project, due)
    return _Range(first, term.days_on(project, due, max(0, late) + 5 * stride), Decimal(stride))


def _default_dates(before: Result, term: Term) -> _Range:
    """In working days from the project's own date."""
    project, per_day = before.project, before.project.periods_per_day
    resource = term.owner(project)
    assert isinstance(resource, Renewable)
    now, opens = (
        max(0, term.position(project, term.value(project))),
        charged_start(project, "working", resource.release),
    )
    if term.field == "due":
        outcomes = _outcomes(before, resource.id)
        late = days_begun(project, outcomes[(term.visit or 1) - 1].tardiness) if outcomes else 0
        stride = 1 + late // 15
        back = stride * max(0, min(4, (now - max(0, opens) - 1) // (stride * per_day)))
        ahead = max(15 * stride, late + 5 * stride)
    else:
        stride, back, ahead = 1, min(10, now // per_day), 5
        if resource.due is not None:
            hired = charged_finish(project, "working", resource.due) - now - bool(term.visit)  # a visit is never empty
            ahead = max(0, min(ahead, hired // per_day))
    rental = Rental(project, resource)
    soonest = max(project.first_due, rental.first_change) if term.field == "due" else rental.first_release
    back = min(back, stride * max(0, (now - term.position(project, soonest)) // (stride * per_day)))
    return _Range(
        term.time_at(project, now - back * per_day), term.time_at(project, now + ahead * per_day), Decimal(stride)
    )


def _values(project: Project, term: Term, span: _Range) -> list[Value]:
    if None in (span.first, span.last) or span.step is None:
        raise ProjectError.at(wording.term_text(project, term), "fill in From, To and Step")
    return sweep_values(project, term.key, span.first, span.last, span.step)


def _draw(before: Result, skips_times: bool, job: Job[list[SweepPoint]]) -> None:
    points = work.so_far(job) or []
    if (clicked := state.scratch().pop(_CLICKED, None)) is not None and clicked < len(points):
        draft.open_changes(points[clicked].changes, "Sweep", points[clicked])
    done = [point for point in points if not point.pending]
    work.progress(_JOB, job, f"{len(done)} of {len(points)} points…" if points else "Solving…")
    if not points:
        return
    if job.done:
        _headline(before.project, points, skips_times)
    chart = sweep_curve if len(points[0].swept) == 1 else sweep_heat_map
    plots.show(chart(before, points), "whatif.sweep.chart", _remember_click)
    st.caption("Click a point to open its plan.")
    if refused := [point for point in done if point.status == "unknown" and point.note]:
        st.caption(f"No price for {wording.counted(len(refused), 'point')}. {escape(refused[-1].note.rstrip('.'))}.")
    if job.done:
        with st.expander("The figures"):
            show_table([_row(before.project, point) for point in points])


def _remember_click(tag: Any) -> None:
    state.scratch()[_CLICKED] = int(tag.removeprefix("point:"))


def _headline(project: Project, points: list[SweepPoint], skips_times: bool) -> None:
    best = cheapest(points)
    if best is None:
        st.warning("No point in this range has a plan.")
        return
    bounds = [point.lower_bound for point in points if point.lower_bound is not None]
    found = "" if min(bounds) == best.total_cost and not skips_times else " found"
    word = wording.period_word(project)
    between = f" A {word} between the points may be cheaper: set Step to 1 to try them all." if skips_times else ""
    if best.saving is not None and best.saving.found <= 0:
        st.markdown(f"**Nothing{found} in this range is cheaper than the project as it is.**{between}")
        return
    text = f"**Lowest cost{found}:** {escape(wording.changes_text(project, best.changes))}."
    if best.saving is not None:
        text += f" That **{escape(wording.finding_text(project, best.saving))}**."
        text += "" if best.saving.is_exact else f" {escape(wording.certainty_text(project, best))}."
    with st.container(horizontal=True, vertical_alignment="center", wrap=False):
        st.markdown(f"{text} {escape(best.note)}{between}")
        if st.button("See the plan", key="sweep.best"):
            draft.open_changes(best.changes, "Sweep", best)


def _row(project: Project, point: SweepPoint) -> dict[str, str]:
    terms = {
        wording.capitalised(wording.field_text(project, Term.of(key))) + " " * side: wording.value_text(
            project, Term.of(key), value
        )
        for side, (key, value) in enumerate(point.swept.items())
    }
    return terms | {
        "Total cost": "" if point.total_cost is None else wording.money(project, point.total_cost),
        "Against now": wording.money(project, -point.saving.found, signed=True) if point.saving else "",
        "Proof": ". ".join(filter(None, (wording.certainty_text(project, point), point.note if point.saving else ""))),
        "Plan": "Changes here" if point.new_plan else "",
    }
