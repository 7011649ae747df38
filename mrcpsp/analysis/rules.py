"""What each inference and explanation assumes of a project. Where a trait is missing, it is not made."""

from mrcpsp.model.traits import Rule, Trait

# Between two what-ifs. Without these, each gets a solve and a check of its own.
MONOTONE_TERMS = Rule.needing("stricter or dearer terms never cost less, and allow no more")
DUE_DAY = Rule.needing("each day, or run of days, that a due time gains spares at most its price")
CONCAVE_COST = Rule.needing("the least cost is concave in a price")
COST_FROM_RETURNS = Rule.needing("a plan's cost follows from its returns, its finish and its modes", Trait.ONE_VISIT)

# Offers, which are made only for a rental that comes once. Without these, a date is not called the best, and no shorter
# rental is offered.
BEST_DUE = Rule.needing("one solve, with a late day at a day's rent, finds the best due date of a rental by the day")
BEST_DATE = Rule.needing("a longer rental never costs less in rent, and never more in all else")
IDLE_ENDS = Rule.needing("cutting a rental's idle ends changes the rent alone")

# Explanations. Without these, the sentence is left out.
REASONS = Rule.needing("only a fact, a link, a date, a day off or a lack of units on site holds work back")
FLOAT = Rule.needing("a longer slip pushes later work no less, until it meets a fall in capacity or a visit's end")
EVEN_SLIP = Rule.needing("each day of a slip that meets neither costs the same", Trait.FULL_RATE, Trait.FIXED_DURATIONS)
CONFLICT_CAUSES = Rule.needing("work that starts later ends no sooner, and holds its units for its duration or more")
