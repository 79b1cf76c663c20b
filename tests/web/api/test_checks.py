"""In the usual book B has 60m against 50.1m required, and A is in call. A fee is 0.00108."""

import pytest

from marginbot.desk.daily import extra_margin
from tests.usual_book import (
    CALL,
    CONTRACT,
    FUTURE,
    MONDAY,
    SATURDAY,
    SHARE,
    SUNDAY,
    M,
    balances,
    positions,
    prices,
    usual_book,
)
from tests.web.api.caller import calling

LATER = "جفلا2"
OPTION = f"{CALL},call,{SHARE},1000,20000,1403/10/30,option-1402"


async def order(api, client, side, quantity, price=20_000, symbol=FUTURE):
    found = await api.check(client=client, symbol=symbol, side=side, quantity=quantity, price=price)
    return found["allowed"], found["reason"], found["lacking"] or found["limit"]


async def withdrawal(api, client, rials):
    found = await api.check(client=client, withdrawal=rials)
    return found["allowed"], found["reason"], found["lacking"]


ALLOWED, REDUCES = (True, "covered", None), (True, "reduces", None)
REDUCE_ONLY = False, "reduce-only", None


async def test_an_order_needs_initial_margin_at_its_own_price_and_the_fee(usual):
    # Two at 21,000 need 2 × 5,260,000 and a fee of 45,360, which is 665,360 over B's excess.
    assert await order(usual, "B", "buy", 2, 21_000) == (False, "initial-margin", 665_360)
    await usual.book.send("09:10", cash=[f"{SUNDAY},09:00,B,665359"])
    assert await order(usual, "B", "buy", 2, 21_000) == (False, "initial-margin", 1)
    await usual.book.send("09:10", cash=[f"{SUNDAY},09:01,B,1"])
    assert await order(usual, "B", "buy", 2, 21_000) == ALLOWED


@pytest.mark.parametrize("paid", [1, 30_099_999], ids=["in call", "above the minimum"])
async def test_a_called_account_may_only_reduce(usual, paid):
    await usual.book.send("09:10", cash=[f"{SUNDAY},09:00,A,{paid}"])
    assert await order(usual, "A", "buy", 1) == REDUCE_ONLY
    assert await order(usual, "A", "sell", 10) == REDUCES
    assert await order(usual, "A", "sell", 11) == REDUCE_ONLY
    assert await withdrawal(usual, "A", 1) == (False, "over-excess", 1)


async def test_only_the_excess_can_be_withdrawn_and_an_account_at_risk_may_only_reduce(usual):
    assert await withdrawal(usual, "B", 9_900_000) == ALLOWED
    assert await withdrawal(usual, "B", 9_900_001) == (False, "over-excess", 1)
    await usual.book.send("09:10", cash=[f"{SUNDAY},09:00,B,-9900001"])
    assert await order(usual, "B", "buy", 1) == REDUCE_ONLY


async def test_an_option_costs_its_premium_or_its_initial_margin(tmp_path):
    closes = [*prices(SATURDAY), f"{SATURDAY},{SHARE},20000", f"{SATURDAY},{CALL},1000"]
    files = {"contracts": [CONTRACT, OPTION], "prices": closes}
    async with usual_book(tmp_path, files=files) as book, calling(book) as api:
        # Ten cost 10m and a fee of 10,300. Three shorts need 3 × 4,010,000 and a fee of 3,090.
        assert await order(api, "B", "buy", 10, 1_000, CALL) == (False, "initial-margin", 110_300)
        assert await order(api, "B", "buy", 9, 1_000, CALL) == ALLOWED
        assert await order(api, "B", "sell", 3, 1_000, CALL) == (False, "initial-margin", 2_133_090)
        assert await order(api, "B", "sell", 2, 1_000, CALL) == ALLOWED


