"""What the facts of a job under way have broken, and which of the planner's decisions have lapsed because of them."""

from collections import defaultdict
from collections.abc import Iterator
from datetime import date
from enum import Enum
from typing import NamedTuple

from mrcpsp import wording
from mrcpsp.model import Activity, Link, Project, Slot, facts, links
from mrcpsp.model.capacity import capacity_steps, steps_of, units_at
from mrcpsp.model.charges import damages_of, days_past
from mrcpsp.model.costs import DamagesOutcome
from mrcpsp.model.times import day_of
from mrcpsp.wording import on
from mrcpsp.wording.contract import contract_date_text, contract_name, damages_text

MAX_SPELLED_OUT = 3  # more of one kind are counted
_BINDS_NO_PLAN = "so it binds no plan"


class _Kind(Enum):
    """The most important first. Each value is the sentence for many of the kind."""

    PROJECT_DEADLINE = ""
    CONTRACT_DATE = "{count} contract dates are missed: {names}."
    BUDGET = "{count} budgets are spent or out of reach, so they bind no plan: {names}."
    DEADLINE_LAPSED = "{count} deadlines have passed or are out of reach, so they bind no plan: {names}."
    DEADLINE_MISSED = "{count} activities that have started miss their deadlines: {names}."
    PIN_LAPSED = "{count} pinned starts have passed or are out of reach, so they bind no plan: {names}."
    OVERLOAD_AHEAD = "Work under way needs more than there is of {count} resources: {names}."
    LINK = "{count} activities ran out of sequence, ahead of their links: {names}."
    PIN_MISSED = "{count} activities did not start when they were pinned to: {names}."
    OTHER_MODE = "{count} activities started in another mode than their pinned one: {names}."
    EARLY_START = "{count} activities started before their earliest start: {names}."
    BEFORE_RELEASE = "{count} resources were used before their release: {names}."
    OVERLOAD = "The work done used more than there was of {count} resources: {names}."


class _Break(NamedTuple):
    kind: _Kind
    name: str
    sentence: str


def breaks_of(project: Project) -> list[str]:
    """Sentences on what the recorded progress broke and on the decisions that bind no plan, the gravest first."""
    if project.status_date is None:
        return []
    fixed = {row.id: slot for row in project.activities if (slot := facts.fixed_slot(project, row))}
    found = [*_project_deadline(project, fixed), *_budgets(project), *_releases(project), *_overloads(project, fixed)]
    found += _contract_dates(project, fixed)
    for activity in project.activities:
        found += _deadline(project, activity, fixed.get(activity.id))
        found += _how_it_started(project, activity) if activity.progress else _lapsed_pin(project, activity)
    found += _out_of_sequence(project, fixed)
    return [sentence for kind in _Kind for sentence in _summed_up([row for row in found if row.kind is kind])]


def _summed_up(alike: list[_Break]) -> list[str]:
    if len(alike) <= MAX_SPELLED_OUT:
        return [row.sentence for row in alike]
    return [alike[0].kind.value.format(count=f"{len(alike):,}", names=wording.listed([row.name for row in alike]))]


def _finishes(project: Project, activity: Activity, slot: Slot) -> str:
    assert activity.progress is not None
    finish = activity.progress.finish
    when = wording.finish_text(project, slot.finish if finish is None else finish)
    return f"{'is under way, and will finish' if finish is None else 'finished'} {on(project)} {when}"


def _started(project: Project, activity: Activity) -> str:
    assert activity.progress is not None
    return f"{activity.label} started {on(project)} {wording.start_text(project, activity.progress.start)}"


def _gone(is_past: bool) -> str:
    return f"{'has passed' if is_past else 'can no longer be met'}, {_BINDS_NO_PLAN}"


def _project_deadline(project: Project, fixed: dict[str, Slot]) -> Iterator[_Break]:
    if project.deadline is None:
        return
    latest = project.finish_period(project.deadline)
    deadline = f"The project's deadline ({wording.finish_text(project, project.deadline)})"
    last = max(fixed.values(), key=lambda slot: slot.finish, default=None)
    if (None, "deadline") in project.lapsed and len(fixed) < len(project.activities):
        yield _Break(_Kind.PROJECT_DEADLINE, "", f"{deadline} {_gone(latest <= project.status_period)}.")
    elif last and last.finish > latest:
        activity = project.activity_by_id[last.activity]
        sentence = f"{deadline} is missed: {activity.label} {_finishes(project, activity, last)}."
        yield _Break(_Kind.PROJECT_DEADLINE, "", sentence)


