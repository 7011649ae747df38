"""What-ifs, scenarios, sweeps and explanations. docs/what-if.md describes them."""

from typing import TYPE_CHECKING

from mrcpsp.lazy import lazy_names

__all__ = [
    "ChosenPlan", "Comparison", "Conflict", "Offer", "Risk", "SweepPoint", "book", "breaks_of", "chosen_plan",
    "critical_chain", "explain", "find_conflict", "keep_scenario", "negotiate", "parse_change", "parse_value",
    "scenario_plan", "simulate", "sweep", "sweep_values", "what_if", "with_changes",
]  # fmt: skip

if TYPE_CHECKING:
    from mrcpsp.analysis.booking import book
    from mrcpsp.analysis.breaks import breaks_of
    from mrcpsp.analysis.changes import with_changes
    from mrcpsp.analysis.comparison import Comparison, what_if
    from mrcpsp.analysis.conflicts import Conflict, find_conflict
    from mrcpsp.analysis.explanations import explain
    from mrcpsp.analysis.negotiation import Offer, negotiate
    from mrcpsp.analysis.risk.simulation import Risk, simulate
    from mrcpsp.analysis.scenarios import ChosenPlan, chosen_plan, keep_scenario, scenario_plan
    from mrcpsp.analysis.sweeps import SweepPoint, sweep, sweep_values
    from mrcpsp.analysis.timetable import critical_chain
    from mrcpsp.analysis.typed_changes import parse_change, parse_value
else:
    __getattr__ = lazy_names(
        __name__,
        {
            "booking": "book",
            "breaks": "breaks_of",
            "changes": "with_changes",
            "comparison": "Comparison what_if",
            "conflicts": "Conflict find_conflict",
            "explanations": "explain",
            "negotiation": "Offer negotiate",
            "risk.simulation": "Risk simulate",
            "scenarios": "ChosenPlan chosen_plan keep_scenario scenario_plan",
            "sweeps": "SweepPoint sweep sweep_values",
            "timetable": "critical_chain",
            "typed_changes": "parse_change parse_value",
        },
    )
