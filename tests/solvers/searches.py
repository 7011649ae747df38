"""Bare searches, with no first plan or bound, so that each method has to find the optimum by itself."""

import math

from mrcpsp.model import costs_of, violations
from mrcpsp.solvers import cp_styles, cpsat
from mrcpsp.solvers.encoding import encode
from mrcpsp.solvers.preprocess import useful_modes
from mrcpsp.solvers.search import Search
from mrcpsp.solvers.settings import Settings


def bare_search(project, preprocess=True):
    """The encoding and its search, or (None, None) if preprocessing leaves an activity without a mode."""
    modes = useful_modes(project)[0] if preprocess else {a.id: list(a.modes) for a in project.activities}
    if not all(modes.values()):
        return None, None
    encoding = encode(project, modes)
    return encoding, Search(encoding.instance, Settings(), math.inf)


def proven_cost(project, method):
    """The optimum that `method(search)` proves, checked by the model's own rules; None if there is no schedule."""
    encoding, search = bare_search(project)
    if search is None:
        return None
    method(search)
    assert search.proven
    if search.plan is None:
        return None
    schedule = encoding.schedule(search.plan)
    assert violations(project, schedule) == []
    assert encoding.money(search.bound) == costs_of(project, schedule).total
    return encoding.money(search.bound)


def by_cpsat(search):
    cpsat.search_whole(search, cp_styles.FIND)
