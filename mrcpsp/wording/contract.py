"""Contract dates, and the damages that hang on them. A `key` is an activity's id, or None for the finish."""

from decimal import Decimal

from mrcpsp.model import Damages, Project, Schedule
from mrcpsp.model.costs import DamagesOutcome
from mrcpsp.model.terms import Changes, Term
from mrcpsp.wording.amounts import counted, listed, money, price
from mrcpsp.wording.times import finish_text, period_word, start_text


def contract_name(project: Project, key: str | None) -> str:
    return "Project finish" if key is None else project.activity_by_id[key].label


def contract_date_text(project: Project, key: str | None) -> str:
    return finish_text(project, project.contract[key].due)


def damages_day(project: Project, damages: Damages) -> str:
    """Day, calendar day or period."""
    return "calendar day" if project.calendar and damages.charged == "calendar" else period_word(project)


def damages_terms_text(project: Project, key: str | None) -> str:
    """€5,000 a calendar day after Fri 30 Jul 2027, capped at €150,000, with a bonus of €1,000 a calendar day early."""
    damages = project.contract[key]
    day, due = damages_day(project, damages), contract_date_text(project, key)
    if damages.bonus and not damages.per_day:
        return f"a bonus of {price(project, damages.bonus)} a {day} before {due}"
    cap = "" if damages.cap is None else f", capped at {money(project, damages.cap)}"
    bonus = f", with a bonus of {price(project, damages.bonus)} a {day} early" if damages.bonus else ""
    return f"{price(project, damages.per_day)} a {day} after {due}{cap}{bonus}"


def lateness_text(project: Project, outcome: DamagesOutcome) -> str:
    """3 days late, 2 calendar days early, or on time."""
    if not outcome.days_late:
        return "on time"
    days = counted(abs(outcome.days_late), damages_day(project, project.contract[outcome.activity]))
    return f"{days} {'late' if outcome.days_late > 0 else 'early'}"


def damages_text(project: Project, outcome: DamagesOutcome) -> str:
    """The days, their price and the sum, which may be a bonus; or 40 days late, capped at €150,000."""
    damages, lateness = project.contract[outcome.activity], lateness_text(project, outcome)
    rate: Decimal = damages.per_day if outcome.days_late > 0 else damages.bonus
    if not (rate and outcome.days_late):
        return lateness
    if outcome.cost < rate * outcome.days_late:
        return f"{lateness}, capped at {money(project, outcome.cost)}"
    return f"{lateness} × {price(project, rate)} = {money(project, abs(outcome.cost))}{' bonus' * (outcome.cost < 0)}"


def contract_loss_text(project: Project) -> str:
    """What a schedule or a planning tool's file leaves behind. Empty if there is nothing of the kind."""
    names = ["the finish" if key is None else contract_name(project, key) for key in project.contract]
    lost = [f"the damages on {listed(names)}"] if names else []
    if count := sum(bool(mode.notice) for row in project.activities for mode in row.modes):
        lost.append(f"the notice of {counted(count, 'mode')}")
    kept = "The project file and the project workbook keep"
    return f"{kept} {', and '.join(lost)}; schedules and files for planning tools do not." if lost else ""


def standing_text(project: Project, outcome: DamagesOutcome) -> str:
    """The contract date, and how the plan fares against it."""
    return f"{contract_date_text(project, outcome.activity)}: {damages_text(project, outcome)}"


def notice_text(project: Project, days: int) -> str:
    unit = "working day" if project.calendar else "period"
    return f"a notice of {counted(days, unit)}"


def ordered_note(project: Project, changes: Changes, schedule: Schedule | None) -> str:
    """A pin says that a mode is ordered, so trying one must not pass for a way round its notice."""
    pinned = {term.owner_id for term in map(Term.of, changes) if term.field == "pinned_mode"}
    sentences = []
    for slot in (slot for slot in (schedule or () if pinned else ()) if slot.activity in pinned):
        activity, mode = project.activity_by_id[slot.activity], project.mode_of(slot)
        if not activity.progress and slot.start < (soonest := project.soonest_with_notice(activity, mode)):
            sentences.append(
                f'This takes the mode "{mode.name}" of {activity.label} as already ordered: with '
                f"{notice_text(project, mode.notice)} it could not start before {start_text(project, soonest)}."
            )
    return " ".join(sentences)
