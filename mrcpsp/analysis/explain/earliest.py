"""The earliest that each activity can start and finish in any plan, with the chain of waits that shows it."""

from collections.abc import Iterator
from typing import NamedTuple

from mrcpsp import wording
from mrcpsp.model import Activity, Link, Mode, Project, Rental, facts
from mrcpsp.model.network import Span, Spans, forward_pass, waits
from mrcpsp.model.room import Room
from mrcpsp.model.traits import Trait, traits_of
from mrcpsp.wording import on, stops_text
from mrcpsp.wording.contract import notice_text

MAX_STEPS = 8  # of a chain; the middle of a longer one is only counted


class Event(NamedTuple):
    """No plan has this start or finish before `time`. It waits for the event `after`, or else for a fixed date."""

    time: int
    text: str
    after: "Event | None" = None

    def chain(self) -> str:
        steps = []
        event: Event | None = self
        while event is not None:
            steps.append(f"{event.text}.")
            event = event.after
        steps.reverse()
        if len(steps) > MAX_STEPS:
            kept = MAX_STEPS // 2 - 1
            steps[kept:-kept] = [f"{len(steps) - 2 * kept:,} more activities follow, each waiting for the one before."]
        return " ".join(steps)


def time_of(event: Event) -> int:
    return event.time


class Earliest:
    """For a project none of whose decisions has lapsed. No planned work competes for a resource here."""

    def __init__(self, project: Project) -> None:
        self._project = project
        self.room = Room.left(project)
        self.is_steady = Trait.STEADY_CAPACITY in traits_of(project)  # then only a release is waited for
        self.start: dict[str, Event] = {}
        self.finish: dict[str, Event] = {}
        self.without_room: list[str] = []  # sentences on work that never finds enough of a resource
        for activity in (row for row in project.activities if row.progress):
            self._add_facts(activity)
        forward_pass(project, self._add_open_work)

    def _add_facts(self, activity: Activity) -> None:
        project, progress = self._project, activity.progress
        assert progress is not None
        started = f"{activity.label} started {on(project)} {wording.start_text(project, progress.start)}"
        self.start[activity.id] = Event(facts.actual_start(project, activity), started)
        if slot := facts.fixed_slot(project, activity):
            verb = "is under way until" if progress.finish is None else f"finished {on(project)}"
            when = wording.finish_text(project, slot.finish if progress.finish is None else progress.finish)
            self.finish[activity.id] = Event(slot.finish, f"{activity.label} {verb} {when}")

    def _add_open_work(self, activity: Activity, spans: Spans) -> Span:
        modes = facts.allowed_modes(self._project, activity)
        ready = [(self._ready(activity, mode, spans), mode) for mode in modes]
        fits = [(self._with_room(start, mode), mode) for start, mode in ready]
        starts = [(fit, mode) for fit, mode in fits if isinstance(fit, Event)]
        if not starts:
            self.without_room.append(self._no_room_text(*ready[0], str(fits[0][0]), has_choice=len(modes) > 1))
            starts = ready
        self.start.setdefault(activity.id, min((start for start, _ in starts), key=time_of))
        finishes = (self._finish(start, mode, has_choice=len(modes) > 1) for start, mode in starts)
        self.finish[activity.id] = min(finishes, key=time_of)
        return self.start[activity.id].time, self.finish[activity.id].time

    def _finish(self, start: Event, mode: Mode, *, has_choice: bool) -> Event:
        project, finish = self._project, self._project.finish_of(mode, start.time)
        takes = f", and takes {wording.length_text(project, mode)}" if mode.duration else ""
        choice = " in the mode that ends first" if takes and has_choice else ""
        stops = stops_text(project, mode, start.time, finish)
        return Event(finish, f"{start.text}{takes}{choice}{f', pausing over {stops}' if stops else ''}", start.after)

    def _ready(self, activity: Activity, mode: Mode, spans: Spans) -> Event:
        last = max(self._waits(activity, mode, spans), key=time_of)
        start = self._project.clocks.of_mode(mode).first_start(last.time)
        stops = stops_text(self._project, mode, last.time, start)
        return Event(start, f"{last.text}, then waits out {stops}" if stops else last.text, last.after)

    def _waits(self, activity: Activity, mode: Mode, spans: Spans) -> Iterator[Event]:
        project = self._project
        name = f"The rest of {activity.label}" if activity.progress else activity.label
        for time, cause in waits(project, activity, mode, spans):
            if isinstance(cause, Link):
                before = project.activity_by_id[cause.id].label + wording.link_note(project, cause)
                yield Event(
                    time, f"{name} waits for {before}", (self.finish if cause.from_finish else self.start)[cause.id]
                )
            elif cause == "notice":
                if time > project.status_period:
                    needs = f'needs {notice_text(project, mode.notice)} for the mode "{mode.name}"'
                    yield Event(time, f"{name} {needs}, so it cannot start before {wording.start_text(project, time)}")
            elif (own := getattr(project if cause == "status_date" else activity, cause)) is None:
                yield Event(time, f"{name} cannot start before the project does")
            else:
                verb = "cannot start before the status date," if cause == "status_date" else "is held until"
                yield Event(time, f"{name} {verb} {wording.start_text(project, own)}")
        for resource in map(project.renewable_by_id.__getitem__, project.occupied_by(mode)):
            verb = "first arrives" if resource.visits else "arrives"
            arrives = f"{verb} {on(project)} {wording.start_text(project, resource.first_release)}"
            yield Event(Rental(project, resource).arrives, f"{name} needs {resource.label}, which {arrives}")

    def _with_room(self, ready: Event, mode: Mode) -> Event | str:
        """The first start with enough of each resource, or else the id of one that never has enough again."""
        project = self._project
        fit = ready.time if self.is_steady else self.room.first_start(mode, ready.time)
        if fit == ready.time:
            return ready
        key = self.room.short_of(mode, ready.time)
        if fit is None:
            return key
        resource, day = project.renewable_by_id[key].label, wording.start_text(project, fit)
        return Event(fit, f"{ready.text}, then lacks enough of {resource} until {day}", ready.after)

    def _no_room_text(self, ready: Event, mode: Mode, key: str, *, has_choice: bool) -> str:
        project, (since, units) = self._project, self.room.steps[key][-1]
        others = [one for one in project.occupied_by(mode) if one != key]
        alone = self.room.only(key).first_start(mode, ready.time) is None
        beside = "" if alone else f" beside {wording.listed([project.renewable_by_id[one].label for one in others])}"
        name = project.renewable_by_id[key].label
        need = f"{wording.number(mode.demands[key])} of {name}{beside} for {wording.length_text(project, mode)}"
        opening = f'In the mode "{mode.name}" it' if has_choice else "It"
        return (
            f"{ready.chain()} {opening} needs {need}, and from {wording.start_text(project, ready.time)} on there is "
            f"never that much for that long: the capacity is {wording.number(units)} "
            f"from {wording.start_text(project, since)}.{' Its other modes find no room either.' * has_choice}"
        )
