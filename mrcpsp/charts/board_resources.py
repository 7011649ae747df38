"""The lines above the work, on the Gantt chart to plan in: the rentals with their visits, and the other resources."""

from collections.abc import Collection, Iterator, Sequence

from mrcpsp import wording
from mrcpsp.analysis.advice.hires import HireUse, hire_uses
from mrcpsp.charts import rentals, theme
from mrcpsp.charts.progress import OldExtent
from mrcpsp.charts.rentals import FURTHER_LINE, MOST_LINES, Band, about_rental, lateness, window_of
from mrcpsp.charts.rows import tag, visit_tag
from mrcpsp.charts.theme import Spec
from mrcpsp.charts.timeline import Timeline
from mrcpsp.model import Project, Result

OTHER_RESOURCES = "resources"  # the tag of their heading


class ResourceLines:
    """In the project's order, so that no rental changes its place when it is dragged."""

    def __init__(self, project: Project, uses: Collection[HireUse], above: Sequence[Spec] = ()) -> None:
        self._project, self._colours = project, theme.resource_colours(project)
        self.lines = list(above)
        self.bands: list[Band] = []
        self.others = [use for use in uses if not use.resource.is_hired and use.outcome.returned is not None]
        for use in uses:
            if use.resource.is_hired:
                self._add_rental(use)
        self.lines += self._other_lines()

    def _add_rental(self, use: HireUse) -> None:
        """Its first lanes are always in view, and any others are folded away."""
        lanes, own = rentals.lanes_of(self._project, use), self._resource_line(use)
        first, *further = map(self._lane, lanes)
        lines = [own | first | {"note": lateness(self._project, use.outcome)}]
        for number, lane in enumerate(further, start=2):
            labels = {"tag": f"lane:{number}:{use.resource.id}", "label": FURTHER_LINE, "tip": own["tip"]}
            lines.append(lane | labels | {"of": own["tag"]})
        self.bands.append(Band(use, lanes[:MOST_LINES], len(self.lines)))
        self.lines += lines[:MOST_LINES]
        if folded := lanes[MOST_LINES:]:
            heading = {"tag": f"lanes:{use.resource.id}", "label": "More visits", "count": sum(map(len, folded))}
            self.lines.append(heading | {"startsFolded": True, "of": own["tag"]})
            self.bands.append(Band(use, folded, len(self.lines), most_lines=len(folded)))
            self.lines += [line | {"under": heading["tag"]} for line in lines[MOST_LINES:]]

    def _resource_line(self, use: HireUse) -> Spec:
        return {
            "tag": tag("resource", use.resource.id),
            "label": use.resource.label,
            "colour": self._colours[use.resource.id],
            "tip": tip(about_rental(self._project, use)),
        }

    def _lane(self, visits: Sequence[HireUse]) -> Spec:
        """A rental that comes once is its own bar."""
        first, last = self._bar(visits[0]), self._bar(visits[-1])
        if visits[0].number is None:
            return first
        return {"left": first["left"], "right": last["right"], "week": 0, "visits": list(map(self._visit, visits))}

    def _bar(self, visit: HireUse) -> Spec:
        release, due, end = window_of(self._project, visit)
        return {"left": release, "right": end, "grips": {"due": due, "release": release}, "week": 0}

    def _visit(self, visit: HireUse) -> Spec:
        assert visit.number is not None
        project, late = self._project, lateness(self._project, visit.outcome)
        return self._bar(visit) | {
            "tag": visit_tag(visit.resource.id, visit.number),
            "tip": tip(about_rental(project, visit)),
            "caption": " · ".join(filter(None, [late, wording.short_visit_text(project, visit.resource)])),
            "isLate": bool(late),
        }

    def _other_lines(self) -> Iterator[Spec]:
        if not self.others:
            return
        timeline, label = Timeline(self._project), "Other resources" if self.bands else "Resources"
        yield {"tag": OTHER_RESOURCES, "label": label, "count": len(self.others), "startsFolded": True}
        for use in self.others:
            last = use.outcome.returned or 0
            left = timeline.start(next((period for period, units in use.in_use if units), last))
            extent = {"left": left, "right": max(left, timeline.finish(last))}
            yield self._resource_line(use) | extent | {"under": OTHER_RESOURCES}

    def old_extents(self, before: Result) -> Iterator[OldExtent]:
        """Each visit that had other dates, behind the one that is nearest to them now."""
        now: dict[str, dict[tuple[int, int], float]] = {}
        for band in self.bands:
            windows = {window_of(self._project, visit)[:2]: y for y, visit in band.visits}
            now.setdefault(band.use.resource.id, {}).update(windows)
        for key, use in hire_uses(before).items():
            if key in now and use.resource.is_hired:
                old = {window_of(before.project, visit)[:2] for visit in use.each_visit}
                moved = now[key].keys() - old or now[key].keys()
                for release, due in sorted(old - now[key].keys()):
                    _, nearest = min((abs(new[0] - release) + abs(new[1] - due), new) for new in moved)
                    yield now[key][nearest], release, due, ""

    def due_lines(self) -> Iterator[Spec]:
        for _, visit in rentals.late_visits(self.bands):
            due = window_of(self._project, visit)[1]
            line = {"color": self._colours[visit.resource.id], "width": 1.5, "dash": "dot"}
            upright = {"type": "line", "yref": "paper", "y0": 0, "y1": 1, "layer": "below"}
            yield upright | {"x0": due, "x1": due, "line": line}


def tip(lines: Sequence[str]) -> str:
    return "\n".join(filter(None, lines))
