"""Where to negotiate: what to ask the rental firm for, and what each thing would save."""

from functools import partial

import streamlit as st

from mrcpsp import wording
from mrcpsp.analysis.advice.negotiation import ONLY_IF_THEY_PAY, Offer, OfferKind, negotiable
from mrcpsp.jobs import Job
from mrcpsp.jobs.whatif_tasks import offers_task
from mrcpsp.model import Project, Renewable, Rental, Result
from mrcpsp.ui.session import background
from mrcpsp.ui.text import escape
from mrcpsp.ui.whatif import draft, work
from mrcpsp.ui.whatif.tables import show_table

_JOB = "whatif.negotiate"
MAX_RANKED = 20
_NOT_BEST = "†"
_WIDTHS = (2, 4.4, 1.1, 1.5, 1.4)
_COLUMNS: dict[OfferKind, str] = {
    "later_due": "A later due date",
    "earlier_release": "An earlier release",
    "extra_unit": "One more unit",
    "shorter": "Shorter, at no extra penalty",
    "fewer_units": "One unit fewer",
    "moved_window": "Both dates moved",
}


def render(before: Result) -> None:
    arguments = offers_task, work.many_solves(), before
    if job := work.job_when_wanted(_JOB, work.job_key(before), "Work it out", work.is_small(before), *arguments):
        background.follow(job, partial(_draw, before.project), every=0.5)


def visits_note(project: Project) -> bool:
    """Whether there is one to show."""
    if names := [row.label for row in project.renewables if row.visits]:
        st.info(
            f"No offers are made for a rental that comes more than once: **{escape(wording.listed(names))}**. "
            "Best booking chooses its visits, and Try a change and Sweep price a change to one of them.",
            icon=":material/info:",
        )
    return bool(names)


def _draw(project: Project, job: Job[list[Offer]]) -> None:
    offers = work.so_far(job) or []
    is_complete = job.done and not job.stopped and not job.error
    _headline(project, offers, is_complete)
    work.progress(_JOB, job, f"Re-solving each option… {job.seconds:.0f} s")
    if not job.done and not all(offer.is_exact for offer in offers):
        st.caption("Trying them all can take a few minutes. You can open any offer meanwhile.")
    if paying := [offer for offer in offers if offer.net_saving > 0]:
        st.subheader("Worth asking for, best first")
        _ranking(project, paying[:MAX_RANKED])
        st.caption(
            "Each line is on its own, against the current plan: the savings do not add up. "
            "A unit more or fewer is priced by its quote, or else at the average rent of those you have."
        )
    if not all(offer.is_exact for offer in offers):
        st.caption(
            "A figure that is not proven compares the best plans found, which may beat the plan on screen even with "
            "no change. A longer time limit under Settings → Solver narrows its range."
        )
    needed = (row for row in negotiable(project) if not row.is_done_with)
    if overdue := [row.resource.label for row in needed if row.is_past_due]:
        st.markdown(
            f"**Overdue and still needed: {escape(wording.listed(overdue))}.** No extension is priced, as it would "
            "wipe the late days so far. If the firm agrees to backdate one, enter the new due date under Rentals."
        )
    st.subheader("Every rental")
    show_table(_matrix(project, offers, is_complete))
    footnote = "" if all(offer.is_best for offer in offers) else f" {_NOT_BEST} Another date may be better."
    st.caption(f"The best amount found for each. Where none pays, the smallest, and what it would lose.{footnote}")


def _headline(project: Project, offers: list[Offer], is_complete: bool) -> None:
    """The first line of the ranking, whatever its kind."""
    if not offers or offers[0].net_saving <= 0:
        if is_complete:
            st.info("**No change to one rental was found that saves more than it costs.**")
        return
    best = offers[0]
    text = f"{'' if is_complete else 'Best so far: '}{_advice(project, best)}"
    if not best.is_sure_to_pay and (sure := next((offer for offer in offers if offer.is_sure_to_pay), None)):
        text += f"\n\nThe best that is sure to pay: {_advice(project, sure)}"
    (st.success if best.is_sure_to_pay else st.info)(text, icon=":material/handshake:")


