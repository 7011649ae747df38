"""Runs the stages of a patch, and words its changes."""

from collections.abc import Callable, Iterator
from decimal import Decimal

from mrcpsp.formats.import_report import ImportReport
from mrcpsp.formats.options import ImportOptions
from mrcpsp.formats.patching.changes import Change, Patched
from mrcpsp.formats.patching.edits import Wanted, wanted_of
from mrcpsp.formats.patching.master import P6, Master, check_same, read_copy
from mrcpsp.formats.patching.msp import write_msp
from mrcpsp.formats.patching.placement import Placement
from mrcpsp.formats.patching.placing import Placer
from mrcpsp.formats.patching.xer import becomes_secondary, write_xer
from mrcpsp.formats.planning.marks import FIELD_NAME
from mrcpsp.formats.planning.source import Setting
from mrcpsp.model import Project, ProjectError, Result
from mrcpsp.model.faults import quoted
from mrcpsp.wording import listed, number

Why = Callable[[str], str]  # the reason for the start of the plan's activity with that id


def patch(
    result: Result,
    master: bytes,
    name: str,
    *,
    imported: bytes | None = None,
    options: ImportOptions | None = None,
    why: Why | None = None,
) -> Patched:
    """`imported` is the copy that the project was read from, with those `options`."""
    if result.schedule is None:
        raise ProjectError.at("plan", "there is no schedule to write")
    file, ids = master_for(result.project, master, name, imported, options or ImportOptions())
    lost = ImportReport()
    wanted = wanted_of(file, result, ids, imported is not None, lost)
    placer = Placer(file, result, wanted, lost)
    placements = [placer.placements[key] for key in file.tasks if key in placer.placements]
    if placements or placer.status_date:
        master = (write_xer if file.tool is P6 else write_msp)(master, file, placer)
    changes = tuple(_change(file, each, wanted[each.task.id], why) for each in placements)
    return Patched(master, changes, tuple(lost.of_kind("left out")), tuple(_notes(file, placer)))


def master_for(
    plan: Project, master: bytes, name: str, imported: bytes | None, options: ImportOptions
) -> tuple[Master, dict[str, str]]:
    """With the plan's id for each of its activities. Refuses one that the plan does not belong in."""
    copy = read_copy(name, master, options, plan.name)
    if plan.calendar is None:
        raise ProjectError.at(quoted(name), "seems to be another job's: the plan has no calendar, and so no dates")
    file = Master(name, copy, plan.calendar)
    ids = file.ids_for(plan)
    if imported is None:
        file.check_not_ahead(plan)
    elif imported != master:
        kind = "imported.xer" if imported[:20].replace(b"\0", b"").count(b"ERMHDR") else "imported.xml"
        check_same(name, copy.source, read_copy(kind, imported, options, plan.name).source)
    return file, ids


def _change(file: Master, placement: Placement, wanted: Wanted, why: Why | None) -> Change:
    task, old, new = placement.task, placement.old, placement.new
    modes = (wanted.old_mode, wanted.mode.name) if len(wanted.activity.modes) > 1 else ("", "")
    written = "; ".join(_written(file, placement))
    reason = " ".join(_reasons(file, placement, wanted, why))
    return Change(
        task.id, task.name, old and old.start, old and old.finish, new.start, new.finish, *modes, written, reason
    )


def _setting_text(file: Master, setting: Setting) -> str:
    return file.tool.names.get(setting.code, setting.code) + (
        f" {setting.moment:%Y-%m-%d %H:%M}" if setting.moment else ""
    )


def _written(file: Master, placement: Placement) -> Iterator[str]:
    task, hold = placement.task, placement.hold
    if hold != task.hold:
        planners = task.planners and _setting_text(file, task.planners)
        if hold and planners and becomes_secondary(placement):
            yield f"{_setting_text(file, hold)}, with your {planners} as the secondary constraint"
        elif hold:
            yield _setting_text(file, hold) + (f", in place of your {planners}" if planners else "")
        elif task.hold:
            yield f"Lifted {_setting_text(file, task.hold)}" + (f", and put back your {planners}" if planners else "")
    if task.record and task.record.amount("LevelingDelay"):
        yield "Cleared the levelling delay"
    if placement.is_finished:
        yield "Actual finish" if task.actuals else "Actual start and finish"
    elif placement.has_progress:
        yield f"{'Remaining' if task.actuals else 'Actual start, and remaining'} duration {_hours(placement.minutes)}"
    elif placement.is_resized:
        yield f"Duration {_hours(placement.minutes)}, not {_hours(placement.old_minutes)}"
    for key, units in placement.units.items():
        yield f"{file.resources[key].label}: {number(units)}, not {number(task.demands.get(key, 0))}"


def _hours(minutes: Decimal) -> str:
    return f"{number(round(minutes / 60, 2))} h"


def _reasons(file: Master, placement: Placement, wanted: Wanted, why: Why | None) -> Iterator[str]:
    if placement.has_progress:
        yield "Progress was recorded."
    elif wanted.old_mode != wanted.mode.name:
        yield "The plan switches its mode."
    elif placement.is_resized or placement.units:
        yield "It was edited."
    if placement.is_finished or placement.task.is_complete:
        yield "It has finished."
    elif placement.follows:
        yield f"It follows {(file.tasks.get(placement.follows) or file.summaries[placement.follows]).label}."
    elif why:
        yield why(wanted.activity.id)
    else:
        yield "The plan holds it there." if placement.hold else "Nothing holds it back any longer."


def _notes(file: Master, placer: Placer) -> Iterator[str]:
    placements, tool = placer.placements.values(), file.tool.name
    replaced = [each.task.id for each in placements if each.hold and each.task.planners and not becomes_secondary(each)]
    if replaced:
        yield (
            f"The plan's dates take the place of your own constraints on {listed(replaced, 20)}. "
            f'The field "{FIELD_NAME}" keeps each, and a later plan that agrees with it puts it back.'
        )
    if placer.status_date:
        yield f"The {'data' if file.tool is P6 else 'status'} date is now {placer.status_date:%Y-%m-%d %H:%M}."
    if any(each.has_progress for each in placements):
        yield "Actual hours and costs follow the progress pro rata. Correct them if you book real ones."
    if placements:
        yield f"Schedule the file in {tool} (F9) to bring late dates, float and totals up to date."
