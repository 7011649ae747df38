"""Money, times and statuses in a planner's words. Everything here is plain text: escape it where it is shown."""

from mrcpsp.wording.amounts import COST_LABELS, capitalised, counted, listed, money, number, units_text
from mrcpsp.wording.proof import gap_text, method_name, proof_text, recipe_text, repeat_text, status_detail, status_text
from mrcpsp.wording.rentals import charged_span, charged_word, penalty_text, penalty_unit, rent_parts
from mrcpsp.wording.times import (
    day_text,
    finish_text,
    length_text,
    period_word,
    project_finish_text,
    shift_text,
    short_slot_text,
    short_span,
    short_times_text,
    slot_text,
    span,
    span_on,
    start_text,
    times_text,
)
from mrcpsp.wording.work import is_finished, link_note, progress_text, state_word, states_text, uses_text

__all__ = [
    "COST_LABELS", "capitalised", "charged_span", "charged_word", "counted", "day_text", "finish_text", "gap_text",
    "is_finished", "length_text", "link_note", "listed", "method_name", "money", "number", "penalty_text",
    "penalty_unit", "period_word", "progress_text", "project_finish_text", "proof_text", "recipe_text", "rent_parts",
    "repeat_text", "shift_text", "short_slot_text", "short_span", "short_times_text", "slot_text", "span", "span_on",
    "start_text", "state_word", "states_text", "status_detail", "status_text", "times_text", "units_text", "uses_text",
]  # fmt: skip
