"""A schedule: a mode and a start for every activity."""

from typing import Literal

from mrcpsp.model.values import Frozen, Id, Period

Status = Literal["optimal", "feasible", "infeasible", "unknown"]


class Slot(Frozen):
    """One activity, in one mode, occupying the periods `[start, finish)`."""

    activity: Id
    mode: Id
    start: Period
    finish: Period


Schedule = tuple[Slot, ...]


def finish_of(schedule: Schedule) -> int:
    return max((slot.finish for slot in schedule), default=0)


def by_activity(schedule: Schedule) -> dict[str, Slot]:
    return {slot.activity: slot for slot in schedule}
