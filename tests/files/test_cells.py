from datetime import date, time
from fractions import Fraction

import pytest

from marginbot.files import cells, days
from marginbot.files.reader import day_in_name
from tests.files.forms import reasons


@pytest.mark.parametrize(
    ("text", "rials"),
    [
        ("1,234", 1234),
        ("1 234 567", 1234567),
        ("1.234.567", 1234567),
        ("1/234/567", 1234567),
        ("1,234.00", 1234),
        ("1234.000", 1234),
        ("−1,000", -1000),
        ("+5", 5),
        ("2,000 ریال", 2000),
        ("1.500E+03", 1500),
        ("9999999999999999", 10**16 - 1),
    ],
)
def test_an_amount_is_whole_rials(text, rials):
    assert cells.amount(text) == rials


@pytest.mark.parametrize(
    ("text", "why"),
    [
        ("1.234", "ambiguous"),
        ("1.000", "ambiguous"),
        ("1/234", "ambiguous"),
        ("12.5", "not a whole number"),
        ("12,34", "not a whole number"),
        ("(-5)", "not a whole number"),
        ("1_000", "not a whole number"),
        ("1.25E+12", "lost digits"),
        ("500 تومان", "not in rials"),
        ("10000000000000000", "too large"),
    ],
)
def test_a_doubtful_amount_is_refused_with_the_reason(text, why):
    assert why in reasons(cells.amount, text)[0]


@pytest.mark.parametrize("text", ["0.2", ".2", "0,2", "0/2", "20%", "٪20", "20 درصد", "2e-01"])
def test_a_rate_is_a_fraction_or_a_percentage(text):
    assert cells.rate(text) == Fraction(1, 5)


def test_a_bare_twenty_is_not_taken_for_a_percentage():
    assert "20%" in reasons(cells.rate, "20")[0]


def test_a_ratio_with_a_doubtful_mark_is_refused():
    assert cells.ratio("1.279") == Fraction(1279, 1000)
    assert all("ambiguous" in reasons(cells.ratio, text)[0] for text in ("1,279", "3/2"))


def test_a_minimum_ratio_has_at_most_six_decimals():
    assert cells.minimum_ratio("0.666667") == Fraction(666667, 10**6)
    assert "6 decimals" in reasons(cells.minimum_ratio, "0.6666667")[0]


@pytest.mark.parametrize("text", ["03/04/02", "021006", "06/10/1402", "03.04.2024"])
def test_a_day_in_a_doubtful_order_is_refused(text):
    assert "ambiguous" in reasons(days.day, text)[0]


@pytest.mark.parametrize("text", ["1402/12/30", "1402/13/01", "6 دی 2023", "1402/10", "0"])
def test_a_day_that_does_not_exist_is_refused(text):
    assert "not a day" in reasons(days.day, text)[0]


def test_a_time_with_an_offset_is_moved_to_tehran():
    assert days.moment("2023-12-26T21:00:00Z").isoformat() == "2023-12-27T00:30:00+03:30"


@pytest.mark.parametrize("text", ["13:05", "13:05:00.250", "130500", "1:05 PM", "1:05 ب.ظ"])
def test_times_are_read_in_their_usual_spellings(text):
    assert days.clock(text) == time(13, 5)


@pytest.mark.parametrize(
    "text",
    ["09121234567", "۰۹۱۲ ۱۲۳ ۴۵۶۷", "9121234567", "989121234567", "0098-912-1234567"],
)
def test_a_phone_number_is_iranian_by_default(text):
    assert cells.phone_number(text) == "+989121234567"


def test_a_foreign_contact_needs_no_plus_sign():
    assert cells.phone_number("4915123456789") == "+4915123456789"


@pytest.mark.parametrize("text", ["", "0912123", "0912123456", "091212345678", "call me"])
def test_what_is_not_a_phone_number_gives_none(text):
    assert cells.phone_number(text) is None


@pytest.mark.parametrize(
    ("text", "day"),
    [
        ("MarketWatch_1404-01-10.json", date(2025, 3, 30)),
        ("معاملات ۱۴۰۲/۱۰/۶", date(2023, 12, 27)),
        ("trades_20231227_1330.csv", date(2023, 12, 27)),
        ("contracts-1402-10.csv", None),
        ("cash 1402-10-02 to 1402-10-06.csv", None),
    ],
)
def test_a_name_gives_a_day_only_if_it_holds_just_one(text, day):
    assert day_in_name(text) == day
