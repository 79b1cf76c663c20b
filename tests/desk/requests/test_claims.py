"""A client's word that he has paid holds his orders for a while, and moves no money."""

import pytest

from marginbot.core.messages import Refusal
from marginbot.db import tables
from marginbot.desk.requests import asking, deciding
from marginbot.texts import say
from tests.broker import refusal_keys
from tests.desk.liquidation.books import working
from tests.usual_book import FILL, MONDAY, SATURDAY, SUNDAY, M, usual_book

HELD, GONE = ["A sell 7 held: claimed-payment"], ["A sell 7 released"]
PNG = b"\x89PNG\r\n\x1a\n"


@pytest.fixture
async def book(tmp_path):
    async with usual_book(tmp_path) as book:
        await book.refresh()
        yield book


async def claim(book, when, amount=None):
    book.set_clock(when)
    return await book.desk.write(asking.claim_payment, "A", amount)


async def states(book):
    return [row.state for row in await book.rows(tables.requests)]


async def refused(book, job, *terms, **options):
    with pytest.raises(Refusal) as refusal:
        await book.desk.write(job, *terms, **options)
    [key] = refusal_keys(refusal)
    return key


async def test_a_claim_holds_the_order_until_half_an_hour_before_the_end(tmp_path, database_url):
    async with usual_book(tmp_path / "home", database_url) as book:
        await book.refresh()
        await claim(book, "11:10", 31 * M)
        assert (await book.balance(), await book.owed()) == (20 * M, 30_100_000)
        assert len(await book.desk_heard("request-alert")) == 1
        await book.reach("11:59")
        assert await book.orders() == HELD
        await book.reach("12:00")
        assert (await book.orders(), await states(book)) == (GONE, ["open"])


async def test_confirming_enters_a_deposit_that_the_banks_row_does_not_double(book):
    await claim(book, "11:10", 31 * M)
    await book.reach("11:30")
    await book.desk.write(deciding.confirm_payment, 1)
    assert (await book.orders(), await book.owed(), await book.doubts()) == ([], None, [])
    assert (await book.told("A"))[-2:] == ["request-confirmed", "notice-cured"]
    await book.send("12:10", cash=[f"{SUNDAY},11:05,A,{31 * M}"])
    assert await book.balance() == 51 * M
    assert await refused(book, deciding.confirm_payment, 1) == "request-ended"


async def test_declining_lets_the_order_go_and_a_second_claim_does_not_stop_it(book):
    await claim(book, "11:10")
    await book.reach("11:30")
    await book.desk.write(deciding.decline, 1, "Not in the bank")
    assert "Not in the bank" in say((await book.notices("A"))[-2])
    assert await working(book) == [7]
    assert (await claim(book, "11:35", 31 * M)).held_until is None
    assert (await working(book), await states(book)) == ([7], ["declined", "open"])


async def test_saying_it_again_is_the_same_claim(book):
    await claim(book, "11:10", 3 * M)
    again = await claim(book, "11:11", 30 * M)
    assert (again.request.id, again.request.amount) == (1, 3 * M)
    assert len(await book.desk_heard("request-alert")) == 1


@pytest.mark.parametrize(("when", "left"), [("11:59", 0), ("12:00", 7)])
async def test_a_claim_takes_a_working_order_out_of_the_market_while_it_may_hold(book, when, left):
    await book.reach("11:30")
    assert await working(book) == [7]
    await claim(book, when)
    assert await working(book) == [left]


async def test_an_order_that_a_claim_withdrew_comes_back_once_it_is_known_not_to_have_traded(book):
    await book.reach("11:30")
    await working(book)
    await claim(book, "11:35")
    await working(book)
    await book.refresh("11:45")
    assert await book.orders() == HELD
    await book.reach("12:00")
    assert await working(book) == [0, 7]


async def test_a_claim_lapses_when_the_file_cures_the_call(book):
    await claim(book, "11:10", 31 * M)
    await book.send("11:20", cash=[f"{SUNDAY},11:05,A,{31 * M}"])
    assert (await states(book), await book.doubts()) == (["lapsed"], [])


async def test_a_claim_outlives_the_sale_so_that_its_money_is_recorded(book):
    await book.reach("11:30")
    await claim(book, "12:01", 31 * M)
    await book.send("12:10", trades=[FILL])
    assert await states(book) == ["open"]


