"""Why an activity starts when it does and why a rental is late."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass
from typing import TYPE_CHECKING

from mrcpsp.model import Renewable, RentalOutcome, Result, Slot, links
from mrcpsp.model.capacity import units_at
from mrcpsp.wording.amounts import counted, listed, number
from mrcpsp.wording.calendars import stops_text
from mrcpsp.wording.contract import notice_text, standing_text
from mrcpsp.wording.rentals import charged_span, penalty_text, rent_text
from mrcpsp.wording.times import finish_text, length_text, on, slot_text, span_on, start_text

if TYPE_CHECKING:
    from mrcpsp.analysis.playout.timetable import Reason, Timetable

MOST_LATE_VISITS = 3  # more are counted


@dataclass(frozen=True)
class Explanation:
    summary: str
    chain: tuple[str, ...] = ()  # what holds the activity, what holds that, and so on
    also: tuple[str, ...] = ()  # what else would keep it there if the chain were broken
    about_float: str = ""

    def sentences(self) -> list[str]:
        return [
            sentence
            for sentence in (self.summary, *self.chain[:1], *self.also, *self.chain[1:], self.about_float)
            if sentence
        ]


class Reasons:
    def __init__(self, plan: Result, timetable: Timetable) -> None:
        self.plan, self.project, self.timetable = plan, plan.project, timetable

    def activity(self, activity_id: str, about_float: str) -> Explanation:
        project, slot = self.project, self.timetable.slots[activity_id]
        activity = project.activity_by_id[activity_id]
        runs, falls = ("ran", "fell") if activity.is_finished else ("runs", "falls")
        first, last = self.plan.times_of(slot)
        verb = runs if slot.finish > slot.start or first != last else f"{falls} {on(project)}"
        summary = f"{activity.label} {verb} {slot_text(self.plan, slot)}"
        if len(activity.modes) > 1:
            summary += f', in the mode "{slot.mode}"'
        if slot.resumes is not None:
            left, day = self._left_text(activity_id), start_text(project, slot.resumes)
            summary += f". It is paused with {left} left, and resumes {on(project)} {day}"
        summary += f".{self._calendar_text(activity_id)}{''.join(self._keeping_late(slot))}"
        summary += "".join(self._contract_dates(slot))
        return Explanation(summary, *self._reasons(activity_id), about_float)

    def _contract_dates(self, slot: Slot) -> Iterator[str]:
        """Its own, and the project's if it is the last to finish."""
        for outcome in self.plan.costs.contract if self.plan.costs else ():
            if outcome.activity == slot.activity:
                yield f" Its contract date is {standing_text(self.project, outcome)}."
            elif outcome.activity is None and outcome.finish == slot.finish:
                yield f" It ends the job, whose contract date is {standing_text(self.project, outcome)}."

    def _keeping_late(self, slot: Slot) -> Iterator[str]:
        """Of each late visit that is kept for this work."""
        project = self.project
        verb = "kept" if project.activity_by_id[slot.activity].is_finished else "keeps"
        for key in filter(project.mode_of(slot).uses, self.timetable.visiting):
            rental, outcome = self.timetable.visiting[key]
            for count, visit in enumerate(outcome.visits, start=1):
                if visit.charged_tardiness and self._last_user(visit) is slot:
                    yield f" It {verb} visit {count} of {rental.resource.label} {charged_span(project, visit)} late."

    def _last_user(self, visit: RentalOutcome) -> Slot:
        """The work that ends as the visit goes back, or else one that goes on with other units."""
        back = visit.returned or 0
        users = (slot for slot in self.timetable.users[visit.resource] if slot.start < back <= slot.finish)
        return min(users, key=lambda slot: (slot.open_start >= back, slot.finish))

    def _left_text(self, activity_id: str) -> str:
        activity = self.project.activity_by_id[activity_id]
        assert activity.progress is not None
        return span_on(self.project, activity.progress.remaining or 0, activity.mode_in_use.calendar)

    def _calendar_text(self, activity_id: str) -> str:
        project, slot, mode = self.project, self.timetable.slots[activity_id], self.timetable.mode(activity_id)
        has_own_time = mode.calendar and mode.duration and not project.activity_by_id[activity_id].progress
        takes = f" It takes {length_text(project, mode)}." if has_own_time else ""
        stops = stops_text(project, mode, max(slot.open_start, project.status_period), slot.finish)
        return takes + (f" It pauses over {stops}." if stops else "")

    def resource(self, rental: RentalOutcome) -> Explanation:
        project, resource_id = self.project, rental.resource
        resource = project.renewable_by_id[resource_id]
        if rental.returned is None:
            return Explanation(f"No activity in this plan uses {resource.label}.")
        if rental.visits:
            return self._visits(resource, rental)
        last = max(self.timetable.users[resource_id], key=lambda slot: slot.finish)
        summary = f"{resource.label} {self._needed_text(last, rental.returned)}."
        if resource.due is not None:
            verdict = penalty_text(project, rental) if rental.charged_tardiness else "it is not late"
            is_past = project.status_date is not None and project.finish_period(resource.due) <= project.status_period
            due = f"{on(project)} {finish_text(project, resource.due)}"
            summary += f" It {'was' if is_past else 'is'} due back {due}: {verdict}."
            if resource.hire:
                summary += f" Its rent is {rent_text(project, resource)}."
        return Explanation(summary, *self._reasons(last.activity))

    def _visits(self, resource: Renewable, rental: RentalOutcome) -> Explanation:
        """The chain is that of the work which keeps the dearest visit late, or else of the last work."""
        project, numbered = self.project, list(enumerate(rental.visits, start=1))
        late = [pair for pair in numbered if pair[1].charged_tardiness]
        late.sort(key=lambda pair: -pair[1].penalty_cost)
        last = max(self.timetable.users[resource.id], key=lambda slot: slot.finish)
        times = "twice" if len(numbered) == 2 else f"{len(numbered):,} times"
        sentences = [f"{resource.label} comes {times}{'' if late else ', and no visit is late'}."]
        for count, visit in late[:MOST_LATE_VISITS]:
            due = resource.each_visit[count - 1].due or 0
            is_past = project.status_date is not None and project.finish_period(due) <= project.status_period
            sentences.append(
                f"Visit {count} {'was' if is_past else 'is'} due back {on(project)} {finish_text(project, due)}, and "
                f"{self._needed_text(self._last_user(visit), visit.returned or 0)}: {penalty_text(project, visit)}."
            )
        if more := late[MOST_LATE_VISITS:]:
            sentences.append(f"{counted(len(more), 'other visit is', 'other visits are')} late too.")
        if not late:
            sentences.append(f"It {self._needed_text(last, last.finish)}.")
        if idle := [str(count) for count, visit in numbered if visit.returned is None]:
            sentences.append(f"No work uses visit{'s' * (len(idle) > 1)} {listed(idle)}.")
        if resource.hire:
            sentences.append(f"The rent is for {rent_text(project, resource)}.")
        keeper = self._last_user(late[0][1]) if late else last
        return Explanation(" ".join(sentences), *self._reasons(keeper.activity))

    def _needed_text(self, slot: Slot, until: int) -> str:
        project, name = self.project, self._name(slot.activity)
        is_over = project.activity_by_id[slot.activity].is_finished
        needed, finishes = ("was needed", "finished") if is_over else ("is needed", "finishes")
        if until < slot.finish:
            return f"{needed} for {name} until {finish_text(project, until)}"
        return f"{needed} until {name} {finishes}, {on(project)} {finish_text(project, until)}"

    def own_reason(self, activity_id: str) -> str:
        """The first step of its chain, for a row that already names it."""
        reason = self.timetable.reasons(activity_id)[0]
        return "The plan puts it there." if reason.kind == "nothing" else f"It {self._reason_text(reason)}."

    def _reasons(self, activity_id: str) -> tuple[tuple[str, ...], tuple[str, ...]]:
        chain = self.timetable.chain(activity_id)
        if not chain:
            return (), ()
        others = [reason for reason in self.timetable.reasons(activity_id) if reason != chain[0]]
        return (
            tuple(map(self._step_text, chain)),
            tuple(f"It also {self._reason_text(reason)}." for reason in others),
        )

    def _step_text(self, reason: Reason) -> str:
        return f"{self._subject(reason.activity)} {self._reason_text(reason)}{self._wait_text(reason)}."

    def _name(self, activity_id: str) -> str:
        return self.project.activity_by_id[activity_id].label

    def _subject(self, activity_id: str) -> str:
        is_paused = self.timetable.slots[activity_id].resumes is not None
        return f"The rest of {self._name(activity_id)}" if is_paused else self._name(activity_id)

    def _wait_text(self, reason: Reason) -> str:
        """What lies between the time that the reason allows and the work itself."""
        if reason.until is None:
            return ""
        project, slot = self.project, self.timetable.slots[reason.activity]
        to_finish = reason.link is not None and reason.link.to_finish
        idle = (reason.until - 1, slot.finish - 1) if to_finish else (reason.until, slot.open_start)
        stops = stops_text(project, self.timetable.open_mode(reason.activity), *idle)
        return f", and then waits out {stops}" if stops else ""

    def _reason_text(self, reason: Reason) -> str:
        project = self.project
        start = self.timetable.slots[reason.activity].open_start if reason.until is None else reason.until
        day = f"{on(project)} {start_text(project, start)}"
        resource = project.renewable_by_id[reason.resource].label if reason.resource else ""
        if reason.kind == "link":
            return self._link_text(reason)
        if reason.kind == "finished":
            return f"finished {on(project)} {self._time_text(reason.activity, is_finish=True)}"
        if reason.kind == "under_way":
            return f"is under way, with {self._left_text(reason.activity)} left"
        if reason.kind == "as_late_as_possible":
            return f"is set to run as late as possible{self._in_time_text(reason.activity)}"
        if reason.kind == "capacity":
            return f"waits for {resource}, {self._shortage_text(reason.resource or '', start)} {day}"
        if reason.kind == "visit":
            visits = enumerate(self.timetable.visiting[reason.resource or ""][0].visits, start=1)
            counts = [str(count) for count, visit in visits if visit.arrives == start]
            plural, comes = ("s", "come") if counts[1:] else ("", "comes")
            return f"waits for visit{plural} {listed(counts)} of {resource}, which {comes} {day}"
        if reason.kind == "status_date":
            return f"cannot be before the status date, {start_text(project, project.status_date or 0)}"
        if reason.kind == "notice":
            mode, today = self.timetable.mode(reason.activity), start_text(project, project.status_date or 0)
            return (
                f'needs {notice_text(project, mode.notice)} for the mode "{mode.name}", from the status date, {today}'
            )
        if reason.kind == "busy":
            freed = f"{on(project)} {finish_text(project, start)}"
            names = listed([self._name(key) for key in reason.waits_for])
            verb = "finishes" if len(reason.waits_for) == 1 else "finish"
            return f"waits for {resource}, which is too busy until {names} {verb} {freed}"
        return {
            "pinned_start": f"is pinned to start {day}",
            "not_before": f"may not start before {start_text(project, start)}",
            "release": f"needs {resource}, which is released {day}",
            "project_start": "starts as soon as the project does",
            "nothing": "is held by nothing, and could start earlier",
        }[reason.kind]

    def _in_time_text(self, activity_id: str) -> str:
        project, slots, track = self.project, self.timetable.slots, self.timetable.track(activity_id)
        close_behind = dict.fromkeys(
            row.label
            for row in project.activities
            for link in row.predecessors
            if link.id == activity_id and not row.is_fixed
            for end in [links.latest_end(project, link, slots[row.id].open_start, slots[row.id].finish)]
            if track.most_shift(end, of_finish=link.from_finish) == 0
        )
        return f", just in time for {listed(list(close_behind))}" if close_behind else ""

    def _shortage_text(self, resource_id: str, start: int) -> str:
        if self.project.renewable_by_id[resource_id].shared:
            return "which is not on site until it comes"
        before, after = (units_at(self.timetable.capacity[resource_id], period) for period in (start - 1, start))
        there = f"there {'is' if before == 1 else 'are'} only {number(before)}" if before else "there is none"
        used = units_at(self.timetable.steps[resource_id], start - 1)
        in_use = f", with {number(used)} in use," if used else ""
        return f"of which {there}{in_use} until its capacity rises to {number(after)}"

    def _time_text(self, activity_id: str, *, is_finish: bool) -> str:
        time = self.plan.moments_of(self.timetable.slots[activity_id])[is_finish]
        return (finish_text if is_finish else start_text)(self.project, time)

    def _link_text(self, reason: Reason) -> str:
        project, link = self.project, reason.link
        assert link is not None
        before, when = project.activity_by_id[link.id], self._time_text(link.id, is_finish=link.from_finish)
        if link.from_finish:
            verb = "finished" if before.is_finished else "finishes"
        else:
            verb = "started" if before.progress else "starts"
        length = span_on(project, abs(link.lag), link.calendar)
        lag = f"{length} {'after' if link.lag > 0 else 'before'} " if link.lag else ""
        event = f"{self._name(link.id)} {verb} {on(project)} {when}"
        return f"cannot {'finish' if link.to_finish else 'start'} until {lag}{event}"
