import pytest

from marginbot.channels.delivery.orders import OrderCourier
from marginbot.channels.webhook import OrderWebhook
from marginbot.core.messages import Refusal
from marginbot.desk.calls import release
from marginbot.sandbox.standins.orders import OrderFault
from tests.broker import FUTURE, Broker
from tests.rig import texts

DEADLINE = "1402/10/09 11:30"
FRESH = ["1402/10/09,09:30,SARA,1000"]


def at_desk(rig):
    """With the service's own settings, which name the order system."""
    return Broker(rig.service.desk)


def posted(rig):
    return [(i["action"], i["client"], i["side"], i["quantity"]) for i in rig.orders.received]


async def order_three(rig, **settings):
    """At 7,300 ALI has 9,696,000 rials. Even one contract needs nearly 12,000,000, so all go."""
    await rig.open_book(["ALI"])
    await rig.broker.close_with("1402/10/06", {FUTURE: 7300})
    await rig.start(**settings)
    await rig.reach(DEADLINE)
    assert await rig.broker.unfilled() == [("ALI", "sell", FUTURE, 3)]


async def test_by_default_an_order_waits_for_a_person(rig, ali):
    await rig.start()
    await rig.reach("1402/10/09 10:00")
    await at_desk(rig).take(cash=FRESH)
    await rig.reach(DEADLINE)
    assert (await rig.service.desk.write(release.release, [])).released == 0
    await rig.settle()
    assert posted(rig) == []

    assert (await rig.service.desk.write(release.release, [1])).released == 1
    assert (await rig.service.desk.write(release.release)).released == 0
    await rig.settle()
    assert posted(rig) == [("place", "ALI", "sell", 1)]
    assert rig.orders.received[0]["valid_until"] == "2023-12-30T12:30:00+03:30"


async def test_releasing_up_to_a_number_leaves_later_orders_waiting(rig):
    await rig.call_many(3)
    await rig.start()
    await rig.reach(DEADLINE)
    with pytest.raises(Refusal):
        await rig.service.desk.write(release.release, [1, 4])
    assert (await rig.service.desk.write(release.release, through=2)).released == 2
    await rig.settle()
    assert len(rig.orders.working) == 2


@pytest.mark.parametrize(
    ("delivered", "updates", "is_posted"),
    [
        ("10:30:00", {"cash": FRESH}, True),
        ("10:30:01", {"cash": FRESH}, False),
        ("10:30:00", {}, False),
        ("10:30:00", {"cash": FRESH, "balances": ["1402/10/06,ALI,40000000"]}, False),
    ],
    ids=["all is well", "late notice", "stale book", "unreconciled"],
)
async def test_automatic_release_holds_what_is_in_doubt(rig, ali, delivered, updates, is_posted):
    rig.broker.set_clock(f"1402/10/09 {delivered}")
    await rig.start(order_release="automatic")
    if updates:
        await at_desk(rig).take(**updates)
    await rig.reach("1402/10/09 11:29:59")
    assert posted(rig) == []

    await rig.reach(DEADLINE)
    assert posted(rig) == [("place", "ALI", "sell", 1)] * is_posted
    assert (await rig.service.desk.write(release.release)).released == (not is_posted)


async def test_through_timeouts_failures_and_repeats_nothing_is_executed_twice(rig):
    await order_three(rig)
    await rig.stop()
    desk = rig.broker.desk
    desk.policy = rig.service.desk.policy
    await desk.write(release.release)
    for fault in OrderFault:
        rig.orders.fail_next(fault)

    async with OrderWebhook(rig.orders.url, rig.orders.secret, timeout=2) as webhook:
        for minute in range(31, 38):
            rig.broker.set_clock(f"1402/10/09 11:{minute}")
            await OrderCourier(desk, webhook).round()

    assert posted(rig) == [("place", "ALI", "sell", 3)]
    assert list(rig.orders.working.values()) == [3]
    assert rig.orders.repeats == 2 and rig.orders.rejections == []
    assert (await rig.broker.told(None)).count("desk-webhook-down") == 1


async def test_a_deposit_after_the_deadline_withdraws_the_order(rig):
    await order_three(rig)
    await rig.service.desk.write(release.release)
    await rig.reach("1402/10/09 11:40")
    await at_desk(rig).take(cash=["1402/10/09,11:40,ALI,50000000"])
    await rig.settle()
    assert posted(rig) == [("place", "ALI", "sell", 3), ("withdraw", "ALI", "sell", 3)]
    assert rig.orders.working == {}


async def test_a_withdrawal_arrives_before_an_order_that_is_still_being_retried(either):
    await order_three(either)
    either.orders.down = True
    await either.service.desk.write(release.release)
    await either.reach("1402/10/09 11:40")
    await at_desk(either).take(cash=["1402/10/09,11:40,ALI,3000000"])
    await either.settle()

    either.orders.down = False
    await either.reach("1402/10/09 11:41")
    assert posted(either) == [("withdraw", "ALI", "sell", 1), ("place", "ALI", "sell", 3)]
    assert list(either.orders.working.values()) == [2]


async def test_what_was_filled_before_the_release_is_not_posted(rig):
    await order_three(rig)
    await at_desk(rig).take(trades=[f"1402/10/09,11:30,ALI,{FUTURE},sell,1,7300"])
    await rig.service.desk.write(release.release)
    await rig.settle()
    assert posted(rig) == [("place", "ALI", "sell", 2)]


async def test_an_order_begun_by_hand_while_the_system_was_down_is_not_posted_later(either):
    await order_three(either)
    either.orders.down = True
    await either.service.desk.write(release.release)
    await either.reach("1402/10/09 11:40")
    await at_desk(either).take(trades=[f"1402/10/09,11:35,ALI,{FUTURE},sell,1,7300"])

    either.orders.down = False
    await either.reach("1402/10/09 11:41")
    await at_desk(either).take(trades=[], day="1402/10/09")
    await either.service.desk.write(release.release)
    await either.reach("1402/10/09 11:42")
    assert posted(either) == [("withdraw", "ALI", "sell", 3)]
    [live] = await either.service.desk.read(release.live_orders)
    assert (live.order.remaining, live.needs_own_decision) == (2, True)


async def test_nothing_is_placed_after_the_session_or_retried_after_its_day(rig):
    await order_three(rig)
    rig.orders.down = True
    await rig.service.desk.write(release.release)
    await rig.reach("1402/10/09 12:30")
    await rig.reach("1402/10/10 08:00")
    rig.orders.down = False
    await rig.reach("1402/10/10 08:10")
    assert posted(rig) == []


async def test_an_order_stands_when_its_file_cannot_be_written_yet(rig, ali):
    await rig.start()
    folder = rig.home / "orders"
    folder.rmdir()
    folder.touch()
    await rig.reach(DEADLINE)
    assert texts(ali, "an order to close your positions")
    assert texts(rig.officer, 'The job "order-files" failed')

    folder.unlink()
    folder.mkdir()
    await rig.settle()
    assert len(list(folder.glob("*.csv"))) == 1
