"""One future of 1,000 shares at 10,000: margin 2,000,000, and 10,800 in fees to close it."""

import csv

import pytest

from marginbot.db import tables
from marginbot.desk.intake import deposits
from marginbot.desk.liquidation import planner

BIG, SMALL = "جبزرگ", "جکوچک"
SHORT, LONG = "طنمو26", "طنمو24"


async def call_with(broker, balance, positions, **more):
    """The book closes on 1402/10/05, so the deadline is 1402/10/06 11:30."""
    prices = {BIG: 10_000, SMALL: 5_000, SHORT: 1_500, LONG: 1_400, "نمو": 25_000}
    await broker.take(
        clients=["ALI,علی,09121110001"],
        contracts=[
            f"{BIG},future,بزرگ,1000,,1402/12/28,future-1397",
            f"{SMALL},future,کوچک,1000,,1402/12/28,future-1397",
            f"{SHORT},put,نمو,1000,26000,1402/12/23,",
            f"{LONG},put,نمو,1000,24000,1402/12/23,",
        ],
        balances=[f"1402/10/05,ALI,{balance}"],
        positions=[f"1402/10/05,ALI,{symbol},{n}" for symbol, n in positions.items()],
        prices=[f"1402/10/05,{symbol},{close}" for symbol, close in prices.items()],
        **more,
    )
    await broker.close()


async def fill(broker, time, quantity, price):
    broker.set_clock(f"1402/10/06 {time}")
    await broker.take(trades=[f"1402/10/06,{time},ALI,{BIG},sell,{quantity},{price}"])


def filed(broker):
    paths = sorted((broker.desk.policy.home / "orders").iterdir())
    rows = [row for p in paths for row in csv.DictReader(p.read_text("utf-8-sig").splitlines())]
    return [(row["action"], row["symbol"], int(row["quantity"])) for row in rows]


@pytest.mark.parametrize(("shortfall", "contracts"), [(7_956_800, 4), (7_956_801, 5)])
async def test_the_order_is_the_fewest_that_cover_the_shortfall_after_fees(
    broker, shortfall, contracts
):
    await call_with(broker, 20_000_000 - shortfall, {BIG: 10})
    await broker.reach("1402/10/06 11:30")
    await broker.reach("1402/10/06 11:31")
    assert filed(broker) == [("place", BIG, contracts)]
    assert (await broker.told("ALI"))[-1] == "notice-liquidation"
    assert "desk-orders" in await broker.told(None)


async def test_a_partial_fill_orders_nothing_twice(broker):
    await call_with(broker, 13_000_000, {BIG: 10})
    await broker.reach("1402/10/06 11:30")
    await fill(broker, "11:35", 3, 10_000)
    assert await broker.unfilled() == [("ALI", "sell", BIG, 1)]
    await fill(broker, "11:36", 1, 10_000)
    assert (await broker.call("ALI")).state == "liquidated"
    assert filed(broker) == [("place", BIG, 4), ("withdraw", BIG, 4)]


async def test_the_clients_own_earlier_sale_is_no_fill_so_the_order_is_withdrawn(broker):
    await call_with(broker, 13_000_000, {BIG: 10})
    await broker.reach("1402/10/06 11:30")
    await broker.take(trades=[f"1402/10/06,11:26,ALI,{BIG},sell,4,10000"])
    assert (await broker.call("ALI")).state == "cured"
    assert filed(broker) == [("place", BIG, 4), ("withdraw", BIG, 4)]


async def test_a_trade_with_no_time_fills_an_order_only_if_it_is_reported_after_it(broker):
    await call_with(broker, 13_000_000, {BIG: 10})
    sale = f"1402/10/06,,ALI,{BIG},sell,2,10000"
    broker.set_clock("1402/10/06 11:00")
    await broker.take(trades=[sale])
    await broker.reach("1402/10/06 11:30")
    await broker.reach("1402/10/06 12:00")
    assert await broker.unfilled() == [("ALI", "sell", BIG, 2)]
    await broker.take(trades=[sale, sale])
    assert (await broker.call("ALI")).state == "liquidated"
    assert filed(broker) == [("place", BIG, 2), ("withdraw", BIG, 2)]


