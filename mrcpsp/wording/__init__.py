"""What planners read. All of it is plain text: escape it where it is shown.

It reads the findings of `analysis` through their attributes, and names their types only in annotations.
"""

from mrcpsp.wording.amounts import (
    capitalised,
    cost_label,
    counted,
    listed,
    money,
    number,
    price,
    quantity,
    shown_amount,
    units_text,
)
from mrcpsp.wording.calendars import moved_text, stops_text
from mrcpsp.wording.proof import gap_text, method_name, proof_text, recipe_text, repeat_text, status_detail, status_text
from mrcpsp.wording.rentals import (
    LAST_CALLS,
    charged_span,
    charged_word,
    distinct_labels,
    due_text,
    penalty_text,
    penalty_unit,
    release_text,
    rent_parts,
    rent_text,
    short_visit_text,
    terms_text,
    use_text,
    visit_label,
    visits_text,
)
from mrcpsp.wording.savings import certainty_text, finding_text, range_text
from mrcpsp.wording.terms import (
    changes_text,
    decision_text,
    field_text,
    lapse_note,
    owned_note,
    short_name,
    term_text,
    value_text,
)
from mrcpsp.wording.times import (
    day_text,
    finish_text,
    length_text,
    off_hire_text,
    on,
    on_hire_text,
    period_word,
    project_finish_text,
    short_slot_text,
    short_span,
    short_times_text,
    slot_text,
    span,
    start_text,
    times_text,
)
from mrcpsp.wording.work import link_note, progress_text, states_text, uses_text

__all__ = [
    "LAST_CALLS",
    "capitalised", "certainty_text", "changes_text", "charged_span", "charged_word", "cost_label", "counted",
    "day_text", "decision_text", "distinct_labels", "due_text", "field_text", "finding_text",
    "finish_text", "gap_text", "lapse_note", "length_text", "link_note", "listed", "method_name", "money",
    "moved_text", "number", "off_hire_text", "on",
    "on_hire_text", "owned_note", "penalty_text", "penalty_unit", "period_word", "price",
    "progress_text", "project_finish_text", "proof_text", "quantity", "range_text", "recipe_text", "release_text",
    "rent_parts", "rent_text", "repeat_text", "short_name", "short_slot_text", "short_span", "short_times_text",
    "short_visit_text", "shown_amount", "slot_text", "span", "start_text", "states_text", "status_detail",
    "status_text", "stops_text", "term_text", "terms_text", "times_text", "units_text", "use_text", "uses_text",
    "value_text", "visit_label", "visits_text",
]  # fmt: skip
