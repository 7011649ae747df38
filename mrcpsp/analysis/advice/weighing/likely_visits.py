"""A rental's cheapest visits on average: the flow of `cheapest_hires`, with each hire at its mean price.

That price is the least, over its due times, of its rent and what it pays late. It is an estimate, as one visit's slack
can cover another's overrun, so the visits are only a candidate.
"""

from dataclasses import replace
from functools import cached_property

import numpy as np

from mrcpsp.analysis.advice.weighing.forecasts import Forecast
from mrcpsp.model import Project, Renewable
from mrcpsp.model.pattern import Ints
from mrcpsp.model.rehiring import Rehiring
from mrcpsp.solvers.booking.cover import HeldPieces, cheapest_hires
from mrcpsp.solvers.booking.rehires import Uses

QUANTILES = 20  # that stand for all runs
CELLS_AT_ONCE = 1_000_000
DEAREST = 10**9  # a mean price is a whole number of steps, up to about so many


class LikelyVisits:
    def __init__(self, project: Project, forecast: Forecast) -> None:
        self._project, self._forecast = project, forecast

    @cached_property
    def _uses(self) -> Uses:
        reach = int(np.quantile(self._forecast.finishes, 1 - 0.5 / QUANTILES, method="higher"))
        return Uses(self._project, self._forecast.draft.schedule, reach)

    def of(self, row: Rehiring, units_in_a_visit: float) -> Renewable | None:
        """A penalty is for a whole visit, so each unit is taken to bear one part in `units_in_a_visit` of it."""
        uses, resource = self._uses, row.rental.resource
        rehire, money, need = uses.encoded(row)
        ends, backs = self._returns(resource.id)
        days_late = self._days_late(row, backs)
        late = float(resource.penalty / money) / units_in_a_visit * np.ceil(days_late / resource.penalty_days).mean(-1)
        scale = DEAREST / max(rehire.ceiling(len(uses.tables.times) - 1) + float(late.max()), 1)

        def returns(lasts: Ints) -> tuple[Ints, Ints]:
            rows = np.searchsorted(ends, lasts, "right") - 1
            return rows, np.maximum(backs[rows], lasts[:, None])

        def on_average(prices: Ints, rows: Ints, can_be_extended: bool) -> Ints:
            mean = (prices + late[rows]).min(-1) if can_be_extended and resource.penalty else prices[..., 1:].mean(-1)
            return np.asarray(np.rint(scale * mean), dtype=np.int64)

        def prices(firsts: Ints, lasts: Ints) -> Ints:
            rows, times = returns(lasts)
            blocks = np.array_split(firsts, 1 + len(firsts) * times.size // CELLS_AT_ONCE)
            tables = (rehire.prices(block, times.ravel()).reshape(len(block), *times.shape) for block in blocks)
            return np.vstack([on_average(table, rows, True) for table in tables])

        def held(pieces: HeldPieces, can_be_extended: bool) -> HeldPieces:
            rows, times = returns(pieces.least + np.arange(len(pieces.price)))
            return pieces._replace(price=on_average(pieces.price_at(times), rows, can_be_extended))

        on_site = tuple(
            held(own, visit.first_due is not None) for own, visit in zip(rehire.held, row.held, strict=True)
        )
        return uses.terms_for(row, cheapest_hires(replace(rehire, prices=prices, held=on_site), need)[1])

    def _returns(self, key: str) -> tuple[Ints, Ints]:
        """Its work's planned finishes, behind a row for none. For each: that time, and when all by then is done."""
        forecast, origin = self._forecast, self._uses.origin
        users = sorted((work.finish, row) for row, work in enumerate(forecast.policy.works) if key in work.demands)
        planned, rows = np.array(users, dtype=np.int64).reshape(-1, 2).T
        done = np.sort(np.maximum.accumulate(forecast.work_finishes[rows]), axis=1)
        picks = ((np.arange(QUANTILES) + 0.5) / QUANTILES * done.shape[1]).astype(np.int64)
        backs = np.maximum(np.column_stack([planned, done[:, picks]]), planned[:, None]) - origin
        backs = np.vstack([np.zeros((1, QUANTILES + 1), dtype=np.int64), backs])
        return np.append(np.iinfo(np.int64).min, planned - origin), backs.clip(0, len(self._uses.tables.times) - 1)

    def _days_late(self, row: Rehiring, backs: Ints) -> Ints:
        """By planned finish, by the return that is taken as the due time, and by the return that comes about."""
        tables = self._uses.tables
        readings = tables.clocks(row.rental, row.earliest)[1][backs]
        return tables.days(readings[:, None, 1:] - readings[:, :, None])
