from datetime import date
from decimal import Decimal

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from mrcpsp.model import Calendar, Hire, Moment, Renewable
from mrcpsp.notation import (
    NotationError,
    QuoteStyle,
    format_penalty,
    format_rent,
    parse_penalty,
    parse_rent,
    split_supplier,
)

PRICES = st.decimals(0, 10**6, places=3)
HIRES = st.builds(
    Hire,
    rates=st.dictionaries(st.integers(1, 366), PRICES, min_size=1, max_size=4).map(
        lambda rates: [{"days": days, "price": price} for days, price in rates.items()]
    ),
    minimum=st.integers(0, 20_000),
    per_month=st.none() | PRICES,
    pro_rata=st.booleans(),
    delivery=PRICES,
    erection=PRICES,
    waiver=st.decimals(0, 100, places=2),
    operator=st.decimals(1, 10**4, places=3),
    operator_hours=st.none() | st.decimals(1, 24, places=2),
    notice=st.integers(0, 366),
    one_visit=st.booleans(),
    earliest=st.sampled_from([None, 0, 13, 2027, date(2027, 3, 10), Moment.on(date(2027, 3, 10), 3)]),
    most_units=st.none() | PRICES,
)


@pytest.mark.parametrize(
    ("typed", "meant"),
    [
        ("600", "600"),
        ("£900 per day; £2,800 a week; 8,400/month", "900/day, 2800/week, 8400/4 weeks"),
        ("900/d,2800/wk + delivery 900 each way", "900/day, 2800/week, delivery 1800"),
        ("£2,800 p/w (min 2 weeks) plus £450 delivery", "2800/week, min 2 weeks, delivery 450"),
        ("900/day £2800/week", "900/day, 2800/week"),
        ("900 daily or 2800 weekly", "900/day, 2800/week"),
        ("Day rate: €900 | Week 2800 | 4-week: 8400", "900/day, 2800/week, 8400/4 weeks"),
        ("$900/day, one week minimum, mob 500, demob 400", "900/day, min 1 week, delivery 900"),
        ("120/day, 350/7 days, 900/28 days, min 14 days", "120/day, 350/week, 900/4 weeks, min 2 weeks"),
        ("900/28 working days, 1000/30 days", "900/28 working days, 1000/22 days"),
        ("£5,000 pcm, min 3 months", "5000/calendar month, min 3 calendar months"),
        ("300/day, 5000 per calendar month, pro-rata", "300/day, 5000/calendar month, pro rata"),
        ("1000/week, min 1 week, pro rata", "1000/week, pro rata, min 1 week"),
        ("900/day, operator 45/h, min 4 hours", "900/day, operator 45/h (8 h a day)"),
        ("1000 per week then pro rata", "1000/week, pro rata"),
        ("900 €/Tag, from Mar 10, 2027, up to 2 units", "900/day, from 2027-03-10, up to 2 units"),
        (
            "£1,450 per day incl. operator. Minimum hire 2 days. Mobilisation £650 each way. 48 hours notice.",
            "1450/day, min 2 days, delivery 1300, notice 2 working days",
        ),
        (
            "£2,150/week, erection £14,500, dismantle £12,000, operator £32.50/hr (10 hour day), 6 weeks' notice",
            "2150/week, erect and dismantle 26500, operator 32.5/h (10 h a day), notice 30 working days",
        ),
        (
            "Tower crane hire £1,850 per week; driver @ £28 p/h, min 9 hours; damage waiver 15% of hire charges",
            "1850/week, operator 28/h (9 h a day), damage waiver 15%",
        ),
        (
            "Weekly hire: £1,400, £27,000 to erect and dismantle, stays on site",
            "1400/week, erect and dismantle 27000, stays on site",
        ),
        (
            "Day $450 / Week $1,350 / 4 Week $3,400, delivery and pickup $175 each way + 14% LDW",
            "450/day, 1350/week, 3400/4 weeks, delivery 350, damage waiver 14%",
        ),
        (
            "$18,500 per month, freight in $6,000, freight out $6,000, assembly/disassembly $22,000",
            "18500/4 weeks, delivery 12000, erect and dismantle 22000",
        ),
        (
            "740 €/Woche zzgl. Auf- und Abbau 9.500,00 €, Kranführer 58 €/Std., Maschinenbruchversicherung 8 %",
            "740/week, erect and dismantle 9500, operator 58/h (8 h a day), damage waiver 8%",
        ),
        (
            "320 € par jour, livraison 150 €, reprise 150 €, assurance bris de machine 7,5 %, préavis 5 jours",
            "320/day, delivery 300, damage waiver 7.5%, notice 5 working days",
        ),
        (
            "900/day with operator 1500/week, delivery included, lead time 14 days, one visit",
            "900/day, operator 300/day, notice 10 working days, stays on site",
        ),
    ],
)
def test_a_rent_as_it_is_quoted(typed, meant):
    rent, hire = parse_rent(typed, QuoteStyle())
    assert format_rent(Renewable(id="crane", rent=rent, hire=hire), None) == meant


