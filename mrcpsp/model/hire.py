"""A rental's quote, and what it comes to for so many days."""

from collections import Counter
from decimal import Decimal
from functools import lru_cache

from pydantic import Field

from mrcpsp.model import limits
from mrcpsp.model.values import ZERO, Amount, Duration, Frozen, RunOfDays, Time


class Rate(Frozen):
    days: RunOfDays
    price: Amount


class Hire(Frozen):
    """Its prices are for one unit."""

    rates: tuple[Rate, ...] = Field(min_length=1, max_length=limits.MAX_RATES)
    minimum: Duration = 0  # in days
    delivery: Amount = ZERO  # there and back
    earliest: Time | None = None  # these two limit only the best booking
    most_units: Amount | None = None

    def mix(self, days: int) -> dict[Rate, int]:
        """How often each rate is paid to cover those days, or the minimum, most cheaply. The longest comes first."""
        days = max(days, self.minimum)
        best = min(self.rates, key=lambda rate: (rate.price / rate.days, -rate.days))
        # Among that many other rates, some add up to a multiple of the best one's days, and could give way to it.
        enough = best.days * max(rate.days for rate in self.rates)
        paid = Counter({best: max(0, (days - enough) // best.days)})
        days -= paid[best] * best.days
        choices = _cheapest_choices(self.rates, 1 << days.bit_length())
        while days > 0:
            paid[choices[days]] += 1
            days -= choices[days].days
        return dict(sorted((+paid).items(), key=lambda pair: -pair[0].days))

    def price(self, days: int) -> Decimal:
        """With delivery. A hire of no days, and with no minimum, is no hire."""
        mix = self.mix(days)
        return sum((rate.price * times for rate, times in mix.items()), self.delivery) if mix else ZERO


@lru_cache(maxsize=256)
def _cheapest_choices(rates: tuple[Rate, ...], count: int) -> list[Rate]:
    """For each number of days below `count`, a rate of its cheapest mix. Of equal mixes, it covers the most."""
    totals, choices = [(ZERO, 0, 0)], [rates[0]]
    for days in range(1, count):
        options = []
        for rate in rates:
            price, uncovered, parts = totals[max(0, days - rate.days)]
            options.append((price + rate.price, uncovered - rate.days, parts + 1))
        totals.append(min(options))
        choices.append(rates[options.index(totals[-1])])
    return choices
