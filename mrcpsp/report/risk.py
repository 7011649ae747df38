"""The report's section on risk."""

from collections.abc import Iterator

from mrcpsp.analysis.risk.simulation import simulate
from mrcpsp.charts.risk import cost_curve, finish_curve
from mrcpsp.model import Result
from mrcpsp.report.blocks import Block, Bullets, Charts, ReportTable, Text
from mrcpsp.wording import chances, exposure

MOST_RENTALS_IN_WORDS = 6


def risk_blocks(plan: Result) -> Iterator[Block]:
    risk = simulate(plan)
    rentals = [chances.rental_sentence(plan.project, terms) for _, terms in risk.rentals_in_use[:MOST_RENTALS_IN_WORDS]]
    yield Bullets("Risk", [*map(str, chances.job_sentences(risk)), *(finding.headline for finding in rentals)])
    yield Text(" ".join([*risk.notes, chances.method_text(risk)]))
    yield Charts({"Chance of finishing by then": finish_curve(risk), "Chance of costing no more": cost_curve(risk)})
    yield ReportTable("Finish and total cost", chances.figure_rows(risk))
    if contract := exposure.contract_rows(risk):
        yield ReportTable("Contract dates", contract)
    if dates := chances.date_rows(risk):
        yield ReportTable("Deadlines and pins", dates)
    if dues := chances.lateness_rows(risk):
        yield ReportTable("Rentals that may be late", dues)
    if drivers := chances.driver_rows(risk):
        yield ReportTable("What to watch", drivers)
        yield Text(chances.ABOUT_DRIVERS)
