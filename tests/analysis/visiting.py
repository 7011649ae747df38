"""Plans whose rentals come more than once, or are shared."""

import random
from functools import cache
from itertools import count

from mrcpsp.model import Project
from tests.analysis.plans import planned
from tests.analysis.risk.plans import placed
from tests.random_visits import visiting_project

VISITS = [{"due": 5}, {"release": 60, "due": 64}]


def lift(key, duration, *after, units=1, **more):
    mode = {"duration": duration, "demands": {"crane": units} if units else {}}
    return {"id": key, "predecessors": after, "modes": [mode], **more}


def two_visits(*more, **crane):
    """Steel fills the first visit. Roof and Vents, which no link orders, fill the second."""
    work = [lift("Steel", 5), lift("Walls", 50, "Steel", units=0), lift("Roof", 2, "Walls"), lift("Vents", 2), *more]
    crane = {"id": "crane", "name": "Crane", "visits": VISITS, "penalty": 30} | crane
    return Project(renewables=[crane], activities=work, overhead=2)


def two_visit_plan(**crane):
    return planned(two_visits(**crane), {"Steel": 0, "Walls": 5, "Roof": 60, "Vents": 62})


@cache
def visiting_plan(seed, size=6):
    """In random modes and with needless waits, so that many visits are kept late."""
    plans = (placed(visiting_project(number, size), random.Random(seed)) for number in count(seed, 1000))
    return next(filter(None, plans))
