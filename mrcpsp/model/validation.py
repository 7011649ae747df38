"""The checks that look at several fields of a project at once."""

from collections import Counter
from collections.abc import Iterable, Iterator
from datetime import date
from itertools import count

from mrcpsp.model import limits
from mrcpsp.model.calendar import ELAPSED
from mrcpsp.model.charges import damages_place
from mrcpsp.model.faults import MAX_SHOWN, Fault, quoted, suggestion
from mrcpsp.model.magnitude import magnitude_faults
from mrcpsp.model.network import has_cycle, predecessors_of
from mrcpsp.model.orders import firm_of
from mrcpsp.model.parts import Activity, ActivityProgress, Mode, Renewable
from mrcpsp.model.project_data import ProjectData
from mrcpsp.model.times import Moment
from mrcpsp.model.visit_faults import visit_faults


def cross_faults(project: ProjectData) -> list[Fault]:
    if sum(len(activity.predecessors) for activity in project.activities) > limits.MAX_LINKS:
        return [Fault("project", f"has more than the limit of {limits.MAX_LINKS:,} links")]
    faults = [
        *_repeats(project),
        *_unknown_references(project),
        *_cycles(project),
        *_misfits(project),
        *_hire_faults(project),
        *_range_faults(project),
        *_damages_faults(project),
    ]
    if unpriced := [*_calendar_faults(project), *_quotes_without_rates(project)]:
        return faults + unpriced
    if unusable := list(visit_faults(project)):
        return faults + unusable
    return [*faults, *_time_faults(project), *_progress_faults(project), *magnitude_faults(project)]


def misfit(project: ProjectData, mode: Mode) -> str | None:
    """Why the mode can never run, if it needs more of a renewable than there is."""
    for key, amount in mode.demands.items():
        resource = project.renewable_by_id.get(key)
        if resource and mode.duration and amount > resource.peak_capacity:
            most = "at most " if resource.capacity_changes or resource.visits else ""
            return f"needs {amount} of {quoted(resource.label)}, whose capacity is {most}{resource.peak_capacity}"
    return None


def _at(activity: Activity) -> str:
    return f"activity {quoted(activity.id)}"


def _repeated(names: Iterable[str]) -> list[str]:
    return [name for name, times in Counter(names).items() if times > 1]


def _repeats(project: ProjectData) -> Iterator[Fault]:
    for key in _repeated(activity.id for activity in project.activities):
        yield Fault(f"activity {quoted(key)}", "this id is repeated: each activity needs its own")
    for key in _repeated(resource.id for resource in (*project.renewables, *project.nonrenewables)):
        yield Fault(f"resource {quoted(key)}", "this id is repeated: each resource and material needs its own")
    for name in _repeated(scenario.name for scenario in project.scenarios):
        yield Fault(f"scenario {quoted(name)}", "this name is repeated")
    for firm in _repeated(firm_of(order.supplier) for order in project.orders):
        yield Fault(f"order {quoted(firm)}", "this supplier is repeated: keep only its last order")
    for key in _repeated([ELAPSED, *(calendar.id for calendar in project.calendars)]):
        cause = "always exists; choose another id" if key == ELAPSED else "this id is repeated"
        yield Fault(f"calendar {quoted(key)}", cause)
    for activity in project.activities:
        for name in _repeated(mode.name for mode in activity.modes):
            yield Fault(f"{_at(activity)}, mode {quoted(name)}", "this name is repeated")


def _unknown_references(project: ProjectData) -> Iterator[Fault]:
    resources = {*project.renewable_by_id, *project.nonrenewable_by_id}
    reported = count()

    def unknown(place: str, kind: str, word: str, known: Iterable[str]) -> Fault:
        hint = suggestion(word, known) if next(reported) < MAX_SHOWN else ""
        return Fault(place, f"unknown {kind} {quoted(word)}{hint}")

    for activity in project.activities:
        for link in (link for link in activity.predecessors if link.id not in project.activity_by_id):
            others = (key for key in project.activity_by_id if key != activity.id)
            yield unknown(_at(activity), "predecessor", link.id, others)
        for mode in activity.modes:
            for key in mode.demands:
                if key not in resources:
                    yield unknown(f"{_at(activity)}, mode {quoted(mode.name)}", "resource", key, resources)
        names = [mode.name for mode in activity.modes]
        for field, name in _named_modes(activity).items():
            if name not in names:
                yield unknown(f"{_at(activity)}, {field}", "mode", name, names)
    calendars = [ELAPSED, *(calendar.id for calendar in project.calendars)]
    yield from (unknown(at, "calendar", key, calendars) for at, key in _calendar_uses(project) if key not in calendars)
    names = [scenario.name for scenario in project.scenarios]
    if project.chosen is not None and project.chosen not in names:
        yield unknown("chosen", "scenario", project.chosen, names)


