"""A rehearsal goes on after the example files end."""

import pytest

from marginbot.cli.demo_service import open_rehearsal
from marginbot.core.messages import Refusal
from marginbot.desk.calls import release, steering
from marginbot.sandbox import bad_day, story
from marginbot.sandbox.stage import Stage
from marginbot.sandbox.standins.orders import OrderSystemStandIn
from marginbot.sandbox.timeline import Jump
from marginbot.views.verification import verify
from tests.broker import Broker, moment

FUTURE = "جسبد1201"


async def test_orders_fill_prices_move_and_an_expired_series_is_succeeded():
    async with open_rehearsal("fa") as rehearsal:
        async for _ in story.up_to_the_calls(rehearsal, Stage(rehearsal)):
            pass
        broker = Broker(rehearsal.desk)

        async def jump(to, lands):
            await rehearsal.jump(to)
            assert rehearsal.desk.clock.now().replace(second=0, microsecond=0) >= moment(lands)
            assert rehearsal.desk.clock.now().date() == moment(lands).date()

        with pytest.raises(Refusal, match="demo-market-closed"):
            await rehearsal.trade("SARA", FUTURE, -1)
        await jump(Jump.OPENING, "1402/10/09 08:45")
        for _ in range(2):
            await rehearsal.trade("SARA", FUTURE, -1)
        assert (await broker.call("SARA")).state == "cured"

        await jump(Jump.DEADLINE, "1402/10/09 11:30")
        assert await broker.unfilled() == [("ALI", "sell", FUTURE, 1)]

        rehearsal.moves = {"سبد": -10}
        await jump(Jump.CLOSE, "1402/10/09 13:30")
        # The order was filled at 8,000, and the other 2 contracts closed at 7,200.
        balance = 26_496_000 - 69_120 - 2 * 8_000 * 800
        assert (await broker.call("ALI")).shortfall == 2 * 8_000 * 7_200 // 5 - balance
        assert rehearsal.moves == {}

        for lands in ("1402/10/10 08:45", "1402/10/11 08:45", "1402/10/11 16:00"):
            await jump(Jump.EXPIRY, lands)
        assert (await broker.account("NEDA"))[:2] == (120_000_000, {})

        await jump(Jump.OPENING, "1402/10/12 08:45")
        assert (await broker.account("NEDA")).positions == {"ضنمو1002": 10}
        assert (await broker.account("REZA")).positions == {"ضنمو1002": -10}

        await rehearsal.desk.read(verify)
        told = {message.key for message in await broker.notices(None)}
        assert not told & {"desk-late", "desk-job-failed", "desk-unpriced", "desk-unresolved"}
        assert rehearsal.telegram.rejections == []


async def test_with_an_order_system_only_what_was_released_or_entered_by_hand_fills():
    async with OrderSystemStandIn("secret") as system, open_rehearsal("fa", system) as rehearsal:
        await bad_day.prepare(rehearsal, 0)
        await rehearsal.jump(Jump.DEADLINE)
        desk = rehearsal.desk

        async def unfilled_at(time):
            desk.clock.set(moment(f"1402/10/09 {time}"))
            await rehearsal.settle()
            await rehearsal.keep_up()
            return {order.client: order.id for order in await desk.read(release.unfilled)}

        numbers = await unfilled_at("11:31")
        assert numbers.keys() == {"ALI", "SARA"}
        await desk.write(release.release, [numbers["ALI"]])
        assert (await unfilled_at("11:32")).keys() == {"SARA"}
        assert (await unfilled_at("11:40")).keys() == {"SARA"}
        await desk.write(steering.mark_entered, [numbers["SARA"]])
        assert await unfilled_at("11:41") == {}
        assert [each["client"] for each in system.received if each["action"] == "place"] == ["ALI"]
        assert system.rejections == []
