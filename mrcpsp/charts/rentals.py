"""Each rental's visits, its work and its overruns: the top of the Gantt chart, and a chart of its own."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from itertools import groupby, pairwise

import plotly.graph_objects as go

from mrcpsp import wording
from mrcpsp.analysis.advice.hires import HireUse, hire_uses
from mrcpsp.charts import theme
from mrcpsp.charts.bars import Bars
from mrcpsp.charts.progress import status_line
from mrcpsp.charts.rows import tag
from mrcpsp.charts.theme import Spec
from mrcpsp.charts.timeline import Timeline
from mrcpsp.model import Project, Rental, RentalOutcome, Result
from mrcpsp.model.capacity import unit_steps, units_at

BAR_HEIGHT = 0.62
PALE = 0.16  # the opacity of time that is hired and idle
MOST_LINES = 3  # of one rental, however many of its visits overlap
MOST_LEVELS = 60  # past so many in a visit, a bar shows only whether there is work, which is far quicker to draw
FURTHER_LINE = "at the same time"


@dataclass(frozen=True)
class Band:
    """A rental's place on a chart. Visits that overlap lie in different lanes."""

    use: HireUse
    lanes: list[list[HireUse]]
    top: float  # the middle of its first line
    most_lines: int = MOST_LINES  # lanes that would need more are drawn thinner

    @property
    def lines(self) -> int:
        return min(len(self.lanes), self.most_lines)

    @property
    def lane_height(self) -> float:
        return self.lines / len(self.lanes)

    @property
    def visits(self) -> Iterator[tuple[float, HireUse]]:
        for number, lane in enumerate(self.lanes):
            y = self.top - 0.5 + (number + 0.5) * self.lane_height
            yield from ((y, visit) for visit in lane)


def rental_outcomes(result: Result) -> list[RentalOutcome]:
    """The resources that have a due date and are not cancelled, the dearest overrun first."""
    resources = result.project.renewable_by_id
    rentals = result.costs.rentals if result.costs else ()
    return sorted(
        (rental for rental in rentals if resources[rental.resource].is_hired),
        key=lambda rental: (-rental.penalty_cost, -rental.charged_tardiness),
    )


def bands_of(plan: Result, rentals: Sequence[RentalOutcome]) -> list[Band]:
    """From line 0 down."""
    uses, bands = hire_uses(plan), list[Band]()
    for rental in rentals:
        bands.append(Band(uses[rental.resource], lanes_of(plan.project, uses[rental.resource]), lines_in(bands)))
    return bands


def lines_in(bands: Iterable[Band]) -> int:
    return sum(band.lines for band in bands)


def lanes_of(project: Project, use: HireUse) -> list[list[HireUse]]:
    """Visits that touch are kept apart too, or they would look like one."""
    lanes: list[list[HireUse]] = []
    ends: list[int] = []
    windows = [(window_of(project, visit), visit) for visit in use.each_visit]
    for (release, _, end), visit in sorted(windows, key=lambda pair: (pair[0][0], -pair[0][2])):  # the longer leads
        lane = next((lane for lane, taken in enumerate(ends) if taken < release), len(ends))
        if lane == len(ends):
            lanes.append([])
        lanes[lane].append(visit)
        ends[lane : lane + 1] = [end]
    return lanes


def window_of(project: Project, visit: HireUse) -> tuple[int, int, int]:
    """Release, due and the later of due and return, on the time axis."""
    timeline, resource = Timeline(project), visit.resource
    due, end = timeline.due(resource), timeline.finish(Rental(project, resource).leaves(visit.outcome))
    assert due is not None
    return min(timeline.arrival(resource), due), due, end


def days_off_of(project: Project, visit: HireUse) -> list[tuple[int, int]]:
    """Those within its window, on the time axis."""
    timeline, (release, _, end) = Timeline(project), window_of(project, visit)
    days = ((timeline.start(day), timeline.finish(day)) for day in visit.resource.days_off)
    return [(left, right) for left, right in days if release <= left < end]


def about_rental(project: Project, use: HireUse) -> list[str]:
    """The lines of the tooltip of a rental, or of one visit, in plain text. Some are empty."""
    resource, outcome = use.resource, use.outcome
    if use.visits:
        dates = [wording.visits_text(project, resource)]
        rent = wording.money(project, outcome.rent_cost)
    else:
        units = f"{wording.units_text(resource.capacity)}, available" if use.number else "Available"
        last = outcome.returned
        dates = [
            f"{units} from {wording.release_text(project, resource)}",
            f"Due back {wording.due_text(project, resource)}" if resource.has_due else "",
            "Not used" if last is None else f"Needed until {wording.off_hire_text(project, last)}",
        ]
        rent = wording.rent_text(project, resource)
    return [
        wording.visit_label(resource, use.number),
        *dates,
        "" if outcome.returned is None else wording.use_text(project, use),
        wording.penalty_text(project, outcome) if outcome.charged_tardiness else "",
        f"Rent: {rent}" if outcome.rent_cost else "",
        f"Supplier: {resource.supplier}" if resource.supplier else "",
    ]


