"""The booking's bucket bound against proven bookings, which `test_best_booking.py` holds against brute force."""

import math
import random
from functools import cache
from unittest.mock import patch

import pytest

from benchmarks.generate import InstanceClass, generate
from mrcpsp.model import Project
from mrcpsp.model.booking import Bookable
from mrcpsp.solvers.booking.bound import RentBound
from mrcpsp.solvers.booking.boxes import search as boxes
from mrcpsp.solvers.booking.boxes.program import BoxProgram, HireRows
from mrcpsp.solvers.booking.encoding import encode_booking
from mrcpsp.solvers.booking.floors import floors_of
from mrcpsp.solvers.booking.model import BookingModel
from mrcpsp.solvers.buckets.climbing import Climb
from mrcpsp.solvers.cpsat.solving import search_whole
from mrcpsp.solvers.cpsat.styles import PROPAGATE
from mrcpsp.solvers.jit.marks import COMPILED
from mrcpsp.solvers.search.state import Search
from mrcpsp.solvers.settings import Settings
from tests.solvers.booking_cases import over_weekends, to_book
from tests.solvers.searches import by_boxes


def many_units(seed):
    rng = random.Random(seed)
    data = generate("a", 8, 2, InstanceClass(1, 1, rng.choice([0.5, 1]), 0.75), rng)
    for row in data["renewables"]:
        day = rng.randint(1, 4)
        row["hire"] = {"rates": [{"days": 1, "price": day}, {"days": 5, "price": 3 * day}], "delivery": 2 * day}
        row["penalty"] = 1 if seed % 4 == 3 else 2 * day * row["capacity"]  # at 1, today's terms can be the cheaper
    return Project.from_dict(data | {"format": 2, "overhead": rng.choice([5, 20])}), ["R1", "R2"]


def of_five(seed):
    return to_book(seed, 5)


@cache
def proven(kind, seed):
    """None where there is nothing to search."""
    project, keys = kind(seed)
    if all(activity.is_fixed for activity in project.activities):
        return None
    encoding = encode_booking(project, [Bookable.of(project, project.renewable_by_id[key]) for key in keys])
    if encoding is None:
        return None
    search = Search(encoding.instance, Settings(), math.inf)
    search_whole(search, PROPAGATE, model_type=BookingModel)
    assert search.proven
    return search if search.plan else None


def above_the_optimum(best):
    """With this cutoff, nothing but the bound itself keeps it from passing the optimum."""
    search = Search(best.instance, best.settings, best.deadline)
    search.offer(best.plan)
    search.cutoff += 1 + search.cutoff // 5
    return search


def box_bound(best, most_duals=60_000):
    by_boxes(search := above_the_optimum(best), most_duals)
    return search.bound


@pytest.mark.parametrize("kind", [to_book, of_five, over_weekends, many_units])
@pytest.mark.parametrize("seed", range(24))
def test_it_never_exceeds_the_cheapest_booking(kind, seed):
    if best := proven(kind, seed):
        assert box_bound(best) <= best.cutoff


@pytest.mark.parametrize("seed", range(3))
def test_it_keeps_within_its_arrays(seed):
    best, brief = proven(many_units, seed), Climb(4, 1, 0.04)
    with patch.dict(COMPILED, clear=True), patch.multiple(boxes, FIRST_CLIMB=brief, LATER_CLIMB=brief):
        assert 0 <= box_bound(best, 5000) <= best.cutoff  # interpreted, every index is checked


def test_it_closes_most_of_what_the_work_bound_leaves():
    left, closed = 0, 0
    for best in (proven(many_units, seed) for seed in (0, 1, 2, 4)):
        search = above_the_optimum(best)
        work = RentBound(search, floors_of(search.instance, search.view))
        work.start()
        work.refine(60)
        left, closed = left + best.cutoff - search.bound, closed + box_bound(best, 300_000) - search.bound
    assert closed > left / 2


def always_in_use(rows, rental, real=HireRows._users):
    uses, always = real(rows, rental)
    return [True] * len(uses), always


def with_less_supply(program, narrowed, sizes, real=BoxProgram._round_shares):
    real(program, narrowed, sizes)
    program.hires.supply[:] *= 0.9


@pytest.mark.thorough
@pytest.mark.parametrize(
    ("owner", "name", "broken"), [(HireRows, "_users", always_in_use), (BoxProgram, "_round_shares", with_less_supply)]
)
def test_the_comparison_notices_a_broken_row(owner, name, broken, monkeypatch):
    monkeypatch.setattr(owner, name, broken)
    assert any(box_bound(best) > best.cutoff for best in (proven(many_units, seed) for seed in range(24)))
