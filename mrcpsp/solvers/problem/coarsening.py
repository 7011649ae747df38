"""Searches a project in part days in longer periods, where all its lengths and fixed times are multiples of one.

Round every start of a plan down to a multiple. Each link still holds, as both its ends round the same way. Each long
period holds only work that ran in the last short period of it, so there is room. And no finish comes later.
Work that pauses can end more than the rounding sooner, so there a link to a finish forbids it.
"""

import math
from dataclasses import replace

import numpy as np

from mrcpsp.model.traits import Trait
from mrcpsp.solvers.problem import rules
from mrcpsp.solvers.problem.calendars import readings_at, tabulated
from mrcpsp.solvers.problem.instance import NEVER, Instance


def grain_of(instance: Instance) -> int:
    """How many periods can be searched as one."""
    if instance.periods_per_day == 1 or not rules.LONGER_PERIODS.applies(instance.traits):
        return 1
    if instance.pauses and any(arc.to_finish for arc in instance.arcs):
        return 1
    others = [*(arc.lag for arc in instance.arcs), *(time for room in instance.room for time, _ in room)]
    whole_days = instance.calendars.worked[:, 1:-2]  # the horizon cuts the last one short
    common = (int(np.gcd.reduce(values, axis=None)) for values in (instance.duration, instance.release, whole_days))
    grain = math.gcd(instance.periods_per_day, *common, *others)
    return 1 if (instance.clocks[:, ::grain] % grain).any() else grain


def coarsened(instance: Instance, grain: int) -> Instance:
    if grain == 1:
        return instance
    horizon, tables = instance.horizon // grain, instance.calendars
    if instance.pauses:
        edges = np.unique(tables.opens[1:-1].clip(max=horizon * grain))
        tables = tabulated(np.diff(readings_at(tables, slice(None), edges)) // grain)
    divided = ("periods_per_day", "duration", "release", "run", "due", "due_reading")
    coarse = replace(
        instance,
        horizon=horizon,
        calendars=tables,
        arcs=tuple(arc._replace(lag=arc.lag // grain) for arc in instance.arcs),
        deadline=np.where(instance.deadline < NEVER, instance.deadline // grain, NEVER),
        room=tuple([(time // grain, units) for time, units in room] for room in instance.room),
        clocks=instance.clocks[:, ::grain] // grain,
        **{name: getattr(instance, name) // grain for name in divided},
    )
    return replace(coarse, traits=coarse.traits | {Trait.FULL_RATE}) if _has_full_rate(coarse) else coarse


def _has_full_rate(instance: Instance) -> bool:
    return bool((instance.least_rate == instance.rate).all())
