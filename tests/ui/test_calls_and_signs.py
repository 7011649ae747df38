"""Each call of an action has its own last day, and a sign stays in front of its currency."""

from datetime import date
from decimal import Decimal

from mrcpsp.analysis.advice.actions import Action, Shift
from mrcpsp.analysis.advice.hire_steps import Dates, HireStep
from mrcpsp.charts.money_axis import signed_ticks
from mrcpsp.model import Project
from mrcpsp.ui.text import cell
from mrcpsp.wording.actions import by_text, mode_orders_text
from tests.under_way import laid_out

JOB = Project(
    currency="€",
    calendar={"start": "2027-03-01"},
    renewables=[{"id": "crane", "due": "2027-03-19", "rent": 10, "supplier": "Ace"}],
    activities=[
        {"id": "Wall", "modes": [{"name": "Cast", "duration": 4}, {"name": "Precast", "duration": 4, "notice": 5}]}
    ],
)


def test_a_switch_names_what_to_order_and_does_not_lend_its_day_to_the_hire_firm():
    plan = laid_out(JOB, {"Wall": 10})
    (old,) = plan.schedule
    hires = (Dates(date(2027, 3, 1), date(2027, 3, day)) for day in (19, 23))
    step = HireStep("extend", "crane", Decimal(1), *hires, date(2027, 3, 19))
    switch = Action(plan, {}, (step,), (Shift(old, old.replace(mode="Precast")),), 100, 1)
    assert mode_orders_text(switch) == ["By Mon 8 Mar: order “Precast” for Wall."]
    assert by_text(switch) == "Decide by Mon 8 Mar, and phone Ace by Fri 19 Mar."
    assert by_text(Action(plan, {}, (step,), (), 100, 1)) == "Phone Ace by Fri 19 Mar."


def test_a_scale_below_zero_has_the_sign_before_the_currency():
    assert signed_ticks(JOB, -2800, 900)["ticktext"] == ["−€3,000", "−€2,000", "−€1,000", "€0", "€1,000"]
    assert signed_ticks(JOB, 0, 900) == {}


def test_a_cell_does_not_break_after_a_sign():
    assert cell("−€5") == "−\u2060€5"
    assert cell("4 May +4h") == r"4 May \+4h"
