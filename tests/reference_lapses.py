"""The reference model's reading of which decisions the facts have put out of reach.

One lapses if its time is past or its work has started, or if it could be kept on the unstarted job and now cannot.
"""

import math
from functools import cached_property
from graphlib import TopologicalSorter


class Lapses:
    def __init__(self, rules):
        self.rules, self.project = rules, rules.project

    def binds(self, part, field):
        """Whether a plan must keep this pin, date or budget of an activity, a material or the project."""
        if getattr(part, field) is None or self.project.status_date is None:
            return getattr(part, field) is not None
        if field == "budget":
            is_past = self.least_use(part, [one for one in self.project.activities if one.progress]) > part.budget
        elif getattr(part, "progress", None) and (field.startswith("pinned") or self.rules.is_fact(part)):
            return False
        elif field == "deadline":
            is_past = self.rules.closing(part.deadline) <= self.rules.today
        elif field == "pinned_start":
            pin = self.rules.opening(part.pinned_start)
            is_past = all(self.rules.first_start(part, mode, pin) < self.rules.today for mode in part.modes)
        else:
            return True
        return not is_past and (self.can_keep(part, field) or not self.unstarted.can_keep(part, field))

    @cached_property
    def unstarted(self):
        activities = [one.model_copy(update={"progress": None}) for one in self.project.activities]
        return Lapses(type(self.rules)(self.project.model_copy(update={"status_date": None, "activities": activities})))

    def least_use(self, material, activities):
        return sum(min(mode.demands.get(material.id, 0) for mode in self.rules.modes(one)) for one in activities)

    def can_keep(self, part, field):
        """With every other decision lifted, and with only work under way competing for resources."""
        if field == "budget":
            return self.least_use(part, self.project.activities) <= part.budget
        if field == "pinned_start":
            return any(
                self.rules.starts_at(run, self.rules.opening(part.pinned_start)) for run in self.unhindered[part.id]
            )
        concerned = [part.id] if hasattr(part, "id") else self.rules.by_id
        return all(
            any(run.finish <= self.rules.closing(part.deadline) for run in self.unhindered[key]) for key in concerned
        )

    @cached_property
    def unhindered(self):
        """By activity: the runs that have room, and that some such run of each predecessor allows."""
        found, links = {}, {one.id: [link.id for link in one.predecessors] for one in self.project.activities}
        for key in TopologicalSorter(links).static_order():
            activity = self.rules.by_id[key]
            found[key] = [
                run
                for run in self.rules.runs(activity)
                if self.rules.is_fact(activity)
                or (self.rules.has_room(run) and run.start >= self.rules.notice_ends(activity, run.mode))
            ]
            for link in self.rules.links_into(activity):
                opens = min((self.rules.link_opens(link, before) for before in found[link.id]), default=math.inf)
                found[key] = [run for run in found[key] if self.rules.link_end(link, run) >= opens]
        return found