def rental_traces(project: Project, bands: Sequence[Band], colours: Mapping[str, str] | None = None) -> list[Spec]:
    """A visit is solid where it works, pale where it is idle, and hatched past due. Time off site is a dotted line."""
    colours = colours or theme.resource_colours(project)
    overruns, traces = Bars("Past due", theme.hatched(theme.ALERT)), []
    for band in bands:
        key, height = band.use.resource.id, BAR_HEIGHT * band.lane_height
        hired = Bars(marker={"color": theme.faded(colours[key], PALE), "line": {"color": colours[key], "width": 1}})
        working = Bars(marker={"color": colours[key]})
        for y, visit in band.visits:
            release, due, end = window_of(project, visit)
            about = theme.hover(*about_rental(project, visit)), tag("resource", key)
            hired.add(release, due, y, height, *about)
            for left, right, share in _work_of(project, visit):
                if max(left, release) < min(right, due):
                    working.add(max(left, release), min(right, due), y + height * (1 - share) / 2, height * share)
            if end > due:
                overruns.add(due, end, y, height, *about)
        traces += hired.traces() + working.traces()
    return traces + overruns.traces() + _off_site(project, bands)


def _work_of(project: Project, visit: HireUse) -> Iterator[tuple[int, int, float]]:
    """Each stretch of work on the time axis, with the share of the units that it takes."""
    timeline, resource, units = Timeline(project), visit.resource, unit_steps(project, visit.resource)
    is_whole = resource.shared or not resource.has_limit or len(visit.in_use) > MOST_LEVELS

    def share(step: tuple[int, object]) -> float:
        used, there = (units_at(steps, step[0]) for steps in (visit.in_use, units))
        return float(bool(used)) if is_whole or not 0 < used < there else max(0.2, float(used / there))

    levels = [(next(steps)[0], level) for level, steps in groupby(visit.in_use, share)]
    for (start, level), (finish, next_level) in pairwise(levels):
        if level:
            yield timeline.start(start), timeline.start(finish) if next_level else timeline.finish(finish), level


def _off_site(project: Project, bands: Sequence[Band]) -> list[Spec]:
    x: list[int | None] = []
    y: list[float | None] = []
    for band in {band.use.resource.id: band for band in reversed(bands)}.values():  # the first of each rental
        height, first = next(band.visits)
        gone = window_of(project, first)[2]
        for release, _, end in (window_of(project, visit) for visit in band.use.visits):
            if gone < release:
                x += [gone, release, None]
                y += [height, height, None]
            gone = max(gone, end)
    line = {"color": theme.NEUTRAL, "width": 1.5, "dash": "dot"}
    trace = {"type": "scatter", "mode": "lines", "name": "Off site", "line": line, "hoverinfo": "skip"}
    return [trace | {"x": x, "y": y}] if x else []


def idle_key(bands: Sequence[Band]) -> list[Spec]:
    """Its entry in a legend, since the pale bars are in many colours."""
    marker = {"color": theme.faded(theme.ACCENT, PALE), "line": {"color": theme.ACCENT, "width": 1}}
    key = {"type": "bar", "orientation": "h", "name": "Idle", "x": [None], "y": [None], "marker": marker}
    return [key] if any(band.use.share_used < 1 for band in bands) else []


def late_visits(bands: Sequence[Band]) -> Iterator[tuple[float, HireUse]]:
    """Those to draw a line down from: of each rental, the few that cost the most."""
    for band in bands:
        late = [(y, visit) for y, visit in band.visits if visit.outcome.charged_tardiness]
        yield from sorted(late, key=lambda found: -found[1].outcome.penalty_cost)[:MOST_LINES]


def band_labels(project: Project, bands: Sequence[Band], fit: theme.Fit = theme.text) -> list[str]:
    """One for each line."""
    labels = []
    for band in bands:
        name, late = fit(band.use.resource.label, 26), lateness(project, band.use.outcome)
        labels.append(f"{name}  <b>{theme.alert(late)}</b>" if late else name)
        labels += [f"<i>{FURTHER_LINE}</i>"] * (band.lines - 1)
    return labels


def lateness(project: Project, rental: RentalOutcome) -> str:
    days = rental.charged_tardiness
    return f"{wording.counted(days, wording.period_word(project))} late" if days else ""


def label_axis(heights: Sequence[float], labels: Sequence[str]) -> Spec:
    """A vertical axis that runs downwards, with a label for each line."""
    return {
        "range": [max(heights, default=0) + 0.7, -0.7],
        "tickvals": list(heights),
        "ticktext": list(labels),
        "showgrid": False,
        "zeroline": False,
        "fixedrange": True,
        "automargin": True,
    }


def rental_chart(result: Result, rentals: Sequence[RentalOutcome]) -> go.Figure:
    project, timeline, bands = result.project, Timeline(result.project), bands_of(result, rentals)
    low, high = timeline.whole_range(result.finish or 0, project.renewables)
    return theme.figure(
        rental_traces(project, bands),
        height=60 + 32 * lines_in(bands),
        barmode="overlay",
        showlegend=False,
        dragmode=False,
        margin={"l": 8, "r": 8, "t": 4, "b": 44},
        xaxis=timeline.axis(low, high, is_narrow=True),
        yaxis=label_axis(range(lines_in(bands)), band_labels(project, bands)),
        shapes=[*timeline.days_off(low, high), *status_line(project)],
    )
