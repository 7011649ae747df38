"""What a booking leaves alone, and what its proof takes for granted."""

from collections.abc import Mapping, Sequence

from mrcpsp.model import Project, Rental
from mrcpsp.model.booking import Bookable
from mrcpsp.wording.amounts import listed


def left_out_text(project: Project, obstacles: Mapping[str, str]) -> str:
    """A sentence for each reason, given by rental."""
    labels = {
        why: [project.renewable_by_id[key].label for key in obstacles if obstacles[key] == why]
        for why in obstacles.values()
    }
    return " ".join(
        f"{listed(names)} {'stays as it is' if len(names) == 1 else 'each stay as they are'}: {why}."
        for why, names in labels.items()
    )


def assumed_text(project: Project, bookables: Sequence[Bookable], keeps_finish: bool) -> str:
    once = [row.today.label for row in bookables if not row.rehiring]
    quotes = [row.today.hire for row in bookables if row.today.hire]
    keys = {row.today.id for row in bookables}
    others = [row.label for row in project.renewables if row.is_hired and row.id not in keys]
    has_limit = any(hire.most_units is not None for hire in quotes)
    has_to_wait = any(Rental(project, row.today).first_release > project.status_period for row in bookables)
    clauses = [
        once and f"one visit for {'each rental' if len(once) == len(bookables) > 1 else listed(once)}",
        f"no more units at once than today{', or than a quote allows' * has_limit}",
        has_to_wait and "no delivery before a firm's notice or earliest date",
        others and f"today's terms for {listed(others)}",
        keeps_finish and "a finish no later than today's",
    ]
    return (
        f"That assumes {'; '.join(clause for clause in clauses if clause)}; and no new hire that is planned to be late."
    )
