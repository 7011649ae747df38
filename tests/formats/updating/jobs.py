"""An invented job as a flat table of values, which can be edited at random, and be a P6 file or a project."""

from datetime import date, timedelta

from mrcpsp import formats
from mrcpsp.formats import ImportOptions
from mrcpsp.model import Link
from tests.formats.planning.files import activity, project_row, relation, xer

MONDAY = date(2027, 3, 1)
LIMIT = ("crew", "limit")


def job_of(size):
    job = {LIMIT: 40}
    for at in range(size):
        job |= new_row(f"A{at:02}") | ({(f"A{at:02}", "after", f"A{at - 1:02}"): 0} if at else {})
    return job


def new_row(code):
    return {(code, "name"): f"Work {code}", (code, "days"): 5, (code, "crew"): 1}


def codes_of(job):
    return sorted(key[0] for key in job if key[1] == "name")


def without(job, code):
    return {key: value for key, value in job.items() if code not in (key[0], key[-1])}


def edited(job, draw, side, edits):
    """Links keep to the order of the codes, so that no two sides close a circle."""
    job = dict(job)
    for _ in range(edits):
        before, code = sorted(draw.sample(codes_of(job), 2))
        values = {
            (code, "name"): f"{side} {draw.getrandbits(40):x}",
            (code, "days"): draw.randint(1, 9),
            (code, "crew"): draw.randint(1, 3),
            (code, "not_before"): draw.choice([None, MONDAY + timedelta(weeks=draw.randint(4, 9))]),
            (code, "deadline"): draw.choice([None, MONDAY + timedelta(weeks=draw.randint(90, 99))]),
            (code, "after", before): draw.choice([None, 0, 2]),
            draw.choice([key for key in job if key[1] == "after"]): draw.choice([None, 1]),
            LIMIT: draw.randint(50, 60),
        }
        if (chance := draw.random()) < 0.08:
            job = without(job, code)
        elif chance < 0.16:
            job |= new_row(new := f"{code}{side}{draw.getrandbits(16)}") | {(new, "after", code): 0}
            job[new, "name"] = values[code, "name"]
        else:
            job.update([draw.choice(list(values.items()))])
        job = {key: value for key, value in job.items() if value is not None}
    return job


def as_xer(job, status=None):
    """Progress is a start, with a finish or the days left."""
    rows = []
    for code in codes_of(job):
        cells = {"task_name": job[code, "name"]}
        for suffix, field, kind, hour in (("", "not_before", "CS_MSOA", "08"), ("2", "deadline", "CS_MEOB", "16")):
            if day := job.get((code, field)):
                cells |= {f"cstr_type{suffix}": kind, f"cstr_date{suffix}": f"{day} {hour}:00"}
        start, end = job.get((code, "progress"), (None, None))
        if isinstance(end, date):
            cells |= {"act_start_date": f"{start} 08:00", "act_end_date": f"{end} 16:00", "remain_drtn_hr_cnt": 0}
        elif start:
            cells |= {"act_start_date": f"{start} 08:00", "remain_drtn_hr_cnt": 8 * end}
        rows.append(activity(code, 8 * job[code, "days"], **cells))
    needs = [(code, job[code, "crew"]) for code in codes_of(job)]
    return xer(
        *rows,
        PROJECT=[project_row(last_recalc_date=f"{status or MONDAY} 08:00")],
        TASKPRED=[relation(key[2], key[0], hours=8 * lag) for key, lag in job.items() if key[1] == "after"],
        RSRC=[{"rsrc_id": 1, "rsrc_short_name": "crew", "rsrc_name": "Crew", "rsrc_type": "RT_Labor"}],
        RSRCRATE=[{"rsrc_id": 1, "max_qty_per_hr": job[LIMIT], "start_date": "2027-01-01 00:00"}],
        TASKRSRC=[
            {"task_id": code, "rsrc_id": 1, "target_qty_per_hr": units, "target_qty": 8 * units * job[code, "days"]}
            for code, units in needs
        ],
    )


def read(content, name="job.xer"):
    return formats.read(content, name, ImportOptions(limits="lift"))


def as_project(job, project):
    """That project, edited into the job."""
    rows = [
        {
            "id": code,
            "name": job[code, "name"],
            "modes": [{"duration": job[code, "days"], "demands": {"crew": job[code, "crew"]}}],
            "predecessors": [Link(id=key[2], lag=lag) for key, lag in job.items() if key[:2] == (code, "after")],
        }
        | {field: job.get((code, field)) for field in ("not_before", "deadline")}
        for code in codes_of(job)
    ]
    return project.replace(activities=rows, renewables=[project.renewables[0].replace(capacity=job[LIMIT])])


def values_of(project):
    job = {LIMIT: project.renewables[0].capacity}
    for row in project.activities:
        job |= {(row.id, "days"): row.modes[0].duration, (row.id, "crew"): row.modes[0].demands["crew"]}
        job |= {(row.id, field): getattr(row, field) for field in ("name", "not_before", "deadline")}
        job |= {(row.id, "after", link.id): link.lag for link in row.predecessors}
    return {key: value for key, value in job.items() if value is not None}
