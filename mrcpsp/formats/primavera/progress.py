"""Reads what has happened to an activity, and the project's baseline."""

from collections.abc import Iterable
from datetime import datetime
from decimal import Decimal

from mrcpsp.formats.import_report import ImportReport
from mrcpsp.formats.planning.source import Actuals, Constraint, FileTask, LinkRules
from mrcpsp.formats.primavera.tables import Row, Tables
from mrcpsp.model.values import ZERO

_STATES = {"TK_NotStart": "not started", "TK_Active": "under way", "TK_Complete": "complete"}


def dates_of(row: Row) -> tuple[datetime | None, datetime | None]:
    """The start and finish that P6 shows."""
    start = row.moment("act_start_date") or row.moment("early_start_date") or row.moment("target_start_date")
    return start, row.moment("act_end_date") or row.moment("early_end_date") or row.moment("target_end_date")


def has_started(row: Row) -> bool:
    has_dates = bool(row.moment("act_start_date") or row.moment("act_end_date"))
    state = row.choice("status_code", _STATES, "under way" if has_dates else "not started")
    if has_dates and state == "not started":
        name = f"{row.text('task_code')} {row.text('task_name')}".strip()
        row.strays.mended("Activities marked as not started have started if they have an actual date", name)
    return has_dates or state != "not started"


def add_actuals(row: Row, task: FileTask, data_date: datetime | None, report: ImportReport) -> None:
    """For a task that has started, and has its duration."""
    start, finish = row.moment("act_start_date"), row.moment("act_end_date")
    remaining = hours * 60 if (hours := row.size("remain_drtn_hr_cnt")) is not None else None
    if remaining is None and (percent := row.size("phys_complete_pct")):
        remaining = task.minutes * max(100 - percent, ZERO) / 100
    is_complete = (
        bool(finish) or row.choice("status_code", _STATES, "") == "complete" or not (task.minutes or remaining)
    )
    shows_work = is_complete or remaining != task.minutes
    task.actuals = actuals = Actuals(start, finish, is_complete, shows_work, remaining)
    actuals.rest_starts = row.moment("restart_date") or row.moment("early_start_date")
    if is_complete:
        return
    suspended, resumed = row.moment("suspend_date"), row.moment("resume_date")
    if suspended and data_date and task.work_time.minutes_between(data_date, suspended) > 0:
        _last_until_its_finish(task, "Work whose suspension is still ahead is under way until its finish", report)
    elif suspended and not (resumed and data_date and suspended <= resumed <= data_date):
        actuals.is_suspended = True
        report.read("Suspended activities, whose rest is planned from their resume date if they have one", task.label)
        if resumed:
            task.constraints.append(Constraint(("start", "not before"), resumed))


def note_later_rest(task: FileTask, data_date: datetime | None, rules: LinkRules) -> None:
    """For a task that has its links. With Progress Override, only what holds its finish can delay its rest."""
    if task.is_complete or not (task.actuals and task.actuals.rest_starts and data_date):
        return
    ends = [link.type[1] == "F" for link in task.relations] + [each.rule[0] == "finish" for each in task.constraints]
    can_wait = rules.is_retained or task.is_late or task.hold or any(ends)
    if can_wait and task.work_time.minutes_between(data_date, task.actuals.rest_starts) > 0:
        task.actuals.resumes = task.actuals.rest_starts


def follow_expected_finish(row: Row, task: FileTask, report: ImportReport) -> None:
    """P6 works the remaining duration out from it when it schedules. Other programs may leave the old one."""
    if task.finish and task.finish == row.moment("expect_end_date") and not task.is_complete:
        _last_until_its_finish(task, "Work with an expected finish lasts until then", report)


def _last_until_its_finish(task: FileTask, text: str, report: ImportReport) -> None:
    start = task.actuals.rest_starts if task.actuals else task.start
    if start and task.finish and start <= task.finish:
        minutes = Decimal(task.work_time.minutes_between(start, task.finish))
        if task.actuals:
            task.actuals.remaining = minutes
        else:
            task.minutes = minutes
    report.assumed(text, task.label)


def add_baseline(tables: Tables, project: Row, tasks: Iterable[FileTask], report: ImportReport) -> None:
    """A baseline is a project of its own, whose activities have the same ids. P6 as a rule exports none."""
    key = project.text("sum_base_proj_id")
    if key in ("", project.text("proj_id")):
        return
    rows = {row.text("task_code"): row for row in tables["TASK"] if row.text("proj_id") == key}
    if not rows:
        report.left_out("The project's baseline, which P6 did not put in the file")
    for task in tasks:
        if task.id in rows:
            start, finish = dates_of(rows[task.id])
            task.set_baseline(start, finish)
