"""A halt lasts until a trade, a changed close or the desk ends it, and books nothing by itself."""

import json

import pytest

from marginbot.desk.accounts.halts import halted_now
from marginbot.desk.accounts.markets import market_now
from marginbot.desk.intake import halts
from tests.usual_book import (
    CALL,
    CONTRACT,
    FUTURE,
    MONDAY,
    NEXT_WEDNESDAY,
    SATURDAY,
    SHARE,
    SUNDAY,
    TUESDAY,
    M,
    usual_book,
)

BOTH = {FUTURE, CALL}
CLOSES = {FUTURE: 20_000, CALL: 1_500, SHARE: 19_000}


def rows(day, closes, halted=(), **more):
    lines = [
        ",".join([day, symbol, str(close or ""), "yes" * (symbol in halted), *more.values()])
        for symbol, close in closes.items()
    ]
    return "\n".join([",".join(["date,symbol,close,halted", *more]), *lines])


@pytest.fixture
async def book(tmp_path):
    """B is short 10 futures and 10 calls at 20,000, with 500m."""
    files = {
        "contracts": [CONTRACT, f"{CALL},call,{SHARE},1000,20000,1403/10/30,option-1402"],
        "prices": rows(SATURDAY, CLOSES),
        "balances": [f"{SATURDAY},A,{20 * M}", f"{SATURDAY},B,{500 * M}"],
        "positions": [
            f"{SATURDAY},A,{FUTURE},10",
            *(f"{SATURDAY},B,{s},-10" for s in (FUTURE, CALL)),
        ],
    }
    async with usual_book(tmp_path, files=files) as opened:
        yield opened


async def halted(book):
    return await book.desk.read(halted_now)


async def quote(book, symbol=FUTURE):
    return (await book.desk.read(market_now))[symbol]


async def test_a_future_halted_all_day_with_its_underlying_keeps_its_price(book):
    await book.end_day(SUNDAY, prices=rows(SUNDAY, {SHARE: 19_000}, [SHARE]))
    assert await halted(book) == BOTH
    await book.end_day(MONDAY, prices=rows(MONDAY, {SHARE: 19_000}))
    assert await halted(book) == BOTH
    assert (await book.balance("A"), await book.balance("B")) == (20 * M, 500 * M)


@pytest.mark.parametrize(
    ("closes", "left"),
    [
        (CLOSES, BOTH),
        ({"other": 5}, BOTH),
        (CLOSES | {SHARE: 19_001}, set()),
        (CLOSES | {CALL: 1_501}, set()),
        (CLOSES | {FUTURE: 20_001}, BOTH),
        ({FUTURE: 20_001}, set()),
    ],
)
async def test_a_changed_close_reopens_an_underlying_and_its_contracts(book, closes, left):
    await book.end_day(SUNDAY, prices=rows(SUNDAY, CLOSES, CLOSES))
    await book.end_day(MONDAY, prices=rows(MONDAY, closes))
    assert await halted(book) == left
    assert (await quote(book)).spot_halted == bool(left)


async def test_a_mornings_halt_outlasts_a_close_that_did_not_change(book):
    await book.send("09:00", prices=rows(SUNDAY, {FUTURE: None}, [FUTURE]))
    assert await halted(book) == {FUTURE}
    await book.end_day(SUNDAY, prices=rows(SUNDAY, CLOSES | {SHARE: 19_500}))
    assert await halted(book) == {FUTURE}
    assert not (await quote(book)).spot_halted


@pytest.mark.parametrize(("time", "left"), [("09:59", BOTH), ("10:01", set())])
async def test_only_a_trade_after_the_halt_ends_it(book, time, left):
    await book.send("10:30", prices=rows(SUNDAY, {SHARE: 19_000}, [SHARE], as_of="10:00"))
    await book.send("10:40", trades=[f"{SUNDAY},{time},B,{CALL},buy,1,1500"])
    assert await halted(book) == left
    await book.end_day(SUNDAY, prices=rows(SUNDAY, CLOSES))
    assert await halted(book) == left


