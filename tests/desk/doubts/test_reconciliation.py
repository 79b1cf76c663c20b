"""After `Broker.call_ali`, ALI has 26,496,000 rials and 3 futures, and SARA is short 3."""

import pytest

from marginbot.db import tables
from marginbot.desk.calls import release
from marginbot.desk.doubts import reconciliation
from marginbot.desk.intake import corrections
from marginbot.desk.liquidation.holds import reasons
from marginbot.views import verification
from tests.broker import FUTURE, moment

BOTH = [f"1402/10/06,ALI,{FUTURE},3", f"1402/10/06,SARA,{FUTURE},-3"]


@pytest.fixture(autouse=True)
async def called(broker):
    await broker.call_ali()


async def differences(broker):
    return [
        (d.client, d.symbol, d.ours, d.theirs)
        for d in await broker.desk.read(reconciliation.differences)
    ]


async def test_figures_that_agree_raise_nothing(broker):
    await broker.take(balances=["1402/10/06,ALI,26496000"], positions=BOTH)
    assert await differences(broker) == []
    assert "doubt-raised" not in await broker.told(None)


async def test_differences_are_listed_by_client_and_change_nothing(broker):
    await broker.take(balances=["1402/10/06,ALI,26500000"], positions=BOTH[:1])
    assert await differences(broker) == [
        ("ALI", None, 26_496_000, 26_500_000),
        ("SARA", FUTURE, -3, 0),
    ]
    assert (await broker.account("ALI")).balance_rials == 26_496_000
    assert "doubt-raised" in await broker.told(None)


async def test_a_difference_holds_back_that_clients_automatic_order(broker):
    async def holds():
        [live] = await broker.desk.read(release.live_orders)
        return reasons(live.holds)

    told_at = moment("1402/10/06 13:31")
    await broker.desk.write(lambda book: book.db.update(tables.calls, 1, delivered_at=told_at))
    await broker.reach("1402/10/09 11:30")
    await broker.take(trades=[], day="1402/10/09")
    assert await holds() == []
    await broker.take(balances=["1402/10/06,ALI,26500000"])
    assert await holds() == ["difference"]


async def test_adopting_makes_the_book_say_what_the_back_office_does(broker):
    positions = [f"1402/10/06,ALI,{FUTURE},2", BOTH[1]]
    await broker.take(balances=["1402/10/06,ALI,30000000"], positions=positions)
    await broker.desk.write(corrections.adopt)
    assert (await broker.account("ALI"))[:2] == (30_000_000, {FUTURE: 2})
    assert await differences(broker) == []
    assert await broker.call("ALI") is None
    await broker.desk.read(verification.verify)


async def test_a_report_of_a_day_not_yet_closed_waits_for_that_close(broker):
    broker.set_clock("1402/10/09 13:00")
    await broker.take(balances=["1402/10/09,ALI,1"])
    assert await differences(broker) == []
    await broker.close_with("1402/10/09", {FUTURE: 8000})
    assert await differences(broker) == [("ALI", None, 26_496_000, 1)]


async def test_a_report_holds_a_trade_made_after_an_early_close(broker):
    broker.set_clock("1402/10/09 12:45")
    await broker.take(prices=[f"1402/10/09,{FUTURE},8000"], trades=[], day="1402/10/09")
    await broker.close()
    broker.set_clock("1402/10/09 15:00")
    await broker.take(
        balances=[f"1402/10/09,ALI,{26_496_000 - 69_120}"],
        positions=[f"1402/10/09,ALI,{FUTURE},2", f"1402/10/09,SARA,{FUTURE},-3"],
    )
    assert len(await differences(broker)) == 2
    await broker.take(trades=[f"1402/10/09,13:10,ALI,{FUTURE},sell,1,8000"])
    assert await differences(broker) == []
