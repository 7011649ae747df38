"""The advice, as a job."""

from functools import cache
from typing import NamedTuple

from mrcpsp.analysis.advice.actions import Advice
from mrcpsp.analysis.advice.advising import advise
from mrcpsp.analysis.advice.leeway import Moves
from mrcpsp.analysis.risk.simulation import Risk, simulate
from mrcpsp.jobs.context import Context
from mrcpsp.model import Result


class Briefing(NamedTuple):
    advice: Advice
    risk: Risk  # of today's plan, in the runs that the advice counts with


def advice_task(context: Context, plan: Result, moves: Moves, time_limit: float, repeatable: bool) -> Briefing:
    """Saves each briefing on the way, so that the first actions show while the search goes on."""
    risk_in = cache(lambda runs: simulate(plan, runs))

    def briefing(advice: Advice) -> Briefing:
        return Briefing(advice, risk_in(len(advice.outlook_before.finish.values)))

    advice = advise(
        plan,
        moves,
        time_limit,
        workers=context.workers,
        on_advice=lambda so_far: context.save(briefing(so_far)),
        stop=context.stop,
        repeatable=repeatable,
    )
    return briefing(advice)
