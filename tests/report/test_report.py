import html
import re
from datetime import date

import pytest
from plotly.offline import get_plotlyjs

from mrcpsp.charts.rows import Arrangement, Filter
from mrcpsp.model import Project, ProjectError, Result
from mrcpsp.report import html_report
from mrcpsp.report.sections import SECTIONS, Subject
from mrcpsp.report.window import Window
from tests.charts.plans import ODD_NAME, planned, site, site_plan


def own_part(result, plan_name=""):
    report = html_report(result, plan_name)
    assert get_plotlyjs() in report
    return report.replace(get_plotlyjs(), "")


def test_the_report_holds_the_plan_in_dates_and_fetches_nothing():
    report = own_part(site_plan(), "Crane a week longer")
    for expected in ("Crane a week longer", "€1,774.50", "Mon 1 Mar 2027", "Fri 5 Mar 2027", "2 days", "not proven"):
        assert expected in report
    assert not re.search(r"\b(src|href)=|https?:", report)


def test_a_long_name_is_printed_whole():
    name = "Fix the reinforcement to the level 3 transfer slab between grid lines C and F, east core, second pour"
    subject = Subject(site_plan(name=name))
    (block,) = SECTIONS["Gantt chart"].blocks(subject)
    labels = [label.replace("<br>", " ") for label in block.figures["Gantt chart"].layout.yaxis.ticktext]
    assert sum(name in label for label in labels) == 2  # the crane, and the lift


def test_hire_dates_are_whole_days_and_units_are_rounded():
    crane = {"id": "crane", "capacity": 11, "release": "2027-03-01+3", "due": "2027-03-02+5"}
    lift = {"id": "A", "modes": [{"duration": 8, "demands": {"crane": 10.133333}}]}
    project = Project(calendar={"start": "2027-03-01", "periods_per_day": 8}, renewables=[crane], activities=[lift])
    report = html_report(planned(project, [3]), sections=["Hire list", "Schedule"])
    assert "Tue 2 Mar 2027<" in report
    assert "crane × 10.13<" in report
    assert not re.search(r"\+\dh", report)


def test_users_text_stays_text():
    report = own_part(site_plan(name=ODD_NAME), ODD_NAME)
    assert html.unescape(re.search("<h1>(.*)</h1>", report)[1]) == ODD_NAME
    assert "<b>x" not in report
    assert report.count("</script>") == 2


def test_every_activity_is_on_exactly_one_page_of_the_gantt_chart():
    project = Project(activities=[{"id": f"n{n}", "modes": [{"duration": 1}]} for n in range(50)])
    report = own_part(planned(project, range(50)))
    assert re.findall(r"Gantt chart, (\d) of 3", report) == ["1", "2", "3"]
    assert re.findall(r'"activity:n(\d+)"', report) == [str(n) for n in range(50)]


def test_only_the_chosen_sections_and_dates_are_in_it():
    window = Window.of(site_plan(), date(2027, 3, 8), None)
    report = html_report(site_plan(), sections=["Schedule", "Hire list"], window=window)
    assert re.findall("<h2>(.*?)</h2>", report) == ["Hire list", "Schedule"]
    assert "Mon 8 Mar 2027 to Tue 9 Mar 2027" in report
    assert re.findall(r"<tr><td>([ABC])</td>", report) == ["B", "C"]
    assert "<script" not in report


@pytest.mark.parametrize(
    ("choice", "cause"),
    [
        ({"sections": ["Gant"]}, "choose from Commercial, Summary"),
        ({"window": Window(date(2027, 3, 2), date(2027, 3, 1))}, "before"),
    ],
)
def test_a_choice_that_makes_no_sense_is_refused(choice, cause):
    with pytest.raises(ProjectError, match=cause):
        html_report(site_plan(), **choice)


def test_there_is_no_report_without_a_schedule():
    with pytest.raises(ProjectError, match="no schedule"):
        html_report(Result(site(), "infeasible"))


@pytest.mark.parametrize(
    ("wanted", "arrangement", "lines"),
    [
        (Filter(), Arrangement(), ["Ground", "Dig", "Done", "Frame", "Lift"]),
        (Filter(), Arrangement(by_start=True), ["Dig", "Lift", "Done"]),
        (Filter(), Arrangement(folded={"Ground"}), ["Ground", "Frame", "Lift"]),
        (Filter("done"), Arrangement(), ["Ground", "Done"]),
    ],
)
def test_the_gantt_chart_is_printed_as_it_is_shown(wanted, arrangement, lines):
    (block,) = SECTIONS["Gantt chart"].blocks(Subject(site_plan(), None, wanted, arrangement))
    labels = block.figures["Gantt chart"].layout.yaxis.ticktext[2:]
    assert [re.search("[A-Z][a-z]+", label)[0] for label in labels] == lines
