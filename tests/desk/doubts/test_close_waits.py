"""A day closes by itself only on prices and trades that came after its session."""

import pytest

from tests.usual_book import (
    CLIENTS,
    FUTURE,
    SHARE,
    SUNDAY,
    M,
    balances,
    prices,
    snapshot,
    usual_book,
    with_column,
)


def whole_market(read_at):
    """The exchange's text of the whole market, as it was at that time on Sunday."""

    def listing(number, isin, symbol, name, close, size):
        traded = f"{close},{close},{close},7,70,1400,{close},{close},{close}"
        return f"{number},{isin},{symbol},{name},100900,{traded},,1,1,1,27,30000.00,9.00,{size},300"

    share = listing(71, "IRO1FOLD0001", SHARE, "فولاد مبارکه", 19_400, 5_000_000)
    future = listing(72, "IRO4FOLD0011", FUTURE, "آتی فولاد-1403/10/30", 19_800, 1_000)
    return f"2,2,2@03/8/6 {read_at}:07,F,2,2@{share};{future}@@2"


@pytest.fixture
async def book(tmp_path):
    async with usual_book(tmp_path) as opened:
        yield opened


@pytest.mark.parametrize(("when", "closes"), [("11:00", False), ("12:29", False), ("12:30", True)])
async def test_trades_count_for_the_close_only_from_the_sessions_end(book, when, closes):
    await book.send(when, trades=[f"{SUNDAY},10:00,B,{FUTURE},sell,1,20000"])
    await book.send("13:30", prices=prices(SUNDAY))
    assert await book.is_closed(SUNDAY) is closes
    assert len(await book.desk_heard("doubt-close-waits")) == (not closes)


async def test_the_mornings_trades_wait_past_six_until_they_are_sent_again(book):
    morning = [f"{SUNDAY},10:00,B,{FUTURE},sell,1,20000"]
    await book.drop("11:00", trades=morning)
    await book.drop("13:30", prices=prices(SUNDAY))
    [told] = await book.desk_heard("doubt-close-waits")
    assert "trades are from before the session ended" in told
    await book.reach("18:00")
    assert not await book.is_closed(SUNDAY)
    await book.drop("18:10", trades=morning)
    assert await book.is_closed(SUNDAY)
    assert (await book.contracts("B"), await book.doubts()) == (9, [])


async def test_a_person_may_close_on_the_mornings_trades(book):
    await book.refresh()
    await book.send("13:30", prices=prices(SUNDAY))
    await book.close()
    assert await book.is_closed(SUNDAY)


@pytest.mark.parametrize(
    ("read_at", "sent_at", "closes"),
    [
        ("10:15", "10:16", False),
        ("10:15", "13:00", False),
        ("12:29", "13:00", False),
        ("12:30", "13:00", True),
    ],
)
async def test_the_market_as_read_in_the_session_is_no_close(book, read_at, sent_at, closes):
    await book.send(sent_at, prices=whole_market(read_at))
    await book.send("13:30", trades=[])
    assert await book.is_closed(SUNDAY) is closes
    assert await book.balance() == (18 * M if closes else 20 * M)


@pytest.mark.parametrize(("as_of", "closes"), [("12:29", False), ("12:30", True)])
async def test_prices_say_when_they_were_read(book, as_of, closes):
    dated = with_column("prices", prices(SUNDAY), "as_of", f"{SUNDAY} {as_of}")
    await book.send("13:30", prices=dated, trades=[])
    assert await book.is_closed(SUNDAY) is closes


@pytest.mark.parametrize(("when", "closes"), [("12:29", False), ("12:30", True)])
async def test_prices_with_no_time_are_as_old_as_their_import(book, when, closes):
    await book.send(when, prices=prices(SUNDAY))
    await book.send("13:30", trades=[])
    assert await book.is_closed(SUNDAY) is closes


async def test_snapshots_do_not_close_a_book_of_movements(book):
    await book.send("13:30", prices=prices(SUNDAY), **snapshot(SUNDAY))
    assert not await book.is_closed(SUNDAY)
    [told] = await book.desk_heard("doubt-close-waits")
    assert "trades have not come" in told


async def test_other_doubts_do_not_delay_the_close(book):
    await book.send("11:00", balances=balances(SUNDAY, 51 * M))
    assert ("session-difference", ["A"]) in await book.doubts()
    await book.end_day(SUNDAY)


# At 16,000 both lose 40m and need 40.1m: A is called for 60.1m, and B for 20.1m.
async def fall(book):
    await book.send("13:30", prices=prices(SUNDAY, 16_000), trades=[], force=True)


@pytest.mark.parametrize(("most", "closes"), [(1, False), (2, True)])
async def test_a_close_with_more_calls_than_allowed_waits(tmp_path, most, closes):
    async with usual_book(tmp_path, most_unapproved_calls=most) as book:
        await fall(book)
        assert await book.is_closed(SUNDAY) is closes
        assert bool(await book.told("B")) is closes


@pytest.mark.parametrize("approval", ["close", "dismissal", "correction"])
async def test_a_close_of_many_calls_goes_on_when_approved_or_corrected(tmp_path, approval):
    async with usual_book(tmp_path, most_unapproved_calls=1) as book:
        await fall(book)
        assert "2 calls, for 80,200,000 rials" in (await book.desk_heard("doubt-close-waits"))[-1]
        await book.send("18:00", clients=[*CLIENTS, "C,Cyrus,"])
        assert not await book.is_closed(SUNDAY)
        if approval == "close":
            await book.close()
        elif approval == "dismissal":
            await book.dismiss("many-calls")
        else:
            await book.take(prices=prices(SUNDAY), force=True)
        await book.reach("18:01")
        assert await book.is_closed(SUNDAY)
        assert await book.owed("B") == (None if approval == "correction" else 20_100_000)
        assert await book.doubts() == []
