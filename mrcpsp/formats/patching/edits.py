"""Sets the plan's project beside the file's: what of it can be carried, and a list of all that cannot."""

from dataclasses import dataclass, field
from datetime import date
from decimal import Decimal
from functools import cached_property

from mrcpsp.formats.import_report import ImportReport
from mrcpsp.formats.patching.master import Master
from mrcpsp.model import Activity, ActivityProgress, Mode, Project, Renewable, Result, Slot, by_activity
from mrcpsp.model.parts import NO_LIMIT
from mrcpsp.model.values import ZERO


@dataclass
class Wanted:
    """What the plan asks of one of the file's activities."""

    activity: Activity
    slot: Slot
    mode: Mode
    old_mode: str  # the one of the plan's that the file has
    is_resized: bool = False  # it gets the mode's duration
    units: dict[str, Decimal] = field(default_factory=dict)  # of each resource that it needs more or less of
    progress: ActivityProgress | None = None  # newer than the file's
    is_left: bool = False  # the file's progress stands, and so do its dates


def wanted_of(
    master: Master, plan: Result, ids: dict[str, str], is_source: bool, lost: ImportReport
) -> dict[str, Wanted]:
    """By the file's ids. With `is_source`, the plan came from this copy, and so all that differs was edited here."""
    edits = _Edits(master, plan.project, ids, is_source, lost)
    slots = by_activity(plan.schedule or ())
    wanted = {key: edits.of(key, slots[own]) for key, own in ids.items() if key in master.tasks}
    edits.list_the_rest()
    return wanted


def _label(activity: Activity) -> str:
    return f"{activity.id} {activity.name}".strip()


