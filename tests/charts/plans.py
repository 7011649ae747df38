"""Small plans whose every date is known, for the tests of charts, wording and the report."""

from mrcpsp.model import Project, Result, Slot
from mrcpsp.samples import open_sample

ODD_NAME = "<b>x</b> $5 and $6 </script> %{y} & **x**"


def planned(project, starts, lower_bound=None):
    """Each activity in its first mode."""
    schedule = tuple(
        Slot(activity=activity.id, mode=activity.modes[0].name, start=start, finish=start + activity.modes[0].duration)
        for activity, start in zip(project.activities, starts, strict=True)
    )
    return Result(project, "feasible", schedule, lower_bound)


def site(*, dated=True, name="Lift beams", due=None, charged="working"):
    """Dig runs Monday 1 March to Friday, when the digger is due. The lift keeps the crane two days past Friday."""
    friday = "2027-03-05" if dated else 5
    return Project(
        name=name,
        currency="€",
        calendar={"start": "2027-03-01"} if dated else None,
        overhead=10,
        renewables=[
            {"id": "digger", "capacity": 2, "due": friday, "penalty": 100},
            {"id": "crane", "name": name, "release": 2, "due": due or friday, "penalty": 850, "charged": charged},
        ],
        nonrenewables=[{"id": "steel", "name": name, "unit": "t", "unit_cost": 1.5}],
        activities=[
            {"id": "A", "name": "Dig", "group": "Ground", "modes": [{"duration": 5, "demands": {"digger": 2}}]},
            {
                "id": "B",
                "name": name,
                "group": "Frame",
                "predecessors": [{"id": "A", "type": "SS", "lag": 2}],
                "modes": [
                    {"name": name, "duration": 5, "demands": {"crane": 1, "steel": 3}},
                    {"duration": 30, "cost": 5000},
                ],
            },
            {"id": "C", "name": "Done", "group": "Ground", "predecessors": ["A", "B"], "modes": [{"duration": 0}]},
        ],
    )


def site_plan(**options):
    return planned(site(**options), [0, 2, 7])


def visiting_plan(*, dated=True, supplier="Northside Lifting", **crane):
    """A crane from 1 to 12 March, idle from the 8th to the 10th, and a second for the 3rd and 4th.

    It comes again for 22 and 23 March, and is kept two days longer. A and B share the scaffold.
    """
    quote = {"rates": [{"days": 1, "price": 900}, {"days": 5, "price": 3000}], "delivery": 1500, "notice": 3}
    visits = [{"release": release, "due": due} for release, due in ((0, 10), (2, 4), (15, 17))]
    work = {"A": (5, 1), "B": (2, 1), "C": (2, 0), "D": (4, 1)}
    project = Project(
        name="Yard",
        currency="€",
        calendar={"start": "2027-03-01"} if dated else None,
        renewables=[
            {"id": "crane", "name": "Crane", "hire": quote, "penalty": 2000, "supplier": supplier, "visits": visits}
            | crane,
            {"id": "scaffold", "name": "Scaffold", "shared": True, "due": 20, "rent": 50},
        ],
        activities=[
            {"id": key, "modes": [{"duration": days, "demands": {"crane": 1} | ({"scaffold": 1} if up else {})}]}
            for key, (days, up) in work.items()
        ],
    )
    return planned(project, [0, 2, 8, 15])


def culvert_with_visits():
    """Under way. The crane comes three times, of which two overlap and one is too short, and the scaffold is shared."""
    data = open_sample("culvert").to_dict()
    visits = [("04-08", "04-09"), ("04-20", "04-30"), ("04-26", "04-27")]
    crane = {key: value for key, value in data["renewables"][0].items() if key not in ("release", "due")}
    crane["visits"] = [{"release": f"2027-{release}", "due": f"2027-{due}"} for release, due in visits]
    crane |= {"supplier": "Northside Lifting", "hire": crane["hire"] | {"notice": 3}}
    scaffold = {"id": "scaffold", "name": "Scaffold", "shared": True, "release": "2027-04-19", "due": "2027-05-14"}
    data["renewables"] = [crane, *data["renewables"][1:], scaffold | {"rent": 90, "supplier": "Up & Over"}]
    activities = {row["id"]: row for row in data["activities"]}
    for key, uses in (("B", "crane"), ("G", "scaffold"), ("H", "scaffold"), ("I", "scaffold")):
        for mode in activities[key]["modes"]:
            mode["demands"][uses] = 1
    activities["G"]["pinned_mode"] = "Cast in place"
    activities["A"]["progress"] = {"mode": "Standard", "start": "2027-04-05", "finish": "2027-04-07"}
    activities["B"]["progress"] = {"mode": "Standard", "start": "2027-04-08", "finish": "2027-04-09"}
    return Project.from_dict(data | {"status_date": "2027-04-12"})
