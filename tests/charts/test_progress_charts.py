"""Progress, the baseline and a changing capacity in the charts and the report."""

from datetime import date

from mrcpsp.charts.gantt import gantt
from mrcpsp.charts.network import network
from mrcpsp.charts.profiles import profiles
from mrcpsp.charts.rows import rows_of
from mrcpsp.charts.timeline import Timeline
from mrcpsp.report import html_report
from mrcpsp.report.tables import schedule_table
from tests.charts.plans import site_plan
from tests.under_way import yard, yard_plan


def morning(day, month=3):
    return Timeline(yard()).start(date(2027, month, day))


def named(figure):
    return {trace.name: trace for trace in figure.data if trace.name}


def bars(trace):
    return [(left, left + length) for left, length in zip(trace.base, trace.x, strict=True)]


def test_the_gantt_chart_shows_what_is_done_and_where_work_pauses():
    figure = gantt(yard_plan())
    traces = named(figure)
    dig, fence, pour = (morning(25, 2), morning(10)), (morning(2), morning(5)), (morning(10), morning(15))
    assert bars(traces["Done"]) == [dig, fence, pour]
    assert traces["Paused"].x == (morning(5), morning(18), None)
    assert {fence, (morning(18), morning(20))} <= set(bars(traces["Crew"]))
    assert figure.layout.shapes[-1].x0 == morning(15)
    hovers = " ".join(traces["Crew"].hovertext)
    for words in ("Finished", "Under way, 3 days left", "Paused, 2 days left, resumes Thu 18 Mar 2027"):
        assert words in hovers


def test_the_baseline_lies_behind_unless_it_is_turned_off_or_an_older_plan_does():
    plan = yard_plan()
    assert bars(named(gantt(plan))["Baseline"])[0] == (morning(1), morning(6))
    assert len(named(gantt(plan))["Baseline"].x) == 4  # the two milestones are diamonds
    assert "Baseline" not in named(gantt(plan, show_baseline=False))
    assert named(gantt(plan, before=plan)).keys() & {"Baseline", "Before"} == {"Before"}


def test_a_group_runs_from_its_first_fact_to_its_last_planned_day():
    plan = yard_plan()
    group = named(gantt(plan, rows_of(plan, collapsed=["Ground"])))["Group"]
    assert bars(group) == [(morning(25, 2), morning(1, 4))]
    assert "2 finished, 1 not started" in group.hovertext[0]


def test_a_profile_follows_the_capacity_and_holds_an_overload():
    figure = profiles(yard_plan(), ["crew"])
    *_, tooltips, capacity = figure.data
    assert list(zip(capacity.x, capacity.y, strict=True))[3:5] == [(morning(17), 4), (morning(29), 4)]
    assert {"8 of 6 in use", "3 of 6 in use", "3 of 4 in use"} <= {text.split("<")[0] for text in tooltips.hovertext}
    assert figure.layout.yaxis.range[1] > 8 and figure.layout.xaxis.range[0] < morning(25, 2)
    assert morning(15) in [shape.x0 for shape in figure.layout.shapes]


def test_the_network_the_table_and_the_report_show_progress():
    plan = yard_plan()
    figure = network(plan)
    assert any("Under way, 3 days left" in text for trace in figure.data for text in trace.text or ())
    finished, _, paused, under_way = named(figure)["Done"].x
    assert (round(paused / finished, 2), round(under_way / finished, 2)) == (0.6, 0.5)
    table = schedule_table(plan, plan.schedule, ())
    assert [(row["Days"], row["Progress"][:8]) for row in table[1:5]] == [
        (9, "Finished"), (6, "Under wa"), (5, "Paused, "), (3, ""),
    ]  # fmt: skip
    report = html_report(yard_plan(deadline="2027-03-12"))
    assert "Status date: Mon 15 Mar 2027" in report and "(Fri 12 Mar 2027) has passed" in report


def test_a_job_that_has_not_started_shows_none_of_it():
    plan = site_plan()
    assert not {"Done", "Paused", "Baseline"} & {*named(gantt(plan)), *named(network(plan))}
    assert "Progress" not in schedule_table(plan, plan.schedule, ())[0]
