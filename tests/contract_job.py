"""A small job under way, with a contract date that is missed, one that will be, and one that may be."""

from mrcpsp.analysis.progress.baseline import baseline_of
from mrcpsp.model import Project
from tests.under_way import laid_out


def shed(**changes):
    """On Monday 15 March the dig has ended three days late, and the walls are precast but not yet ordered."""
    cast, precast = {"name": "cast", "duration": 15}, {"name": "precast", "duration": 5, "cost": 3000, "notice": 2}
    activities = [
        {"id": "dig", "name": "Dig", "modes": [{"duration": 5, "cost": 2000, "demands": {"digger": 1}}]},
        {"id": "slab", "name": "Slab", "predecessors": ["dig"], "modes": [{"duration": 5, "cost": 4000}]},
        {"id": "walls", "name": "Walls", "predecessors": ["slab"], "modes": [precast, cast]},
        {"id": "fit", "name": "Fit out", "predecessors": ["walls"], "modes": [{"duration": 10, "cost": 1000}]},
    ]
    digger = {"id": "digger", "name": "Digger", "due": "2027-03-05", "rent": 100, "penalty": 150}
    terms = {"name": "Shed", "currency": "€", "calendar": {"start": "2027-03-01"}, "overhead": 100}
    first = Project(**terms, renewables=[digger], activities=activities)
    baseline = baseline_of(laid_out(first, {"dig": 0, "slab": 5, "walls": 10, "fit": 15}))
    activities[0] |= {"progress": {"start": "2027-03-01", "finish": "2027-03-10"}}
    activities[0] |= {"damages": {"due": "2027-03-09", "per_day": 200}}
    activities[1] |= {"progress": {"start": "2027-03-11", "remaining": 3}}
    activities[2] |= {"damages": {"due": "2027-03-22", "per_day": 1000}}
    terms |= {"damages": {"due": "2027-04-08", "per_day": 500, "cap": 4000, "charged": "calendar"}}
    terms |= {"status_date": "2027-03-15", "baseline": baseline, "renewables": [digger], "activities": activities}
    return Project(**terms | changes)


def shed_plan(**changes):
    return laid_out(shed(**changes), {"walls": 13, "fit": 18})
