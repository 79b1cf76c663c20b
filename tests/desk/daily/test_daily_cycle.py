from tests.broker import FUTURE, open_broker


async def test_a_call_runs_from_the_close_to_its_order_and_fill(tmp_path, database_url):
    async with open_broker(tmp_path, database_url) as broker:
        await broker.call_ali()
        assert (await broker.call("ALI")).shortfall == 11_904_000
        assert await broker.call("SARA") is None

        await broker.reach("1402/10/09 11:29:59")
        assert await broker.unfilled() == []
        await broker.reach("1402/10/09 11:30")
        assert await broker.unfilled() == [("ALI", "sell", FUTURE, 1)]

        broker.set_clock("1402/10/09 11:40")
        await broker.take(trades=[f"1402/10/09,11:35,ALI,{FUTURE},sell,1,8000"])
        assert (await broker.call("ALI")).state == "liquidated"
        assert await broker.unfilled() == []
