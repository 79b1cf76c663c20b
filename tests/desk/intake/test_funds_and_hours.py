"""A fund's units pay no tax on delivery, and a contract may have hours of its own."""

from datetime import time
from fractions import Fraction

import pytest

from marginbot.core.jalali import parse_day
from marginbot.db.tables import DoubtKind
from marginbot.desk.accounts.markets import market_now, prices_on
from marginbot.files.rulebook import read_rule_book
from marginbot.views import verification
from tests import expiry_scene
from tests.usual_book import CONTRACT, FUTURE, SHARE, SUNDAY, prices, usual_book, with_column

TAX, FUND, COMPANY = Fraction("0.005"), "IRT1AHRM0001", "IRO1FOLD0001"


async def rules(book, symbol=FUTURE):
    return (await book.desk.read(market_now))[symbol].contract.rules


@pytest.mark.parametrize(
    ("kind", "column", "cell", "tax"),
    [
        ("contracts", "fund", "yes", 0),
        ("contracts", "fund", "no", TAX),
        ("contracts", "underlying_isin", FUND, 0),
        ("contracts", "underlying_isin", COMPANY, TAX),
        ("prices", "isin", FUND, 0),
        ("prices", "isin", COMPANY, TAX),
        ("prices", "isin", "unknown", TAX),
    ],
)
async def test_a_known_contract_learns_that_it_is_on_a_fund(tmp_path, kind, column, cell, tax):
    rows = [CONTRACT] if kind == "contracts" else [f"{SUNDAY},{SHARE},19000"]
    async with usual_book(tmp_path) as book:
        await book.send("13:00", **{kind: with_column(kind, rows, column, cell)})
        assert (await rules(book)).delivery_tax == tax
        await book.take(contracts=[CONTRACT.replace(FUTURE, "later")])
        assert (await rules(book, "later")).delivery_tax == tax


async def test_the_whole_markets_feed_shows_the_funds(broker, market):
    broker.set_clock("1402/11/21 16:00")
    await broker.take(market / "watch/MarketWatchPlus_1402-11-21.txt", day="1402/11/21")
    quotes = (await broker.desk.read(market_now)).values()
    taxes = {quote.contract.underlying: quote.contract.rules.delivery_tax for quote in quotes}
    assert (taxes["اهرم"], taxes["دارا یکم"], taxes["شستا"]) == (0, 0, TAX)


async def test_a_fund_that_is_learnt_after_the_expirys_close_still_pays_no_tax(broker):
    scene, call = expiry_scene.Scene(broker), expiry_scene.CALL
    await scene.open(expiry_scene.TWO_STAGES, {("SARA", call): -10})
    await scene.close_through("1402/10/13")
    scene.set_clock("1402/10/13 16:00")
    terms = [f"{call},call,{expiry_scene.STOCK},1000,2000,1402/10/13,option-1402"]
    await scene.take(contracts=with_column("contracts", terms, "fund", "yes"))
    await scene.take(results=[f"1402/10/13,SARA,{call},0,10,0"])
    await scene.close_through("1402/10/17")
    assert await scene.gain("SARA") == 20_000_000 - 10_000
    await scene.desk.read(verification.verify)


def test_a_rule_set_may_have_hours_of_its_own(tmp_path):
    (file := tmp_path / "rules.toml").write_text('[sets.future-1402]\nsession_ends = "15:00"')
    sets = read_rule_book(file).sets
    assert (sets["future-1402"].session_ends, sets["option-1402"].session_ends) == (time(15), None)


@pytest.mark.parametrize(("as_of", "taken"), [("14:59", {"other"}), ("15:00", {"other", FUTURE})])
async def test_a_price_read_before_its_contracts_own_end_is_no_close(tmp_path, as_of, taken):
    async with usual_book(tmp_path) as book:
        await book.take(contracts=with_column("contracts", [CONTRACT], "session_ends", "15:00"))
        assert (await rules(book)).session_ends == time(15)
        book.set_clock("15:05")
        rows = [*prices(SUNDAY, 20_100), f"{SUNDAY},other,5"]
        await book.take(prices=with_column("prices", rows, "as_of", as_of))
        assert set(await book.desk.read(prices_on, parse_day(SUNDAY))) == taken


@pytest.mark.parametrize("is_sent_again", [False, True])
async def test_a_close_that_came_before_its_own_end_is_doubted(tmp_path, is_sent_again):
    async with usual_book(tmp_path) as book:
        await book.take(contracts=with_column("contracts", [CONTRACT], "session_ends", "15:00"))
        book.set_clock("13:00")
        await book.take(prices=prices(SUNDAY), trades=[], day=SUNDAY)
        book.set_clock("15:05")
        if is_sent_again:
            await book.take(prices=with_column("prices", prices(SUNDAY), "as_of", "15:00"))
        await book.close(SUNDAY)
        assert ((DoubtKind.EARLY_PRICE, None) in await book.doubts()) != is_sent_again
