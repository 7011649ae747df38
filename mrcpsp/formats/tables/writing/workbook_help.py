"""The Read me sheet of a project workbook, which explains as much as the project uses."""

from mrcpsp.model import Project

_HELP = (
    ("Activities", "A row an activity. Only Id and Duration are needed. Durations are working days: 3, 2 wks, 16h."),
    ("", "For another way of doing an activity, add a row with the same Id and its own Mode, Duration and demands."),
    ("", "Predecessors: 7, 12SS+2d, 9FF-1d. A plain id is finish-to-start."),
    ("", "Resources and Materials: crane: 1, crew: 2, with the ids from their sheets."),
    ("Rentals", "Release is the first day on site, and Due the last day before the Penalty runs. Owned: no Due."),
    ("", "Penalty and Rent are per day. Charged is working, or calendar if days off cost money too."),
    ("Materials", "What is used up. Budget is the most that may be used; leave it empty for no limit."),
    ("Settings", "With a Start date, any time may be a date. Without one, times are period numbers from 0."),
    ("Holidays", "A date a row."),
)
_FORMAT_2_HELP = (
    ("Progress", "Settings has the Status date: the first day that is still to be planned."),
    ("", "Finished work has an Actual start and an Actual finish. Work under way has an Actual start and Remaining."),
    ("", "Capacity changes, on Rentals: 4 from 5 Apr 2027 to 9 Apr 2027, 8 from 3 May 2027."),
)
_CALENDAR_HELP = (
    ("Part days", "Durations and lags may be 4h or 1.5d, and a time 2 Mar 2027 +4h. Settings has the hours of a day."),
    ("Calendars", "A row's Calendar is an Id from that sheet, and so is a lag's: 12FS+2d@six days."),
    ("", "3ed and 12FS+7ed are elapsed days, which run on over days off. Constraint may be: As late as possible."),
    ("", "Days off, on Rentals: 23 Mar 2027, 5 Apr 2027 to 9 Apr 2027. Short days: Fri 4h, 24 Dec 2027 4h."),
    (
        "Quotes",
        "Rent may be one unit's quote: 900/day, 2800/week, min 3 days, delivery 1800. Penalty may be 4000/week; "
        "with none, a quote runs on at its rates.",
    ),
)
_VISIT_HELP = (
    ("Visits", "In place of Capacity, Release and Due: 1 Mar 2027 to 5 Mar 2027 (2 units, signed); 31 May 2027."),
    ("", "Shared is yes for what any number of activities use at once, such as a scaffold."),
)
_CONTRACT_HELP = (
    ("Contract", "Damages: 5000/calendar day from 30 Jul 2027, cap 150000, bonus 1000. That day itself is free."),
    ("", "Settings may have Damages on the finish. Notice is the working days by which a mode must be ordered ahead."),
)
_RISK_HELP = (
    ("Risk", "Optimistic and Pessimistic are the least and the most that a row may take. No plan depends on them."),
    ("", "Other rows stray as real jobs do, or by the Least factor and the Most factor if Settings has those."),
    ("", "Lost to weather, on Rentals: Jan 5 days, Feb 4 days. Kind of job, on Settings: real or well_known."),
)


def help_rows(project: Project) -> list[tuple[str, str]]:
    rows = [("Sheet", "How to fill it in"), *_HELP, *(_FORMAT_2_HELP if project.format > 1 else ())]
    rows += _VISIT_HELP if any(row.visits or row.shared for row in project.renewables) else ()
    has_notice = any(mode.notice for row in project.activities for mode in row.modes)
    rows += _CONTRACT_HELP if project.contract or has_notice else ()
    rows += _RISK_HELP if project != project.without_spread() else ()
    return [*rows, *(_CALENDAR_HELP if _has_calendars_or_quotes(project) else ())]


def _has_calendars_or_quotes(project: Project) -> bool:
    """Whether it is in format 2 even without its progress, plans, records, spread, contract and units by date."""
    renewables = [
        row.unchecked(capacity_changes=(), visits=None, shared=False, supplier="") for row in project.renewables
    ]
    bare = project.without_spread().unchecked(status_date=None, baseline=None, scenarios=(), renewables=renewables)
    activities = [
        row.unchecked(damages=None, modes=tuple(mode.unchecked(notice=0) for mode in row.modes))
        for row in bare.activities
    ]
    return bare.unchecked(orders=(), turned_down=(), damages=None, activities=activities).format > 1
