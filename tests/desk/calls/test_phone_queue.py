import pytest
from openpyxl import load_workbook

from marginbot.core.expiry import Method, Request
from marginbot.db import tables
from marginbot.db.tables import RequestKind, RequestState
from marginbot.desk.calls import phone_turns, phoning
from marginbot.desk.expiry import choices
from marginbot.views import lists, report
from tests.broker import FUTURE, moment
from tests.texts.test_notices import CALL, hold_calls
from tests.views.books import CONTRACT, DAY, open_crowd, read

EXPIRY = "1402/10/13"


async def queue(broker):
    return [entry.client for entry in await broker.desk.read(phoning.to_phone)]


async def next_at(broker, when):
    broker.set_clock(when)
    turn = (await broker.desk.write(phone_turns.claim_next)).turn
    return turn and turn.entry.client


def ask_to_be_phoned(book, client):
    asked = {"kind": RequestKind.CALL_BACK, "state": RequestState.OPEN}
    book.db.insert(tables.requests, client=client, at=book.now, actor="telegram:1", **asked)


async def test_an_unanswered_client_waits_twice_as_long_after_each_try(broker):
    await broker.call_ali()
    broker.set_clock(f"{DAY} 15:00")
    for early, due in (("15:09", "15:10"), ("15:29", "15:30"), ("16:09", "16:10")):
        await broker.desk.write(phoning.record_no_answer, "ALI")
        assert await next_at(broker, f"{DAY} {early}") is None
        assert await queue(broker) == ["ALI"]
        assert await next_at(broker, f"{DAY} {due}") == "ALI"


async def test_a_pause_takes_at_most_half_the_time_to_the_deadline(broker):
    await broker.call_ali()
    broker.set_clock("1402/10/09 11:20")
    await broker.desk.write(phoning.record_no_answer, "ALI")
    assert await next_at(broker, "1402/10/09 11:24") is None
    assert await next_at(broker, "1402/10/09 11:25") == "ALI"


async def test_a_client_who_asks_to_be_phoned_is_queued_until_the_desk_speaks_to_him(broker):
    await open_crowd(broker, called=1)
    await broker.reach(f"{DAY} 15:00")
    await broker.desk.write(phoning.record_no_answer, "C01")
    broker.set_clock(f"{DAY} 15:06")
    for client in ("SAFE", "C01"):
        await broker.desk.write(ask_to_be_phoned, client)
    assert "phoning" in await broker.reach(f"{DAY} 15:06")
    assert await queue(broker) == ["C01", "SAFE"]
    assert await next_at(broker, f"{DAY} 15:06") == "C01"
    listed = await broker.desk.read(lists.unreached)
    assert [read(row["about"]) for row in listed.rows] == ["margin call", "asked to be phoned"]

    await broker.desk.acting_as("sara").write(phoning.phoned, "SAFE")
    assert await queue(broker) == ["C01"]
    safe, other = await broker.rows(tables.requests)
    assert (safe.state, safe.decided_by, other.state) == ("accepted", "sara", "open")
    assert safe.decided_at == moment(f"{DAY} 15:06")
    [entry] = await broker.rows(tables.trail, tables.trail.c.action == "request-decided")
    assert entry.client == "SAFE"


@pytest.mark.parametrize(
    ("contracts", "order"), [(57, ["ALI", "BIG"]), (58, ["BIG", "ALI"])], ids=["less", "more"]
)
async def test_the_queue_is_ordered_by_rials_at_stake_for_each_minute_left(
    broker, contracts, order
):
    """ALI loses 8,000,000 in 45 minutes, or 177,778 a minute.

    BIG lacks 12,800,000 a contract, with 4,155 minutes until Saturday 11:30. That is 175,596 a
    minute for 57 contracts, and 178,676 for 58.
    """
    broker.set_clock(f"{EXPIRY} 13:30")
    await broker.take(
        clients=["ALI,علی,09121110001", "BIG,بزرگ,09121110002"],
        contracts=[f"{CALL},call,اهرم,1000,20000,{EXPIRY},", CONTRACT],
        balances=[f"{EXPIRY},ALI,90000000", f"{EXPIRY},BIG,0"],
        positions=[f"{EXPIRY},ALI,{CALL},4", f"{EXPIRY},BIG,{FUTURE},{contracts}"],
    )
    await broker.close_with(EXPIRY, {CALL: 2_100, "اهرم": 22_000, FUTURE: 8_000})
    await broker.reach(f"{EXPIRY} 14:15")
    assert await queue(broker) == order


async def test_a_silent_holder_stays_after_reading_and_leaves_with_his_request(broker):
    await hold_calls(broker)
    await broker.reach(f"{EXPIRY} 14:31")
    *_, reminder = await broker.rows(tables.notices, tables.notices.c.kind == "expiry-at-stake")
    await broker.desk.write(phoning.acknowledge, reminder.id, ["ALI"])
    assert await queue(broker) == ["ALI"]
    await broker.desk.write(choices.choose, "ALI", CALL, Request(Method.PHYSICAL, None))
    assert await queue(broker) == []


async def test_a_holder_who_has_sold_is_not_phoned(broker):
    await hold_calls(broker)
    await broker.reach(f"{EXPIRY} 09:00")
    await broker.reach(f"{EXPIRY} 10:00")
    assert await queue(broker) == ["ALI"]
    await broker.take(trades=[f"{EXPIRY},09:50,ALI,{CALL},sell,4,2100"])
    assert await queue(broker) == []


async def test_a_holder_still_silent_after_a_talk_comes_back_an_hour_later_at_the_soonest(broker):
    await hold_calls(broker)
    await broker.reach(f"{EXPIRY} 12:50")
    await broker.desk.write(phoning.phoned, "ALI")
    for clock, due in (("13:00", []), ("13:49", []), ("13:50", ["ALI"]), ("15:00", [])):
        await broker.reach(f"{EXPIRY} {clock}")
        assert await queue(broker) == due


async def test_the_expiry_sheet_ends_with_the_phone_number(broker):
    await hold_calls(broker)
    sheet = load_workbook(await broker.desk.read(report.report, "en"))["Expiry"]
    assert [row[-1] for row in sheet.values] == ["Phone", "09121110001"]
