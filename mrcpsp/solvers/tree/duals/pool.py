"""Keeps the dual solutions that bound the nodes of the tree, each from an LP for one node's remaining work."""

import numpy as np

from mrcpsp.solvers.jit import compiler
from mrcpsp.solvers.problem import rules
from mrcpsp.solvers.problem.data import ProblemData
from mrcpsp.solvers.problem.instance import Flags, Floats, Instance, Ints
from mrcpsp.solvers.problem.windows import Windows
from mrcpsp.solvers.tree import node as layout
from mrcpsp.solvers.tree.duals.heaviest_set import SetSearch, largest_gain
from mrcpsp.solvers.tree.duals.rounding import rounding_margin
from mrcpsp.solvers.tree.duals.simplex import Program, optimise
from mrcpsp.solvers.tree.node import Tree
from mrcpsp.solvers.tree.node_bound import POOL_SIZE, Duals

MAX_DUALS = 1000  # times the largest cost; larger ones would widen the rounding margin of the whole pool
MAX_CHARGES = 12
PIVOTS_PER_ROW = 60
LEAST_SHARE = 0.02  # finished activities keep a little weight, so that a solution also serves other nodes


def may_overlap(instance: Instance) -> Flags:
    """Unless one cannot start before the other has finished."""
    follows = np.zeros((instance.size, instance.size), dtype=np.bool_)
    for activity, arcs in enumerate(instance.arcs_into):
        for arc in arcs:
            follows[activity] |= follows[arc.before]
            follows[activity, arc.before] |= arc.from_finish
    return ~(follows | follows.T | np.eye(instance.size, dtype=np.bool_))


def _hammocks(instance: Instance, windows: Windows) -> tuple[Ints, Ints, Flags]:
    """Each hammock's charge and begin, and by mode and hammock whether the mode lies in it.

    One hammock counts all work that precedes a return. A second counts only the rental's users, from its release.
    """
    hammocks = []
    for charge in np.argsort(-instance.least_rate, kind="stable")[:MAX_CHARGES].tolist():
        users = instance.incurs[:, charge] & (instance.duration > 0)
        if instance.least_rate[charge] and users.any():
            hammocks.append((charge, 0, windows.precedes_return[:, charge]))
            if begin := windows.earliest[users].min():
                hammocks.append((charge, begin, users))
    charges, begins = (np.array([hammock[part] for hammock in hammocks], dtype=np.int64) for part in (0, 1))
    lies_in = np.array([hammock[2] for hammock in hammocks], np.bool_).reshape(-1, len(instance.duration))
    return charges, begins, lies_in.T


