"""Which of a plan's activities lie where a tool's own "as late as possible" would put them."""

from mrcpsp.model import Result, by_activity, links
from mrcpsp.model.network import in_link_order


def as_late_as_the_tool(plan: Result, *, uses_total_float: bool) -> set[str]:
    """P6 moves such work up to what follows it. MS Project moves that along too, up to the job's end."""
    project, slots = plan.project, by_activity(plan.schedule or ())
    found = {key for key, slot in slots.items() if slot.finish == plan.finish}
    for row in reversed(in_link_order(project.activities)):
        if not row.is_fixed and (row.id in found or not uses_total_float):
            tight = (
                link for link in row.predecessors if links.slack(project, link, slots[link.id], slots[row.id]) <= 0
            )
            found.update(link.id for link in tight)
    return found
