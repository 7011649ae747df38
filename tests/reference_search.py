"""The reference model's search: CP-SAT chooses among the runs, by the rules that it is given."""

import math
from collections import defaultdict
from decimal import Decimal
from fractions import Fraction
from itertools import pairwise

from ortools.sat.python import cp_model


class Choice:
    """Chooses one of the given runs for each activity."""

    def __init__(self, rules, runs):
        self.rules, self.project, self.model = rules, rules.project, cp_model.CpModel()
        self.options = [(run, self.model.new_bool_var("")) for run in runs if rules.is_allowed(run)]
        self.options_of = defaultdict(list)
        for run, chosen in self.options:
            self.options_of[run.activity.id].append((run, chosen))

    def least_cost(self):
        for activity in self.project.activities:
            self.model.add_exactly_one(chosen for _, chosen in self.options_of[activity.id])
        self._keep_links()
        self._keep_capacities()
        self._keep_budgets()
        costs = [(self.rules.own_cost(run), chosen) for run, chosen in self.options]
        costs += self._most(lambda run: self.rules.overhead(run.finish))
        costs += [(Fraction(self.rules.damages(run.activity.damages, run.finish)), x) for run, x in self.options]
        earliest = self.rules.damages(self.project.damages, 0)
        costs += self._most(lambda run: self.rules.damages(self.project.damages, max(run.finish, 0)) - earliest)
        for resource in self.project.renewables:
            if resource.visits:
                costs += self._late_visits(resource)
            else:
                costs += self._most(lambda run, one=resource: self._penalty(run, one))
        self.model.minimize(_whole(costs)[0])
        solver = cp_model.CpSolver()
        solver.parameters.num_workers = 1
        status = solver.solve(self.model)
        if status == cp_model.INFEASIBLE:
            return None
        assert status == cp_model.OPTIMAL, solver.status_name(status)
        total = sum(cost * solver.value(variable) for cost, variable in costs)
        total = Fraction(total + earliest + sum(map(self.rules.rent, self.project.renewables)))
        return Decimal(total.numerator) / total.denominator

    def _penalty(self, run, resource):
        return self.rules.penalty(resource, run.finish) if self.rules.occupies(run, resource) else 0

    def _late_visits(self, resource):
        """In each period past its due time, a visit is still there or has gone for good."""
        rules, stays, costs = self.rules, self.rules.stays(resource), []
        periods = range(min(due for _, _, due in stays), max((run.finish for run, _ in self.options), default=0))
        there = {period: [] for period in periods}
        for visit, arrives, due in stays:
            units, stayed = Fraction(1 if resource.shared else visit.capacity), self.model.new_constant(1)
            for period in (period for period in periods if period >= arrives):
                if period >= due:
                    stays_on = self.model.new_bool_var("")
                    self.model.add(stays_on <= stayed)
                    costs.append((rules.penalty(visit, period + 1) - rules.penalty(visit, period), stays_on))
                    stayed = stays_on
                there[period].append((-units, stayed))
        for period in periods:
            settled = min(rules.settled_use(resource, period), rules.capacity(resource, period))
            running = [pair for pair in self.options if pair[0].start <= period < pair[0].finish]
            users = [(rules.units(run, resource), x) for run, x in running if not rules.is_fact(run.activity)]
            if resource.shared:
                self._at_most(there[period], -bool(settled))
                for _, chosen in (user for user in users if user[0]):
                    self._at_most([(Fraction(1), chosen), *there[period]], 0)
            else:
                self._at_most([*users, *there[period]], -settled)
        return costs

    def _most(self, cost_of):
        """The terms of the largest cost among the chosen runs: each step up is paid if any of them reaches it."""
        costs = [cost_of(run) for run, _ in self.options]
        levels = sorted({0, *costs})
        reached = {level: self.model.new_bool_var("") for level in levels}
        for cost, (_, chosen) in zip(costs, self.options, strict=True):
            self.model.add_implication(chosen, reached[cost])
        for lower, higher in pairwise(levels):
            self.model.add_implication(reached[higher], reached[lower])
        return [(higher - lower, reached[higher]) for lower, higher in pairwise(levels)]

    def _keep_links(self):
        for activity in self.project.activities:
            for link in self.rules.links_into(activity):
                opens = sum(self.rules.link_opens(link, run) * chosen for run, chosen in self.options_of[link.id])
                end = sum(self.rules.link_end(link, run) * chosen for run, chosen in self.options_of[activity.id])
                self.model.add(end >= opens)

    def _keep_capacities(self):
        for resource in self.project.renewables:
            in_use = defaultdict(list)
            for run, chosen in self.options:
                demand = 0 if self.rules.is_fact(run.activity) else self.rules.units(run, resource)
                for period in range(run.start, run.finish) if demand else ():
                    in_use[period].append((demand, chosen))
            for period, terms in in_use.items():
                self._at_most(terms, self.rules.room(resource, period))

    def _keep_budgets(self):
        for material in self.project.nonrenewables:
            if self.rules.binds(material, "budget"):
                terms = [(self.rules.demand(run, material), chosen) for run, chosen in self.options]
                self._at_most(terms, Fraction(material.budget))

    def _at_most(self, terms, limit):
        total, scale = _whole(terms)
        self.model.add(total <= math.floor(limit * scale))


def _whole(terms):
    """A sum of fractions of variables, scaled to whole numbers; and the scale."""
    scale = math.lcm(*(amount.denominator for amount, _ in terms))
    amounts = [int(amount * scale) for amount, _ in terms]
    return cp_model.LinearExpr.weighted_sum([variable for _, variable in terms], amounts), scale