async def test_the_brokers_extra_margin_is_asked_too(usual):
    await usual.book.desk.write(extra_margin.set_extra_margin, "B", 10)
    await usual.book.end_day(SUNDAY)
    # Eleven at 5,511,000 and a fee of 21,600, against 60m.
    assert await order(usual, "B", "buy", 1) == (False, "initial-margin", 642_600)


@pytest.mark.parametrize(("kind", "limit"), [("person", 100_000), ("company", 1_000_000)])
async def test_a_position_limit_counts_every_future_on_the_underlying(tmp_path, kind, limit):
    files = {
        "clients": f"client,name,kind\nA,Arash,person\nB,Bita,{kind}\n",
        "contracts": [CONTRACT, f"{LATER},future,{SHARE},1000,,1403/12/20,future-1402"],
        "prices": [*prices(SATURDAY), f"{SATURDAY},{LATER},20000"],
        "balances": balances(SATURDAY, b=10**13),
        "positions": [*positions(SATURDAY), f"{SATURDAY},B,{LATER},{15 - limit}"],
    }
    async with usual_book(tmp_path, files=files) as book, calling(book) as api:
        assert await order(api, "B", "buy", 5) == ALLOWED
        assert await order(api, "B", "buy", 6) == (False, "position-limit", limit)
        assert await order(api, "B", "sell", 25) == ALLOWED
        assert await order(api, "B", "sell", 26) == (False, "position-limit", limit)


async def test_the_limits_on_an_order_and_on_the_broker(tmp_path):
    files = {
        "balances": balances(SATURDAY, 10**14, 10**10),
        "positions": positions(SATURDAY, a=12_000_000 - 1_010),
    }
    async with usual_book(tmp_path, files=files) as book, calling(book) as api:
        assert await order(api, "B", "buy", 1_000) == ALLOWED
        assert await order(api, "B", "buy", 1_001) == (False, "order-limit", 1_000)
        await book.end_day(SUNDAY, trades=[f"{SUNDAY},10:00,B,{FUTURE},buy,1,20000"])
        assert await order(api, "B", "buy", 999) == ALLOWED
        assert await order(api, "B", "buy", 1_000) == (False, "broker-limit", 12_000_000)


async def test_an_unpriced_account_may_reduce_and_nothing_else(tmp_path):
    files = {
        "contracts": [CONTRACT, OPTION],
        "positions": [*positions(SATURDAY), f"{SATURDAY},B,{CALL},-1"],
    }
    async with usual_book(tmp_path, files=files) as book, calling(book) as api:
        unpriced = False, "unpriced", None
        assert await order(api, "B", "buy", 1) == await withdrawal(api, "B", 1) == unpriced
        assert await order(api, "B", "sell", 1, 900, CALL) == unpriced
        assert await order(api, "B", "buy", 1, 900, CALL) == REDUCES


async def test_an_account_in_doubt_may_only_reduce_until_the_doubt_ends(usual):
    await usual.refused(cash=[{"date": SUNDAY, "client": "A", "amount": "?"}])
    assert await withdrawal(usual, "B", 1) == ALLOWED
    await usual.book.dismiss("refused-file")
    await usual.refused(cash=[{"date": SUNDAY, "client": "B", "amount": "-?"}])
    [doubt] = (await usual.get("/doubts"))["items"]
    found = await usual.check(client="B", withdrawal=1)
    assert (found["allowed"], found["reason"], found["doubts"]) == (
        False,
        "in-doubt",
        [doubt["id"]],
    )
    assert await order(usual, "B", "buy", 1) == (False, "in-doubt", None)
    assert await order(usual, "B", "sell", 1) == REDUCES
    await usual.book.dismiss("refused-file")
    assert await order(usual, "B", "buy", 1) == ALLOWED


async def test_a_deposit_that_may_count_twice_cannot_be_withdrawn(usual):
    await usual.post(cash=[{"date": SUNDAY, "client": "B", "amount": M}])
    await usual.post(cash=[{"date": SUNDAY, "client": "B", "amount": 3 * M}])
    [doubt] = (await usual.get("/doubts"))["items"]
    assert (doubt["kind"], doubt["holds_orders"]) == ("possible-repeat", False)
    assert await withdrawal(usual, "B", M) == (False, "in-doubt", None)


