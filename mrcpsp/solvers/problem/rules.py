"""Every argument that a proof can rest on, with the traits that a project must have for it to be sound.

The code behind each asks `RULE.applies(instance.traits)`. Take a trait out of a rule only once its code no longer
relies on it, and the reference model agrees on projects that lack it.

None needs a steady capacity or an unstarted job: an instance holds only the open work, and its room over time.

A booking's instance has the traits of its costs beside the rents. So a rule that moves a start, or ignores a resource,
must stay out of `booking/encoding.py` and `booking/portfolio.py`, which choose what runs on one.
"""

from mrcpsp.model.traits import Rule, Trait, Traits

_DURATIONS, _REGULAR = Trait.FIXED_DURATIONS, Trait.REGULAR_COST

# No search can do without these limits. Where one does not apply, a solve finds plans but reports no bound.
HORIZON = Rule.needing("the horizon", _REGULAR)
OVERSIZED_MODES = Rule.needing("dropping modes that exceed a capacity")
SEARCH_LIMITS = (HORIZON, OVERSIZED_MODES)

# Where an engine's model does not apply, its methods decline the project with a note.
CP_MODEL = Rule.needing("the constraint model", _REGULAR)
TIME_INDEXED_MODEL = Rule.needing("the time-indexed model", _REGULAR, Trait.ONE_VISIT)
PRECEDENCE_TREE = Rule.needing("the precedence tree", _DURATIONS, _REGULAR, Trait.STARTS_IN_ORDER, Trait.ONE_VISIT)

# The rest are left out where they do not apply. First those that narrow the search,
OVER_BUDGET_MODES = Rule.needing("dropping modes that break a budget")
INEFFICIENT_MODES = Rule.needing("dropping inefficient modes", _REGULAR)
REDUNDANT_RESOURCES = Rule.needing("dropping resources that never run short")
LONGER_PERIODS = Rule.needing("searching in longer periods", _REGULAR, Trait.ONE_VISIT)
TIME_WINDOWS = Rule.needing("time windows from the links", _REGULAR)
LATEST_RETURNS = Rule.needing("latest returns from the best plan's cost", _REGULAR)

# then the bounds,
PATH_BOUND = Rule.needing("the critical path bound", _REGULAR)
LOADS = Rule.needing("the loads on resources")
WORK_BOUND = Rule.needing("the work bound", _REGULAR)
BUCKET_BOUND = Rule.needing("the bucket bound", _REGULAR)
BOX_BOUND = Rule.needing("the bucket bound with hires", *BUCKET_BOUND.needs, Trait.ONE_VISIT)
PHASE_BOUND = Rule.needing("the sum of the phases' bounds", _REGULAR, Trait.ONE_VISIT)

# and what prunes the tree.
LEFT_SHIFT = Rule.needing("the left-shift rule", *PRECEDENCE_TREE.needs)
DOMINANCE = Rule.needing("dominance", *PRECEDENCE_TREE.needs)
DOMINANCE_BY_DELAY = Rule.needing("dominance by a later node", *DOMINANCE.needs, Trait.NO_DEADLINES)
SAVING_BY_RATE = Rule.needing("dominance by what an earlier return saves", *DOMINANCE.needs, Trait.FULL_RATE)
DUAL_BOUND = Rule.needing("the dual bound", _DURATIONS, _REGULAR, Trait.STARTS_IN_ORDER, Trait.FULL_RATE)


def unmet(traits: Traits, *rules: Rule) -> str | None:
    """Why the rules do not all apply, if so, as a clause for a note."""
    lacking = [trait for trait in Trait if any(trait in rule.needs - traits for rule in rules)]
    return f"it handles only {lacking[0].value}" if lacking else None
