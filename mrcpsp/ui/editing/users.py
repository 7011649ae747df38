"""Giving a rental to several activities at once."""

from collections.abc import Collection
from decimal import Decimal

from mrcpsp.model import Activity, Project


def users_of(project: Project, resource_id: str) -> list[str]:
    return [row.id for row in project.activities if any(mode.uses(resource_id) for mode in row.modes)]


def with_users(project: Project, resource_id: str, activity_ids: Collection[str], units: Decimal | int) -> Project:
    """Every mode of those activities needs `units` of the resource, beside whatever else it needs."""

    def using(activity: Activity) -> dict[str, object]:
        modes = [dict(mode) | {"demands": {**mode.demands, resource_id: units}} for mode in activity.modes]
        return dict(activity) | {"modes": modes}

    return project.replace(activities=[using(row) if row.id in activity_ids else row for row in project.activities])
