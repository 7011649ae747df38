"""The constants of the shifting. They change how good a plan it finds in the time, and no proof rests on them.

"Tuned" means compared with one to three other values on 16 projects of j30 and MMLIB50 with hire terms, none of
which is among those of docs/reference/figures.md.
"""

# A run draws its first temperature and weight from these ranges. The unit is a period of one lot in a long hire. Tuned.
HOTTEST, LEAST_HOT, COLD = 4.5, 0.9, 0.7
LIGHTEST, HEAVIEST = 1.2, 3.6  # the first weight of a lot that is lacking
SLACK = 6  # a run's plan is the next one's start if it is at most so much dearer than the best of its walk
STEPS_PER_ACTIVITY, RUNS_IN_A_WALK = 1200, 200
TRAILING = 0.2  # the first chance of passing over a leader for a plan of another length

# The chance of each move. Tuned.
MOVE_LOT, CHANGE_MODE, NUDGE = 0.2, 0.3, 0.6

# By judgement.
FEW_PUSHES, MANY_PUSHES, PUSH_FAR = 10, 200, 0.05  # how many others a move may push along, and the chance of many
MOST_LOTS_AT_ONCE = 100  # more units than that move in lots of several
LATE_WEIGHT = 20  # in the end, work that no visit covers weighs as so many late periods
REACH, REACH_DAYS = 1.5, 14  # so many times as long as a plan, and so much more, may those near it be
