"""One solve, from a project to a checked result."""

import time
from collections.abc import Callable
from dataclasses import replace
from functools import cached_property, partial

from mrcpsp.model import Progress, Project, Result, Schedule, Status, costs_of, finish_of, violations
from mrcpsp.model.facts import open_modes
from mrcpsp.model.limits import MAX_HORIZON
from mrcpsp.model.postponing import postponed
from mrcpsp.model.schedule import by_activity
from mrcpsp.model.traits import Trait, Traits, traits_of
from mrcpsp.solvers.methods import ties
from mrcpsp.solvers.methods.dispatch import run_method
from mrcpsp.solvers.problem import rules
from mrcpsp.solvers.problem.encoding import Encoding, encode
from mrcpsp.solvers.problem.instance import NEVER, Plan
from mrcpsp.solvers.problem.placement import left_justified
from mrcpsp.solvers.problem.preprocess import useful_modes
from mrcpsp.solvers.problem.remaining import Remaining
from mrcpsp.solvers.search import effort, initial
from mrcpsp.solvers.search.state import Search
from mrcpsp.solvers.settings import Settings, Stop
from mrcpsp.solvers.timekeeping import Began

CLOSING_PLACINGS, MOST_SLOWNESS = 1.2, 4  # left-justifying a plan takes about as long as placing so many
STEADYING_SHARE = 0.15  # of a re-solve's time is kept for moving less
TIE_SECONDS, TIE_SECONDS_PER_ACTIVITY = 0.2, 0.002  # or a quarter of the search's own time, up to a second
REDRAWING_SECONDS = 0.15  # of work; or the same quarter
PLAN_INTERVAL = 0.5
BEYOND_THE_HORIZON = "With these calendars and links, a much longer plan could not be ruled out, so there is no proof."
STOPPED = "It was stopped early, so the same settings need not give this result again."


def solve(
    project: Project,
    method: str = "auto",
    time_limit: float = 10,
    workers: int | None = None,
    seed: int = 0,
    *,
    start_from: Schedule | None = None,
    on_progress: Callable[[Progress], None] | None = None,
    stop: Stop | None = None,
    repeatable: bool = False,
) -> Result:
    """The cheapest schedule that `method` finds within `time_limit` seconds, with a lower bound.

    `start_from` is an earlier schedule to stay close to. Setting `stop`, such as a `threading.Event`, ends the
    solve with the best plan so far. `on_progress` is called, in this thread, when the cost or the bound moves.
    With `repeatable` the limit counts work, on one core, and the same arguments always give the same plan and bound.
    """
    settings = Settings(method, time_limit, workers, seed, start_from, on_progress, stop, repeatable=repeatable)
    return solve_with(project, settings)


def solve_with(project: Project, settings: Settings) -> Result:
    settings = settings.started()
    began = Began.now(settings.clock)
    remaining = Remaining(project)
    if not remaining.activities:
        facts = tuple(remaining.started.values())
        return Result(project, "optimal", facts, costs_of(project, facts).total, method=settings.method)
    traits = traits_of(project.in_force)
    useful, _ = useful_modes(remaining, traits, {(slot.activity, slot.mode) for slot in settings.start_from or ()})
    if not all(useful.values()):
        note = no_proof_note(traits)
        status: Status = "unknown" if note else "infeasible"
        return Result(project, status, seconds=began.seconds_ago, method=settings.method, note=note)
    return _Solve(project, encode(remaining, useful, traits).in_longest_periods(), settings, began).result()


def justified(project: Project, schedule: Schedule) -> Schedule:
    """A feasible schedule in the same modes, with all work as early as it can be, or as late if it is marked so."""
    remaining, slots = Remaining(project), by_activity(schedule)
    if not remaining.activities:
        return schedule
    modes = {
        row.id: [mode for mode in open_modes(project, row) if mode.name == slots[row.id].mode]
        for row in remaining.activities
    }
    length = max(finish_of(schedule) - remaining.origin, 1)
    encoding = encode(remaining, modes, traits_of(project.in_force), least_horizon=length)
    return postponed(project, encoding.schedule(left_justified(encoding.instance, encoding.partial_plan(schedule))))


def no_proof_note(traits: Traits) -> str:
    """Empty if what is proven within the search's limits is true of the project."""
    reason = rules.unmet(traits, *rules.SEARCH_LIMITS)
    return f"The search can prove nothing about this project: {reason}." if reason else ""


