"""The annealing's constants. They change how good a plan it finds in the time, and no proof rests on them.

"Tuned" means chosen while running the benchmarks on the tuning draw of docs/reference/figures.md, with no record kept
of the other values tried. Nothing shows that any of them is the best.
"""

# Temperatures, in units of what all charges cost for one day. Tuned.
HOT, COLD = 0.2, 0.012
FULLY_HOT_SIZE = 300  # activities; a larger project gets too few steps each to recover from HOT, so it starts cooler
LEAST_COOLING = 2  # by judgement: a run starts at least so many times as hot as it ends
LEAST_STAGES = 10  # by judgement: a run of a fixed number of steps passes through so many temperatures

# The chance of each move. Tuned.
FREE_RENTAL = 0.02
CHANGE_MODE, ANOTHER_MODE = 0.7, 0.45
SHIFT_AS_WELL, ANOTHER_SHIFT = 0.3, 0.5
REPAIR_TRIES = 30  # by judgement: random changes of mode that may mend a budget

# The score. Tuned.
REDUCED_COST_SHARE = 0.35  # it tells apart the many plans that have the same returns
TIGHTENING = 3  # days of all charges: the most that a backward and a forward pass are likely to save
FLOAT_PRICE, HALF_FLOAT = 0.85, 0.85  # see `ChainState`; in mean durations, the first at the price of time
FLOAT_TIGHTENING = 1.2  # in place of TIGHTENING, where float has a price
SMOOTHING = 0.5  # by judgement: see `ChainState`. Subproblems are smoothed in full

# What a missed period or unit costs. By judgement: it starts above what a miss is likely to save, and adapts.
LEAST_MISS_PERIODS = 2  # of all charges, on top of the dearest mode
MISS_COST_FALL, MISS_COST_RISE = 0.9, 1.3  # for a batch of steps that began at a feasible solution, and for any other
MISS_COST_RANGE = 1e6

# Subproblems. Tuned on the large projects.
SUBPROBLEM_SIZE, STRIDE = 80, 65  # in activities
STEPS_PER_ACTIVITY = 20
SUBPROBLEM_COLD = 0.005  # a run ends colder than on the whole list, since float is priced in finer steps than time
SUBPROBLEM_TRUST = 0.5  # in the reduced costs, which the price of float partly replaces
LEAST_SHARE = 120  # activities for each thread
MAX_THREADS = 4  # from the share of the time, about a fifth, for which cutting and pasting keep Python's lock

# The genetic search. Tuned: a population settles after about so many children for each member.
CHILDREN_PER_ACTIVITY, CHILDREN_PER_FLEXIBLE = 4, 25  # the second for each activity with a choice of modes
WARM, WARM_STEPS_PER_FLEXIBLE = 0.1, 6  # the annealing that makes a first member
BEST_MODES = 0.3  # by judgement: the share of first members that begin in the best plan's modes, and not the LP's
LEAST_MEMBERS, LAST_MEMBERS, MAX_MEMBERS = 12, 4, 5000  # by judgement

# How soon a stop is noticed. By judgement.
FIRST_BATCH_ACTIVITIES = 3000  # steps times activities; `Batches` adapts it from there
MAX_INTERPRETED = 200_000  # activities times periods; above that, one uncompiled step would hold up a stop
