"""The rival of the advice: the best booking, with each due time then moved on to where its mean cost is least."""

import mrcpsp
from mrcpsp import Result


def booked_with_slack(plan: Result, time_limit: float, workers: int, seed: int) -> Result:
    booking = mrcpsp.book(plan, None, time_limit, workers, seed)
    risks = (row for row in mrcpsp.simulate(booking.after, seed=seed).resources if row.resource in booking.resources)
    dues = {f"{row.resource}.due": row.terms.best(only_later=True).due for row in risks if row.terms}
    return Result(mrcpsp.with_changes(booking.after.project, dues), "feasible", booking.after.schedule)
