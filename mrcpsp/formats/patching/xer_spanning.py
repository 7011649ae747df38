"""Moves P6's level-of-effort and WBS summary activities along with the work that they span."""

from collections.abc import Iterator
from datetime import datetime
from decimal import Decimal

from mrcpsp.formats.import_report import ImportReport
from mrcpsp.formats.patching.master import Master
from mrcpsp.formats.patching.placement import Dates, Placement, dates_in_file
from mrcpsp.formats.patching.placing import Placer
from mrcpsp.formats.planning.source import FileTask
from mrcpsp.formats.primavera import progress
from mrcpsp.formats.primavera.calendars import P6Calendars
from mrcpsp.formats.primavera.tables import Row, grouped

Tie = tuple[str, bool, bool, Decimal]  # the other activity; whether its finish counts, and sets a finish; the lag


def spanning_moves(master: Master, placer: Placer) -> Iterator[Placement]:
    tables, project = master.copy.tables, master.copy.project_row
    ids = {task.record.text("task_id"): key for key, task in master.tasks.items() if task.record}
    rows = [
        row
        for row in tables["TASK"]
        if row.values.get("task_type") in ("TT_LOE", "TT_WBS") and row.text("proj_id") == project.text("proj_id")
        if row.text("task_id") not in ids and not row.text("act_end_date")
    ]
    if not rows:
        return
    calendars, ties = P6Calendars(tables["CALENDAR"], project.text("clndr_id"), ImportReport()), _Ties(master, ids)
    for row in rows:
        task = FileTask(row.text("task_code"), "", calendars.of(row), record=row)
        task.start, task.finish = progress.dates_of(row)
        task.minutes = 60 * row.amount("target_drtn_hr_cnt")
        if progress.has_started(row):
            progress.add_actuals(row, task, master.source.data_date, ImportReport())
        hours, own = master.hours(task.work_time), list(ties.of(row))
        if not (old := dates_in_file(task, hours)) or not any(tie[0] in placer.placements for tie in own):
            continue
        ends: tuple[list[datetime], list[datetime]] = [], []
        for key, from_finish, to_finish, lag in own:
            if dates := placer.dates[key]:
                ends[to_finish].append(hours.after(dates.finish if from_finish else dates.start, lag))
        start = old.start if task.actuals or not ends[0] else hours.next_start(min(ends[0]))
        rest = max(old.rest if task.actuals else start, placer.status_date or start)
        finish = max(rest, hours.last_finish(max(ends[1])) if ends[1] else old.finish)
        if (new := Dates(start if task.actuals else rest, rest, finish)) != old:
            yield Placement(task, hours, old, new, Decimal(hours.between(rest, finish)))


class _Ties:
    def __init__(self, master: Master, ids: dict[str, str]) -> None:
        tables = master.copy.tables
        self._ids, self._master = ids, master
        self._into, self._out = (grouped(tables["TASKPRED"], name) for name in ("task_id", "pred_task_id"))
        self._parents = {
            row.text("wbs_id"): row.text("parent_wbs_id") for row in tables["PROJWBS"] if not row.flag("proj_node_flag")
        }

    def of(self, row: Row) -> Iterator[Tie]:
        if row.text("task_type") == "TT_WBS":
            node = row.text("wbs_id")
            for key in self._master.members.get(f"WBS {node}", ()) if node in self._parents else self._master.tasks:
                yield from ((key, is_finish, is_finish, Decimal(0)) for is_finish in (False, True))
            return
        for links, other, sign in ((self._into, "pred_task_id", 1), (self._out, "task_id", -1)):
            for link in (link for link in links[row.text("task_id")] if link.text(other) in self._ids):
                theirs, own = (end == "F" for end in (link.text("pred_type")[3:5] or "FS").upper()[::sign])
                yield self._ids[link.text(other)], theirs, own, sign * 60 * link.amount("lag_hr_cnt")
