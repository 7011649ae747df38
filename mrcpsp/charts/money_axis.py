"""Ticks for money that goes below zero. Plotly would put the currency before the sign."""

import math
from decimal import Decimal

from mrcpsp import wording
from mrcpsp.charts import theme
from mrcpsp.charts.theme import Spec
from mrcpsp.model import Project

_MOST_STEPS = 7


def signed_ticks(project: Project, low: float, high: float) -> Spec:
    """To be laid over an axis of that range. Empty if Plotly's own ticks will do."""
    if low >= 0:
        return {}
    rough = max(high - low, 0.05) / _MOST_STEPS
    power = Decimal(10) ** math.floor(math.log10(rough))
    step = next(power * times for times in (1, 2, 5, 10, 20) if power * times >= rough)
    ticks = [step * count for count in range(math.floor(low / float(step)), math.ceil(high / float(step)) + 1)]
    return {
        "tickprefix": "",
        "tickvals": list(map(float, ticks)),
        "ticktext": [theme.text(wording.price(project, tick)) for tick in ticks],
    }
