"""A client answers his call in chat, and the desk decides. ALI is called for 11,904,000."""

import pytest

from marginbot.db import tables

PNG = b"\x89PNG\r\n\x1a\n a receipt"


@pytest.fixture
async def ali(bot, broker):
    await broker.call_ali()
    user = await bot.client("ALI")
    await bot.deliver()
    broker.set_clock("1402/10/09 10:00")
    return user


async def claims(broker):
    return [(r.kind, r.amount, r.reference, r.state) for r in await broker.rows(tables.requests)]


async def test_a_claim_goes_from_the_button_on_the_call_to_a_cure(bot, broker, ali):
    officer = await bot.officer()
    assert "will not be closed" in (await ali.press("I have paid")).text
    assert await claims(broker) == [("paid", None, None, "open")]
    await ali.say("1.2 million tomans")
    await ali.say("۷۷۴۱۲۰")
    assert "Receipts: 1" in (await ali.send_photo(PNG)).text
    await bot.deliver()
    await officer.press("Requests")
    assert "774120" in (await officer.press("📨 1")).text
    assert (await officer.press("See the receipt")).photo
    await officer.press("Received: 12,000,000")
    await bot.deliver()
    assert await ali.wait_for("confirmed your payment of 12,000,000")
    assert (await broker.call("ALI")).state == "cured"


@pytest.mark.parametrize(("text", "amount"), [("12000000", 12_000_000), ("", None), ("?", None)])
async def test_the_command_records_his_word_at_once(broker, ali, text, amount):
    await ali.say(f"/paid {text}")
    assert await claims(broker) == [("paid", amount, None, "open")]


async def test_plain_words_are_a_claim_only_after_asking(broker, ali):
    assert "12,000,000 rials" in (await ali.say("سلام، ۱۲۰۰۰۰۰ تومان واریز کردم")).text
    await ali.press("No")
    assert await claims(broker) == []
    await ali.say("واریز کردم ۱۲ میلیون ریال")
    await ali.press("Yes, I have paid")
    assert await claims(broker) == [("paid", 12_000_000, None, "open")]


async def test_a_photo_is_kept_only_once_he_says_that_it_is_a_receipt(bot, broker, ali):
    await ali.send_photo(PNG)
    await ali.say("here it is")
    assert await broker.rows(tables.receipts) == []
    await bot.restart()
    await ali.press("Yes, I have paid")
    assert [row.content for row in await broker.rows(tables.receipts)] == [PNG]


async def test_a_file_that_is_no_receipt_does_not_lose_the_claim(broker, ali):
    await ali.upload("receipt.pdf", b"MZ a program")
    await ali.press("Yes, I have paid")
    assert await ali.wait_for("JPEG or PNG")
    assert (len(await claims(broker)), await broker.rows(tables.receipts)) == (1, [])


async def test_words_from_a_client_with_no_call_claim_nothing(bot, broker, ali):
    sara = await bot.client("SARA")
    assert not (await sara.say("I have paid")).button("Yes")
    assert "no margin call" in (await sara.say("/paid 5000")).text


async def test_the_desk_confirms_the_amount_that_it_was_shown(bot, broker, ali):
    officer = await bot.officer()
    await ali.say("/paid 1000000")
    await officer.say("/requests")
    await officer.press("📨 1")
    await ali.say("/paid 99000000")
    await ali.press("corrects the first")
    await officer.press("Received: 1,000,000")
    assert (await broker.call("ALI")).shortfall == 10_904_000


async def test_a_decline_reaches_the_client_with_its_reason_as_text(bot, broker, ali):
    officer = await bot.officer()
    await ali.say("/paid 12000000")
    await officer.say("/requests")
    await officer.press("📨 1")
    await officer.press("Decline")
    await officer.say("<b>Not in the bank</b>")
    await bot.deliver()
    assert "<b>Not in the bank</b>" in (await ali.wait_for("could not confirm")).text


async def test_he_asks_for_a_closing_and_can_take_it_back_until_it_is_accepted(bot, broker, ali):
    officer = await bot.officer()
    assert "Sell 1 contract" in (await ali.press("Other ways")).text
    for _ in range(2):
        await ali.press("Close these positions")
        await ali.press("Send the request")
        if len(await claims(broker)) == 1:
            await ali.press("Take it back")
    await officer.say("/requests")
    await officer.press("📨 2")
    await officer.press("Accept")
    assert [count for *_, count in await broker.unfilled()] == [1]
    assert "it is accepted" in (await ali.press("Take it back")).text


async def test_asking_to_be_phoned_takes_one_tap(broker, ali):
    await ali.say("/ways")
    await ali.press("phone me")
    assert await claims(broker) == [("call-back", None, None, "open")]


@pytest.mark.parametrize(
    ("said", "amount"),
    [
        ("یک میلیون و ۲۰۰ هزار تومان واریز کردم", 12_000_000),
        ("ساعت ۱۰ صبح ۱۲ میلیون ریختم و رفتم", 12_000_000),
        ("دو میلیون و پانصد تومان ریختم", None),
    ],
)
async def test_an_amount_in_a_sentence_is_read_whole_or_not_at_all(broker, ali, said, amount):
    await ali.say(f"/paid {said}")
    assert await claims(broker) == [("paid", amount, None, "open")]


async def test_a_second_payment_adds_to_the_first_with_its_own_tracking_number(broker, ali):
    await ali.send_photo(PNG)
    await ali.press("💳 I have paid")
    await ali.say("5,000,000")
    await ali.say("ساعت 10 زنگ بزنید")
    await ali.say("پیگیری 111222")
    await ali.send_photo(PNG + b"2", "690,400 تومان، پیگیری 333444")
    await ali.press("second payment")
    assert await claims(broker) == [("paid", 11_904_000, "111222 333444", "open")]
    assert len(await broker.rows(tables.receipts)) == 2