def _calendar_uses(project: ProjectData) -> Iterator[tuple[str, str]]:
    for activity in project.activities:
        for mode in activity.modes:
            if mode.calendar:
                yield f"{_at(activity)}, mode {quoted(mode.name)}", mode.calendar
        for link in activity.predecessors:
            if link.calendar:
                yield f"{_at(activity)}, predecessor {quoted(link.id)}", link.calendar


def _hire_faults(project: ProjectData) -> Iterator[Fault]:
    for resource in project.renewables:
        place = f"resource {quoted(resource.id)}, hire"
        if resource.hire and not resource.has_limit:
            yield Fault(place, "a quote is for each unit, and it has no limit; first give it a capacity")
        if resource.hire and resource.rent:
            yield Fault(place, "takes the place of rent; keep one of the two")
        if resource.hire and resource.hire.minimum and resource.hire.minimum_months:
            yield Fault(place, "has a minimum in days and one in months; keep one")
        if resource.hire and resource.hire.operator_hours and not resource.hire.operator:
            yield Fault(place, "has operator_hours and no operator; give the operator's price for an hour")
        for days in _repeated(str(rate.days) for rate in resource.hire.rates) if resource.hire else ():
            yield Fault(place, f"has two rates for {days} days; keep one")


def _quotes_without_rates(project: ProjectData) -> Iterator[Fault]:
    for resource in project.renewables:
        if resource.hire and not resource.hire.rates and resource.hire.per_month is None:
            yield Fault(f"resource {quoted(resource.id)}, hire, rates", "needs at least one entry")


def _range_faults(project: ProjectData) -> Iterator[Fault]:
    for activity in project.activities:
        for mode in activity.modes:
            if mode.range and not mode.range[0] <= mode.duration <= mode.range[1]:
                cause = f"{list(mode.range)} must run from at most the duration ({mode.duration}) to at least that"
                yield Fault(f"{_at(activity)}, mode {quoted(mode.name)}, range", cause)


def _damages_faults(project: ProjectData) -> Iterator[Fault]:
    for key, damages in project.contract.items():
        if damages.charged == "calendar" and project.calendar is None:
            yield Fault(f"{damages_place(key)}, charged", "charging by calendar day needs a calendar")


def _named_modes(activity: Activity) -> dict[str, str]:
    in_use = activity.progress.mode if activity.progress else None
    return {field: name for field, name in (("pinned_mode", activity.pinned_mode), ("progress, mode", in_use)) if name}


def _cycles(project: ProjectData) -> Iterator[Fault]:
    if not has_cycle(predecessors_of(project.activities)):
        return
    import networkx as nx  # slow to load

    graph = nx.DiGraph((link.id, activity.id) for activity in project.activities for link in activity.predecessors)
    for knot in nx.strongly_connected_components(graph):
        first = min(knot)
        if len(knot) > 1 or graph.has_edge(first, first):
            chain = [before for before, _ in nx.find_cycle(graph.subgraph(knot), first)]
            yield Fault(f"activity {quoted(chain[0])}", f"the links form a cycle: {' → '.join([*chain, chain[0]])}")


def _misfits(project: ProjectData) -> Iterator[Fault]:
    for activity in project.activities:
        if activity.progress is None and all(misfit(project, mode) for mode in activity.modes):
            reasons = "; ".join(f"mode {quoted(mode.name)} {misfit(project, mode)}" for mode in activity.modes)
            yield Fault(_at(activity), f"no mode fits the capacities: {reasons}", is_infeasible=True)


def _times(project: ProjectData) -> Iterator[tuple[str, int | date | None]]:
    yield "deadline", project.deadline
    yield "status_date", project.status_date
    yield from ((f"{damages_place(key)}, due", damages.due) for key, damages in project.contract.items())
    for resource in project.renewables:
        yield from ((f"resource {quoted(resource.id)}, {place}", time) for place, time in _times_of_rental(resource))
    for activity in project.activities:
        for field in ("not_before", "deadline", "pinned_start"):
            if (time := getattr(activity, field)) is not None:
                yield f"{_at(activity)}, {field}", time
        if activity.progress:
            yield f"{_at(activity)}, progress, start", activity.progress.start
            yield f"{_at(activity)}, progress, finish", activity.progress.finish
    if project.baseline:
        times = [time for row in project.baseline.activities for time in (row.start, row.finish)]
        yield (
            "baseline",
            next((time for time in (*times, *project.baseline.returns.values()) if isinstance(time, date)), None),
        )
    for order in project.orders:
        times = [time for line in order.lines for time in (line.release, line.due)]
        yield f"order {quoted(order.supplier)}", next((time for time in times if isinstance(time, date)), None)


