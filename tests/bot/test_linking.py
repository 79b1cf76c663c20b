import pytest

from marginbot.core.messages import Refusal
from marginbot.db import tables
from marginbot.desk.chat_key import Platform
from marginbot.desk.contact import access, links
from tests.bot.books import everything_stored
from tests.bot.harness import plain
from tests.broker import open_broker, refusal_keys

SHARE = "📱 Share my phone number"


@pytest.fixture(autouse=True)
async def _called(broker):
    await broker.call_ali()


async def linked(bot, user):
    return [client.code for client in (await bot.desk.read(access.person, bot.key(user))).clients]


async def test_a_newcomer_is_told_in_persian_how_to_link(bot):
    user = await bot.stranger(language=None)
    assert "کد دعوت" in (await user.say("/start")).text
    assert user.keyboard[0] == ["📱 ارسال شمارهٔ من"]


async def test_a_code_links_the_chat_and_shows_the_open_call_at_once(broker, bot):
    user = await bot.stranger()
    status = await user.say(f"/start {await bot.invite('ALI')}")

    assert "علی رضایی (ALI)" in plain(user.received[0])
    assert "Shortfall: 11,904,000 rials" in status.text
    assert "📊 Account status" in user.keyboard[0]
    assert "notice-linked" in await broker.told("ALI")
    assert "desk-linked" in await broker.told(None)


async def test_a_code_may_be_typed_alone_in_small_letters_and_persian_digits(broker, bot):
    user, code = await bot.stranger(), await bot.invite("ALI")
    await user.say(
        f" {code[:6]} {code[6:]}".lower().translate(str.maketrans("23456789", "۲۳۴۵۶۷۸۹"))
    )
    assert await linked(bot, user) == ["ALI"]


async def test_a_code_works_once_and_repeating_it_changes_nothing(broker, bot):
    first, second, code = await bot.stranger(), await bot.stranger(), await bot.invite("ALI")
    await first.say(f"/start {code}")
    before = await everything_stored(broker)

    assert "11,904,000" in (await first.say(f"/start {code}")).text
    assert "wrong, used or expired" in (await second.say(f"/start {code}")).text
    assert await everything_stored(broker) == before
    assert code not in repr(before)


@pytest.mark.parametrize(("now", "accounts"), [("13:29:59", ["ALI"]), ("13:30", [])])
async def test_a_code_expires_after_72_hours(broker, bot, now, accounts):
    user, code = await bot.stranger(), await bot.invite("ALI")
    broker.set_clock(f"1402/10/09 {now}")
    await user.say(f"/start {code}")
    assert await linked(bot, user) == accounts


async def test_five_wrong_codes_stop_even_the_right_one_for_a_quarter_of_an_hour(broker, bot):
    user, code = await bot.stranger(), await bot.invite("ALI")
    for guess in ("/start A", "/start B", "/start C", "ABCDEFGHJKMN", "ABCDEFGHJKMP"):
        assert "wrong, used or expired" in (await user.say(guess)).text
    broker.set_clock("1402/10/06 13:44:59")
    assert "Too many wrong codes" in (await user.say(f"/start {code}")).text
    assert await linked(bot, user) == []

    broker.set_clock("1402/10/06 13:45")
    await user.say(f"/start {code}")
    assert await linked(bot, user) == ["ALI"]


@pytest.mark.parametrize("phone", ["+989121110001", "989121110001"])
async def test_ones_own_contact_links_the_account_with_that_number(broker, bot, phone):
    user = await bot.stranger()
    await user.share_contact(phone)
    assert await linked(bot, user) == ["ALI"]


