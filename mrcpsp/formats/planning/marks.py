"""Tells a constraint that mrcpsp wrote into a planner's file from the planner's own.

A text field of the task repeats the constraint, and any that it replaced. If the two differ, it is the planner's.
"""

import re
from collections.abc import Mapping

from mrcpsp.formats.import_report import ImportReport
from mrcpsp.formats.planning.records import moment_in
from mrcpsp.formats.planning.source import Constraint, FileTask, Rule, Setting

FIELD_NAME = "mrcpsp hold"
_OPENING = "mrcpsp set "
_SETTING = r"(\w+)(?: ([0-9-]{10} [0-9:]{5}))?"
_MARK = re.compile(f"{_OPENING}{_SETTING}(?: in place of {_SETTING})?")


def is_mark(text: str) -> bool:
    return text.startswith(_OPENING)


def mark_text(hold: Setting, replaced: Setting | None) -> str:
    settings = (
        each.code + (f" {each.moment:%Y-%m-%d %H:%M}" if each.moment else "") for each in (hold, replaced) if each
    )
    return _OPENING + " in place of ".join(settings)


def planners_setting(task: FileTask, stated: Setting, mark: str, report: ImportReport) -> Setting:
    """Sets the task's `hold` and `planners`. The code is empty where the planner has no constraint."""
    found = _MARK.fullmatch(mark.strip())
    if found and stated.moment and stated == (found[1], moment_in(found[2] or "")):
        task.hold, stated = stated, Setting(found[3] or "", moment_in(found[4] or ""))
        task.held_by = "the constraints that mrcpsp wrote are planned afresh"
        report.read("Constraints that mrcpsp wrote to hold its plan, which are not taken for yours", task.label)
    task.planners = stated if stated.code not in ("", "0", "CS_ASAP") else None
    return stated


def add_constraint(task: FileTask, setting: Setting, rules: Mapping[str, Rule | None], report: ImportReport) -> None:
    """Of one that a hold has replaced, only as much as the held dates keep."""
    if not (rule := rules.get(setting.code)):
        return
    if not setting.moment:
        report.left_out("Constraints with no date", task.label)
        return
    (end, bound), held = rule, task.start if rule[0] == "start" else task.finish
    if task.hold and held and setting is task.planners:
        later = task.work_time.minutes_between(setting.moment, held)
        if (later < 0 and bound != "not after") or (later > 0 and bound != "not before"):
            report.assumed("Constraints that a plan of mrcpsp's has overruled stay set aside", task.label)
            report.overruled.add(task.id)
            if bound != "on" or later < 0:
                return
            rule = end, "not before"
    task.constraints.append(Constraint(rule, setting.moment))
