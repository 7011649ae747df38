"""Our version of the paper's Table 3: a row for each set and solver."""

from collections.abc import Mapping, Sequence
from statistics import fmean, median

import pandas as pd

from benchmarks.solving.records import Outcome

PAPER = {"j10": 536 / 536, "j16": 550 / 550, "j20": 554 / 554, "j30": 529 / 640, "j60": 232 / 640, "j90": 106 / 640}
PAPER |= {"j30-r4-n4": 498 / 640, "j60-r4-n4": 183 / 640}
REFERENCE = "reference"
LEGEND = """\
paper: its share proven in 100 s.  gap: mean (cost - bound) / cost.  above best: mean, over the reference's best known.
time ratio: median time over the baseline's, where the baseline has a proof.
open: the instances that the baseline leaves open; there, the mean gap and the mean cost against the baseline's."""

Instance = Mapping[str, Outcome]


def table(sets: Mapping[str, Sequence[Instance]], contenders: Sequence[str]) -> str:
    baseline = next((name for name in contenders if name.startswith("baseline")), "")
    rows = [_row(name, instances, one, baseline) for name, instances in sets.items() for one in contenders]
    return f"{pd.DataFrame(rows).dropna(axis=1, how='all').fillna('').to_string(index=False)}\n\n{LEGEND}"


def _mean(shares: list[float], sign: str = "") -> str | None:
    return f"{fmean(shares):{sign}.2%}" if shares else None


def _gaps(outcomes: list[Outcome]) -> list[float]:
    return [1 - (outcome.bound or 0) / outcome.cost for outcome in outcomes if outcome.cost]


def _excess(instances: Sequence[Instance], contender: str, other: str) -> list[float]:
    costs = [(instance[contender].cost, instance[other].cost) for instance in instances if other in instance]
    return [own / theirs - 1 for own, theirs in costs if own is not None and theirs]


def _row(name: str, instances: Sequence[Instance], contender: str, baseline: str) -> dict[str, str | None]:
    outcomes = [instance[contender] for instance in instances]
    closed = [instance for instance in instances if baseline and instance[baseline].proven]
    left_open = [instance for instance in instances if baseline and not instance[baseline].proven]
    own_time, baseline_time = (median([one[key].seconds for one in closed] or [0]) for key in (contender, baseline))
    proven = sum(outcome.proven for outcome in outcomes)
    planless = sum(outcome.status == "unknown" for outcome in outcomes)
    return {
        "set": name,
        "solver": contender,
        "proven": f"{proven}/{len(outcomes)}",
        "share": f"{proven / len(outcomes):.0%}",
        "paper": f"{PAPER[name]:.0%}" if name in PAPER else None,
        "no plan": str(planless) if planless else None,
        "median s": f"{median(outcome.seconds for outcome in outcomes):.3f}",
        "most s": f"{max(outcome.seconds for outcome in outcomes):.2f}",
        "gap": _mean(_gaps(outcomes)),
        "above best": _mean(_excess(instances, contender, REFERENCE), "+"),
        "time ratio": f"{own_time / baseline_time:.2f}" if baseline_time else None,
        "open": str(len(left_open)) if baseline else None,
        "open gap": _mean(_gaps([instance[contender] for instance in left_open])),
        "open cost": _mean(_excess(left_open, contender, baseline), "+"),
    }