def _contract_dates(project: Project, fixed: dict[str, Slot]) -> Iterator[_Break]:
    """Those that cost something whatever is planned."""
    for key, damages in project.contract.items():
        name = "the project" if key is None else contract_name(project, key)
        opening = f"The contract date of {name} ({contract_date_text(project, key)})"
        work = [fixed.get(other) for other in (project.activity_by_id if key is None else [key])]
        if work and None not in work:
            finish = max(slot.finish for slot in work if slot)
            if (cost := damages_of(project, damages, finish)) > 0:
                late = damages_text(project, DamagesOutcome(key, finish, days_past(project, damages, finish), cost))
                yield _Break(_Kind.CONTRACT_DATE, name, f"{opening} is missed: {late}.")
        elif damages.per_day and project.finish_period(damages.due) < project.status_period:
            yield _Break(_Kind.CONTRACT_DATE, name, f"{opening} has passed, so its damages have begun.")


def _budgets(project: Project) -> Iterator[_Break]:
    for material in project.nonrenewables:
        if material.budget is not None and (material.id, "budget") in project.lapsed:
            spent, to_come = facts.material_outlook(project, material.id)
            budget, used, more = (
                f"{wording.number(amount)} {material.unit}".rstrip() for amount in (material.budget, spent, to_come)
            )
            verdict = "is overspent" if spent > material.budget else "can no longer be met"
            rest = f", and the rest needs at least {more}" if to_come else ""
            sentence = f"The budget for {material.label} ({budget}) {verdict}, {_BINDS_NO_PLAN}"
            yield _Break(_Kind.BUDGET, material.label, f"{sentence}: the work that has started takes {used}{rest}.")


def _deadline(project: Project, activity: Activity, fixed: Slot | None) -> Iterator[_Break]:
    if activity.deadline is None or (activity.id, "deadline") not in project.lapsed:
        return
    name, latest = activity.label, project.finish_period(activity.deadline)
    when = wording.finish_text(project, activity.deadline)
    if fixed is None:
        sentence = f"The deadline of {name} ({when}) {_gone(latest <= project.status_period)}."
        yield _Break(_Kind.DEADLINE_LAPSED, name, sentence)
    elif fixed.finish > latest:
        over = project.working_between(latest, fixed.finish)
        late = f"{wording.span(project, over) if over else ''} after its deadline ({when})".lstrip()
        yield _Break(_Kind.DEADLINE_MISSED, name, f"{name} {_finishes(project, activity, fixed)}, {late}.")


def _lapsed_pin(project: Project, activity: Activity) -> Iterator[_Break]:
    if (pin := activity.pinned_start) is not None and (activity.id, "pinned_start") in project.lapsed:
        gone = _gone(project.start_period(pin) < project.status_period)
        sentence = f"The pinned start of {activity.label} ({wording.start_text(project, pin)}) {gone}."
        yield _Break(_Kind.PIN_LAPSED, activity.label, sentence)


def _start_range(project: Project, activity: Activity) -> tuple[int, int]:
    """The periods that a recorded start can mean: a milestone's date is its morning or its evening."""
    assert activity.progress is not None
    return project.start_period(activity.progress.start), facts.actual_start(project, activity)


def _how_it_started(project: Project, activity: Activity) -> Iterator[_Break]:
    name, (first, last) = activity.label, _start_range(project, activity)
    pin = activity.pinned_start
    if pin is not None and (
        last < project.start_period(pin) or first > project.pinned_period(pin, activity.mode_in_use)
    ):
        sentence = f"{_started(project, activity)}, not at its pinned start ({wording.start_text(project, pin)})."
        yield _Break(_Kind.PIN_MISSED, name, sentence)
    if activity.pinned_mode not in (None, mode := activity.mode_in_use.name):
        sentence = f'{name} started in the mode "{mode}", not in its pinned mode "{activity.pinned_mode}".'
        yield _Break(_Kind.OTHER_MODE, name, sentence)
    earliest = activity.not_before if activity.is_fixed else None  # that of paused work is for its rest
    if earliest is not None and last < project.start_period(earliest):
        when = wording.start_text(project, earliest)
        yield _Break(_Kind.EARLY_START, name, f"{_started(project, activity)}, before its earliest start ({when}).")


