from datetime import timedelta

from hypothesis import given, settings
from hypothesis import strategies as st

from marginbot.core.account import EMPTY, Account
from marginbot.core.jalali import jalali
from marginbot.core.pricing import Price, closing_quote
from marginbot.core.settlement import settle
from tests.core.books import call, future, market_at

OPTIONS = market_at(20_000, {call(20_000): 1_500})
CLIENTS = range(4)
prices = st.integers(1, 50_000)
deals = st.tuples(st.sampled_from(CLIENTS), st.sampled_from(CLIENTS), st.integers(1, 1_000), prices)


def test_an_option_trade_moves_its_premium_and_fee():
    assert settle(EMPTY, OPTIONS, [("C20000", -2, 1_000, None)]).account[0] == 2_000_000 - 2_060
    assert settle(EMPTY, OPTIONS, [("C20000", 2, 1_000, None)]).account[0] == -2_000_000 - 2_060


def test_the_brokers_own_fee_wins_even_if_it_is_zero():
    assert settle(EMPTY, OPTIONS, [("C20000", 2, 1_000, 0)]).fee_rials == 0


def test_options_are_not_marked_to_market_in_cash():
    day = jalali(1402, 10, 6)
    quote = closing_quote(
        call(20_000), day, Price(day, 9_000), Price(day, 28_000), OPTIONS["C20000"]
    )
    assert settle(Account(5, {"C20000": -3}, {}), {"C20000": quote}).account.balance_rials == 5


def test_a_position_closed_in_full_leaves_the_book_and_the_old_account_is_untouched():
    before = Account(0, {"C20000": 2}, {})
    assert settle(before, OPTIONS, [("C20000", -2, 1_000, None)]).account.positions == {}
    assert before.positions == {"C20000": 2}


@settings(derandomize=True, deadline=None, database=None)
@given(st.lists(st.tuples(prices, st.lists(deals, max_size=6)), min_size=1, max_size=6))
def test_futures_gains_sum_to_zero_and_to_each_trades_move_since_it_was_made(days):
    accounts, gains = dict.fromkeys(CLIENTS, EMPTY), dict.fromkeys(CLIENTS, 0)
    day, quote, history = jalali(1402, 10, 2), None, []
    for close, dealt in days:
        day += timedelta(days=1)
        quote = closing_quote(future(), day, Price(day, close), None, quote)
        today = [(buyer, n, price) for buyer, _, n, price in dealt]
        today += [(seller, -n, price) for _, seller, n, price in dealt]
        history += today
        for client in CLIENTS:
            trades = [("F", n, price, None) for who, n, price in today if who == client]
            settled = settle(accounts[client], {"F": quote}, trades)
            accounts[client] = settled.account
            gains[client] += settled.gain_rials
            moves = (n * 1_000 * (close - price) for who, n, price in history if who == client)
            assert gains[client] == sum(moves)
        assert sum(gains.values()) == 0
