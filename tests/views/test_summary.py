import pytest

from marginbot.channels.delivery import outbox
from marginbot.db import tables
from marginbot.desk.calls import phoning
from marginbot.desk.chat_key import Platform
from marginbot.desk.intake import corrections
from marginbot.views.summary import summary
from marginbot.views.wording import summary as wording
from tests.broker import FUTURE, open_broker
from tests.expiry_scene import CALL, TWO_STAGES, Scene
from tests.usual_book import SATURDAY, SUNDAY, usual_book
from tests.views.books import CONTRACT, DAY, open_crowd, read


async def lines_of(broker):
    return read(wording.summary(await broker.desk.read(summary))).split("\n")


async def test_it_leads_with_the_calls_against_the_day_before_and_the_time_left(broker):
    await broker.call_ali()
    broker.set_clock("1402/10/09 09:10")
    assert (await lines_of(broker))[2:8] == [
        "🔴 1 open call, 11,904,000 rials short",
        "Day before: no calls",
        "⏰ Deadline in 2 h 20 min",
        "Saturday 1402/10/09 at 11:30",
        "• علی رضایی (ALI): 11,904,000 rials",
        "📞 Clients unreached: 1; to phone now: 1",
    ]


async def test_it_names_only_the_three_largest_cases(broker):
    await open_crowd(broker)
    cases = [line for line in await lines_of(broker) if line.startswith("•")]
    assert [case.partition("(")[2] for case in cases] == [
        "C14): 6,200,000 rials",
        "C13): 6,100,000 rials",
        "C12): 6,000,000 rials",
    ]


async def test_after_the_deadline_it_counts_to_the_sessions_end_and_shows_waiting_orders(tmp_path):
    async with open_broker(tmp_path, posts_orders=True) as broker:
        await broker.call_ali()
        await broker.reach("1402/10/09 11:45")
        lines = await lines_of(broker)
    assert "⏰ The deadline has passed. The session ends in 45 min" in lines
    assert "📤 Orders unfilled: 1; waiting for release: 1" in lines


async def test_an_unresolved_call_never_reads_as_all_clear(broker):
    await broker.call_ali()
    await broker.reach("1402/10/09 12:30")
    lines = await lines_of(broker)
    assert lines[2] == "⛔ Calls unresolved: 1, 11,904,000 rials short"
    assert not any("🟢" in line for line in lines)


async def test_a_late_close_comes_first(broker):
    await broker.call_ali()
    await broker.reach("1402/10/09 13:30")
    late, prices, trades = (await lines_of(broker))[2:5]
    assert "1402/10/09 is not closed yet" in late
    assert "prices have not come" in prices and "trades have not come" in trades


async def test_a_cured_call_and_a_phoned_client_leave_the_things_to_do(broker):
    await open_crowd(broker, called=2)
    await broker.take(cash=[f"{DAY},13:30,C01,4900000"])
    await broker.desk.write(phoning.phoned, "C02")
    lines = await lines_of(broker)
    assert "🔴 1 open call, 5,000,000 rials short" in lines
    assert "✅ Calls covered: 1" in lines
    assert not any("unreached" in line for line in lines)


async def test_a_call_is_unreached_only_once_sending_it_has_failed(broker):
    await broker.call_ali()
    lines = await lines_of(broker)
    assert (lines[4], lines[7:9]) == ("⏰ Deadline in 2 d 22 h", ["📨 Calls being sent: 1", ""])
    _, with_no_chat = await broker.desk.read(outbox.next_batch, Platform.TELEGRAM, (), 10)
    await broker.desk.write(outbox.record, Platform.TELEGRAM, with_no_chat)
    assert (await lines_of(broker))[7:9] == ["📞 Clients unreached: 1", ""]


async def test_it_ends_with_the_head_of_the_audit_trail(broker):
    await broker.call_ali()
    last = (await broker.rows(tables.trail))[-1]
    assert (await lines_of(broker))[-1] == f"Audit trail: {last.hash[:16]}"


async def test_it_shows_a_coming_expiry_differences_and_doubts(broker):
    broker.set_clock(f"{DAY} 13:30")
    await broker.take(
        clients=["ALI,علی,09121110001"],
        contracts=[CONTRACT.replace("1402/12/28", "1402/10/12")],
        balances=[f"{DAY},ALI,50000000"],
        positions=[f"{DAY},ALI,{FUTURE},1"],
        prices=[f"{DAY},{FUTURE},8000"],
    )
    await broker.close()
    await broker.close_with("1402/10/09", {"سبد": 8000})
    await broker.take(balances=["1402/10/09,ALI,1"])

    found = await broker.desk.read(summary)
    assert found.lists == ["differences", "expiry", "doubts"]
    assert "⏳ Expiry on 1402/10/12, 1 series: list not sent yet" in read(wording.summary(found))
    assert "Clients who differ from the back office: 1" in read(wording.summary(found))


async def test_the_briefing_is_queued_once_in_the_half_hour_before_a_session(broker):
    async def briefings():
        return sum(m.values.get("is_briefing", False) for m in await broker.notices(None))

    await broker.call_ali()
    for instant in ("1402/10/07 08:30", "1402/10/09 08:14"):
        await broker.reach(instant)
    assert await briefings() == 0
    for instant in ("1402/10/09 08:15", "1402/10/09 08:30"):
        await broker.reach(instant)
        assert await briefings() == 1


@pytest.mark.parametrize(("paid", "to_phone"), [(30_100_000, []), (30_099_999, ["B"])])
async def test_a_call_that_a_restatement_opens_and_cures_at_once_is_not_phoned(
    tmp_path, paid, to_phone
):
    async with usual_book(tmp_path / "home", history=True) as book:
        await book.send("09:00", cash=[f"{SUNDAY},08:50,B,{paid}"])
        await book.send("09:10", cash=[f"{SATURDAY},10:00,B,-40000000"])
        assert (await book.call("B")).state == ("open" if to_phone else "cured")
        book.set_clock("11:00")
        assert [row.client for row in await book.desk.read(phoning.to_phone)] == to_phone


@pytest.mark.parametrize("reversed_on", ["1402/10/13", "1402/10/16"])
async def test_an_expiry_is_pending_again_once_its_results_are_reversed(broker, reversed_on):
    async def pending():
        return [expiry.series for expiry in (await broker.desk.read(summary)).state.expiries]

    scene = Scene(broker)
    await scene.open(TWO_STAGES, {("ALI", CALL): 10, ("SARA", CALL): -10})
    await scene.close_through("1402/10/13")
    await scene.take(results=[f"1402/10/12,{client},{CALL},4,0,0" for client in ("ALI", "SARA")])
    assert await pending() == [1]
    await scene.take(results=[f"1402/10/13,{client},{CALL},0,6,0" for client in ("ALI", "SARA")])
    await scene.close_through(reversed_on)
    assert await pending() == []
    *_, last = await broker.rows(tables.imports, tables.imports.c.kind == "results")
    await broker.desk.write(corrections.reverse, last.id)
    assert await pending() == [1]
