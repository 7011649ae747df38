"""What the What if page says about a hire that runs on."""

from mrcpsp import solve, what_if
from mrcpsp.model import Project
from mrcpsp.ui.whatif.comparison import verdict_of

JOB = Project(
    renewables=[{"id": "crane", "due": 2, "hire": {"rates": [{"days": 1, "price": 100}]}}],
    activities=[{"id": "lift", "modes": [{"duration": 5, "demands": {"crane": 1}}]}],
)


def test_an_extension_leaves_the_total_where_it_is():
    assert verdict_of(what_if(solve(JOB, "cpsat"), {"crane.due": 5})).detail.startswith("The total stays at 500.")
