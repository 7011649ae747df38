"""Runs the stages of a patch, and words its changes."""

from collections.abc import Callable, Iterator, Mapping
from decimal import Decimal

from mrcpsp.formats.converted import root_of
from mrcpsp.formats.import_report import ImportReport
from mrcpsp.formats.options import ImportOptions
from mrcpsp.formats.patching.changes import Change, Patched
from mrcpsp.formats.patching.edits import Wanted, wanted_of
from mrcpsp.formats.patching.master import P6, Master, check_same, in_file, read_copy
from mrcpsp.formats.patching.msp import write_msp
from mrcpsp.formats.patching.placement import Placement
from mrcpsp.formats.patching.placing import Placer
from mrcpsp.formats.patching.xer import becomes_secondary, follows_expected_finish, write_xer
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
    ids: Mapping[str, str] | None = None,
    why: Why | None = None,
) -> Patched:
    """`imported` is the copy that the project was read from, with those `options`, and `ids` are its kept ones."""
    return Patcher(result.project, master, name, imported, options or ImportOptions(), ids).patch(result, why)


class Patcher:
    """Refuses a file that the project does not belong in, which can so be known before a solve."""

    def __init__(
        self,
        project: Project,
        master: bytes,
        name: str,
        imported: bytes | None,
        options: ImportOptions,
        ids: Mapping[str, str] | None = None,
    ) -> None:
        copy = read_copy(name, master, options, project.name)
        if project.calendar is None:
            raise ProjectError.at(quoted(name), "seems to be another job's: the plan has no calendar, and so no dates")
        self._content, self._is_source = master, imported is not None
        self._file = Master(name, copy, project.calendar)
        self._ids = self._file.ids_for(project)
        if imported is None:
            self._file.check_not_ahead(project)
        elif imported != master:
            kind = "imported.xml" if root_of(imported) == b"Project" else "imported.xer"
            check_same(name, copy.source, read_copy(kind, imported, options, project.name).source)
        if imported is not None and ids is not None:
            self._ids = self._file.ids_as_known(project, ids)

    def patch(self, result: Result, why: Why | None) -> Patched:
        """For a plan of that project's activities."""
        if result.schedule is None:
            raise ProjectError.at("plan", "there is no schedule to write")
        file, content, lost = self._file, self._content, ImportReport()
        wanted = wanted_of(file, result, self._ids, self._is_source, lost)
        placer = Placer(file, result, wanted, lost)
        placements = [placer.placements[key] for key in file.tasks if key in placer.placements]
        if placements or placer.status_date:
            try:
                content = (write_xer if file.tool is P6 else write_msp)(content, file, placer)
            except ProjectError as error:
                raise in_file(file.name, error) from None
        changes = tuple(_change(file, each, wanted[each.task.id], why) for each in placements)
        return Patched(content, changes, tuple(lost.of_kind("left out")), tuple(_notes(file, placer)))


def _change(file: Master, placement: Placement, wanted: Wanted, why: Why | None) -> Change:
    task, old, new = placement.task, placement.old, placement.new
    modes = (wanted.old_mode, wanted.mode.name) if len(wanted.activity.modes) > 1 else ("", "")
    written = "; ".join([*_constraints(file, placement), *_amounts(file, placement)])
    reason = " ".join(_reasons(file, placement, wanted, why))
    return Change(
        task.id, task.name, old and old.start, old and old.finish, new.start, new.finish, *modes, written, reason
    )


def _setting_text(file: Master, setting: Setting) -> str:
    return file.tool.names.get(setting.code, setting.code) + (
        f" {setting.moment:%Y-%m-%d %H:%M}" if setting.moment else ""
    )


def _constraints(file: Master, placement: Placement) -> Iterator[str]:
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
    has_new_finish = not (placement.is_finished or (placement.old and placement.old.finish == placement.new.finish))
    if task.record and follows_expected_finish(task.record) and has_new_finish:
        yield "Moved your Expected Finish along"


def _amounts(file: Master, placement: Placement) -> Iterator[str]:
    task = placement.task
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
    keys = {each.task.record.text("task_id"): each.task.id for each in placements if each.task.record}
    outside = (
        row for row in file.copy.tables["TASKPRED"] if row.values.get("proj_id") != row.values.get("pred_proj_id")
    )
    if leading := sorted(
        {
            keys[key]
            for row in outside
            if row.text("proj_id") and row.text("pred_proj_id") and (key := row.text("pred_task_id")) in keys
        }
    ):
        yield f"Work in other projects follows {listed(leading, 20)}, and has not been moved."
    if placements and not file.copy.project_row.flag("ScheduleFromStart", True):
        yield "The file is scheduled back from its finish, so check that MS Project keeps these dates."
    if placements:
        yield f"Schedule the file in {tool} (F9) to bring late dates, float and totals up to date."
