import json

from marginbot.channels.delivery import outbox
from marginbot.channels.delivery.progress import ChatProgress, ChatState
from marginbot.db import tables
from marginbot.desk.chat_key import Platform
from marginbot.desk.contact import links
from tests.broker import on_telegram


async def test_progress_stored_by_the_first_release_is_resumed_and_stored_again_by_name(broker):
    await broker.call_ali()
    desk, is_call = broker.desk, tables.notices.c.kind == "call"
    for user_id in (1, 2, 3, 4):
        invite = await desk.write(links.invite, "ALI")
        await desk.write(links.link_by_code, on_telegram(user_id), invite.code, "Ali")
    released = '{"1":"done","2":"unreachable","3":[1,"The text"]}'
    await desk.write(lambda book: book.db.update(tables.notices, is_call, progress=released))

    async def waiting():
        batch = await desk.read(outbox.next_batch, Platform.TELEGRAM, [None], 10)
        [call] = [notice for notice in batch.outgoing if notice.client.code == "ALI"]
        return call.number, {to.chat.id: to.progress for to in call.recipients}

    number, progress = await waiting()
    assert progress == {3: ChatProgress(ChatState.PENDING, 1, "The text"), 4: ChatProgress()}

    attempt = outbox.Attempt(on_telegram(3), "The text", ChatState.PENDING, 2, "timed out")
    await desk.write(outbox.record, Platform.TELEGRAM, [outbox.Report(number, [attempt])])
    [stored] = await broker.rows(tables.notices, tables.notices.c.id == number)
    assert json.loads(stored.progress) == {
        "telegram:1": {"state": "done", "parts_sent": 0, "text": None},
        "telegram:2": {"state": "unreachable", "parts_sent": 0, "text": None},
        "telegram:3": {"state": "pending", "parts_sent": 2, "text": "The text"},
    }
    broker.set_clock("1402/10/06 15:00")
    _, progress = await waiting()
    assert progress[3] == ChatProgress(ChatState.PENDING, 2, "The text")