def _advice(project: Project, offer: Offer) -> str:
    what = wording.offer_text(project, offer, project.renewable_by_id[offer.resource].label)
    rent = f", after {wording.money(project, offer.extra_rent)} more rent" if offer.extra_rent > 0 else ""
    rest = f"{rent}. {wording.doubt_text(project, offer)}"
    return f"**{escape(what)}. That {escape(wording.offer_saving_text(project, offer))}**{escape(rest)}"


def _ranking(project: Project, offers: list[Offer]) -> None:
    with st.container(gap="xsmall"):
        for column, heading in zip(st.columns(_WIDTHS), ("Rental", "Ask for", "Rent", "Net saving"), strict=False):
            column.markdown(f":gray[{heading}]")
        for offer in offers:
            rental, ask, rent, saving, action = st.columns(_WIDTHS, vertical_alignment="center")
            doubts = escape(wording.doubt_text(project, offer))
            doubt = f"  \n:small[:orange[{doubts}]]" if doubts else ""
            if made_up := wording.new_rent_text(project, offer):
                doubt = f"  \n:small[:gray[{escape(made_up)}]]{doubt}"
            rental.markdown(escape(project.renewable_by_id[offer.resource].label))
            ask.markdown(escape(wording.offer_text(project, offer)) + doubt)
            rent.markdown(escape(wording.money(project, offer.extra_rent, signed=True)))
            amount = escape(wording.money(project, offer.net_saving))
            hedge = "about" if offer.is_sure_to_pay else "maybe"
            saving.markdown(f"**{amount}**" if offer.is_exact else f"{hedge} {amount}")
            if action.button("See the plan", key=f"offer.{offer.kind}.{offer.resource}", width="stretch"):
                draft.open_changes(offer.outcome.changes, "Negotiate", offer.outcome)


def _matrix(project: Project, offers: list[Offer], is_complete: bool) -> list[dict[str, str]]:
    found = {(offer.resource, offer.kind): offer for offer in offers}
    ranked = dict.fromkeys([offer.resource for offer in offers] + [rental.id for rental in negotiable(project)])

    paying = {offer.kind for offer in offers}
    columns = {kind: heading for kind, heading in _COLUMNS.items() if kind in paying or kind not in ONLY_IF_THEY_PAY}

    def cell(resource_id: str, kind: OfferKind) -> str:
        offer = found.get((resource_id, kind))
        if offer is None:
            return _why_none(project, project.renewable_by_id[resource_id], kind) if is_complete else "…"
        is_units = kind in ("extra_unit", "fewer_units")
        word = "unit" if is_units else wording.charged_word(project, project.renewable_by_id[resource_id])
        length = wording.counted(offer.amount, word) if offer.amount else wording.new_dates_text(project, offer)
        if kind == "moved_window" and offer.amount:
            length += " later" if wording.is_later(project, offer) else " earlier"
        other = "" if offer.is_best else f" {_NOT_BEST}"
        return f"{length}: {wording.offer_saving_text(project, offer)}{other}"

    return [
        {"Rental": project.renewable_by_id[key].label} | {heading: cell(key, kind) for kind, heading in columns.items()}
        for key in ranked
    ]


def _why_none(project: Project, resource: Renewable, kind: OfferKind) -> str:
    if Rental(project, resource).is_past_due:
        return "Its due date is past"
    if Rental(project, resource).is_due_for_good:
        return "Too near for the firm's notice"
    if resource.shared and kind in ("extra_unit", "fewer_units"):
        return "No need: all work shares it"
    if kind in ONLY_IF_THEY_PAY:
        return "No saving found"
    if kind == "later_due" and resource.runs_on:
        return "No need: it runs on at its quote"
    if kind == "shorter":
        return "No idle time that lowers its price" if resource.hire else "No idle time at either end"
    return "It cannot come sooner" if kind == "earlier_release" else "Not possible"
