"""Bale's client, and the stand-in that it is judged by."""

import aiohttp
import pytest
from aiogram.types import BufferedInputFile

from marginbot.channels.bale import Bale
from marginbot.channels.failures import OutOfService, TryLater, Unreachable
from marginbot.channels.messenger import InlineButton
from marginbot.sandbox.standins.bale import BaleStandIn
from marginbot.sandbox.standins.telegram import Fault
from marginbot.texts.emphasis import from_tags
from tests.bot.harness import MESSENGERS

PNG = b"\x89PNG\r\n\x1a\n" + bytes(200)


@pytest.fixture
async def api():
    async with BaleStandIn(enforce_limits=False) as api:
        yield api


@pytest.fixture
async def bale(api):
    async with Bale(api.token, api.url, per_second=0) as bale:
        yield bale


async def call(api, method, route="", **fields):
    url = f"{api.url}{route}/bot{api.token}/{method}"
    async with aiohttp.request("POST", url, json=fields) as response:
        return await response.json()


@pytest.mark.parametrize(
    ("method", "fields", "status"),
    [
        ("sendMessage", {"text": "a", "parse_mode": "HTML"}, 400),
        ("sendMessage", {"text": "a", "entities": []}, 400),
        ("sendMessage", {"text": "a", "reply_markup": {"keyboard": [], "is_persistent": 1}}, 400),
        ("sendMessage", {"text": "a" * 4097}, 400),
        ("sendPhoto", {"photo": "attach://file"}, 400),
        ("copyMessage", {}, 404),
        ("deleteMyCommands", {}, 404),
    ],
)
async def test_the_stand_in_refuses_what_bale_does_not_list(api, ali, method, fields, status):
    assert (await call(api, method, chat_id=ali.id, **fields))["error_code"] == status
    assert ali.received == []


@pytest.mark.parametrize(
    ("sent", "shown", "bold"),
    [
        ("a *b c* d _e_ f", "a b c d e f", ["b c"]),
        ("a*b* c_d_e", "a*b* c_d_e", []),
        ("[a](http://b) ```c```", "a c", []),
        (r"a \*b\* c", r"a \*b\* c", []),
    ],
)
async def test_the_stand_in_renders_markdown(api, ali, sent, shown, bold):
    await call(api, "sendMessage", chat_id=ali.id, text=sent)
    assert (ali.received[-1].text, ali.received[-1].bold) == (shown, bold)


async def test_the_stand_in_gives_updates_in_bales_form(api, ali):
    ali.patience = 0
    await ali.share_contact("+989121110001", is_forwarded=True)
    ali.block()
    await ali.press_data("x")
    contact, press = (await call(api, "getUpdates"))["result"]
    message = contact["message"]
    assert (contact["update_id"], message["contact"]["phone_number"]) == (0, "09121110001")
    assert message["forward_date"] and "forward_origin" not in message
    assert "type" not in message["chat"] and "chat_instance" not in press["callback_query"]


@pytest.mark.parametrize("platform", MESSENGERS)
async def test_bold_and_what_to_copy_arrive_on_either_messenger(platform):
    stand_in, client = MESSENGERS[platform]
    text = from_tags("<b>🔴 کسری</b>\n📌 Pay <b>1,250 rials</b> to <c>IR06 0000</c> of a_b")
    async with stand_in(enforce_limits=False) as api, client(api.token, api.url) as messenger:
        ali = api.user(7, has_written=True)
        await messenger.send(ali.id, text, [[InlineButton("Seen", "ack:1")]])
        await messenger.bot.send_photo(ali.id, BufferedInputFile(PNG, "a.png"), caption=text)
    for shown in ali.received:
        assert shown.text == "🔴 کسری\n📌 Pay 1,250 rials to IR06 0000 of a_b"
        assert (shown.bold, shown.copyable) == (["🔴 کسری", "1,250 rials"], ["IR06 0000"])
    assert [(shown.labels, shown.photo) for shown in ali.received] == [(["Seen"], None), ([], PNG)]


async def test_bold_beside_punctuation_leaves_no_star_and_gives_way_at_the_limit(bale, ali):
    await bale.send(ali.id, from_tags("Pay (<b>1,250</b>)."))
    await bale.send(ali.id, from_tags(f"<b>{'a' * 4094}</b>"))
    found = [(shown.text, shown.bold) for shown in ali.received]
    assert found == [("Pay (1,250).", ["(1,250)."]), ("a" * 4094, [])]


@pytest.mark.parametrize("status", [400, 404])
async def test_an_unknown_chat_is_final_for_that_chat_alone(api, bale, status):
    api.quirks.unknown_chat_status = status
    with pytest.raises(Unreachable):
        await bale.send(123, "Hello")


async def test_a_block_shows_as_a_failed_send(bale, ali):
    ali.block()
    with pytest.raises(Unreachable):
        await bale.send(ali.id, "Hello")


@pytest.mark.parametrize("status", [200, 400, 401, 403, 404])
async def test_a_bad_token_is_never_taken_for_a_blocked_chat(api, ali, told, status):
    api.quirks.bad_token_status = status
    async with Bale("1:hunter2", api.url) as bale:
        with pytest.raises(OutOfService) as failure:
            await bale.send(ali.id, "Hello")
    assert "hunter2" not in told(failure.value)


@pytest.mark.parametrize(("is_told", "seconds"), [(True, 7), (False, 30)])
async def test_too_fast_means_a_pause_whether_or_not_its_length_is_told(
    api, bale, ali, is_told, seconds
):
    api.quirks.tells_retry_after = is_told
    api.fail_next(Fault.FLOOD_WAIT, retry_after=7)
    with pytest.raises(TryLater) as failure:
        await bale.send(ali.id, "Hello")
    assert failure.value.seconds == seconds


async def test_a_download_is_judged_by_the_size_that_the_update_announced(bale, ali):
    ali.patience = 0
    await ali.send_photo(PNG, "My receipt")
    [update] = await bale.bot.get_updates()
    *_, photo = update.message.photo
    assert (update.message.caption, photo.file_size) == ("My receipt", len(PNG))
    assert await bale.download(photo.file_id, photo.file_size) == PNG
    with pytest.raises(TryLater):
        await bale.download(photo.file_id, len(PNG) + 1)


async def test_a_malformed_update_does_not_hide_the_next(api, bale, ali):
    ali.patience = 0
    api.push_update({"message": {"text": "no chat"}})
    await ali.say("/start")
    malformed, sound = await bale.bot.get_updates()
    assert (malformed.message, sound.message.text) == (None, "/start")


async def test_only_notices_take_the_business_route_and_they_outlive_its_refusal(api, ali):
    async with Bale(api.token, api.url, per_second=0, is_business=True) as bale:
        await bale.send(ali.id, "A notice")
        await bale.bot.send_message(ali.id, "A reply")
        await bale.bot.send_photo(ali.id, BufferedInputFile(PNG, "a.png"), caption="A chart")
        assert (api.business_calls, api.rejections) == (1, [])
        api.quirks.has_business_route = False
        await bale.send(ali.id, "Another")
    assert [shown.text for shown in ali.received] == ["A notice", "A reply", "A chart", "Another"]
