"""Damages in a cell, and fixed dates turned into them."""

from collections.abc import Collection, Mapping
from datetime import date
from typing import NamedTuple

from mrcpsp import notation, wording
from mrcpsp.model import Activity, Damages, Project, facts
from mrcpsp.notation.contract import damages_example
from mrcpsp.ui.editing import table
from mrcpsp.wording.contract import contract_name


class FixedDate(NamedTuple):
    """A deadline, or the finish that a pinned start stands for, as an imported Must Finish On does."""

    key: str | None  # None for the project
    field: str
    due: int | date


def damages_hint(project: Project) -> str:
    example = damages_example(notation.WorkingTime.of(project.calendar))
    free = "That day itself is free" if project.calendar else "A finish by then is free"
    return f"What the contract charges for lateness, as in {example}, bonus 1000. {free}."


def damages_cell(project: Project, damages: Damages | None) -> str:
    dated = damages and damages.unchecked(due=project.finish_time(damages.due))
    return notation.format_damages(dated, project.calendar)


def read_damages(project: Project, text: str, due: int | date | None = None) -> Damages | None:
    style = notation.QuoteStyle.of(project.calendar, "working")
    return table.unambiguous(lambda: notation.parse_damages(table.checked_money(project, text), style, due))


def fixed_dates(project: Project) -> list[FixedDate]:
    """Those that could become damages: not where there are some already."""
    dates = [_fixed_date(project, row) for row in project.activities]
    dates += [] if project.deadline is None else [FixedDate(None, "deadline", project.deadline)]
    return [row for row in dates if row and row.key not in project.contract]


def dropped_deadlines(project: Project, days: Mapping[str, str]) -> list[FixedDate]:
    """Of those that an import left out, the ones that nothing has replaced. The project's own has an empty id."""
    owners: dict[str, Activity | Project] = {**project.activity_by_id, "": project}
    return [
        FixedDate(key or None, "deadline", date.fromisoformat(day))
        for key, day in days.items()
        if project.calendar and key in owners and owners[key].deadline is None and owners[key].damages is None
    ]


def _fixed_date(project: Project, activity: Activity) -> FixedDate | None:
    if activity.deadline is not None:
        return FixedDate(activity.id, "deadline", activity.deadline)
    if activity.pinned_start is None or activity.progress:
        return None
    mode = facts.allowed_modes(project, activity)[0]
    finish = project.finish_of(mode, project.pinned_period(activity.pinned_start, mode))
    return FixedDate(activity.id, "pinned_start", project.finish_time(finish)) if finish > 0 else None


def missed_deadlines(project: Project) -> list[FixedDate]:
    """Those that have lapsed and that nothing prices. One that started work meets has lapsed too, but is no news."""
    lapsed = [row for row in fixed_dates(project) if (row.key, "deadline") in project.lapsed]
    return [row for row in lapsed if not _is_met(project, row)]


def _is_met(project: Project, deadline: FixedDate) -> bool:
    work = project.activities if deadline.key is None else [project.activity_by_id[deadline.key]]
    slots = (facts.fixed_slot(project, row) for row in work)
    return all(slot and slot.finish <= project.finish_period(deadline.due) for slot in slots)


def fixed_date_text(project: Project, fixed: FixedDate) -> str:
    name = contract_name(project, fixed.key)
    name = name if fixed.key in (None, name) else f"{fixed.key} {name}"
    return f"{name} ({'pinned to end ' * (fixed.field != 'deadline')}{wording.finish_text(project, fixed.due)})"


def as_damages(project: Project, dates: Collection[FixedDate], price: str) -> Project:
    """Each date becomes the contract date of damages at that price, and binds no longer."""
    if not price.strip():
        raise notation.NotationError("is still empty; type what one late day costs")
    fields = {row.key: {row.field: None, "damages": read_damages(project, price, row.due)} for row in dates}
    activities = [dict(row) | fields[row.id] if row.id in fields else row for row in project.activities]
    return project.replace(activities=activities, **fields.get(None, {}))
