"""What the Gantt chart to plan in is told of a plan."""

from datetime import date

from mrcpsp.charts.board import board
from mrcpsp.charts.gantt import gantt
from tests.charts.plans import planned, site, site_plan


def test_groups_head_their_activities_in_the_projects_order_and_links_follow():
    scene = board(site_plan(), {"A", "B", "C"})
    tags = [line["tag"].partition(":")[2] for line in scene["lines"]]
    assert tags == ["digger", "crane", "Ground", "A", "C", "Frame", "B"]
    assert {(tags[a], tags[b], *ends) for a, b, *ends in scene["links"]} == {
        ("A", "B", False, False),
        ("A", "C", True, False),
        ("B", "C", True, False),
    }
    assert board(site_plan(), {"B"})["links"] == []


def test_a_bar_snaps_to_the_days_that_its_own_mode_works():
    project = site()
    digger, crane = project.renewables
    project = project.replace(renewables=[digger, crane.replace(days_off=["2027-03-16"])])
    scene = board(planned(project, [0, 2, 7]), {"A", "B"})
    monday = (date(2027, 3, 15) - date(1970, 1, 1)).days - scene["firstDay"]
    weeks = {line["tag"]: scene["weeks"][line["week"]][monday:][:7] for line in scene["lines"] if "week" in line}
    assert (weeks["activity:A"], weeks["activity:B"]) == ("1111100", "1011100")


def test_only_what_has_moved_has_its_old_place_behind_it():
    project = site(dated=False)
    scene = board(planned(project, [0, 2, 7]), {"A", "B"}, before=planned(project, [0, 4, 9]))
    assert (scene["traces"][0]["name"], scene["traces"][0]["base"]) == ("Before", (4,))


def test_a_printed_caption_stands_clear_of_a_due_line():
    project = site(dated=False)
    digger, crane = project.renewables
    plan = planned(project.replace(renewables=[digger, crane.replace(due=6)]), [0, 2, 90])
    captions = next(gantt(plan).select_traces({"mode": "text"}))
    assert captions.x[0] == 6  # Dig ends at 5
