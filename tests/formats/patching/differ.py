"""Every value in which two XER files, or two XML files, differ. It shares no code with the readers or the patcher."""

import codecs
from collections import Counter
from typing import NamedTuple
from xml.etree import ElementTree

# What a plan may change, by the name of the table or element that holds it.
DATES = {
    "PROJECT": "scd_end_date",
    "TASK": "early_start_date early_end_date restart_date reend_date target_start_date target_end_date "
    "expect_end_date cstr_type cstr_date cstr_type2 cstr_date2",
    "TASKRSRC": "restart_date reend_date target_start_date target_end_date",
    "Project": "FinishDate",
    "Task": "Start Finish EarlyStart EarlyFinish ManualStart ManualFinish Stop Resume ConstraintType ConstraintDate "
    "LevelingDelay",
    "Assignment": "Start Finish Resume",
}
LENGTHS = {"TASK": "target_drtn_hr_cnt remain_drtn_hr_cnt", "Task": "Duration ManualDuration RemainingDuration"}
AMOUNTS = {
    "TASK": "target_work_qty remain_work_qty target_equip_qty remain_equip_qty",
    "TASKRSRC": "target_qty remain_qty target_cost remain_cost target_qty_per_hr remain_qty_per_hr "
    "target_lag_drtn_hr_cnt relag_drtn_hr_cnt",
    "Task": "Work RegularWork RemainingWork Cost RemainingCost",
    "Assignment": "Work RegularWork RemainingWork Cost RemainingCost Units PeakUnits",
}


class Difference(NamedTuple):
    kind: str  # the table, or the element
    record: dict  # its values, as they were unless it is new
    field: str  # empty if the whole record came or went
    old: str | None
    new: str | None


def differences(old, new):
    """Also checks that the encoding, the line ends and the order are the same."""
    assert old[:4] == new[:4]
    assert _line_ends(new) == _line_ends(old)
    before, after = _records(old), _records(new)
    assert [key for key in before if key in after] == [key for key in after if key in before]
    found = []
    for key in before | after:
        was, now = before.get(key), after.get(key)
        if was is None or now is None:
            found.append(Difference(key[0], was or now or {}, "", was and "there", now and "there"))
            continue
        assert [name for name in was if name in now] == [name for name in now if name in was]
        changed = (name for name in was | now if (was.get(name) or "") != (now.get(name) or ""))
        found += [Difference(key[0], was, name, was.get(name), now.get(name)) for name in changed]
    return found


def unexpected(old, new, may_resize=False):
    """All but dates, constraints and their marks, and the sizes of summaries."""

    def may_change(each):
        def among(fields):
            return each.field in fields.get(each.kind, "").split()

        if each.kind == "TimephasedData":
            is_day_off = not each.field and each.record.get("Value", "") in ("", "PT0H0M0S")
            return each.record["Type"] == "1" and (each.field != "" or is_day_off)
        spans = each.record.get("Summary") == "1" or each.record.get("task_type") in ("TT_LOE", "TT_WBS")
        is_mark = any(value.startswith("mrcpsp ") for value in (*each.record.values(), each.new or ""))
        is_sum = spans or may_resize
        return among(DATES) or is_mark or (is_sum and (among(LENGTHS) or among(AMOUNTS))) or not each.record

    return [each for each in differences(old, new) if not may_change(each)]


def _text(data):
    return data.decode("utf-16" if data[:2] in (codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE) else "latin-1")


def _line_ends(data):
    text = _text(data)
    both = text.count("\r\n")
    return bool(both), text.count("\n") > both, text.count("\r") > both, text[-1]


def _records(data):
    records, seen = {}, Counter()

    def add(values, *key):
        seen[key] += 1
        records[*key, seen[key]] = values
        return *key, seen[key]

    if "ERMHDR" in _text(data)[:10]:
        _add_rows(_text(data), add)
    else:
        parser = ElementTree.XMLParser(target=ElementTree.TreeBuilder(insert_comments=True))
        _add_element(ElementTree.fromstring(data, parser), (), add)
    return records


def _add_rows(text, add):
    table, fields = "", []
    for line in text.replace("\r\n", "\n").replace("\r", "\n").split("\n"):
        mark, *cells = line.split("\t")
        if mark == "%T":
            table = cells[0]
        elif mark == "%F":
            fields = cells
        elif mark == "%R":
            row = dict(zip(fields, cells, strict=False)) | {"beyond": "\t".join(cells[len(fields) :])}
            add(row, table, *cells[: 2 if table == "UDFVALUE" else 1])
        else:
            add({"line": line}, "other")


def _add_element(element, parent, add):
    def name(each):
        return each.tag.rpartition("}")[2] if isinstance(each.tag, str) else "comment"

    is_record = [len(child) > 0 or name(child) == "ExtendedAttributes" for child in element]
    values, seen = dict(element.attrib), Counter()
    for child in (child for child, nested in zip(element, is_record, strict=True) if not nested):
        seen[name(child)] += 1
        values[name(child) + "'" * (seen[name(child)] - 1)] = child.text or ""
    is_day_off = name(element) == "TimephasedData" and values.get("Value", "") in ("", "PT0H0M0S")
    key = add(values, name(element), parent, values.get("UID"), values.get("FieldID"), is_day_off)
    for child in (child for child, nested in zip(element, is_record, strict=True) if nested):
        _add_element(child, key, add)
