"""The choice to leave a rental on today's terms, where being late on those can be cheaper than any booking."""

import math
from decimal import Decimal

import numpy as np

from mrcpsp.model import Rental
from mrcpsp.model.booking import Bookable
from mrcpsp.solvers.booking.tables import Tables
from mrcpsp.solvers.problem.charges import periods_kept
from mrcpsp.solvers.problem.instance import Ints
from mrcpsp.solvers.problem.remaining import Remaining
from mrcpsp.solvers.problem.steps import common_step
from mrcpsp.solvers.problem.visit_encoding import late_step, late_table

ROUNDING = 1e-12  # of a share, in floating point


def least_share(tables: Tables, row: Bookable, dearest: Decimal) -> float:
    """Today's terms cost no plan less than this share of its booking, which costs `dearest` at most. 1 is the most."""
    rental = Rental(tables.project, row.today)
    if not row.today.has_due or not dearest:
        return 1
    if row.today.visits and not row.rehiring:
        share = float(rental.rent / dearest)
    else:
        fixed = [held.visit.resource for held in row.rehiring.held if held.first_due is None] if row.rehiring else []
        share = min((_share(tables, row, visit) for visit in rental.visits if visit.resource not in fixed), default=1)
    return 1 if share > 1 - ROUNDING else share * (1 - ROUNDING)


def _share(tables: Tables, row: Bookable, visit: Rental) -> float:
    """Beside a hire from the same release to the same return."""
    terms, step = visit.resource, late_step(visit)
    periods = periods_kept(visit, tables.times)
    by_days, money = tables.prices(visit, int(periods[-1]), keeps_release=True)
    units = (
        max(row.today.each_visit, key=lambda one: one.capacity).capacity if terms.shared else math.ceil(terms.capacity)
    )
    hired = by_days[tables.days(periods)] * float(money * units if terms.hire else terms.rent)
    kept = float(visit.rent) + late_table(visit, tables.times, step) * float(step)
    return float((kept[hired > 0] / hired[hired > 0]).min(initial=1))


def money_step(rental: Rental) -> Decimal:
    """Of its rent, and of all that it can cost late."""
    return common_step([rental.rent, late_step(rental)])


def prices_by_return(remaining: Remaining, tables: Tables, rental: Rental, step: Decimal) -> Ints:
    """Of one that comes once. A return at 0 means that no open work uses it."""
    least = remaining.least_returns.get(rental.id)
    prices = late_table(rental, tables.times, step)
    prices[0] = 0
    return np.asarray(np.maximum(prices, int(rental.penalty(least) / step)) + int(rental.rent / step))
