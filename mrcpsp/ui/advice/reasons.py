"""An action, opened: each call to make, its rentals today and after it, the contract dates, and the work that moves."""

import streamlit as st

from mrcpsp.analysis.advice.actions import Action
from mrcpsp.analysis.advice.hires import hire_uses
from mrcpsp.analysis.risk.simulation import Risk
from mrcpsp.analysis.whatif.comparison import Comparison
from mrcpsp.charts.booking import booking_chart
from mrcpsp.jobs import MOMENT
from mrcpsp.jobs.risk_tasks import risk_task
from mrcpsp.ui import plots
from mrcpsp.ui.session import advising, background
from mrcpsp.ui.text import escape
from mrcpsp.ui.whatif import comparison, work
from mrcpsp.ui.whatif.tables import show_table
from mrcpsp.wording import briefing, exposure

_JOB = "advice.reasons"


def render(action: Action, today: Risk) -> None:
    before, after = action.plan, action.alone
    if action.kind == "confirm":
        st.markdown(escape(briefing.choice_text(action)))
        show_table(briefing.choice_rows(action))
    if action.hires or before.project.contract:
        key = advising.subject(), action.hires, action.work
        job = background.ensure(_JOB, key, risk_task, after, today.runs, seconds=MOMENT)
        if job.result and (dates := exposure.change_rows(today, job.result)):
            show_table(dates)
            st.caption("Today → with this action.")
        if action.hires:
            _hires(action, today, job.result)
        background.follow(job, lambda job: work.progress(_JOB, job, "Playing it out…"))
    if action.kind == "confirm":
        return
    if action.work and before.costs and after.costs:
        titles = "Today, as planned", "With this action"
        show_table(comparison.cost_rows(after.project, before.costs.by_kind, after.costs.by_kind, titles))
        comparison.moved_work(Comparison(action.changes, before, after, None))
    else:
        st.caption("No activity moves.")


def _hires(action: Action, today: Risk, then: Risk | None) -> None:
    before, after = action.plan, action.alone
    rentals = list(dict.fromkeys(step.resource for step in action.hires))
    show_table(briefing.step_rows(action))
    plots.show(booking_chart(before, after, rentals), "advice.hires")
    st.caption("Solid where it works, pale where it is paid for and idle, hatched past due.")
    old, new = hire_uses(before), hire_uses(after)
    for rental in rentals:
        sides = {"Today": (before, old[rental], today), "With this action": (after, new[rental], then)}
        show_table(briefing.rental_rows(rental, sides))
