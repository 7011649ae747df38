"""Numbers, durations, dates, links, demands, capacities, visits, quotes, damages and progress as planners type them.

Each parser raises `NotationError` with a cause, to which the caller adds the place.
"""

from mrcpsp.notation.capacity import format_capacity_changes, parse_capacity_changes
from mrcpsp.notation.contract import format_damages, parse_damages, parse_notice
from mrcpsp.notation.dates import format_time, parse_date, parse_time
from mrcpsp.notation.demands import format_demands, parse_demands
from mrcpsp.notation.durations import WorkingTime, parse_duration
from mrcpsp.notation.errors import AmbiguousError, NotationError
from mrcpsp.notation.links import format_predecessors, parse_predecessors
from mrcpsp.notation.numbers import format_number, parse_number
from mrcpsp.notation.quote_words import split_supplier
from mrcpsp.notation.quotes import QuoteStyle, format_penalty, format_rent, parse_penalty, parse_rent
from mrcpsp.notation.remaining import parse_remaining
from mrcpsp.notation.spans import format_moment, format_span, parse_moment
from mrcpsp.notation.visits import format_visits, parse_visits

__all__ = [
    "AmbiguousError",
    "NotationError",
    "QuoteStyle",
    "WorkingTime",
    "format_capacity_changes",
    "format_damages",
    "format_demands",
    "format_moment",
    "format_number",
    "format_penalty",
    "format_predecessors",
    "format_rent",
    "format_span",
    "format_time",
    "format_visits",
    "parse_capacity_changes",
    "parse_damages",
    "parse_date",
    "parse_demands",
    "parse_duration",
    "parse_moment",
    "parse_notice",
    "parse_number",
    "parse_penalty",
    "parse_predecessors",
    "parse_remaining",
    "parse_rent",
    "parse_time",
    "parse_visits",
    "split_supplier",
]  # fmt: skip
