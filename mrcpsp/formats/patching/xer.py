"""Writes placements into an XER file."""

from collections.abc import Iterator
from datetime import datetime
from decimal import Decimal
from itertools import count

from mrcpsp.formats.patching.master import Master
from mrcpsp.formats.patching.placement import ONE, Dates, Placement
from mrcpsp.formats.patching.placing import Placer
from mrcpsp.formats.patching.raw import figure, moment_of
from mrcpsp.formats.patching.xer_spanning import spanning_moves
from mrcpsp.formats.patching.xer_text import XerText
from mrcpsp.formats.planning.marks import FIELD_NAME, mark_text
from mrcpsp.formats.planning.source import FileResource, Setting
from mrcpsp.formats.primavera.tables import Row, grouped
from mrcpsp.model.values import ZERO

_FIELD_COLUMNS = "udf_type_id table_name udf_type_name udf_type_label logical_data_type super_flag"
_VALUE_COLUMNS = "udf_type_id fk_id proj_id udf_date udf_number udf_text udf_code_id"
_STARTS, _FINISHES = ("early_start_date", "restart_date"), ("early_end_date", "reend_date")
_TOTALS = {"RT_Labor": "work", "RT_Equip": "equip"}  # an activity sums the hours of its assignments by kind
Values = dict[str, str]


def write_xer(data: bytes, master: Master, placer: Placer) -> bytes:
    return _Writer(XerText(data), master).written(placer)


def becomes_secondary(placement: Placement) -> bool:
    """P6 has room for a latest date beside a hold. The hold goes first, as other programs schedule by that alone."""
    task = placement.task
    is_latest = task.planners is not None and task.planners.code in ("CS_MSOB", "CS_MEOB")
    return is_latest and task.record is not None and not task.record.text("cstr_type2")


def follows_expected_finish(row: Row) -> bool:
    return "expect_end_date" in row.values and row.text("expect_end_date") in map(row.text, _FINISHES)


def _time(moment: datetime | None) -> str:
    return moment.isoformat(" ", "minutes") if moment else ""


def _numbers_after(texts: Iterator[str]) -> Iterator[int]:
    return count(max((int(text) for text in texts if text.isascii() and text.isdigit()), default=0) + 1)


