"""How far the advice may move the planner's work."""

from typing import Literal, get_args

from mrcpsp.model import Activity, Project, Schedule, Slot, by_activity, finish_of

Moves = Literal["none", "float", "free"]
MOVES: tuple[Moves, ...] = get_args(Moves)
FIRM_DAYS = 10  # on a job under way, the work of so many working days is not put off


class Leeway:
    """Around today's schedule. Unless it `is_free`, the milestones, the finish and the coming work are not put off."""

    def __init__(self, project: Project, today: Schedule, is_free: bool) -> None:
        slots = [slot for slot in today if not project.activity_by_id[slot.activity].is_fixed]
        firm_until = 0 if project.status_date is None else project.days_from_today(FIRM_DAYS)
        self._slots, self._finish = by_activity(today), None if is_free else finish_of(today)
        self._firm = {
            row.activity for row in slots if not is_free and (is_milestone(row) or row.open_start < firm_until)
        }
        refused = [row for row in project.turned_down if row.id in self._slots]
        self._same_mode = {row.id for row in refused if row.kind in ("switch", "reschedule")}
        self._same_start = {row.id for row in refused if row.kind == "reschedule"}

    def allows(self, schedule: Schedule) -> bool:
        return (self._finish is None or finish_of(schedule) <= self._finish) and all(map(self._allows, schedule))

    def _allows(self, slot: Slot) -> bool:
        key = slot.activity
        today = self._slots[key]
        if key in self._firm and (
            slot.finish > today.finish if is_milestone(today) else slot.open_start > today.open_start
        ):
            return False
        return (key not in self._same_mode or slot.mode == today.mode) and (
            key not in self._same_start or slot == today
        )

    def imposed_on(self, project: Project) -> Project:
        """As deadlines and pins, for a search. They are not quite the same, so its plans still need `allows`."""
        project = project.in_force
        activities = tuple(self._imposed(project, row) for row in project.activities)
        return project.unchecked(activities=activities, deadline=_sooner(project, project.deadline, self._finish))

    def _imposed(self, project: Project, activity: Activity) -> Activity:
        key, today, terms = activity.id, self._slots[activity.id], dict[str, object]()
        if key in self._firm:
            terms["deadline"] = _sooner(project, activity.deadline, today.finish)
        if key in self._same_mode and activity.progress is None:
            terms["pinned_mode"] = today.mode
        if key in self._same_start and activity.progress is None:
            terms["pinned_start"] = today.start
        return activity.unchecked(**terms) if terms else activity


def is_milestone(slot: Slot) -> bool:
    return slot.start == slot.finish


def _sooner(project: Project, deadline: object, finish: int | None) -> object:
    """A deadline on the status date would lapse."""
    if finish is None or finish <= project.status_period:
        return deadline
    return finish if deadline is None else min(finish, project.finish_period(deadline))  # type: ignore[arg-type]