@pytest.mark.parametrize(
    ("typed", "cause"),
    [
        ("100/h", "is not a time of hire"),
        ("delivery 900", "has no rate"),
        ("900/day, 800/day", "two rates"),
        ("900/day, min 2, min 3", "repeats a term"),
        ("900/day, operator 300", "by the hour or the day"),
        ("900/day, operator 1000/3 days", "no even price a day"),
        ("900/day, waiver 25/day", "a percentage of the hire"),
        ("900/day, waiver 150%", "waiver: 150 is above the limit"),
        ("900/day, min 8 hours", "only for an operator by the hour"),
        ("900/day, fuel 50/day, environmental fee 2%", '"fuel 50/day" is not understood.*"environmental fee 2%"'),
        ("2800/week, skip hire 50/day", '"skip hire 50/day" is not a number, or part of'),
        ("900/day, from Monday", "is not a date"),
        ("900/day, supplier Northside", '"supplier Northside"'),
        ("900/day + VAT", "is not a number"),
        ("-900/day", "is negative"),
        ("900/0 days", "below the limit"),
        ("9" * 5000 + "/day", "is longer than"),
    ],
    ids=lambda text: text[:30],
)
def test_a_bad_quote_is_refused_with_its_cause(typed, cause):
    with pytest.raises(NotationError, match=cause):
        parse_rent(typed, QuoteStyle())


@pytest.mark.parametrize(
    ("typed", "terms", "supplier"),
    [
        ("900/day, supplier: Smith & Sons, min 2", "900/day, min 2", "Smith & Sons"),
        ("From Northside Lifting: 900/day", "900/day", "Northside Lifting"),
        ("900/day (quoted by A1 Plant)", "900/day", "A1 Plant"),
        ("900/day, from Mar 10, 2027", "900/day, from 2027-03-10", ""),
    ],
)
def test_the_supplier_is_taken_out_of_a_quote(typed, terms, supplier):
    rest, found = split_supplier(typed)
    assert (parse_rent(rest, QuoteStyle()), found) == (parse_rent(terms, QuoteStyle()), supplier)


def test_a_day_is_not_taken_for_a_supplier():
    assert split_supplier("900/day, from Monday") == ("900/day, from Monday", "")


def test_notice_counts_working_days_however_the_hire_is_charged():
    assert parse_rent("900/day, 2 weeks notice", QuoteStyle(week=7))[1].notice == 10


def test_a_week_has_the_days_that_are_charged():
    calendar = Calendar(start="2027-03-01", workdays=["Mon", "Tue", "Wed", "Thu"])
    weeks = [parse_penalty("4000 per started week", QuoteStyle.of(calendar, way)) for way in ("working", "calendar")]
    assert weeks == [(4000, 4), (4000, 7)]


@settings(derandomize=True, max_examples=50, deadline=None)
@given(HIRES, PRICES, st.integers(1, 366), st.sampled_from(["working", "calendar"]))
def test_terms_read_back_unchanged(hire, penalty, days, charged):
    calendar = Calendar(start="2027-03-01", periods_per_day=8)
    crane = Renewable(id="crane", hire=hire, penalty=penalty, penalty_days=days, charged=charged)
    style = QuoteStyle.of(calendar, charged)
    assert parse_rent(format_rent(crane, calendar), style) == (Decimal(0), hire)
    assert parse_penalty(format_penalty(crane, calendar), style) == (penalty, days)
