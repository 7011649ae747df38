"""What the plan adds to the tables of activities, modes and materials."""

from dataclasses import replace

from mrcpsp import wording
from mrcpsp.model import Result, Slot, materials_used
from mrcpsp.notation.dates import format_day
from mrcpsp.ui.editing.table import Cells, Column, Key
from mrcpsp.ui.grid.planned import Planned
from mrcpsp.ui.session import solving, state

_DATES = (
    Column("planned_start", "Start", 98, "As planned. To fix a date, use Pins and deadlines.", read_only=True),
    Column("planned_finish", "Finish", 98, "As planned.", read_only=True),
)
_IN_THE_PLAN = Column("planned", "In the plan", 130, "The mode that the plan uses, and when.", read_only=True)
_USE = (
    Column("planned_use", "Used", 110, "By the modes in the plan.", is_number=True, read_only=True),
    Column("planned_cost", "Cost", 110, "What the plan uses, at its unit cost.", is_number=True, read_only=True),
)


def activity_dates(after: str) -> Planned:
    plan = _plan_on_screen()
    cells: dict[Key, Cells] = {(slot.activity,): _dates(plan, slot) for slot in plan.schedule or ()} if plan else {}
    return Planned(_DATES, cells, after)


def planned_finish() -> Planned:
    return Planned([replace(_DATES[1], title="Planned finish", width=110)], activity_dates("").cells, "remaining")


def mode_dates() -> Planned:
    cells: dict[Key, Cells] = {}
    if plan := _plan_on_screen():
        for slot in plan.schedule or ():
            cells[slot.activity, slot.mode] = {_IN_THE_PLAN.field: f"✓ {wording.short_slot_text(plan, slot)}"}
    return Planned([_IN_THE_PLAN], cells, "activity_name")


def material_use() -> Planned:
    cells: dict[Key, Cells] = {}
    if plan := _plan_on_screen():
        used = materials_used(plan.project, plan.schedule or ())
        for row in plan.project.nonrenewables:
            cells[(row.id,)] = {
                "planned_use": f"{wording.number(used[row.id])} {row.unit}".rstrip(),
                "planned_cost": wording.money(plan.project, used[row.id] * row.unit_cost),
            }
    return Planned(_USE, cells, "budget")


def staleness() -> str:
    """To follow a table's note."""
    is_stale = _plan_on_screen() and not state.plan_is_current() and not solving.is_running()
    return " :orange[The plan shown here is out of date: press **Solve**.]" if is_stale else ""


def _plan_on_screen() -> Result | None:
    plan = state.plan()
    return plan if plan is not None and plan.schedule is not None else None


def _dates(plan: Result, slot: Slot) -> Cells:
    texts = (str(time) if isinstance(time, int) else format_day(time) for time in plan.times_of(slot))
    return {column.field: text for column, text in zip(_DATES, texts, strict=True)}
