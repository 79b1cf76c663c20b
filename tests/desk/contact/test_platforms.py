"""The same id on another platform is another person."""

from datetime import timedelta

import pytest

from marginbot.bot.rate_limit import RateLimit
from marginbot.channels.delivery import outbox
from marginbot.core.messages import Forbidden, Outdated
from marginbot.db import tables
from marginbot.desk.chat_key import ChatKey, Platform
from marginbot.desk.contact import access, chats, links
from marginbot.desk.contact.access import Role
from marginbot.desk.intake import uploads
from tests.broker import DESK_USER, moment, on_telegram


def elsewhere(user_id):
    return ChatKey(Platform.BALE, user_id)


@pytest.fixture
async def desk(broker):
    await broker.call_ali()
    return broker.desk


async def link_ali(desk, chat):
    invite = await desk.write(links.invite, "ALI")
    await desk.write(links.link_by_code, chat, invite.code, "Ali")


async def ali(desk):
    return await desk.read(lambda book: book.client("ALI"))


async def seen_by(desk, chat):
    return [client.code for client in (await desk.read(access.person, chat)).clients]


async def test_an_officers_id_gives_no_rights_on_another_platform(desk):
    account = (await ali(desk)).id
    officer = await desk.read(access.person, on_telegram(DESK_USER))
    namesake = await desk.read(access.person, elsewhere(DESK_USER))
    assert (Role.DESK.includes(officer), Role.DESK.includes(namesake)) == (True, False)
    assert (await desk.read(access.visible_account, officer, account)).code == "ALI"
    with pytest.raises(Forbidden):
        await desk.read(access.visible_account, namesake, account)
    with pytest.raises(Forbidden):
        access.own_account(officer, account)


async def test_links_and_settings_belong_to_one_platform(desk):
    await link_ali(desk, on_telegram(7))
    await desk.write(chats.set_chat, on_telegram(7), muted=True)
    await desk.write(links.unlink, elsewhere(7), "ALI")
    assert await seen_by(desk, on_telegram(7)) == ["ALI"]
    assert await seen_by(desk, elsewhere(7)) == []
    assert not (await desk.read(access.person, elsewhere(7))).muted


async def test_a_revocation_bars_only_the_chat_that_was_revoked(broker, desk):
    phone = (await ali(desk)).phone
    await link_ali(desk, on_telegram(7))
    [link] = await broker.rows(tables.links)
    assert await desk.write(links.revoke, link.id) == links.RevokedLink(link.id, "ALI")
    with pytest.raises(Forbidden):
        await desk.write(links.link_by_phone, on_telegram(7), phone, "Ali")
    assert await desk.write(links.link_by_phone, elsewhere(7), phone, "Ali") == ["ALI"]


async def test_pending_files_belong_to_one_platform(desk):
    ours, theirs = (uploads.UploadedFile(n, n, f"{n}.csv", 10, None) for n in ("cash", "trades"))
    pending = await desk.write(uploads.add, on_telegram(7), ours)
    with pytest.raises(Outdated):
        await desk.write(uploads.discard, elsewhere(7), pending.ticket)
    assert (await desk.write(uploads.add, elsewhere(7), theirs)).files == [theirs]
    assert (await desk.read(uploads.pending_upload, on_telegram(7))).files == [ours]


async def test_a_notice_is_not_sent_to_the_same_id_on_another_platform(desk):
    await link_ali(desk, on_telegram(7))
    await link_ali(desk, elsewhere(8))

    async def recipients(platform):
        batch = await desk.read(outbox.next_batch, platform, (), 10)
        return {to.chat for notice in batch.outgoing for to in notice.recipients}

    assert await recipients(Platform.TELEGRAM) == {on_telegram(7), on_telegram(DESK_USER)}
    assert await recipients(Platform.BALE) == {elsewhere(8)}


async def test_each_platform_has_its_own_bot_name_and_a_released_book_keeps_telegrams(desk):
    await desk.write(lambda book: book.db.set_checkpoint("bot-username", "margin_bot"))
    await desk.write(chats.set_bot_username, Platform.BALE, "other_bot")
    assert await desk.read(chats.bot_username, Platform.TELEGRAM) == "margin_bot"
    assert await desk.read(chats.bot_username, Platform.BALE) == "other_bot"


def test_a_rate_limit_is_not_shared_between_platforms():
    limit, now = RateLimit(1, timedelta(minutes=1)), moment("1402/10/05 14:00")
    senders = on_telegram(7), on_telegram(7), elsewhere(7)
    assert [limit.admit(sender, now) for sender in senders] == [True, False, True]
