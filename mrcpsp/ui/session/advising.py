"""Keeps the advice in step with the plan on screen. It is worked out once for each state of the project."""

from collections.abc import Hashable

from mrcpsp.analysis.advice.leeway import Moves
from mrcpsp.jobs import Job
from mrcpsp.jobs.advice_task import Briefing, advice_task
from mrcpsp.ui.session import background, solving, state

JOB, MOVES_KEY = "advice", "advice.moves"
FINISHED_KEPT = 4  # for an Undo, or a look at other moves, to come back to
QUICK_UP_TO = 50  # activities; the page does not wait for the advice on more


def moves() -> Moves:
    chosen: Moves = state.scratch().get(MOVES_KEY, "float")
    return chosen


def subject() -> Hashable:
    """All that the advice reads or names, of which the fingerprint leaves much out. None while no plan is settled."""
    plan = state.current_schedule()
    if plan is None or solving.is_running():
        return None
    project = plan.project
    parts = project.activities, project.renewables, project.uncertainty, project.baseline, project.turned_down
    return state.token(), project.fingerprint, plan.schedule, parts, project.currency


def _key() -> Hashable:
    return subject(), moves(), solving.settings()


def known() -> Job[Briefing] | None:
    """One that is at work on an outdated subject is stopped."""
    key = _key()
    finished: list[tuple[Hashable, Job[Briefing]]] = state.scratch().setdefault("advice.finished", [])
    job = background.find(JOB, key)
    if job is None:
        return next((old for old_key, old in finished if old_key == key), None)
    if job.result and not job.stopped and all(job is not old for _, old in finished):
        finished[:] = [(key, job), *finished][:FINISHED_KEPT]
    return job


def start(*, may_wait: bool) -> Job[Briefing] | None:
    """Advice that nobody asked for does not join a queue, to hold up those who did ask."""
    choices, plan = solving.settings(), state.current_schedule()
    arguments = plan, moves(), choices.time_limit, choices.repeatable
    is_small = plan is not None and len(plan.project.activities) <= QUICK_UP_TO
    job = background.start(JOB, _key(), advice_task, *arguments, seconds=choices.time_limit, may_be_quick=is_small)
    if job.queued and not may_wait:
        background.drop(JOB)
        return None
    return job


def so_far(job: Job[Briefing] | None) -> Briefing | None:
    briefing: Briefing | None = (job.result or job.saved) if job else None
    return briefing