def _times_of_rental(resource: Renewable) -> Iterator[tuple[str, int | date | None]]:
    for field in ("release", "due"):
        yield field, getattr(resource, field)
        for number, visit in enumerate(resource.visits or (), start=1):
            yield f"visit number {number}, {field}", getattr(visit, field)
    if resource.hire:
        yield "hire, earliest", resource.hire.earliest
    yield from (("capacity change", change.from_) for change in resource.capacity_changes)


def _calendar_faults(project: ProjectData) -> Iterator[Fault]:
    if project.calendar is not None:
        yield from _part_day_faults(project)
        return
    for place, key in _calendar_uses(project):
        yield Fault(place, f"the calendar {quoted(key)} needs dates, but the project has no calendar")
    if project.calendars:
        yield Fault("calendars", "these need dates, but the project has no calendar of its own")
    for place, time in _times(project):
        if isinstance(time, date):
            yield Fault(place, f"{time} is a date, but the project has no calendar")
    for resource in project.renewables:
        for field, is_used, cause in (
            ("charged", resource.charged == "calendar", "charging by calendar day needs a calendar"),
            ("hire", resource.hire and resource.hire.counts_months, "calendar months need a calendar"),
            ("weather", resource.weather, "is by month, but the project has no calendar"),
            ("days_off", resource.days_off, "are dates, but the project has no calendar"),
        ):
            if is_used:
                yield Fault(f"resource {quoted(resource.id)}, {field}", cause)


def _part_day_faults(project: ProjectData) -> Iterator[Fault]:
    per_day = project.periods_per_day
    a_day = f"a day has {per_day} period{'s' * (per_day > 1)}"
    for place, time in _times(project):
        if isinstance(time, Moment) and not 0 < time.periods < per_day:
            yield Fault(place, f"{time} is not within its day, as {a_day}")
    named = [(f"calendar {quoted(calendar.id)}", calendar) for calendar in project.calendars]
    for place, calendar in [("calendar", project.dated_calendar), *named]:
        for day, periods in calendar.short_days.items():
            if periods > per_day:
                yield Fault(f"{place}, short_days", f"{day} cannot have {periods} periods, as {a_day}")


def _time_faults(project: ProjectData) -> Iterator[Fault]:
    for resource in project.renewables:
        for time in _repeated(str(project.start_time(change.from_)) for change in resource.capacity_changes):
            yield Fault(f"resource {quoted(resource.id)}, capacity change", f"two changes are from {time}; keep one")
        if resource.due is None or not (resource.rent or resource.hire):
            continue
        if _ends_before(project, resource.due, resource.release):
            cause = f"it is due back ({resource.due}) before its release ({resource.release})"
            yield Fault(f"resource {quoted(resource.id)}, due", f"{cause}, so its rent would be negative")


def _ends_before(project: ProjectData, finish: int | date, start: int | date) -> bool:
    """Equal numbers are one time, even where a day off of the plan lies between a period's end and the next one."""
    if isinstance(finish, int) and isinstance(start, int):
        return finish < start
    return project.finish_period(finish) < project.start_period(start)


def _progress_faults(project: ProjectData) -> Iterator[Fault]:
    started = [(activity, activity.progress) for activity in project.activities if activity.progress]
    if started and project.status_date is None:
        yield Fault(
            "status_date", f"is missing, and {_at(started[0][0])} has progress; give the first day still to plan"
        )
        return
    for activity, progress in started:
        if cause := _wrong_shape(activity, progress) or _wrong_times(project, activity, progress):
            yield Fault(f"{_at(activity)}, progress", cause)


def _wrong_shape(activity: Activity, progress: ActivityProgress) -> str | None:
    if progress.mode is None and len(activity.modes) > 1:
        return f"must name the mode in use: {' or '.join(quoted(mode.name) for mode in activity.modes)}"
    if progress.finish is None:
        return "needs a finish, or else the time remaining" if progress.remaining is None else None
    return "has a finish, so nothing can remain or be paused" if progress.remaining or progress.paused else None


def _wrong_times(project: ProjectData, activity: Activity, progress: ActivityProgress) -> str | None:
    start, finish, now = progress.start, progress.finish, project.status_period
    after_status = f"after the status date ({project.status_date}); correct it, or move the status date on"
    if project.start_period(start) > now:
        return f"its start ({start}) is {after_status}"
    if finish is None:
        return None
    are_reversed_days = isinstance(start, date) and isinstance(finish, date) and finish < start
    if are_reversed_days or _ends_before(project, finish, start):
        return f"its finish ({finish}) is before its start ({start})"
    is_milestone = start == finish and any(not mode.duration for mode in activity.modes)  # it may open the status day
    if project.finish_period(finish) > now and not is_milestone:
        return f"its finish ({finish}) is {'on or ' if isinstance(finish, date) else ''}{after_status}"
    return None