def _out_of_sequence(project: Project, fixed: dict[str, Slot]) -> Iterator[_Break]:
    for activity in (row for row in project.activities if row.progress):
        broken = [link for link in activity.predecessors if _is_broken(project, link, activity, fixed)]
        if broken:
            names = wording.listed([_link_name(project, link) for link in broken])
            word = "links" if broken[1:] else "link"
            sentence = f"{activity.label} ran out of sequence, ahead of its {word} from {names}."
            yield _Break(_Kind.LINK, activity.label, sentence)


def _link_name(project: Project, link: Link) -> str:
    return project.activity_by_id[link.id].label + wording.link_note(project, link)


def _is_broken(project: Project, link: Link, started: Activity, fixed: dict[str, Slot]) -> bool:
    """Whether it is too late for the link, however soon the predecessor's open work is done."""
    if link.to_finish and started.id not in fixed:
        return False  # it binds the rest of the paused work
    end = fixed[started.id].finish if link.to_finish else facts.actual_start(project, started)
    before = project.activity_by_id[link.id]
    ended, began = before.progress and before.progress.finish, started.progress and started.progress.start
    if link.is_plain and _could_be_one_time(ended, began):
        return False
    start = _start_range(project, before)[0] if before.progress else project.status_period
    if slot := fixed.get(link.id):
        finish = start if slot.start == slot.finish else slot.finish
    else:
        finish = min(project.finish_of(mode, project.status_period) for mode in facts.open_modes(project, before))
    return end < links.earliest_end(project, link, start, finish)


def _could_be_one_time(first: object, second: object) -> bool:
    """A bare date does not say when in the day."""
    if isinstance(first, date) and isinstance(second, date) and date in (type(first), type(second)):
        return day_of(first) == day_of(second)
    return first == second


def _releases(project: Project) -> Iterator[_Break]:
    # A release left at 0 says only that the resource is there from the outset, however early work began.
    releases = {row.id: project.start_period(row.first_release) for row in project.renewables if row.first_release != 0}
    early: defaultdict[str, list[str]] = defaultdict(list)
    for activity in (row for row in project.activities if row.progress):
        mode, start = activity.mode_in_use, facts.actual_start(project, activity)
        for key in filter(mode.uses, mode.demands):
            if start < releases.get(key, start):
                early[key].append(activity.label)
    for key, users in early.items():
        resource = project.renewable_by_id[key]
        release = wording.start_text(project, resource.first_release)
        sentence = f"{wording.listed(users)} used {resource.label} before its release ({release})."
        yield _Break(_Kind.BEFORE_RELEASE, resource.label, sentence)


def _overloads(project: Project, fixed: dict[str, Slot]) -> Iterator[_Break]:
    """For each resource, the first overload still to come or else the first of all. Paused work has no sure dates."""
    spans = defaultdict(list)
    for slot in fixed.values():
        for key, start, finish, units in facts.spans_in_use(project, slot):
            spans[key].append((start, finish, units))
    now = project.status_period
    for resource in project.renewables:
        used, capacity = steps_of(spans[resource.id]), capacity_steps(project, resource)
        periods = sorted({now, *(period for period, _ in (*used, *capacity))})
        loads = ((at, units_at(used, at), units_at(capacity, max(at, capacity[0][0]))) for at in periods)
        if over := [load for load in loads if load[1] > load[2]]:
            period, units, there = next((load for load in over if load[0] >= now), over[0])
            amount = f"{wording.number(units)} of {resource.label} {on(project)} {wording.start_text(project, period)}"
            if period >= now:
                sentence = f"Work under way needs {amount}, when its capacity is {wording.number(there)}."
                yield _Break(_Kind.OVERLOAD_AHEAD, resource.label, sentence)
            else:
                sentence = f"The work done used {amount}, when its capacity was {wording.number(there)}."
                yield _Break(_Kind.OVERLOAD, resource.label, sentence)
