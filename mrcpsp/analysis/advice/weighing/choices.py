"""The modes of a plan that need notice and are not ordered yet, and what each is worth."""

from collections.abc import Callable, Iterator

from mrcpsp.analysis.advice.weighing.forecasts import Forecast, Forecaster, Gain
from mrcpsp.analysis.advice.weighing.pace import Pace
from mrcpsp.analysis.advice.weighing.trouble import DAYS_AHEAD
from mrcpsp.analysis.playout.activity_list import ListEntry, activity_list_of, carry_on
from mrcpsp.model import Project, Schedule, Slot


def coming_choices(project: Project, schedule: Schedule) -> Iterator[Slot]:
    refused = {row.id for row in project.turned_down if row.kind == "confirm"}
    for slot in (slot for slot in schedule if project.mode_of(slot).notice and slot.activity not in refused):
        activity = project.activity_by_id[slot.activity]
        is_coming = slot.start < project.days_from_today(project.mode_of(slot).notice + DAYS_AHEAD)
        if is_coming and activity.progress is None and activity.pinned_mode is None:
            yield slot


def worth_of_choice(
    slot: Slot, plan: Forecast, forecaster: Forecaster, pace: Pace, saved_by_dues: Callable[[Forecast], float]
) -> Gain | None:
    """Over the best mode that needs less notice, with due times to suit. None if there is none, or no time."""
    project, listed, gains = plan.plan.project, activity_list_of(plan.draft.schedule), []
    for mode in project.activity_by_id[slot.activity].modes:
        if mode.notice < project.mode_of(slot).notice:
            if pace.left < forecaster.seconds:
                return None
            schedule = carry_on(project, {**listed, slot.activity: ListEntry(mode.name, listed[slot.activity].start)})
            if (
                schedule
                and schedule != plan.draft.schedule
                and (other := forecaster.of(plan.draft._replace(schedule=schedule)))
            ):
                gain = plan.gain_over(other)
                gains.append(gain._replace(mean=gain.mean - saved_by_dues(other)))
    return min(gains, default=None)
