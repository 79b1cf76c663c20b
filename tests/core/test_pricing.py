from datetime import timedelta

import pytest

from marginbot.core.jalali import jalali
from marginbot.core.market import PriceSource, quote_at
from marginbot.core.pricing import Price, closing_quote
from tests.core.books import call, future

DAY, YESTERDAY = jalali(1402, 10, 6), jalali(1402, 10, 5)
SPOT = Price(DAY, 10_000)
# The theoretical price is 10,000·e^(0.23·73/365) = 10,470.7.
FUTURE = future(expiry=DAY + timedelta(days=73))


@pytest.mark.parametrize(
    ("bid", "ask", "price"),
    [
        (10_100, 10_201, 10_151),
        (10_600, None, 10_600),
        (10_100, None, 10_471),
        (None, 10_100, 10_100),
        (None, 10_600, 10_471),
        (None, None, 10_471),
    ],
)
def test_the_ladder_for_an_untraded_future(bid, ask, price):
    quote = closing_quote(FUTURE, DAY, Price(DAY, bid=bid, ask=ask), SPOT)
    assert (quote.price, quote.source) == (price, PriceSource.ESTIMATED)


@pytest.mark.parametrize(("previous", "price"), [(9_000, 9_900), (12_000, 10_800), (9_600, 10_471)])
def test_the_theoretical_price_is_held_inside_the_days_band(previous, price):
    quote = closing_quote(FUTURE, DAY, None, SPOT, quote_at(FUTURE, previous, 9_000))
    assert (quote.price, quote.change_rials) == (price, 1_000 * (price - previous))


def test_the_days_trades_come_before_the_order_book():
    book = Price(DAY, bid=10_100, ask=10_200)
    assert closing_quote(FUTURE, DAY, book, SPOT, traded_at=10_333).price == 10_333


def test_a_published_price_always_wins():
    quote = closing_quote(FUTURE, DAY, Price(DAY, 7_000, 10_100, 10_200), SPOT, traded_at=10_333)
    assert (quote.price, quote.source) == (7_000, PriceSource.PUBLISHED)


def test_an_option_with_no_row_keeps_its_last_close_and_is_stale():
    quote = closing_quote(call(10_000), DAY, Price(YESTERDAY, 700), SPOT)
    assert (quote.price, quote.short_margin_rials, quote.source) == (
        700,
        2_710_000,
        PriceSource.STALE,
    )


def test_an_option_whose_underlying_has_no_row_is_stale():
    quote = closing_quote(call(10_000), DAY, Price(DAY, 700), Price(YESTERDAY, 10_000))
    assert (quote.spot, quote.source) == (10_000, PriceSource.STALE)


def test_an_option_that_closes_at_one_rial_was_never_traded():
    assert closing_quote(call(10_000), DAY, Price(DAY, 1), SPOT).source is PriceSource.NEVER_TRADED


@pytest.mark.parametrize("contract", [FUTURE, call(10_000)])
def test_with_nothing_known_there_is_no_price_and_no_margin(contract):
    quote = closing_quote(contract, DAY, None, None)
    assert (quote.price, quote.short_margin_rials) == (None, None)


@pytest.mark.parametrize(("published", "ours"), [(3_000_000, 2_710_000), (2_710_000, None)])
def test_a_published_margin_wins_and_ours_is_kept_if_it_differs(published, ours):
    quote = closing_quote(call(10_000), DAY, Price(DAY, 700, required_margin=published), SPOT)
    assert (quote.short_margin_rials, quote.computed_margin_rials) == (published, ours)
