"""Small plans whose every date is known, for the tests of charts, wording and the report."""

from mrcpsp.model import Project, Result, Slot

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
