"""The constants of the search for a booking. They change how well it does in the time, and no proof rests on them.

"Tuned" means compared with two to four other values on 12 projects of j30 and MMLIB50, none of which is among those
of docs/reference/figures.md. Most of the differences were within the noise.
"""

# The annealing, in units of what the charges and the rents cost for one day. Tuned.
HOT, COLD = 0.15, 0.025
TIGHTENING = 0.8  # see `ChainState`

# The chance of each move. RESIZE, DELAY and the two lifts are tuned.
RESIZE, ANOTHER_SIZE, DELAY = 0.05, 0.3, 0.02
LIFT_RELEASES, ONLY_ONE = 0.3, 0.5
LIFT_RETURN = 0.05  # the backward pass may keep one rental until the finish, which moves all its work later
REACH, REACH_DAYS = 2, 14  # by judgement: so many times as long as a plan, and so much more, may those near it be

# The race.
SAME_LENGTH = 0.08  # by judgement: plans whose finishes differ by less than about this share compete for one place
RUN_SHARE, LEAST_RUN_SECONDS_PER_ACTIVITY = 0.12, 0.002  # the share is of the time so far, and tuned
SCOUTING, TRAILING = 0.8, 0.6  # by judgement: the first chances of trying new sizes, and of passing over a leader
SPREAD, SCOUT_LENGTH, SETTLING_SHARE = 2, 0.4, 0.2  # tuned: the most that sizes are scaled by; and two shares of a run

# A large project. Tuned on 1,000 activities.
WHOLE_LIST_SHARE, ROUND_GROWTH = 0.2, 1.5

# The bound and the proof. By judgement.
REFINING_SHARE = 0.1
FIRST_PROOF_SECONDS, PROOF_GROWTH = 1.5, 3
BOUNDING_SHARE, BOUNDING_TURNS = 0.95, 10  # the most for the boxes: of the time left, and in turns of the proof
EVEN_SHARES_AT = 25  # activities: there the proving thread anneals for as long as it proves, while the gap is wide

# Hiring again. The first share is tuned, and the rest is by judgement.
ONE_VISIT_SHARE, MOST_ONE_VISIT_SECONDS = 0.4, 30
FIRST_PROOF_SHARE = 0.4  # of a short limit, so that a proof that fails leaves time to find a plan
MOST_LENGTHS = 6  # of the plans with one visit each that the shifting starts from
PROVEN_AT_ONCE, PROVEN_UP_TO = 10, 24  # activities: CP-SAT goes first on the smallest, and is not tried on larger ones
