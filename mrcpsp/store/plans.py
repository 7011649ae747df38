"""A plan as the store holds it."""

from decimal import Decimal
from typing import Any

from mrcpsp.model import Progress, Project, Result, Schedule, Slot
from mrcpsp.model.result import Agreement

EARLIER_PLANS = 5  # for an Undo or a Redo to find after a reload


def _rows_of(schedule: Schedule) -> list[list[Any]]:
    return [list(slot.to_dict().values()) for slot in schedule]


def _schedule_of(rows: list[list[Any]]) -> Schedule:
    return tuple(Slot(**dict(zip(Slot.model_fields, row, strict=False))) for row in rows)  # few have `resumes`


def plan_to_dict(plan: Result) -> dict[str, Any]:
    agreement = plan.agreement
    return {
        "fingerprint": plan.project.fingerprint,
        "schedule": None if plan.schedule is None else _rows_of(plan.schedule),
        "agreement": agreement and [_rows_of(agreement.schedule), agreement.obstacle],
        "advised": agreement.advised if agreement else "",
        "is_calm": bool(agreement and agreement.is_calm),
        "history": [(point.seconds, point.total_cost, point.lower_bound) for point in plan.history],
    } | {field: getattr(plan, field) for field in ("status", "lower_bound", "seconds", "method", "nodes", "note")}


def earlier_plans(stored: dict[str, Any], latest: dict[str, Any]) -> list[dict[str, Any]]:
    """With the one that `latest` replaces, unless both follow from one agreement, which gives it again."""
    plans = stored["earlier"]
    if stored["schedule"] and (not latest["agreement"] or latest["agreement"] != stored["agreement"]):
        plans.append({key: stored.get(key, "") for key in latest})
    return [plan for plan in plans if plan["fingerprint"] != latest["fingerprint"]][-EARLIER_PLANS:]


def plan_from_dict(data: dict[str, Any], project: Project) -> Result:
    def money(value: str | None) -> Decimal | None:
        return None if value is None else Decimal(value)

    rows, agreement = data["schedule"], data.get("agreement")
    return Result.stored(
        project=project,
        status=data["status"],
        schedule=None if rows is None else _schedule_of(rows),
        agreement=agreement
        and Agreement(_schedule_of(agreement[0]), agreement[1], data.get("advised", ""), bool(data.get("is_calm"))),
        lower_bound=money(data["lower_bound"]),
        seconds=float(data["seconds"]),
        method=data["method"],
        nodes=data["nodes"],
        note=data["note"],
        history=tuple(Progress(float(seconds), money(cost), money(bound)) for seconds, cost, bound in data["history"]),
    )