async def test_nothing_is_opened_on_a_missed_close_or_in_an_expired_contract(usual):
    await usual.book.reach("23:59")
    assert await order(usual, "B", "buy", 1) == ALLOWED
    usual.book.set_clock(f"{MONDAY} 00:00")
    assert await order(usual, "B", "buy", 1) == (False, "close-overdue", None)
    assert await order(usual, "B", "sell", 1) == REDUCES
    usual.book.set_clock("1403/11/01 09:00")
    assert await order(usual, "B", "buy", 1) == (False, "not-tradeable", None)


async def test_a_wrong_question_gets_no_verdict(usual):
    async def faults(**question):
        found = await usual.ask("POST", "/checks", 422, json=question)
        return [fault["loc"][-1] if fault["loc"] else fault["type"] for fault in found["detail"]]

    buying = {"symbol": FUTURE, "side": "buy", "quantity": 1}
    assert await faults(client="Z", withdrawal=1) == ["error-unknown-client"]
    assert await faults(client="B", **buying | {"symbol": "x"}) == ["account-unknown-symbol"]
    assert await faults(client="B", withdrawal=-1, side="buy") == ["withdrawal", "side"]
    assert await faults(client="B", **buying | {"quantity": -1, "price": True}) == [
        "quantity",
        "price",
    ]


async def test_a_read_only_token_may_ask_and_in_persian(usual):
    usual.http = await usual.site.program(read_only=True)
    question, persian = {"client": "B", "withdrawal": 10 * M}, {"Accept-Language": "fa"}
    found = await usual.ask("POST", "/checks", json=question, headers=persian)
    assert "۱۰۰,۰۰۰ ریال بیشتر" in found["message"]
    await usual.ask("POST", "/imports", 403, json={"cash": []})


async def test_rows_later_than_the_clock_count_against_the_client_and_never_for_him(usual):
    await usual.book.send("09:10", cash=[f"{SUNDAY},09:12,B,-9000000", f"{SUNDAY},09:13,B,{M}"])
    assert await withdrawal(usual, "B", 900_000) == ALLOWED
    assert await withdrawal(usual, "B", 900_001) == (False, "over-excess", 1)
    assert await order(usual, "B", "buy", 1) == (False, "initial-margin", 4_131_600)
    await usual.book.send("09:10", trades=[f"{SUNDAY},09:12,B,{FUTURE},sell,7,20000"])
    assert await order(usual, "B", "sell", 3) == REDUCES
    assert await order(usual, "B", "sell", 4) == (False, "trades-waiting", None)
    assert await withdrawal(usual, "B", 1) == (False, "trades-waiting", None)


async def test_a_price_outside_the_band_is_no_cheaper_than_the_close(usual):
    # Two at the close need 2 × 5,010,000 and a fee of 43,200.
    assert await order(usual, "B", "buy", 2, 18_000) == ALLOWED
    for price in (17_999, 1):
        assert await order(usual, "B", "buy", 2, price) == (False, "initial-margin", 163_200)


async def test_the_order_limit_applies_to_a_reducing_order_too(tmp_path):
    files = {"positions": positions(SATURDAY, b=2_000)}
    async with usual_book(tmp_path, files=files) as book, calling(book) as api:
        assert await order(api, "B", "sell", 1_000) == REDUCES
        assert await order(api, "B", "sell", 1_001) == (False, "order-limit", 1_000)


async def test_a_faults_path_leads_into_the_body(usual):
    sale = {"symbol": FUTURE, "side": "sell", "quantity": 0}
    for question, key in ({"withdrawal": 0}, "withdrawal"), (sale, "quantity"):
        found = await usual.ask("POST", "/checks", 422, json={"client": "B", **question})
        assert [fault["loc"] for fault in found["detail"]] == [["body", key]]
