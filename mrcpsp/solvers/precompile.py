"""Compiles the kernels now: `python -m mrcpsp.solvers.precompile`. Otherwise the first solve sets it off."""

import math
import os
import sys

from mrcpsp.model import Project
from mrcpsp.model.booking import Bookable
from mrcpsp.model.traits import ALL_TRAITS
from mrcpsp.solvers.annealing.annealer import Annealer
from mrcpsp.solvers.annealing.breeding import Breeder
from mrcpsp.solvers.booking.annealer import BookingAnnealer
from mrcpsp.solvers.booking.boxes.search import add_box_bound
from mrcpsp.solvers.booking.encoding import encode_booking
from mrcpsp.solvers.booking.floors import floors_of
from mrcpsp.solvers.booking.instance import BookingInstance
from mrcpsp.solvers.buckets.bound import raise_by_buckets
from mrcpsp.solvers.jit import compiler
from mrcpsp.solvers.problem.encoding import encode
from mrcpsp.solvers.problem.remaining import Remaining
from mrcpsp.solvers.search.initial import first_plan
from mrcpsp.solvers.search.state import Search
from mrcpsp.solvers.settings import Settings
from mrcpsp.solvers.shifting.shifter import Shifter
from mrcpsp.solvers.tree.beam import BeamSearch
from mrcpsp.solvers.tree.depth_first import DepthFirst
from mrcpsp.solvers.tree.precedence_tree import PrecedenceTree


def _small_project(**terms: object) -> Project:
    activities = [{"id": key, "modes": [{"duration": 2, "demands": {"crane": 1}}]} for key in "AB"]
    return Project(
        renewables=[{"id": "crane", "penalty": 1, "rent": 1, **(terms or {"due": 1})}], activities=activities
    )


def _small_search(**terms: object) -> Search:
    project = _small_project(**terms)
    modes = {activity.id: list(activity.modes) for activity in project.activities}
    return Search(encode(Remaining(project), modes, ALL_TRAITS).instance, Settings(), math.inf)


def _small_booking() -> Search:
    project = _small_project()
    encoding = encode_booking(project, [Bookable.of(project, project.renewables[0])])
    assert encoding is not None
    return Search(encoding.instance, Settings(), math.inf)


def _call_every_entry() -> None:
    Annealer(_small_search()).cool(steps=1)
    Annealer(_small_search()).chain.justify()
    BookingAnnealer(_small_booking()).cool(steps=1)
    search = _small_booking()
    first_plan(search)
    assert isinstance(search.instance, BookingInstance)
    add_box_bound(search, floors_of(search.instance, search.view), math.inf)
    tree = PrecedenceTree(_small_search())
    tree.pool.add_for(tree.root(), 1000)
    DepthFirst(tree, memory_rows=10).advance(1)
    BeamSearch(PrecedenceTree(_small_search())).run_pass(1)
    search = _small_search()
    first_plan(search)
    raise_by_buckets(search, length=1, steps=1)
    Breeder(search, 0).breed(members=2, until=0)
    search = _small_search(visits=[{"due": 1}, {"release": 2, "due": 3}])
    first_plan(search)
    assert search.plan is not None
    Shifter(search, 0).run(search.plan, math.inf, steps=1)


def precompile(wait: bool = True) -> None:
    """Leaves the compiled code loaded. Without `wait`, it gives way to a process that is already compiling."""
    compiler.build(_call_every_entry, wait)
    if wait:
        compiler.request(wait=60)


def main() -> None:
    background = "--background" in sys.argv
    if background and hasattr(os, "nice"):
        os.nice(5)
    precompile(wait=not background)


if __name__ == "__main__":
    main()
