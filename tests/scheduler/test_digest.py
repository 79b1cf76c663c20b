from marginbot.core.messages import Message
from marginbot.db import tables
from marginbot.desk.contact.notices import Kind, notify
from tests.bot.harness import open_bot, plain

DAY = "1402/10/05"


def announce_links(book, numbers):
    for n in numbers:
        news = Message("desk-linked", client=f"K{n}", name=f"Chat {n}", link=str(n))
        notify(book, Kind.DESK_NEWS, None, news)


async def heard_at(bot, officer, when):
    before = len(officer.received)
    await bot.broker.reach(when)
    await bot.deliver()
    return [plain(shown) for shown in officer.received[before:]]


async def test_a_thousand_links_come_as_one_message_after_the_first(broker):
    await broker.take(clients=["ALI,علی رضایی,09121110001"])
    async with open_bot(broker) as bot:
        officer = await bot.officer()
        await bot.client("ALI")
        [first] = await heard_at(bot, officer, f"{DAY} 14:00")
        assert "was linked to ALI" in first

        await broker.desk.write(announce_links, range(1_000))
        warning = Message("desk-inbox-taken", lines=[Message("term-item", text="cash.csv")])
        await broker.desk.write(notify, Kind.DESK_NEWS, None, warning)
        assert await heard_at(bot, officer, f"{DAY} 14:29") == []
        [digest] = await heard_at(bot, officer, f"{DAY} 14:30")
        for part in ("newly linked: 1,000", '"Chat 9" to K9', "990 more", "cash.csv"):
            assert part in digest
        assert await heard_at(bot, officer, f"{DAY} 15:30") == []


async def test_the_nights_news_comes_as_one_message_in_the_morning(broker):
    async with open_bot(broker) as bot:
        officer = await bot.officer()
        for number, clock in enumerate(("22:10", "23:00", "23:50")):
            await broker.desk.write(announce_links, [number])
            assert await heard_at(bot, officer, f"{DAY} {clock}") == []
        [digest] = await heard_at(bot, officer, "1402/10/06 07:30")
        assert "newly linked: 3" in digest


async def test_news_that_the_first_release_queued_goes_by_itself(broker):
    await broker.desk.write(announce_links, range(2))
    is_news = tables.notices.c.kind == "desk-news"
    await broker.desk.write(lambda book: book.db.update(tables.notices, is_news, due_at=book.now))
    async with open_bot(broker) as bot:
        heard = await heard_at(bot, await bot.officer(), f"{DAY} 14:00")
    assert ["was linked to" in text for text in heard] == [True, True]
