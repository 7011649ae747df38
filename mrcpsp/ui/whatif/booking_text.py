"""What a booking comes to, in a sentence and in a row for each rental."""

from decimal import Decimal

import streamlit as st

from mrcpsp import wording
from mrcpsp.analysis.advice.booking import Booking
from mrcpsp.analysis.advice.hires import HireUse
from mrcpsp.charts.costs import late_rentals
from mrcpsp.jobs import Job
from mrcpsp.model import Rental
from mrcpsp.ui.session import background
from mrcpsp.ui.text import escape
from mrcpsp.wording import moved_text, terms_text, use_text

MAX_VISITS_LISTED = 12  # of one rental; the hire list has them all


def summary(job: Job[Booking]) -> str:
    booking = job.result
    if job.queued:
        return f"The best booking is still to be worked out. {background.waiting_text(job)}."
    if booking is None:
        return "The best booking could not be worked out." if job.done else "Working out the best booking…"
    if booking.saving and booking.changes:
        return f"Booking the rentals differently would save **{_money(booking, booking.saving)}**."
    if booking.changes:
        return "There are dates to book for the rentals that have none yet."
    return "Today's booking is the cheapest." if booking.status == "optimal" else "No cheaper booking was found."


def verdict(booking: Booking) -> None:
    total, is_proven = _money(booking, booking.total_cost), booking.status == "optimal"
    proof = "No booking can be cheaper."
    if not is_proven:
        most = _money(booking, (booking.total_cost or 0) - (booking.lower_bound or 0))
        proof = f"A longer search could save {most} more at most." if booking.lower_bound else "It is not proven."
    if booking.total_cost is None:
        st.error(f"**No booking was found.** {escape(booking.note)}", icon=":material/block:")
    elif not booking.changes:
        st.info(f"**Keep today's terms, at {total}.** {proof}", icon=":material/check:")
    elif booking.saving is None:
        st.success(
            f"**With this booking the job costs {total}.** {finish_sentence(booking)} {proof}",
            icon=":material/event_available:",
        )
    else:
        late = "only rentals that keep today's terms" if late_rentals(booking.after) else "no rental"
        totals = f"The total goes from {_money(booking, booking.before.total_cost)} to {total}, with {late} late."
        saving = f"**This booking saves {_money(booking, booking.saving)}.**"
        st.success(f"{saving} {totals} {finish_sentence(booking)} {proof}", icon=":material/event_available:")
    if booking.total_cost is not None and booking.lower_bound:
        st.caption(escape(booking.assumed))


def finish_sentence(booking: Booking) -> str:
    project, then, now = booking.after.project, booking.before.finish, booking.after.finish or 0
    moved = "" if then is None else ", as before" if then == now else f", {moved_text(project, then, now)}"
    return f"The job ends {'on' if project.calendar else 'at'} {wording.project_finish_text(project, now)}{moved}."


def rental_rows(booking: Booking, old: HireUse | None, new: HireUse) -> list[dict[str, str]]:
    """One for the rental and, if it comes more than once, one for each of its first visits."""
    project, resource = booking.after.project, new.resource
    was = booking.before.project.renewable_by_id[resource.id]
    has_units = any(visit.capacity != 1 for visit in (*was.each_visit, *resource.each_visit))
    saving = old.cost - new.cost if old and was.has_due else None

    def row(label: str, use: HireUse, terms: str) -> dict[str, str]:
        rent = wording.rent_text(project, use.resource) if use.outcome.rent_cost else ""
        return {
            "Rental": label,
            "Book": terms,
            "Rent": rent,
            "Use": use_text(project, use),
            "Use today": "",
            "Saves": "",
        }

    label = resource.label + " (on site)" * Rental(booking.before.project, was).has_come
    terms = terms_text(project, resource, with_units=has_units) if resource != was else "As today"
    whole = row(label, new, terms) | {
        "Use today": use_text(project, old) if old else "",
        "Saves": wording.money(project, saving) if saving else "",
    }
    visits = enumerate(new.each_visit[:MAX_VISITS_LISTED] if resource.visits else (), start=1)
    return [
        whole,
        *(
            row(f"↳ Visit {number}", use, terms_text(project, use.resource, with_units=has_units))
            for number, use in visits
        ),
    ]


def _money(booking: Booking, amount: Decimal | int | None) -> str:
    return escape(wording.money(booking.after.project, amount or 0))
