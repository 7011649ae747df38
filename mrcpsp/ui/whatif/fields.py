"""An input for the value of a term: a date, a period or an amount."""

from collections import Counter
from collections.abc import Callable, Mapping
from decimal import Decimal
from typing import Any

import streamlit as st

from mrcpsp.model import Project, limits
from mrcpsp.model.terms import DAMAGES_FIELDS, Term, Value
from mrcpsp.notation import WorkingTime
from mrcpsp.notation.spans import part_of_day
from mrcpsp.ui.fields import bound
from mrcpsp.wording.contract import contract_name


def owner_label(project: Project, names: Mapping[str, str], term: Term) -> str:
    """For a list to pick from, with the `names` of the resources."""
    if term.field in DAMAGES_FIELDS:
        return contract_labels(project)[term.owner_id]
    return names.get(term.owner_id or "", "Project") + (f", visit {term.visit}" if term.visit else "")


def contract_labels(project: Project) -> dict[str | None, str]:
    """With the id, where two have one name."""
    names = {key: contract_name(project, key) for key in project.contract}
    counts = Counter(names.values())
    return {key: f"{name} ({key})" if key and counts[name] > 1 else name for key, name in names.items()}


def term_input(
    project: Project, term: Term, label: str, value: Any, on_change: Callable[[Value], None], key: str, **options: Any
) -> None:
    """Shows `value`, whatever was typed before: the caller keeps the state, so that it outlives a page switch."""
    if term.is_time and project.calendar:
        day = None if value is None else min(max(term.day(project, value), limits.FIRST_DATE), limits.LAST_DATE)
        key = f"{key}.date"
        if part := part_of_day(term.dated(project, value), WorkingTime.of(project.calendar)):
            label += f" (at{part})"  # a date that is picked stands for its whole day
        limits_of: dict[str, Any] = {
            "min_value": limits.FIRST_DATE,
            "max_value": limits.LAST_DATE,
            "format": "YYYY-MM-DD",
        }
        bound(st.date_input, label, day, on_change, key, **limits_of, **options)
    elif term.is_time:
        limits_of = {"min_value": 0, "max_value": limits.MAX_HORIZON, "step": 1}
        bound(st.number_input, label, value, on_change, f"{key}.period", **limits_of, **options)
    else:
        amount_input(label, value, on_change, key, step=1 if term.field == "capacity" else round_step(value), **options)


def amount_input(
    label: str, value: Any, on_change: Callable[[Any], None], key: str, step: Decimal | int, **options: Any
) -> None:
    def changed(typed: float | None) -> None:
        on_change(None if typed is None else round(Decimal(str(typed)), limits.MAX_DECIMALS).normalize() + 0)

    shape: dict[str, Any] = {
        "min_value": 0.0,
        "max_value": float(limits.MAX_AMOUNT),
        "step": float(step),
        "format": "%g",
    }
    bound(st.number_input, label, None if value is None else float(value), changed, f"{key}.amount", **shape, **options)


def round_step(amount: Decimal | int | None) -> Decimal:
    """1, 2 or 5 times a power of ten, at most a tenth of the amount."""
    if not amount:
        return Decimal(1)
    tenth = max(Decimal(amount) / 10, Decimal(10) ** -limits.MAX_DECIMALS)
    power = Decimal(10) ** tenth.adjusted()
    return max(power * digit for digit in (1, 2, 5) if power * digit <= tenth)
