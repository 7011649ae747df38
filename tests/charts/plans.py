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
