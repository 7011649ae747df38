"""About how many seconds each piece of work takes, from the input alone. A repeatable solve counts these.

They are fitted to the machine of docs/reference/figures.md, and `benchmarks/repeatable.py` shows how well. A poor
estimate makes such a solve longer or shorter than its limit, and never less repeatable. Any change here changes its
plans.
"""

from mrcpsp.solvers.problem.instance import Instance

BATCH = 5e-5
CHILD_STEPS = 1.3  # a child of the genetic search, in steps of the annealing, which turns some down undecoded


def setting_up(instance: Instance) -> float:
    """Encoding, time windows and loads."""
    return 5e-4 + 2e-5 * len(instance.cost) + 5e-6 * len(instance.arcs)


def placing(instance: Instance) -> float:
    """One plan, with nothing compiled."""
    return 2e-5 * instance.size + 3e-6 * len(instance.arcs)


def checking(instance: Instance) -> float:
    """A plan, by the model's own rules. Every solve keeps this back from its limit."""
    return 4e-5 * instance.size + 5e-6 * len(instance.arcs)


def annealing_step(instance: Instance, words: int) -> float:
    periods = float(instance.duration.mean()) * words
    by_activity = 4.4e-8 + 4.4e-9 * periods + 2e-9 * len(instance.rate)
    return (instance.size * by_activity + 9e-9 * len(instance.arcs)) * (2 if instance.pauses else 1)


def shifting_step(instance: Instance) -> float:
    return (2e-7 + 1e-8 * len(instance.arcs) / instance.size + 4e-9 * len(instance.rate)) * (
        2 if instance.pauses else 1
    )


def pricing(instance: Instance) -> float:
    """One plan's visits, and loading them for a run of the shifting."""
    return 2e-3 + 6e-5 * instance.size


def cutting(whole: Instance) -> float:
    """A subproblem, and pasting it back."""
    return 1.5e-3 + 1e-6 * whole.size


def finding_phases(instance: Instance) -> float:
    return 6e-5 * (instance.size + len(instance.arcs))


def _node_width(instance: Instance) -> float:
    return max(1, (len(instance.room) + len(instance.rate)) / 14)


def branching(instance: Instance) -> float:
    """One node of the tree."""
    return 5e-8 * len(instance.cost) * _node_width(instance)


def visiting(instance: Instance) -> float:
    """One node, depth first. Most are pruned before they are branched."""
    return (2e-6 + 1e-8 * len(instance.cost)) * _node_width(instance)


def admitting(instance: Instance) -> float:
    """One node, to a layer of the tree."""
    return 5e-7 * _node_width(instance)


def dual_solution(instance: Instance, sets_tried: int) -> float:
    return 3e-4 + 1.2e-7 * sets_tried


def one_bucket(instance: Instance) -> float:
    """What it adds to a step of the bucket bound, as far as can be told before the rows are built."""
    return 1.1e-8 * (len(instance.cost) + len(instance.arcs))


def bucket_rows(instance: Instance) -> float:
    return 2e-3 + 3e-5 * (len(instance.cost) + len(instance.arcs))


def ascent_step(starts: int, duals: int) -> float:
    return 4e-5 + 1.3e-8 * starts + 4e-9 * duals


def box_step(starts: int, duals: int, hires: int) -> float:
    return ascent_step(starts, duals) + 5e-10 * hires


def widest_box(instance: Instance, sizes: int, periods: int) -> float:
    """One step in it, as far as can be told before the rows are built."""
    return one_bucket(instance) * periods + box_step(0, 0, sizes * periods**2)


def narrowing(starts: int) -> float:
    return 1e-3 + 5e-8 * starts


def cp_model(constraints: int) -> float:
    """Building it, and loading it into CP-SAT."""
    return 1e-3 + 1e-5 * constraints + 4e-5 * min(constraints, 10_000)


def cp_sat_unit(instance: Instance) -> float:
    """One unit of CP-SAT's deterministic time."""
    return 3.3 + instance.size / 50


def mip_node(entries: int) -> float:
    return 1e-3 + 3e-6 * entries


def mip_pivot(entries: int) -> float:
    return 8e-5 + 2e-9 * entries