class _Writer:
    def __init__(self, text: XerText, master: Master) -> None:
        self._text, self._master, tables = text, master, master.copy.tables
        self._project = master.copy.project_row
        self._assignments = grouped(tables["TASKRSRC"], "task_id")
        self._marks = {row.text("fk_id"): row for row in tables["UDFVALUE"]}
        self._resources = {row.key: row for row in master.source.resources}
        self._kinds = {row.text("rsrc_id"): row.text("rsrc_type") for row in tables["RSRC"]}
        self._new_keys = _numbers_after(row.text("taskrsrc_id") for row in tables["TASKRSRC"])
        fields = list(text.rows("UDFTYPE"))
        self._field = next(
            ((line, row["udf_type_id"]) for line, row in fields if row.get("udf_type_label") == FIELD_NAME), None
        )
        self._field_key = (
            self._field[1]
            if self._field
            else str(next(_numbers_after(row.get("udf_type_id", "") for _, row in fields)))
        )
        self._marked = set(self._marks)

    def written(self, placer: Placer) -> bytes:
        for placement in placer.placements.values():
            assert placement.task.record is not None
            self._activity(placement.task.record, placement, placer.status_date)
        for placement in spanning_moves(self._master, placer):
            assert placement.task.record is not None
            self._activity(placement.task.record, placement, None, keeps_units=True)
        values = {"last_recalc_date": _time(placer.status_date)} if placer.status_date else {}
        if self._project.text("scd_end_date") and placer.new_finish:
            values["scd_end_date"] = _time(placer.new_finish)
        self._text.set(self._project, values, adds_fields=True)
        self._define_the_field()
        return self._text.content()

    def _activity(self, row: Row, placement: Placement, now: datetime | None, keeps_units: bool = False) -> None:
        new, task = placement.new, placement.task
        values: Values = {}
        if new != placement.old:
            values = self._dates(row, new, has_started=bool(task.actuals or placement.has_progress))
            if not any(map(row.text, ("early_start_date", "target_start_date"))):
                values |= {"early_start_date": _time(new.rest), "early_end_date": _time(new.finish)}
        if placement.has_progress:
            values |= self._progress(row, placement, now)
        elif placement.is_resized:
            durations = ("remain_drtn_hr_cnt",) if task.actuals else ("target_drtn_hr_cnt", "remain_drtn_hr_cnt")
            values |= {name: figure(placement.minutes / 60, row.text(name)) for name in durations if row.text(name)}
        if placement.hold != task.hold:
            values |= self._constraints(row, placement)
        for name, gain in self._reassigned(row, placement, keeps_units).items():
            if gain and row.text(name):
                values[name] = figure(max(ZERO, row.amount(name) + gain), row.text(name))
        self._text.set(row, values, adds_fields=True)

    def _dates(self, row: Row, new: Dates, has_started: bool) -> Values:
        """P6 moves the planned dates along until work starts. It would also stretch work to an expected finish."""
        starts, finishes = _STARTS, (*_FINISHES, "expect_end_date")
        values = dict.fromkeys(starts, _time(new.rest)) | dict.fromkeys(finishes, _time(new.finish))
        if not has_started:
            values |= {"target_start_date": _time(new.start), "target_end_date": _time(new.finish)}
        if not follows_expected_finish(row):
            del values["expect_end_date"]
        return {name: value for name, value in values.items() if name in row.values}

    def _progress(self, row: Row, placement: Placement, now: datetime | None) -> Values:
        values = {"status_code": "TK_Complete" if placement.is_finished else "TK_Active"}
        values["remain_drtn_hr_cnt"] = figure(placement.minutes / 60, row.text("remain_drtn_hr_cnt"))
        if not row.text("act_start_date"):
            values["act_start_date"] = _time(placement.new.start)
        if placement.is_finished:
            values |= {"act_end_date": _time(placement.new.finish), "restart_date": "", "reend_date": ""}
            early = _time(now or self._master.source.data_date or placement.new.finish)
            values |= {name: early for name in ("early_start_date", "early_end_date") if row.text(name)}
            values |= {"phys_complete_pct": "100"} if row.text("phys_complete_pct") else {}
            values |= {"expect_end_date": row.text("expect_end_date")}
        return values

    def _constraints(self, row: Row, placement: Placement) -> Values:
        key, planners, hold = row.text("task_id"), placement.task.planners, placement.hold
        first, second = hold or planners or Setting(""), None
        if hold and becomes_secondary(placement):
            planners, second = None, planners
        elif not first.code and row.text("cstr_type2"):
            first, second = Setting(row.text("cstr_type2"), row.moment("cstr_date2")), Setting("")
        values = {"cstr_type": first.code, "cstr_date": _time(first.moment)}
        values |= {"cstr_type2": second.code, "cstr_date2": _time(second.moment)} if second else {}
        if hold and key in self._marks:
            self._text.set(self._marks[key], {"udf_text": mark_text(hold, planners)})
        elif hold:
            self._marked.add(key)
            mark = {"udf_type_id": self._field_key, "fk_id": key, "proj_id": self._project.text("proj_id")}
            self._text.add("UDFVALUE", mark | {"udf_text": mark_text(hold, planners)}, _VALUE_COLUMNS)
        else:
            self._marked.remove(key)
            self._text.remove(self._marks[key].line)
        return values

    def _define_the_field(self) -> None:
        """While some activity has a mark."""
        if self._marked and not self._field:
            row = self._field_key, "TASK", f"user_field_{self._field_key}", FIELD_NAME, "FT_TEXT", "N"
            self._text.add("UDFTYPE", dict(zip(_FIELD_COLUMNS.split(), row, strict=True)), _FIELD_COLUMNS, "PROJECT")
        elif self._field and self._marks and not self._marked:
            if all(row.get("udf_type_id") != self._field_key for _, row in self._text.rows("UDFVALUE")):
                self._text.remove(self._field[0])
            for name in ("UDFTYPE", "UDFVALUE"):
                self._text.drop_if_empty(name)

    def _reassigned(self, task_row: Row, placement: Placement, keeps_units: bool) -> dict[str, Decimal]:
        """Gives what the activity's totals gain."""
        gains: dict[str, Decimal] = {}
        rows = self._assignments[task_row.text("task_id")]
        for key in placement.units.keys() - placement.task.demands.keys():
            self._assign(task_row, placement, self._master.resources[key], gains)
        for row in (row for row in rows if not row.text("act_end_date")):
            values = (
                self._assignment_dates(row, placement)
                if placement.new != placement.old or placement.has_progress
                else {}
            )
            resource = self._resources.get(row.text("rsrc_id"))
            amounts = {} if keeps_units else self._amounts(row, placement, resource)
            if kind := _TOTALS.get(row.text("rsrc_type") or self._kinds.get(row.text("rsrc_id"), "")):
                for name, total in (("target_qty", "target"), ("remain_qty", "remain"), ("act_reg_qty", "act")):
                    if name in amounts:
                        total = f"{total}_{kind}_qty"
                        gains[total] = gains.get(total, ZERO) + amounts[name] - row.amount(name)
            if resource and placement.units.get(resource.id) == 0:
                self._text.remove(row.line)
                if task_row.text("rsrc_id") == resource.key:
                    self._text.set(task_row, {"rsrc_id": ""})
            else:
                changed = (name for name, amount in amounts.items() if amount != row.amount(name))
                self._text.set(row, values | {name: figure(amounts[name], row.text(name)) for name in changed})
        return gains

    def _assignment_dates(self, row: Row, placement: Placement) -> Values:
        hours = self._master.hours_on(placement.task, self._resources.get(row.text("rsrc_id")))
        names = [("restart_date", False), ("reend_date", True)]
        if not (placement.task.actuals or placement.has_progress):
            names += [("target_start_date", False), ("target_end_date", True)]
        values = {
            name: _time(placement.moved(moment, hours, is_finish=is_finish))
            for name, is_finish in names
            if name in row.values and (moment := moment_of(row.values[name].strip()))
        }
        if placement.has_progress and not row.text("act_start_date"):
            values["act_start_date"] = _time(placement.new.start)
        if placement.is_finished:
            values |= {"act_end_date": _time(placement.new.finish), "restart_date": "", "reend_date": ""}
        return values

    def _amounts(self, row: Row, placement: Placement, resource: FileResource | None) -> dict[str, Decimal]:
        if not (placement.units or placement.is_resized or placement.has_progress):
            return {}
        more, stretch, amounts = placement.more_of(resource), placement.stretch, {}
        is_material = bool(resource and resource.is_material)
        if placement.has_progress:
            for left, done in (("remain_qty", "act_reg_qty"), ("remain_cost", "act_reg_cost")):
                amounts[left] = row.amount(left) * more * (min(stretch, ONE) if is_material else stretch)
                amounts[done] = row.amount(done) + max(ZERO, row.amount(left) * more - amounts[left])
            return amounts
        total = more if is_material else more * stretch
        factors = dict.fromkeys(("target_qty", "remain_qty", "target_cost", "remain_cost"), total)
        factors |= dict.fromkeys(("target_qty_per_hr", "remain_qty_per_hr"), total / stretch)
        factors |= dict.fromkeys(("target_lag_drtn_hr_cnt", "relag_drtn_hr_cnt"), stretch)
        return {name: row.amount(name) * factor for name, factor in factors.items()}

    def _assign(self, task_row: Row, placement: Placement, resource: FileResource, gains: dict[str, Decimal]) -> None:
        units, hours, kind = placement.units[resource.id], placement.minutes / 60, self._kinds[resource.key]
        quantity = units if resource.is_material else units * hours
        values = {"taskrsrc_id": str(next(self._new_keys)), "rsrc_id": resource.key, "rsrc_type": kind}
        values |= {name: task_row.text(name) for name in ("task_id", "proj_id")}
        values |= {"cost_qty_link_flag": "Y", "rollup_dates_flag": "Y", "rate_type": "COST_PER_QTY"}
        values |= {"cost_per_qty_source_type": "ST_Rsrc", "cost_per_qty": figure(resource.price)}
        for stage, start, finish in (
            ("target", "target_start_date", "target_end_date"),
            ("remain", "restart_date", "reend_date"),
        ):
            values |= {f"{stage}_qty": figure(quantity), f"{stage}_cost": figure(quantity * resource.price)}
            values |= {f"{stage}_qty_per_hr": figure(quantity / hours if hours else ZERO)}
            values |= {start: _time(placement.new.rest), finish: _time(placement.new.finish)}
            if kind in _TOTALS:
                total = f"{stage}_{_TOTALS[kind]}_qty"
                gains[total] = gains.get(total, ZERO) + quantity
        self._text.add("TASKRSRC", values, "target_qty target_qty_per_hr")
