"""A rental's quote, and what it comes to for so many days."""

import math
from collections import Counter
from collections.abc import Callable, Iterator
from decimal import Decimal
from fractions import Fraction
from functools import cached_property, lru_cache
from typing import NamedTuple, Self

from pydantic import Field

from mrcpsp.model import limits
from mrcpsp.model.values import ZERO, Amount, Duration, Flag, Frozen, Hours, Months, Notice, Percent, RunOfDays, Time

CENT = Decimal("0.01")  # a price pro rata, and a damage waiver, are rounded up to this
MonthDays = Callable[[int], int]  # the days that are charged in a hire's first so many calendar months


class Rate(Frozen):
    days: RunOfDays
    price: Amount


class Bill(NamedTuple):
    """How one unit's hire is made up."""

    price: Decimal
    days: int  # that the price covers
    months: int
    rates: dict[Rate, int]  # how often each is paid, the longest first
    odd_days: int = 0  # paid pro rata


def _undated(months: int) -> int:
    if months:
        raise ValueError("the length of a calendar month depends on when the hire begins")
    return 0


class Hire(Frozen):
    """Its prices are for one unit."""

    rates: tuple[Rate, ...] = Field(default=(), max_length=limits.MAX_RATES)
    per_month: Amount | None = None  # for a calendar month, counted from the release
    pro_rata: Flag = False  # odd days cost their share of a week or a month
    minimum: Duration = 0  # in days
    minimum_months: Months = 0
    delivery: Amount = ZERO  # there and back
    erection: Amount = ZERO  # up and down
    waiver: Percent = ZERO  # the damage waiver, on what the rates come to
    operator: Amount = ZERO  # for each day that is charged
    operator_hours: Hours | None = None  # with these, `operator` is for each of so many hours a day
    # These limit only bookings and what-ifs.
    earliest: Time | None = None
    most_units: Amount | None = None
    notice: Notice = 0  # the working days that the firm needs to deliver, or to change a date
    one_visit: Flag = False  # it stays until its last work, as a tower crane does

    @property
    def counts_months(self) -> bool:
        return self.per_month is not None or self.minimum_months > 0

    @property
    def prices_a_visit(self) -> bool:
        """Whether the quote says what it costs to bring it again."""
        return self.per_visit > 0

    @property
    def per_visit(self) -> Decimal:
        return self.delivery + self.erection

    @property
    def operator_per_day(self) -> Decimal:
        return self.operator * (self.operator_hours or 1)

    @property
    def is_free(self) -> bool:
        """Whether a longer hire never costs more."""
        return not self.operator and (self.per_month == 0 or any(not rate.price for rate in self.rates))

    @property
    def prices(self) -> list[Decimal]:
        """Every bill is a sum of these."""
        monthly = [] if self.per_month is None else [self.per_month]
        rates = [*(rate.price for rate in self.rates), *monthly, *[CENT] * self.pro_rata]
        waivers = [price * self.waiver / 100 for price in rates if self.waiver]
        if any(waiver % CENT for waiver in waivers):
            waivers = [CENT]
        return [*rates, self.per_visit, *waivers, *[self.operator_per_day] * bool(self.operator)]

    def least_days(self, month_days: MonthDays = _undated) -> int:
        return max(self.minimum, month_days(self.minimum_months))

    def bill(self, days: int, month_days: MonthDays = _undated) -> Bill:
        """The cheapest for those days or the minimum, with all extras. No days and no minimum are no hire."""
        days = max(days, self.least_days(month_days))
        if not days:
            return Bill(ZERO, 0, 0, {})
        bills = [*self._in_whole_runs(days, month_days), *(self._pro_rata(days, month_days) if self.pro_rata else ())]
        best = min(bills, key=lambda bill: (bill.price, -bill.days))
        waiver = _share(best.price * self.waiver, 1, 100) if self.waiver else ZERO
        price = best.price + waiver + self.operator_per_day * days + self.per_visit
        return best._replace(price=price, days=days if self.operator else best.days)

    def plain_bill(self, days: int) -> Bill:
        """Of a quote that counts no months."""
        if days not in self._plain_bills:
            self._plain_bills[days] = self.bill(days)
        return self._plain_bills[days]

    @cached_property
    def _plain_bills(self) -> dict[int, Bill]:
        return {}

    def price(self, days: int, month_days: MonthDays = _undated) -> Decimal:
        return self.bill(days, month_days).price

    def in_weeks_of(self, old_days: int, new_days: int) -> Self:
        """The same quote where a week has another number of days. Of two rates that then meet, the cheaper stays."""
        prices: dict[int, Decimal] = {}
        for rate in self.rates:
            days = min(in_weeks_of(rate.days, old_days, new_days), limits.MAX_RATE_DAYS)
            prices[days] = min(rate.price, prices.get(days, rate.price))
        rates = [Rate(days=days, price=price) for days, price in prices.items()]
        return self.replace(rates=rates, minimum=in_weeks_of(self.minimum, old_days, new_days))

    def _in_whole_runs(self, days: int, month_days: MonthDays) -> Iterator[Bill]:
        for months in range(1 if self.per_month is None else _months_covering(days, month_days) + 1):
            rest = max(days - month_days(months), 0)
            if self.rates or not rest:
                mix = _cheapest_mix(self.rates, rest) if rest else {}
                price = sum((rate.price * times for rate, times in mix.items()), (self.per_month or ZERO) * months)
                yield Bill(price, month_days(months) + sum(rate.days * n for rate, n in mix.items()), months, mix)

    def _pro_rata(self, days: int, month_days: MonthDays) -> Iterator[Bill]:
        """A hire that is shorter than a rate's run gets a share of it only where there is no shorter rate."""
        shortest = min((rate.days for rate in self.rates), default=None)
        for rate in self.rates:
            times, odd_days = divmod(days, rate.days)
            if times or rate.days == shortest:
                yield Bill(_share(rate.price, days, rate.days), days, 0, {rate: times} if times else {}, odd_days)
        if self.per_month is not None and ((months := _months_covering(days, month_days) - 1) or not self.rates):
            length, odd_days = month_days(months + 1) - month_days(months), days - month_days(months)
            yield Bill(_share(self.per_month, months * length + odd_days, length), days, months, {}, odd_days)


def in_weeks_of(days: int, old_days: int, new_days: int) -> int:
    """A run of whole weeks keeps its weeks, and any other its days."""
    return days // old_days * new_days if old_days > 1 and days % old_days == 0 else days


def _months_covering(days: int, month_days: MonthDays) -> int:
    months = days // limits.LONGEST_MONTH
    while month_days(months) < days:
        months += 1
    return months


def _share(price: Decimal, days: int, of_days: int) -> Decimal:
    return math.ceil(Fraction(price / CENT) * days / of_days) * CENT


def _cheapest_mix(rates: tuple[Rate, ...], days: int) -> dict[Rate, int]:
    best = min(rates, key=lambda rate: (rate.price / rate.days, -rate.days))
    # Among that many other rates, some add up to a multiple of the best one's days, and could give way to it.
    enough = best.days * max(rate.days for rate in rates)
    paid = Counter({best: max(0, (days - enough) // best.days)})
    days -= paid[best] * best.days
    choices = _cheapest_choices(rates, 1 << days.bit_length())
    while days > 0:
        paid[choices[days]] += 1
        days -= choices[days].days
    return dict(sorted((+paid).items(), key=lambda pair: -pair[0].days))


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