async def test_no_other_way_of_giving_a_number_links(broker, bot):
    user = await bot.stranger()
    assert "not your own" in (await user.share_contact("+989121110001", user_id=77)).text
    assert "not your own" in (await user.share_contact("+989121110001", user_id=None)).text
    assert "not your own" in (await user.share_contact("+989121110001", is_forwarded=True)).text
    assert "A typed number cannot link" in (await user.say("09121110001")).text
    # The same ten digits as ALI's, under other countries' codes.
    for foreign in ("+19121110001", "9121110001"):
        assert "No account is registered" in (await user.share_contact(foreign)).text
    assert await linked(bot, user) == []


async def test_a_revoked_link_does_not_return_by_sharing_the_number_again(broker, bot):
    await broker.take(clients=["FIRM,شرکت علی,09121110001"])
    user = await bot.stranger()
    await user.share_contact("+989121110001")
    assert await linked(bot, user) == ["ALI", "FIRM"]
    of_ali, of_firm = await broker.rows(tables.links)

    await broker.desk.write(links.revoke, of_ali.id)
    await user.share_contact("+989121110001")
    assert await linked(bot, user) == ["FIRM"]

    await broker.desk.write(links.revoke, of_firm.id)
    assert "ended this chat's link" in (await user.share_contact("+989121110001")).text
    await user.say(f"/start {await bot.invite('ALI')}")
    assert await linked(bot, user) == ["ALI"]


async def test_a_changed_phone_number_ends_only_the_links_made_with_the_old_one(broker, bot):
    by_phone, by_code = await bot.stranger(), await bot.client("ALI")
    await by_phone.share_contact("+989121110001")
    await broker.take(clients=["ALI,علی رضایی,09121119999"])

    assert "not linked" in (await by_phone.press("Why this amount?")).text
    assert await linked(bot, by_code) == ["ALI"]


async def test_a_call_that_found_no_chat_is_delivered_once_there_is_one(bot):
    await bot.deliver()
    user = await bot.stranger()
    await user.share_contact("+989121110001")
    await bot.deliver()
    assert [m for m in user.received if m.button("I have seen this") and "11,904,000" in m.text]


async def test_unlinking_asks_first_and_ends_only_this_chats_link(broker, bot):
    user, other_phone = await bot.client("ALI"), await bot.client("ALI")
    question = await user.say("/unlink")
    await user.press("Cancel")
    assert await linked(bot, user) == ["ALI"]

    assert "no longer linked" in (await user.press("Yes, unlink", question)).text
    assert "not linked" in (await user.press("Yes, unlink", question)).text
    assert user.keyboard[0] == [SHARE]
    assert ("status" in user.commands) == (bot.platform is Platform.BALE)  # one list for all
    assert (await linked(bot, user), await linked(bot, other_phone)) == ([], ["ALI"])


async def test_a_chat_with_several_accounts_sees_each_status_and_chooses(bot):
    user = await bot.client("ALI")
    await user.say("/settings")
    await user.press("Link another account")
    assert user.keyboard[0] == [SHARE]
    await user.say(await bot.invite("SARA"))

    choice = await user.say("/status")
    assert "(ALI)\n🔴 The account has a margin call" in plain(choice)
    assert "(SARA)\n🟢 The account is normal" in plain(choice)
    assert "104,656,570" in (await user.press("SARA", choice)).text
    assert "26,496,000" in (await user.say("/status ali")).text


async def test_a_desk_member_who_is_a_client_has_both_menus(broker, bot):
    officer = await bot.officer()
    await officer.say(f"/start {await bot.invite('SARA')}")
    assert "status" in officer.commands
    assert ("summary" in officer.commands) == (bot.platform is Platform.TELEGRAM)
    assert "104,656,570" in (await officer.press("Account status")).text


async def test_invites_are_not_said_to_be_queued_where_there_is_no_sms(tmp_path):
    async with open_broker(tmp_path / "no-sms", sends_sms=False) as broker:
        await broker.take(clients=["ALI,علی رضایی,09121110001"])
        with pytest.raises(Refusal) as refused:
            await broker.desk.write(links.invite_by_sms)
    assert refusal_keys(refused) == ["chat-no-sms"]