class Run:
    """A search with its clock, and what it has found and proven in money."""

    def __init__(self, project: Project, encoding: Encoding, settings: Settings, began: Began) -> None:
        self.project = project
        self.encoding = encoding
        self.instance = encoding.instance
        self.settings = settings
        self.began = began
        self.history: list[Progress] = []
        self.previous = encoding.partial_plan(settings.start_from) if settings.start_from else None
        settings.clock.charge(effort.setting_up(self.instance))
        self.deadline = began.on_clock + settings.time_limit
        steadies = self.previous is not None and settings.break_ties and self.instance.size <= ties.MAX_ACTIVITIES
        kept_back = min(1.0, STEADYING_SHARE * settings.time_limit) if steadies else 0
        self.search = Search(self.instance, settings, self.deadline - kept_back, self._report)
        self.search.note = no_proof_note(self.instance.traits)
        self.can_prove = not self.search.note
        self._shown_plan: Plan | None = None
        self._next_plan_at = began.on_wall

    @cached_property
    def _known_bound(self) -> int:
        known = self.settings.known_bound
        return 0 if known is None else min(self.encoding.least_cost_from(known), self.instance.ceiling + 1)

    @cached_property
    def _bound_past_the_horizon(self) -> int:
        if self.instance.is_exhaustive:
            return NEVER
        return max(self._known_bound, initial.path_bound(self.search, self.instance.horizon))

    def _bound(self) -> int:
        """The search's own holds only for the plans within the horizon."""
        return min(self.search.bound, self._bound_past_the_horizon)

    def _keep_time_to_close(self) -> None:
        """To left-justify and check the final plan. The first plan has shown how slow or busy this machine is."""
        placing = self.search.placing_seconds
        slowness = min(max(placing / effort.placing(self.instance), 1), MOST_SLOWNESS)
        seconds = CLOSING_PLACINGS * placing + slowness * effort.checking(self.instance)
        self.deadline -= seconds
        self.search.deadline -= seconds

    def _redrawing_seconds(self) -> float:
        return max(REDRAWING_SECONDS, min((self.search.clock.now() - self.began.on_clock) / 4, 1))

    def _record(self) -> Progress:
        search, money = self.search, self.encoding.money
        bound = self._bound()  # read first: the cost can only fall towards it
        cost = None if search.plan is None else money(search.cutoff)
        is_infeasible = bound > self.instance.ceiling and cost is None
        lower_bound = None if is_infeasible or not self.can_prove else money(bound)
        now = Progress(self.began.seconds_ago, cost, lower_bound)
        if not self.history or replace(self.history[-1], seconds=now.seconds) != now:
            self.history.append(now)
            if self.settings.on_progress:
                self.settings.on_progress(now)
        return now

    def _report(self) -> None:
        self._record()
        plan, on_plan, now = self.search.plan, self.settings.on_plan, time.monotonic()
        has_time = self._shown_plan is None or self.search.seconds_left > self.search.placing_seconds
        if on_plan and plan is not None and plan is not self._shown_plan and now >= self._next_plan_at and has_time:
            on_plan(self.encoding.schedule(left_justified(self.instance, plan)))
            self._shown_plan = plan
            self._next_plan_at = now + max(PLAN_INTERVAL, 10 * (time.monotonic() - now))


class _Solve(Run):
    def result(self) -> Result:
        search = self.search
        carried = self._carried_over()
        search.offer(carried)
        initial.add_path_bound(search)
        search.raise_bound(self._known_bound)
        if not search.proven:
            initial.first_plan(search)
        self._keep_time_to_close()
        self._report()
        run_method(search)

        is_proven = self.can_prove and self._bound() >= search.cutoff
        if self.can_prove and search.proven and not is_proven:
            search.add_note(BEYOND_THE_HORIZON)
        status: Status = "infeasible" if is_proven else "unknown"
        schedule = None
        if search.plan is not None:
            plan = self._chosen_among_equals(search.plan, carried)
            search.offer(plan)
            schedule = postponed(self.project, self.encoding.schedule(plan))
            status = "optimal" if self.can_prove and self._bound() >= search.cutoff else "feasible"
        if self.settings.repeatable and self.settings.is_stopped:
            search.add_note(STOPPED)
        final = self._record()
        return Result(
            self.project,
            status,
            schedule,
            final.lower_bound,
            self.began.seconds_ago,
            self.settings.method,
            search.nodes,
            search.note,
            tuple(self.history),
            self.settings.recipe,
        )

    def _carried_over(self) -> Plan | None:
        """The previous plan as it stands if it is still valid, or else repaired."""
        previous = self.previous
        if previous is None:
            return None
        # The instance knows of no change in capacity, and of no pause, beyond its horizon.
        is_steady = Trait.STEADY_CAPACITY in self.instance.traits and not self.instance.pauses
        longest = (MAX_HORIZON - self.encoding.remaining.origin) // self.encoding.grain
        latest = longest if is_steady else self.instance.horizon
        whole = (previous.modes >= 0).all() and self.instance.finishes(previous).max() <= latest
        if whole and not violations(self.project, self.encoding.schedule(previous)):
            return left_justified(self.instance, previous)
        plan = initial.repaired(self.search, previous)
        return None if plan is None else left_justified(self.instance, plan)

    def _chosen_among_equals(self, best: Plan, carried: Plan | None) -> Plan:
        candidates = [left_justified(self.instance, best), *([] if carried is None else [carried])]
        rank = partial(ties.rank, self.instance, previous=self.previous)
        plan = min(candidates, key=rank)
        if self.settings.first_plan or not self.settings.break_ties:
            return plan
        now = self.search.clock.now()
        kept_back = self.deadline - self.search.deadline
        least = TIE_SECONDS + TIE_SECONDS_PER_ACTIVITY * self.instance.size
        seconds = max(least, min((now - self.began.on_clock) / 4, 1), kept_back)
        plan = ties.best_equal(self.search, plan, self.previous, min(self.deadline, now + seconds))
        if not self.search.proven:
            return plan
        drawn = ties.redrawn(self.search, plan, self.previous, self._redrawing_seconds(), self.deadline)
        return plan if drawn is plan else min(left_justified(self.instance, drawn), plan, key=rank)