class _Edits:
    def __init__(self, master: Master, plan: Project, ids: dict[str, str], is_source: bool, lost: ImportReport) -> None:
        self._master, self._file, self._plan, self._ids = master, master.project, plan, ids
        self._is_source, self._lost = is_source, lost.left_out

    def of(self, key: str, slot: Slot) -> Wanted:
        ours, theirs = self._plan.activity_by_id[slot.activity], self._file.activity_by_id[key]
        mode, in_file = ours.mode(slot.mode), theirs.modes[0]
        as_long = [each for each in (mode, *ours.modes) if each.duration == in_file.duration]
        same = [each for each in as_long if each.demands == in_file.demands] or as_long
        wanted = Wanted(ours, slot, mode, (same or ours.modes)[0].name)
        self._add_progress(wanted, theirs)
        if theirs.progress or self._master.tasks[key].is_complete:
            if mode.demands != in_file.demands and self._known(mode) != self._known(in_file):
                self._lost("Resources changed here on work that has started", _label(ours))
        elif as_long or self._is_source:
            self._add_mode(wanted, key, in_file)
        else:
            text = "Durations that differ, and may have been changed in the file since; the file's stay"
            self._lost(text, _label(ours))
        self._list_edits(ours, theirs, mode)
        return wanted

    def _known(self, mode: Mode) -> dict[str, Decimal]:
        return {key: units for key, units in mode.demands.items() if units and key in self._master.resources}

    def _add_mode(self, wanted: Wanted, key: str, in_file: Mode) -> None:
        mode, task = wanted.mode, self._master.tasks[key]
        if bool(mode.duration) != bool(in_file.duration):
            self._lost("Milestones that were given a duration here, or work that lost it", _label(wanted.activity))
            return
        wanted.is_resized = mode.duration != in_file.duration
        if mode.demands != in_file.demands:
            new, old = self._known(mode), self._known(in_file)
            for each in (each for each in new | old if new.get(each) != old.get(each)):
                own = task.demands.get(each, ZERO)
                held_for_others = max(ZERO, old.get(each, ZERO) - own)  # for a summary or a level of effort
                if (units := max(ZERO, new.get(each, ZERO) - held_for_others)) != own:
                    wanted.units[each] = units
        if mode.cost != in_file.cost:
            self._lost(
                "Costs of activities and modes; in the file, cost follows the assignments", _label(wanted.activity)
            )
        if mode.calendar != in_file.calendar and mode.duration:
            self._lost("Calendars that activities or modes were given here", _label(wanted.activity))
            wanted.is_resized = True

    def _add_progress(self, wanted: Wanted, theirs: Activity) -> None:
        """Only what adds to the file's record, and rewrites none of it."""
        new, old, task = wanted.activity.progress, theirs.progress, self._master.tasks[theirs.id]
        if new == old or (
            new and old and (new.start, new.finish, new.remaining) == (old.start, old.finish, old.remaining)
        ):
            return
        adds_to_it = new and (
            not task.actuals
            or (old and old.finish is None and self._file.first_day(old.start) == self._plan.first_day(new.start))
        )
        is_plain = not (task.is_complete or (task.actuals and task.actuals.is_suspended))
        if new and adds_to_it and is_plain and (task.minutes or new.finish is not None):
            wanted.progress = new
        else:
            wanted.is_left = True
            self._lost(
                "Progress that would rewrite the file's actual dates or end a suspension", _label(wanted.activity)
            )

    def _list_edits(self, ours: Activity, theirs: Activity, mode: Mode) -> None:
        plan, name = self._plan, _label(ours)
        if ours.predecessors != theirs.predecessors and not ours.is_finished:
            here = {(link.id, link.type, link.lag) for link in ours.predecessors if link.id in self._shared}
            there = {(self._ids[each.id], each.type, each.lag) for each in theirs.predecessors if each.id in self._ids}
            for before in sorted({link[0] for link in here ^ there}):
                self._lost("Links that were added, changed or removed here", f"{before} → {ours.id}")
        if ours.name != theirs.name:
            self._lost("Names changed here", name)
        dates = [(ours.pinned_start, theirs.pinned_start), (ours.deadline, theirs.deadline)]
        stored = self._master.stored.get(theirs.id)
        if ours.not_before not in (None, theirs.not_before, theirs.pinned_start) and not ours.progress:
            assert ours.not_before is not None
            if not stored or plan.start_rank(ours.not_before) > self._file.start_rank(stored.start):
                dates.append((ours.not_before, None))  # an earlier one is the import's, which held the file's start
        if any(own not in (None, other) for own, other in dates):
            self._lost(
                "Pins, earliest starts and deadlines set here; only the dates that they lead to are written", name
            )
        if ours.as_late_as_possible and not (theirs.as_late_as_possible or ours.progress):
            self._lost("As late as possible, where it was set here", name)
        if len(ours.modes) > 1:
            self._lost("The modes that the plan does not use", name)
        if ours.damages:
            self._lost("Damages and bonuses", name)

    @cached_property
    def _shared(self) -> set[str]:
        return set(self._ids.values())

    def list_the_rest(self) -> None:
        plan, file, lost = self._plan, self._file, self._lost
        since = "" if self._is_source else ", or {} the file since"
        added = [_label(row) for row in plan.activities if row.id not in self._shared]
        lost(f"Activities added here{since.format('removed from')}", *added, count=len(added))
        gone = [task.label for key, task in self._master.tasks.items() if key not in self._ids]
        lost(f"Activities removed here{since.format('added to')}, which stay in the file", *gone, count=len(gone))
        for row in (*plan.renewables, *plan.nonrenewables):
            if row.id not in self._master.resources:
                lost("Resources and materials added here, and their use", row.label)
        for row in plan.renewables:
            self._list_terms(row, file.renewable_by_id.get(row.id))
        for material in plan.nonrenewables:
            if material != file.nonrenewable_by_id.get(material.id, material):
                lost("Prices and budgets of materials changed here", material.label)
        if plan.damages:
            lost("Damages and bonuses", "the finish")
        since_day = max(each.first_day(each.status_period) for each in (plan, file))
        differing = {
            "the working days": _days(plan, since_day) != _days(file, since_day),
            "the overhead": plan.overhead not in (file.overhead, 1),  # an import without costs is given 1
            "the deadline": plan.deadline not in (None, file.deadline),
            "the baseline": plan.baseline not in (None, file.baseline),
            "scenarios": plan.scenarios,
            "orders": plan.orders,
            "ranges and weather": plan.uncertainty != file.uncertainty or _spreads(plan) != _spreads(file),
        }
        lost(
            "Set here for the whole project", *(names := [key for key in differing if differing[key]]), count=len(names)
        )

    def _list_terms(self, ours: Renewable, theirs: Renewable | None) -> None:
        is_same = theirs and all(getattr(ours, name) == getattr(theirs, name) for name in _HIRE)
        if not is_same and (
            ours.has_price or ours.penalty or ours.visits or ours.supplier or (ours.has_due and theirs)
        ):
            self._lost("Rentals, with their dates, quotes and penalties", ours.label)
        elif theirs and ours.capacity < NO_LIMIT and any(getattr(ours, at) != getattr(theirs, at) for at in _LIMITS):
            self._lost("Limits, arrivals and days off of resources changed here", ours.label)


_HIRE = ("rent", "hire", "penalty", "visits", "supplier", "due", "release")
_LIMITS = ("capacity", "capacity_changes", "release", "days_off")


def _days(project: Project, since: date) -> list[object]:
    """Of the time to come: copies of one job open their calendars on different days."""
    calendars = (project.dated_calendar, *project.calendars)
    return [
        (row.workdays, *([day for day in days if day >= since] for days in (row.holidays, row.extra_days)))
        for row in calendars
    ]


def _spreads(project: Project) -> list[object]:
    ranges: list[object] = [mode.range for row in project.activities for mode in row.modes if mode.range]
    return ranges + [row.weather for row in project.renewables if row.weather]
