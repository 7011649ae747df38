"""What a new file for a planning tool leaves out, of the project and of the file that it came from."""

from collections.abc import Iterator
from typing import Any, NamedTuple, get_args

from mrcpsp.formats.outgoing.layout import Tool
from mrcpsp.model import Project
from mrcpsp.model.values import Frozen
from mrcpsp.wording import listed

OF_AN_IMPORTED_FILE = (
    "Only what the import read is written. Lost are the file's activity, resource and project codes, steps, notes, "
    "user and custom fields, roles, cost accounts, hourly rates, actual costs, work curves and past periods, its other "
    "baselines and projects, its level-of-effort and inactive work, and its views and settings.",
    "The WBS is numbered anew, and the project, its activities and its resources get new internal ids, so the tool "
    "takes the file for another job. Links and constraints on summaries move to their activities.",
    "Calendars are rebuilt and can multiply: there is one for each resource, and one for each mix of their days off.",
)
HOLDS = "Each activity that has not started gets a constraint that holds it at its planned start, in place of its own."
_BOTH: tuple[Tool, ...] = get_args(Tool)
_P6: tuple[Tool, ...] = ("P6",)
_UNNAMED = "activities.modes.name", "1"


class Loss(NamedTuple):
    words: str
    tools: tuple[Tool, ...]
    fields: str  # as paths in the project; each stands for all that it holds


LOSSES = (
    Loss("the description", _BOTH, "description"),
    Loss("the scenarios", _BOTH, "scenarios chosen"),
    Loss("the orders", _BOTH, "orders"),
    Loss("the advice that was turned down", _BOTH, "turned_down"),
    Loss("the damages", _BOTH, "damages activities.damages"),
    Loss("the notice that modes need", _BOTH, "activities.modes.notice"),
    Loss("the pins on modes", _BOTH, "activities.pinned_mode"),
    Loss("your own earliest starts", _BOTH, "activities.not_before"),
    Loss("the overhead", _P6, "overhead"),
    Loss("the baseline", _P6, "baseline"),
    Loss("the budgets", _P6, "nonrenewables.budget"),
    Loss("the names of modes", _P6, "activities.modes.name"),
    Loss("the marks for as late as possible", _P6, "activities.as_late_as_possible"),
    Loss("any deadline on pinned work", _P6, "activities.deadline"),
    Loss("the calendars of lags", _P6, "activities.predecessors.calendar"),
    Loss("the resources' days off (their work's calendars have them)", _P6, "renewables.days_off"),
    Loss("the estimates for risk", _P6, "uncertainty activities.modes.range renewables.weather"),
    Loss(
        "the rental terms",
        _P6,
        "renewables.due renewables.penalty renewables.rent renewables.charged renewables.hire renewables.penalty_days "
        "renewables.signed renewables.supplier renewables.visits renewables.shared",
    ),
)


def _lost_texts(project: Project, tool: Tool) -> list[str]:
    """Only of what this project uses."""
    lost = [each.words for each in LOSSES if tool in each.tools and _uses(project, each)]
    return ["the modes not chosen"] * any(row.modes[1:] for row in project.activities) + lost


def loss_sentences(project: Project, with_p6: bool) -> list[str]:
    both = _lost_texts(project, "MS Project")
    more = [words for words in _lost_texts(project, "P6") if words not in both] if with_p6 else []
    leads = "Left out are", f"XER and P6 XML {'also ' * bool(both)}lack"
    return [f"{lead} {listed(lost, len(lost))}." for lead, lost in zip(leads, (both, more), strict=True) if lost]


def _uses(project: Project, loss: Loss) -> bool:
    values = ((path, value) for path in loss.fields.split() for value in values_at(project, path))
    return any(pair != _UNNAMED for pair in values)


def values_at(part: Frozen, path: str) -> Iterator[Any]:
    """Those that are not the default."""
    name, _, rest = path.partition(".")
    value = getattr(part, name)
    if not rest and value != type(part).model_fields[name].default:
        yield value
    elif rest and value is not None:
        for each in value if isinstance(value, tuple) else (value,):
            yield from values_at(each, rest)
