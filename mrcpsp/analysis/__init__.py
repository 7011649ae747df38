"""What-ifs, scenarios, sweeps and explanations."""

from mrcpsp.analysis.changes import parse_change, parse_value, with_changes
from mrcpsp.analysis.holds import critical_chain
from mrcpsp.analysis.scenarios import ChosenPlan, chosen_plan, scenario_plan, scenarios_after_rename

__all__ = [
    "ChosenPlan", "chosen_plan", "critical_chain", "parse_change", "parse_value", "scenario_plan",
    "scenarios_after_rename", "with_changes",
]  # fmt: skip
