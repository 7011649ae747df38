"""Invented programmes as the tools would save them: scheduled, and with much that we do not read."""

from dataclasses import dataclass, field
from datetime import datetime, timedelta
from functools import cache

from tests.formats.planning.files import activity, link, project_row, relation, tag, task, xer, xml

START = datetime(2027, 3, 1, 8)
GROUP = 10
CODES = {"FF": 0, "FS": 1, "SF": 2, "SS": 3}


@dataclass
class Work:
    key: int
    days: int
    crew: int
    links: list = field(default_factory=list)
    start: int = 0  # in working days

    @property
    def finish(self):
        return self.start + self.days


@cache
def morning(day):
    return START + timedelta(weeks=day // 5, days=day % 5)


def evening(day):
    return morning(day - 1) + timedelta(hours=8)


def span(start, finish):
    return (morning(start) if finish > start else evening(finish)), evening(finish)


def network(draw, size):
    works = [Work(1, 3, 1)]
    for key in range(2, size + 1):
        work = Work(key, draw.choice([0, 1, 2, 2, 3, 4, 5, 8]), draw.randint(1, 3 + size // 100))
        for before in draw.sample(works[-size // 4 - 3 :], min(len(works), draw.choice([1, 1, 2]))):
            kind = draw.choice(["FS", "FS", "FS", "SS", "FF"]) if work.links and work.days and before.days else "FS"
            work.links.append((before, kind, lag := draw.choice([0, 0, 0, 2])))
            end = (before.finish if kind[0] == "F" else before.start) + lag
            work.start = max(work.start, end - work.days * (kind[1] == "F"))
        works.append(work)
    return works


def invented_xer(draw, size=20, encoding="cp1252"):
    works, tasks, uses = network(draw, size), [], []
    for work in works:
        start, finish = (f"{moment:%F %R}" for moment in span(work.start, work.finish))
        dates = {"restart_date": start, "reend_date": finish, "target_start_date": start, "target_end_date": finish}
        hours = 8 * work.days
        tasks.append(
            activity(
                work.key, hours, task_code=f"A{work.key}", task_name=f"Béton {work.key}", wbs_id=2 + work.key // GROUP
            )
            | {"task_type": "TT_Task" if hours else "TT_FinMile", "status_code": "TK_NotStart", "phys_complete_pct": 0}
            | {"remain_drtn_hr_cnt": hours, "target_work_qty": hours, "remain_work_qty": hours, "act_work_qty": 0}
            | {"early_start_date": start, "early_end_date": finish, "late_start_date": start, **dates}
            | {"cstr_type": "", "cstr_date": "", "guid": f"g{work.key}"}
        )
        amounts = {"target_qty": hours, "remain_qty": hours, "target_cost": 50 * hours, "remain_cost": 50 * hours}
        ids = {"taskrsrc_id": work.key, "task_id": work.key, "proj_id": 1, "rsrc_id": work.crew}
        rates = {"target_qty_per_hr": 1, "remain_qty_per_hr": 1, "act_reg_qty": 0, "act_reg_cost": 0}
        uses += [ids | amounts | rates | dates] * bool(hours)
    crews = sorted({work.crew for work in works})
    links = (relation(before.key, work.key, kind, 8 * lag) for work in works for before, kind, lag in work.links)
    return xer(
        *tasks,
        encoding=encoding,
        PROJECT=[project_row(last_recalc_date=f"{START:%F %R}", scd_end_date=max(row["reend_date"] for row in tasks))],
        PROJWBS=[
            {
                "wbs_id": key,
                "proj_id": 1,
                "proj_node_flag": "NY"[key == 1],
                "wbs_name": f"Zone {key}",
                "wbs_short_name": key,
            }
            | {"parent_wbs_id": "" if key == 1 else 1}
            for key in range(1, 3 + size // GROUP)
        ],
        RSRC=[
            {"rsrc_id": key, "rsrc_short_name": f"C{key}", "rsrc_name": f"Crew {key}", "rsrc_type": "RT_Labor"}
            for key in crews
        ],
        RSRCRATE=[
            {
                "rsrc_rate_id": key,
                "rsrc_id": key,
                "max_qty_per_hr": 1,
                "cost_per_qty": 50,
                "start_date": "2020-01-01 00:00",
            }
            for key in crews
        ],
        TASKPRED=[
            {"task_pred_id": key, "proj_id": 1, "pred_proj_id": 1} | row for key, row in enumerate(links, start=1)
        ],
        TASKRSRC=uses,
        TASKMEMO=[{"memo_id": work.key, "task_id": work.key, "task_memo": 'Sign ""here""\x7f\x7f£5'} for work in works],
        NOVELTY=[{"novelty_id": 1, "cstr_date": "2027-03-01 08:00"}],
    )


def _hours(days):
    return f"PT{8 * days}H0M0S"


def _times(start, finish):
    return dict(zip(("Start", "Finish"), (moment.isoformat() for moment in span(start, finish)), strict=True))


def invented_xml(draw, size=20):
    works, tasks, uses = network(draw, size), [], []
    for work in works:
        if work.key % GROUP == 1:
            members = works[work.key - 1 :][:GROUP]
            start, finish = min(each.start for each in members), max(each.finish for each in members)
            tasks.append(task(size + work.key, finish - start, ID=len(tasks) + 1, **_times(start, finish), Summary=1))
        times, hours = _times(work.start, work.finish), _hours(work.days)
        values = {"UID": work.key, "ID": len(tasks) + 1, "Name": f"Béton {work.key}", "Type": 0, "WBS": f"C-{work.key}"}
        values |= {"OutlineLevel": 2, **times, "Duration": hours, "DurationFormat": 7, "Work": hours}
        values |= {"Milestone": int(not work.days), "EarlyStart": times["Start"], "EarlyFinish": times["Finish"]}
        values |= {"ActualDuration": _hours(0), "RemainingDuration": hours, "ConstraintType": 0, "Notes": "a <Start> b"}
        links = (link(before.key, CODES[kind], lag, LagFormat=7) for before, kind, lag in work.links)
        code = tag("ExtendedAttribute", FieldID=188744016, Value="Acme")
        tasks.append(tag("Task", *links, code, tag("Baseline", Number=0, **times), **values))
        by_day = (
            tag("TimephasedData", Type=1, UID=work.key, **_times(day, day + 1), Unit=2, Value=_hours(1))
            for day in range(work.start, work.finish)
        )
        ids = {"UID": work.key, "TaskUID": work.key, "ResourceUID": work.crew}
        values = {"Finish": times["Finish"], "RemainingWork": hours, "Start": times["Start"], "Units": 1, "Work": hours}
        uses += [tag("Assignment", *by_day, **ids, **values)] * bool(work.days)
    crews = [
        tag("Resource", UID=key, ID=key, Name=f"Crew {key}", Type=1, MaxUnits=1)
        for key in sorted({work.crew for work in works})
    ]
    return xml(
        *tasks, resources=crews, assignments=uses, FinishDate=evening(max(work.finish for work in works)).isoformat()
    )
