"""What the methods share while they run: the best plan, the best bound and the clock."""

import threading
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from functools import cached_property, partial

import numpy as np

from mrcpsp.solvers.bounds.loads import Load, loads_of
from mrcpsp.solvers.bounds.steady_view import SteadyView, steady_view
from mrcpsp.solvers.bounds.work_bound import WorkBound
from mrcpsp.solvers.problem.instance import Instance, Plan
from mrcpsp.solvers.problem.windows import Windows, windows_of
from mrcpsp.solvers.settings import Settings
from mrcpsp.solvers.timekeeping import SearchDoneError as SearchDoneError

POLL_SECONDS = 0.02

Subsolver = Callable[[], object]  # runs in a thread of its own, offering plans and raising the bound
Report = Callable[[], None]


class Search:
    """Safe to use from several threads. Costs are in the instance's units, and the deadline is on its `clock`.

    An engine reads no other clock, and charges this one for its work. That is all it takes to be repeatable.
    """

    def __init__(self, instance: Instance, settings: Settings, deadline: float, report: Report = lambda: None) -> None:
        self.instance = instance
        self.settings = settings
        self.clock = settings.clock
        self.deadline = deadline
        self.plan: Plan | None = None
        self.cutoff = instance.ceiling + 1  # the best plan's cost: only cheaper plans are of interest
        self.finish = 0
        self.bound = 0
        self.nodes: int | None = 0 if settings.method == "bnb" else None
        self.note = ""
        self.work: WorkBound | None = None
        self.placing_seconds = 0.0  # what one plan takes with nothing compiled
        self.step_seconds = 0.0  # the longest that a loop has taken over one step: none begins with less time left
        self.bounding_cores = 0  # those that the annealing of a large project must leave free for now
        self._report = report
        self._abandoned = False
        self._interrupts: list[Callable[[], object]] = []
        self._changed = threading.Condition()

    @cached_property
    def windows(self) -> Windows:
        return windows_of(self.instance)

    @cached_property
    def view(self) -> SteadyView:
        return steady_view(self.instance, self.windows)

    @cached_property
    def loads(self) -> list[Load]:
        return loads_of(self.view)

    @property
    def proven(self) -> bool:
        """No plan is cheaper than the best one; without a plan, there is none at all."""
        return self.bound >= self.cutoff

    @property
    def seconds_left(self) -> float:
        return max(0.0, self.deadline - self.step_seconds - self.clock.now())

    @property
    def _is_called_off(self) -> bool:
        return self._abandoned or self.settings.is_stopped

    @property
    def stopped(self) -> bool:
        return self._is_called_off or not self.seconds_left

    @property
    def done(self) -> bool:
        return self.proven or self.stopped or (self.settings.first_plan and self.plan is not None)

    def give_up_if_done(self) -> None:
        """For long work to call often. It ends the subsolver."""
        if self.done:
            raise SearchDoneError

    def random(self, stream: int) -> np.random.Generator:
        return np.random.default_rng([self.settings.seed % 2**32, stream])

    @property
    def best(self) -> tuple[Plan | None, int]:
        with self._changed:
            return self.plan, self.cutoff

    def offer(self, plan: Plan | None) -> None:
        """Keeps a feasible plan if it is cheaper, or as cheap and finishes sooner."""
        if plan is not None:
            self.offer_priced(plan, self.instance.cost_of(plan))

    def offer_priced(self, plan: Plan, cost: int) -> None:
        finish = int(self.instance.finishes(plan).max())
        with self._changed:
            if self.plan is None or (cost, finish) < (self.cutoff, self.finish):
                self.plan, self.cutoff, self.finish = Plan(plan.modes.copy(), plan.starts.copy()), cost, finish
                self._changed.notify_all()

    def raise_bound(self, bound: int) -> None:
        """Records that no plan costs less. A search below a cutoff proves no more than that cutoff."""
        with self._changed:
            if bound > self.bound:
                self.bound = bound
                self._changed.notify_all()

    def add_note(self, sentence: str) -> None:
        self.note = f"{self.note} {sentence}".lstrip()

    def count_nodes(self, nodes: int) -> None:
        with self._changed:
            self.nodes = (self.nodes or 0) + nodes

    @contextmanager
    def interruptible(self, interrupt: Callable[[], object]) -> Iterator[None]:
        """Has `interrupt` called, again and again, once the search is done or, if it is repeatable, called off."""
        self._interrupts.append(interrupt)
        try:
            yield
        finally:
            self._interrupts.remove(interrupt)

    def run(self, *subsolvers: Subsolver) -> None:
        """Runs each subsolver in a thread while the calling thread reports progress and passes on a stop."""
        if self.done:
            return
        if self.settings.repeatable:
            subsolvers = (partial(_one_by_one, subsolvers),)
        errors: list[BaseException] = []
        running = set(range(len(subsolvers)))

        def run_one(number: int) -> None:
            try:
                with suppress(SearchDoneError):
                    subsolvers[number]()
            except BaseException as error:
                errors.append(error)
                self._abandoned = True
            finally:
                with self._changed:
                    running.remove(number)
                    self._changed.notify_all()

        for number in range(len(subsolvers)):
            threading.Thread(target=run_one, args=(number,), name=f"mrcpsp-subsolver-{number}").start()
        try:
            self._watch(running, self._report)
        except BaseException:
            self._abandoned = True
            self._watch(running, lambda: None)
            raise
        if errors:
            raise errors[0]

    def _watch(self, running: set[int], report: Report) -> None:
        while running:
            done = self.done
            if self._is_called_off if self.settings.repeatable else done:
                for interrupt in list(self._interrupts):
                    interrupt()
            report()
            with self._changed:
                if running and done == self.done:
                    self._changed.wait(POLL_SECONDS / 10 if done else POLL_SECONDS)


class Relay(Search):
    """Searches a simpler view of another search's instance, with the same modes, for some of its time."""

    def __init__(self, whole: Search, view: Instance, seconds: float) -> None:
        super().__init__(view, whole.settings, min(whole.deadline, whole.clock.now() + seconds))
        self.whole, self.work = whole, whole.work

    @property
    def done(self) -> bool:
        return super().done or self.whole.done

    def hand_over(self) -> None:
        self.whole.offer(self.plan)


def _one_by_one(subsolvers: tuple[Subsolver, ...]) -> None:
    for subsolver in subsolvers:
        subsolver()
