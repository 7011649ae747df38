import json
import re
from datetime import date

import pytest

from mrcpsp.analysis.progress.earlier_plan import EarlierPlan, earlier_plan
from mrcpsp.analysis.progress.weekly_update import as_planned
from mrcpsp.model import Result
from mrcpsp.report import html_look_ahead
from mrcpsp.store import StatusUpdate
from mrcpsp.ui.editing.renames import Renames
from tests.charts.plans import planned, site_plan, visiting_plan


def stored(plan):
    return EarlierPlan(**json.loads(json.dumps(earlier_plan(plan).to_dict())))


def marks(plan, before, **options):
    return re.findall("<mark>(.*?)</mark>", html_look_ahead(plan, earlier=stored(before), **options))[1:]


def with_visits(*visits, starts):
    rows = [{"release": release, "due": due} for release, due in visits]
    project = visiting_plan().project
    return planned(
        project.replace(renewables=[project.renewables[0].replace(visits=rows), project.renewables[1]]), starts
    )


@pytest.mark.parametrize("dated", [True, False])
def test_a_week_that_went_to_plan_has_no_marks(dated):
    before = visiting_plan(dated=dated)
    project = as_planned(before, date(2027, 3, 8) if dated else 5)
    sheet = html_look_ahead(Result(project, "feasible", before.schedule), earlier=stored(before))
    assert "<mark>" not in sheet and "Nothing here differs from the plan as it stood before the first update" in sheet


def test_with_no_earlier_plan_on_its_scale_the_sheet_compares_nothing():
    assert "differs" not in html_look_ahead(site_plan())
    assert "differs" not in html_look_ahead(site_plan(), earlier=stored(site_plan(dated=False)))


def test_work_that_moved_switched_grew_or_is_new_is_marked():
    before = site_plan()
    dig, lift, done = before.project.activities
    work = [
        dig.replace(modes=[dig.modes[0].replace(duration=4)]),
        lift.replace(modes=[lift.modes[0].replace(name="By night")]),
        done,
        {"id": "D", "modes": [{"duration": 1}]},
    ]
    assert marks(planned(before.project.replace(activities=work), [0, 3, 8, 0]), before) == [
        "Moved: was 9 Mar",  # the crane, which is kept a day longer
        "Ends sooner: was 5 Mar",
        "Moved: was 9 Mar",
        "Switched: was Lift beams. Moved: was 3–9 Mar",
        "New",
    ]


def test_hires_that_moved_are_new_or_are_cancelled_are_marked():
    before = with_visits((0, 10), (2, 4), (15, 19), starts=[0, 2, 8, 15])
    after = with_visits((0, 12), (1, 4), (15, 19), (17, 18), starts=[0, 2, 8, 15])
    assert marks(after, before, weeks=4) == ["Moved: was 3 Mar", "Moved: was 12 Mar", "New", "New"]
    assert marks(before, after, weeks=4)[-1] == "Crane, 1 unit: cancelled for 24 Mar"


def test_what_has_left_these_weeks_is_named():
    before = with_visits((0, 10), (2, 4), (13, 17), starts=[0, 2, 8, 13])
    after = with_visits((0, 10), (2, 4), (15, 19), starts=[0, 2, 8, 15])
    assert marks(after, before) == ["Crane, 1 unit: arrives 22 Mar, not 18 Mar", "No longer within these dates:"]
    assert "D (now 22–25 Mar)" in html_look_ahead(after, earlier=stored(before))


def test_a_rename_is_no_change():
    before, renames = site_plan(), Renames({"B": "X"}, {"crane": "c1"}, {("B", "Lift beams"): "Lift"})
    update = renames.update(StatusUpdate(0, 5, {}, {}, earlier_plan(before).to_dict()))
    assert "Nothing here differs" in html_look_ahead(renames.plan(before), earlier=EarlierPlan(**update.earlier))