@pytest.mark.parametrize("symbol", [FUTURE, SHARE])
@pytest.mark.parametrize(("move", "left"), [(0, BOTH), (1, set())])
async def test_a_live_price_that_has_moved_ends_yesterdays_halt(book, symbol, move, left):
    await book.end_day(SUNDAY, prices=rows(SUNDAY, CLOSES, [SHARE]))
    live = rows(MONDAY, {symbol: None}, as_of="10:00", last=str(CLOSES[symbol] + move))
    await book.send(f"{MONDAY} 10:00", prices=live)
    assert await halted(book) == left
    assert (await quote(book)).spot_halted == bool(left)


async def test_a_live_price_from_before_the_halt_does_not_end_it(book):
    async def read_at(time, last):
        await book.send(time, prices=rows(SUNDAY, {FUTURE: None}, as_of=time, last=last))

    await read_at("09:30", "20100")
    await book.desk.write(halts.add, SHARE)
    await read_at("09:31", "20100")
    assert await halted(book) == BOTH
    await read_at("09:32", "20110")
    assert await halted(book) == set()


@pytest.mark.parametrize(("volume", "close", "left"), [(0, 20_050, BOTH), (3, 20_000, set())])
async def test_a_feeds_volume_says_whether_a_contract_traded(book, tmp_path, volume, close, left):
    await book.end_day(SUNDAY, prices=rows(SUNDAY, CLOSES, [SHARE]))
    row = {"lVal18AFC": FUTURE, "contractSize": 1000, "endDate": "20250119", "lVal30_UA": SHARE}
    row |= {"pClosing": close, "pClosing_UA": 19_000, "qTotTran5J": volume}
    (feed := tmp_path / "watch.json").write_text(json.dumps([row]))
    book.set_clock(f"{MONDAY} 13:30")
    await book.take(feed, day=MONDAY)
    assert await halted(book) == left


async def test_the_desk_ends_a_halt_and_a_later_file_can_bring_it_back(book):
    await book.send("09:00", prices=rows(SUNDAY, dict.fromkeys(CLOSES), CLOSES))
    await book.desk.write(halts.end, SHARE)
    assert await halted(book) == set()
    await book.send("09:30", prices=rows(SUNDAY, {CALL: None}, [CALL]))
    assert await halted(book) == {CALL}
    await book.reverse_last()
    assert await halted(book) == set()


@pytest.mark.parametrize("flagged", [CLOSES, ()])
async def test_closes_from_before_an_adjustment_are_not_new_prices(book, flagged):
    required = (await book.verdict("B")).required_rials
    book.set_clock("08:00")
    await book.take(adjustments=[f"{SUNDAY},{SHARE},,2,,,", f"{SUNDAY},{FUTURE},,,,2000,10000"])
    for day in (SUNDAY, MONDAY, TUESDAY):
        await book.end_day(day, prices=rows(day, CLOSES, flagged))
        verdict = await book.verdict("B")
        assert (verdict.balance_rials, verdict.required_rials) == (500 * M, required)
        call = await quote(book, CALL)
        assert (call.price, call.spot) == (750, 9_500)
    reopened = {FUTURE: 9_900, CALL: 700, SHARE: 9_400}
    await book.end_day(NEXT_WEDNESDAY, prices=rows(NEXT_WEDNESDAY, reopened))
    assert await book.balance("B") == 500 * M + 10 * 2_000 * 100
    assert await halted(book) == set()


async def test_a_close_that_is_merely_adjusted_does_not_end_a_halt(book):
    await book.end_day(SUNDAY, prices=rows(SUNDAY, CLOSES, [SHARE]))
    await book.take(adjustments=[f"{MONDAY},{SHARE},,2,,,", f"{MONDAY},{FUTURE},,,,2000,10000"])
    await book.end_day(MONDAY, prices=rows(MONDAY, {FUTURE: 10_000, CALL: 750, SHARE: 9_500}))
    assert await halted(book) == BOTH
    assert await book.balance("B") == 500 * M