@pytest.mark.parametrize("rows", [[16 * M], [10 * M, 6 * M], [M, 10 * M, 6 * M]])
async def test_a_payment_that_the_book_has_is_not_entered_again_unasked(book, rows):
    await claim(book, "11:10", 16 * M)
    await book.send("11:20", cash=[f"{SUNDAY},11:0{n},A,{part}" for n, part in enumerate(rows)])
    assert await refused(book, deciding.confirm_payment, 1) == "request-may-be-recorded"
    await book.desk.write(deciding.confirm_recorded, 1)
    assert f"still short: {30_100_000 - sum(rows):,} rials" in say((await book.notices("A"))[-1])
    assert await book.balance() == 20 * M + sum(rows)


async def test_a_claim_cannot_be_called_recorded_with_nothing_in_the_book(book):
    await claim(book, "11:10")
    assert await refused(book, deciding.confirm_recorded, 1) == "request-nothing-recorded"
    assert await refused(book, deciding.confirm_payment, 1) == "request-needs-amount"
    assert await refused(book, deciding.accept, 1) == "request-other-kind"
    assert await refused(book, asking.withdraw, "A", 1) == "error-not-yours"


async def test_the_next_days_call_has_a_hold_of_its_own(book):
    await claim(book, "11:10")
    await book.desk.write(deciding.decline, 1)
    await book.end_day(SUNDAY)
    await claim(book, f"{MONDAY} 09:00")
    await book.refresh("11:30")
    assert await book.orders() == HELD


async def test_a_client_with_no_call_has_nothing_to_claim(book):
    assert await refused(book, asking.claim_payment, "B") == "request-no-call"


async def test_receipts_are_limited_in_type_size_and_number(book):
    await claim(book, "11:10")
    largest = PNG.ljust(5 * 2**20, b"x")
    assert await refused(book, asking.give_receipt, "A", b"<svg/>") == "request-bad-receipt"
    assert await refused(book, asking.give_receipt, "A", largest + b"x") == "request-large-receipt"
    for content in (largest, b"%PDF-1.4", b"%PDF-1.4", b"\xff\xd8\xff\xe0"):
        await book.desk.write(asking.give_receipt, "A", content)
    assert await refused(book, asking.give_receipt, "A", PNG) == "request-many-receipts"
    kept = await book.desk.read(deciding.receipts_of, 1)
    assert [each.media_type for each in kept] == ["image/png", "application/pdf", "image/jpeg"]


@pytest.mark.parametrize("paid_at", ["15:00", ""])
async def test_a_payment_that_is_confirmed_a_day_later_counts_once(tmp_path, paid_at):
    async with usual_book(tmp_path) as book:
        await claim(book, f"{SATURDAY} 15:10", 16 * M)
        book.set_clock("09:00")
        await book.desk.write(deciding.confirm_payment, 1)
        await book.send("10:00", cash=[f"{SATURDAY},{paid_at},A,{16 * M}"])
        assert (await book.balance(), await book.owed()) == (36 * M, 14_100_000)


async def test_a_claim_that_nobody_decided_does_not_stand_for_the_next_calls(book):
    await claim(book, "12:10", 5 * M)
    await book.end_day(SUNDAY)
    again = await claim(book, f"{MONDAY} 09:00", 31 * M)
    assert (again.request.id, again.request.amount, bool(again.held_until)) == (2, 31 * M, True)


async def test_a_second_instalment_holds_the_order_if_the_first_proved_true(book):
    await claim(book, "11:00", 16 * M)
    await book.desk.write(deciding.confirm_payment, 1)
    assert (await claim(book, "11:10", 15 * M)).held_until
    assert await refused(book, deciding.confirm_recorded, 2) == "request-nothing-recorded"


async def test_the_client_and_the_desk_hear_when_a_hold_begins_to_matter_and_when_it_ends(tmp_path):
    async with usual_book(tmp_path) as book:
        await claim(book, "08:00", 31 * M)
        heard = len(await book.told("A"))
        for when in ("09:00", "11:00", "11:30", "11:45"):
            await book.refresh(when)
        assert (await book.told("A"))[heard:] == ["request-waits"]
        assert len(await book.desk_heard("request-desk-waiting")) == 1
        for when in ("12:00", "12:05"):
            await book.refresh(when)
        assert (await book.told("A"))[heard:] == ["request-waits", "notice-liquidation"]
        assert len(await book.desk_heard("request-desk-ended")) == 1


async def test_a_part_payment_after_the_deadline_is_acknowledged(book):
    await book.reach("11:30")
    await book.send("11:40", cash=[f"{SUNDAY},11:35,A,{10 * M}"])
    [thanks] = [say(each) for each in await book.notices("A") if each.key == "request-part-paid"]
    assert "10,000,000 rials" in thanks and "20,100,000 rials" in thanks
