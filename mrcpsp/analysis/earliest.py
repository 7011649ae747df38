"""The earliest that each activity can start and finish in any plan, with the chain of waits that shows it."""

from collections.abc import Iterator
from graphlib import TopologicalSorter
from typing import NamedTuple

from mrcpsp import wording
from mrcpsp.analysis.phrases import on
from mrcpsp.model import Activity, Mode, Project, facts
from mrcpsp.model.capacity import first_fit
from mrcpsp.model.traits import Trait, traits_of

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


def allowed_modes(project: Project, activity: Activity) -> list[Mode]:
    """For what is still to be placed of the activity."""
    return [mode for mode in facts.open_modes(project, activity) if activity.pinned_mode in (None, mode.name)]


class Earliest:
    """For a project none of whose decisions has lapsed. No planned work competes for a resource here."""

    def __init__(self, project: Project) -> None:
        self._project = project
        self.room = facts.room_left(project)
        self.is_steady = Trait.STEADY_CAPACITY in traits_of(project)  # then only a release is waited for
        self.start: dict[str, Event] = {}
        self.finish: dict[str, Event] = {}
        self.without_room: list[str] = []  # sentences on work that never finds enough of a resource
        links = {activity.id: [link.id for link in activity.predecessors] for activity in project.activities}
        for key in TopologicalSorter(links).static_order():
            activity = project.activity_by_id[key]
            if not activity.is_fixed:
                self._add_open_work(activity)
            if activity.progress:
                self._add_facts(activity)

    def _add_facts(self, activity: Activity) -> None:
        project, progress = self._project, activity.progress
        assert progress is not None
        started = f"{activity.label} started {on(project)} {wording.start_text(project, progress.start)}"
        self.start[activity.id] = Event(facts.actual_start(project, activity), started)
        if slot := facts.fixed_slot(project, activity):
            verb = "is under way until" if progress.finish is None else f"finished {on(project)}"
            when = wording.finish_text(project, slot.finish if progress.finish is None else progress.finish)
            self.finish[activity.id] = Event(slot.finish, f"{activity.label} {verb} {when}")

    def _add_open_work(self, activity: Activity) -> None:
        modes = allowed_modes(self._project, activity)
        ready = [(max(self._waits(activity, mode), key=time_of), mode) for mode in modes]
        fits = [(self._with_room(start, mode), mode) for start, mode in ready]
        starts = [(fit, mode) for fit, mode in fits if isinstance(fit, Event)]
        if not starts:
            self.without_room.append(self._no_room_text(*ready[0], str(fits[0][0]), has_choice=len(modes) > 1))
            starts = ready
        self.start[activity.id] = min((start for start, _ in starts), key=time_of)
        finishes = (self._finish(start, mode, has_choice=len(modes) > 1) for start, mode in starts)
        self.finish[activity.id] = min(finishes, key=time_of)

    def _finish(self, start: Event, mode: Mode, *, has_choice: bool) -> Event:
        takes = f", and takes {wording.span(self._project, mode.duration)}" if mode.duration else ""
        choice = " in the mode that ends first" if takes and has_choice else ""
        return Event(start.time + mode.duration, f"{start.text}{takes}{choice}", start.after)

    def _waits(self, activity: Activity, mode: Mode) -> Iterator[Event]:
        project = self._project
        name = f"The rest of {activity.label}" if activity.progress else activity.label
        if project.status_date is None:
            yield Event(0, f"{name} cannot start before the project does")
        else:
            today = wording.start_text(project, project.status_date)
            yield Event(project.status_period, f"{name} cannot start before the status date, {today}")
        for link in activity.predecessors:
            start, finish = self.start[link.id], self.finish[link.id]
            before = project.activity_by_id[link.id].label + wording.link_note(project, link)
            time = link.earliest_start(start.time, finish.time, mode.duration)
            yield Event(time, f"{name} waits for {before}", finish if link.from_finish else start)
        for own in (activity.not_before, activity.pinned_start):
            if own is not None:
                yield Event(project.start_period(own), f"{name} is held until {wording.start_text(project, own)}")
        for key in filter(mode.uses, mode.demands):
            if resource := project.renewable_by_id.get(key):
                arrives = f"arrives {on(project)} {wording.start_text(project, resource.release)}"
                yield Event(project.start_period(resource.release), f"{name} needs {resource.label}, which {arrives}")

    def _with_room(self, ready: Event, mode: Mode) -> Event | str:
        """The first start with enough of each resource, or else the id of one that never has enough again."""
        needs = [] if self.is_steady else [key for key in mode.demands if key in self.room and mode.uses(key)]
        start, tried = ready, None
        while start.time != tried:
            tried = start.time
            for key in needs:
                fit = first_fit(self.room[key], start.time, mode.duration, mode.demands[key])
                if fit is None:
                    return key
                if fit > start.time:
                    resource, day = self._project.renewable_by_id[key].label, wording.start_text(self._project, fit)
                    start = Event(fit, f"{ready.text}, then lacks enough of {resource} until {day}", ready.after)
        return start

    def _no_room_text(self, ready: Event, mode: Mode, key: str, *, has_choice: bool) -> str:
        project, (since, units) = self._project, self.room[key][-1]
        others = [one for one in mode.demands if one != key and one in self.room and mode.uses(one)]
        alone = first_fit(self.room[key], ready.time, mode.duration, mode.demands[key]) is None
        beside = "" if alone else f" beside {wording.listed([project.renewable_by_id[one].label for one in others])}"
        name = project.renewable_by_id[key].label
        need = f"{wording.number(mode.demands[key])} of {name}{beside} for {wording.span(project, mode.duration)}"
        opening = f'In the mode "{mode.name}" it' if has_choice else "It"
        return (
            f"{ready.chain()} {opening} needs {need}, and from {wording.start_text(project, ready.time)} on there is "
            f"never that much for that long: the capacity is {wording.number(units)} "
            f"from {wording.start_text(project, since)}.{' Its other modes find no room either.' * has_choice}"
        )