class DualPool:
    def __init__(self, instance: Instance, windows: Windows, data: ProblemData, tree: Tree) -> None:
        self.instance, self.data, self.tree = instance, data, tree
        charges, begins, self.lies_in = _hammocks(instance, windows)
        size, modes = instance.size, len(instance.duration)
        self.duals = Duals(
            by_activity=np.zeros((size, POOL_SIZE)),
            weight=np.zeros((modes, POOL_SIZE)),
            by_hammock=np.zeros((len(charges), POOL_SIZE)),
            by_budget=np.zeros((len(instance.budget), POOL_SIZE)),
            hammock_charge=charges,
            hammock_begin=begins,
            margin=np.zeros(1),
            unscheduled=np.zeros(POOL_SIZE),
            total=np.zeros(POOL_SIZE),
        )
        self.sets = SetSearch(
            may_overlap(instance),
            hammocks=self.lies_in @ (1 << np.arange(len(charges))),
            weight=np.zeros(modes),
            by_hammock=np.zeros(len(charges)),
            best=np.zeros(size + 1, dtype=np.int64),
            effort=np.zeros(1, dtype=np.int64),
            levels=np.zeros((size + 1, 4), dtype=np.int64),
            gain=np.zeros(size + 1),
            free=np.zeros((size + 1, len(data.guard)), dtype=np.int64),
            candidates=np.zeros((size + 1, modes), dtype=np.int64),
            promise=np.zeros((size + 1, modes)),
            heaviest=np.zeros(size),
        )
        self.unit = float(max(instance.least_rate.sum(), 1))  # the LP counts money in periods of delay
        self.budget_unit = np.maximum(instance.spend.max(axis=0), 1)
        self.random = np.random.default_rng(0)
        self.fixed = self.made = 0
        self.spent = 0
        self.is_on = rules.DUAL_BOUND.applies(instance.traits)  # if not, all duals stay 0, and add nothing to a bound
        if self.is_on:
            self._add_work_duals()

    def _add_work_duals(self) -> None:
        """Solutions that need no LP: a charge's rate is shared out over the capacity of its busiest resource."""
        instance, duals = self.instance, self.duals
        if not len(instance.capacity):
            return
        shares = instance.demand / instance.capacity
        last_hammocks = {charge: hammock for hammock, charge in enumerate(duals.hammock_charge.tolist())}
        solutions = []
        for charge, hammock in last_hammocks.items():
            mine = shares * self.lies_in[:, hammock, None]
            busiest = np.minimum.reduceat(mine * instance.duration[:, None], instance.first_mode[:-1]).sum(0).argmax()
            by_hammock = np.zeros(len(duals.hammock_charge))
            by_hammock[hammock] = instance.least_rate[charge]
            solutions.append((by_hammock[hammock] * mine[:, busiest], by_hammock))
        if len(solutions) > 1:
            weights, hammock_duals = zip(*solutions, strict=True)
            solutions = [(np.sum(weights, axis=0), np.sum(hammock_duals, axis=0)), *solutions[:2]]
        for weight, by_hammock in solutions:
            self._store(weight, by_hammock, np.zeros(len(instance.budget)))
        self.fixed = self.made

    def add_for(self, node: Ints, effort: int) -> bool:
        """Adds the best solution for this node. False if that takes more effort, in sets tried."""
        if not self.is_on or not compiler.is_loaded() or not len(self.sets.by_hammock):
            return False
        self.sets.effort[0] = effort
        program = self._program(node)
        optimise(self.data, program, self.sets, PIVOTS_PER_ROW * len(program.values))
        proven = self.sets.effort[0] >= 0 and self._store_if_valid(np.maximum(program.duals, 0) * self.unit)
        self.spent += effort - self.sets.effort[0]
        return proven

    def _program(self, node: Ints) -> Program:
        """Starts from a basis in which every activity is covered at a prohibitive cost."""
        instance, duals, tree = self.instance, self.duals, self.tree
        activities = np.arange(instance.size)
        shares = 1.0 - (node[tree.scheduled + activities // layout.SET_BITS] >> activities % layout.SET_BITS & 1)
        for item in node[tree.running : tree.running + node[layout.RUNNING_COUNT]].tolist():
            mode = layout.mode_of(item)
            shares[instance.owner[mode]] = (layout.finish_of(item) - node[layout.TIME]) / instance.duration[mode]
        paid = node[layout.RETURNS + duals.hammock_charge] - np.maximum(node[layout.TIME], duals.hammock_begin)
        unspent = (instance.budget - node[tree.spent : tree.scheduled]) / self.budget_unit
        values = np.concatenate([np.maximum(shares, LEAST_SHARE), np.maximum(paid, 0), unspent])
        values += self.random.uniform(0, 1e-3, len(values))  # no ties, so the simplex does not cycle
        covers = np.arange(len(values)) < instance.size
        prohibitive = 4 * (instance.cost.max() / self.unit + instance.duration.max())
        return Program(
            instance.cost / self.unit,
            instance.spend / self.budget_unit,
            instance.least_rate / self.unit,
            duals.hammock_charge,
            inverse=np.diag(np.where(covers, 1.0, -1.0)),
            values=values,
            duals=covers * prohibitive,
            column=np.zeros(len(values)),
            direction=np.zeros(len(values)),
        )

    def _store_if_valid(self, duals: Floats) -> bool:
        """Cuts the hammocks' duals down to the rates, and the weights by as much as any set outweighs them."""
        instance, sets, charges = self.instance, self.sets, self.duals.hammock_charge
        if not duals.sum() <= MAX_DUALS * instance.ceiling:  # NaN fails this too
            return False
        by_activity, by_hammock, by_budget = np.split(duals, [instance.size, instance.size + len(charges)])
        by_budget = by_budget / self.budget_unit
        times_the_rate = np.bincount(charges, by_hammock)[charges] / instance.least_rate[charges]
        sets.by_hammock[:] = by_hammock / np.maximum(times_the_rate, 1)
        surplus = by_activity[instance.owner] - instance.cost - instance.spend @ by_budget
        sets.weight[:] = np.where(instance.duration > 0, surplus / np.maximum(instance.duration, 1), 0)
        excess = largest_gain(self.data, sets)
        if sets.effort[0] < 0:
            return False
        self._store(sets.weight, sets.by_hammock, by_budget, excess)
        return True

    def _store(self, weight: Floats, by_hammock: Floats, by_budget: Floats, excess: float = 0) -> None:
        """Takes the place of the oldest solution, with each weight cut down by `excess`."""
        instance, duals = self.instance, self.duals
        column = self.fixed + (self.made - self.fixed) % (POOL_SIZE - self.fixed)
        cut_down = np.maximum(weight - excess, 0)
        by_mode = instance.cost + instance.spend @ by_budget + cut_down * instance.duration
        by_activity = np.minimum.reduceat(by_mode, instance.first_mode[:-1])
        duals.margin[0] = max(duals.margin[0], rounding_margin(instance, by_activity, weight, by_hammock, by_budget))
        duals.by_activity[:, column], duals.weight[:, column] = by_activity, cut_down
        duals.by_hammock[:, column], duals.by_budget[:, column] = by_hammock, by_budget
        self.made += 1