async def test_a_fill_at_a_worse_price_adds_only_what_is_now_lacking(broker):
    await call_with(broker, 13_000_000, {BIG: 10})
    await broker.reach("1402/10/06 11:30")
    await fill(broker, "11:35", 3, 9_500)
    assert filed(broker) == [("place", BIG, 4), ("place", BIG, 1)]
    assert sum(order[3] for order in await broker.unfilled()) == 2


async def test_a_fill_that_either_order_could_have_had_leaves_neither_working(broker):
    await call_with(broker, 13_000_000, {BIG: 10})
    await broker.reach("1402/10/06 11:30")
    await fill(broker, "11:35", 3, 9_500)
    await fill(broker, "11:40", 1, 10_000)
    await broker.desk.write(deposits.enter, "ALI", 9_000_000)
    await broker.reach("1402/10/06 12:30")
    assert [(o.quantity, o.withdrawn) for o in await broker.rows(tables.orders)] == [(4, 4), (1, 1)]


async def test_an_orders_unfilled_and_doubtful_contracts_go_in_one_withdrawal(broker):
    await call_with(broker, 13_000_000, {BIG: 10})
    await broker.reach("1402/10/06 11:30")
    await fill(broker, "11:35", 2, 9_500)
    await fill(broker, "11:40", 1, 10_000)
    await broker.reach("1402/10/06 12:30")
    placed = [("place", BIG, 4), ("place", BIG, 1)]
    assert filed(broker) == [*placed, ("withdraw", BIG, 4), ("withdraw", BIG, 1)]


async def test_a_deposit_after_the_deadline_withdraws_what_is_no_longer_needed(broker):
    await call_with(broker, 13_000_000, {BIG: 10})
    await broker.reach("1402/10/06 11:30")
    await broker.desk.write(deposits.enter, "ALI", 4_000_000)
    assert await broker.unfilled() == [("ALI", "sell", BIG, 2)]
    assert (await broker.notices("ALI"))[-1].values["shortfall"] == 3_000_000
    await broker.desk.write(deposits.enter, "ALI", 3_000_000)
    assert (await broker.call("ALI")).state == "cured"
    assert filed(broker) == [("place", BIG, 4), ("withdraw", BIG, 2), ("withdraw", BIG, 2)]


async def test_no_order_is_for_more_than_a_thousand_contracts(broker):
    await call_with(broker, 6_000_000_000 - 2_500 * 1_989_200, {BIG: 3_000})
    await broker.reach("1402/10/06 11:30")
    assert [quantity for *_, quantity in filed(broker)] == [1_000, 1_000, 500]


async def test_what_the_client_wants_closed_last_is_spared_while_the_rest_is_enough(broker):
    await call_with(broker, 20_500_000, {BIG: 10, SMALL: -10})
    await broker.desk.write(planner.close_last, "ALI", [BIG])
    await broker.reach("1402/10/06 11:30")
    assert await broker.unfilled() == [("ALI", "buy", SMALL, 10)]


async def test_a_contract_halted_that_morning_is_skipped(broker):
    await call_with(broker, 20_500_000, {BIG: 10, SMALL: -10})
    broker.set_clock("1402/10/06 09:00")
    await broker.take(prices=f"date,symbol,close,halted\n1402/10/06,{BIG},,yes")
    await broker.reach("1402/10/06 11:30")
    assert await broker.unfilled() == [("ALI", "buy", SMALL, 10)]


async def test_when_closing_everything_is_not_enough_the_desk_sees_what_is_owed(broker):
    await call_with(broker, -1_000_000, {BIG: 2})
    await broker.reach("1402/10/06 11:30")
    assert await broker.unfilled() == [("ALI", "sell", BIG, 2)]
    [told] = [m for m in await broker.notices(None) if m.key == "desk-orders"]
    assert told.values["lines"][-1].values == {"client": "ALI", "owing": 1_021_600}


async def test_a_spreads_long_is_sold_only_after_its_short_is_bought_back(broker):
    covers = [f"1402/10/05,ALI,{SHORT},10,{LONG}"]
    await call_with(broker, 5_000_000, {SHORT: -10, LONG: 10}, covers=covers)
    await broker.reach("1402/10/06 11:30")
    buy, sell = await broker.rows(tables.orders)
    assert (buy.side, buy.symbol, sell.side, sell.symbol) == ("buy", SHORT, "sell", LONG)
    assert sell.quantity <= buy.quantity
    assert sell.after == buy.uid
