"""The largest project that is accepted. docs/reference/limits.md states the same figures."""

from datetime import date

MAX_ACTIVITIES = 10_000
MAX_MODES = 50  # of one activity
MAX_LINKS = 200_000
MAX_RESOURCES = 500  # of each kind
MAX_CAPACITY_CHANGES = 1_000  # of one resource
MAX_VISITS = 1_000  # of one rental
MAX_NOTICE = 366  # working days
MAX_CALENDARS = 200
MAX_PERIODS_PER_DAY = 96
HOURS_IN_A_DAY = 24
MAX_RATES = 10  # of one hire
MAX_RATE_DAYS = 366  # also of a penalty's run
MAX_MINIMUM_MONTHS = 120
SHORTEST_MONTH, LONGEST_MONTH = 28, 31
MAX_SCENARIOS = 200
MAX_REFUSALS = 25_000  # of advice: enough for each kind on every activity and rental
MAX_ORDERS = 1_000  # that are remembered: one for each supplier
MAX_ORDER_LINES = 20_000  # of one order
MAX_AMENDMENTS = 100_000
MAX_TEXT = 2_000  # characters of a name or an id
MAX_DURATION = 20_000  # also the largest lag
MAX_HORIZON = 400_000  # even a one-day week then ends before the year 9999
MAX_OVERRUN = 10  # the largest factor on a duration
MAX_RUNS = 1_000_000  # of one simulation
MAX_AMOUNT = 10**12
MAX_DECIMALS = 6
FIRST_DATE = date(1900, 1, 1)
LAST_DATE = date(2199, 12, 31)
# Solvers report their bounds as doubles, which hold whole numbers exactly up to here.
MAX_SCALED_TOTAL = 2**53
