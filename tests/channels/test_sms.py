import pytest

from marginbot.channels.failures import OutOfService, Rejected, TryLater, Unreachable
from marginbot.channels.sms import Kavenegar, SmsStatus, as_token
from marginbot.channels.sms_refusals import NeedsPerson, NoAnswer
from marginbot.sandbox.standins.sms import SmsFault, SmsStandIn

PHONE = "+989121234567"


@pytest.fixture
async def gateway():
    async with SmsStandIn() as gateway:
        yield gateway


@pytest.fixture
async def sms(gateway):
    async with Kavenegar(gateway.key, gateway.url, "10004346") as sms:
        yield sms


@pytest.mark.parametrize("phone", [PHONE, "+447700900123"])
async def test_an_sms_reaches_its_number_from_the_brokers_line(gateway, sms, phone):
    message_id = await sms.send(phone, "کسری 1,250 ریال", 2**63 - 1)
    [sent] = gateway.sent_to(phone)
    assert (sent.message_id, sent.text, sent.sender) == (message_id, "کسری 1,250 ریال", "10004346")


async def test_a_retry_after_a_lost_reply_sends_nothing_more(gateway, sms):
    gateway.fail_next(SmsFault.LOST_REPLY)
    with pytest.raises(TryLater):
        await sms.send(PHONE, "call", 7)
    message_id = await sms.send(PHONE, "call", 7)
    assert [sent.message_id for sent in gateway.sent] == [message_id]


@pytest.mark.parametrize(
    ("fault", "failure"),
    [
        *((status, NeedsPerson) for status in (401, 403, 404, 405, 407, 412, 416, 418, 420)),
        *((status, NeedsPerson) for status in (424, 426, 427, 429, 430, 432, 501)),
        (402, TryLater),
        (409, TryLater),
        (451, TryLater),
        (599, TryLater),
        (411, Unreachable),
        *((status, Rejected) for status in (400, 406, 413, 414, 415, 417, 419, 422, 428, 431, 607)),
        (SmsFault.PROXY_PAGE, NoAnswer),
        (SmsFault.LOST_REPLY, NoAnswer),
    ],
)
async def test_each_fault_says_what_to_do_and_keeps_secrets(gateway, sms, told, fault, failure):
    gateway.fail_next(fault)
    with pytest.raises(failure) as caught:
        await sms.send(PHONE, "call", 1)
    assert caught.type is failure
    assert gateway.key not in told(caught.value)
    assert PHONE[3:] not in told(caught.value)


@pytest.mark.parametrize("phone", ["+98912", f"{PHONE},09121234568", ""])
async def test_a_bad_number_is_unreachable(sms, phone):
    with pytest.raises(Unreachable):
        await sms.send(phone, "call", 1)


async def test_a_wrong_key_puts_sms_out_of_service(gateway):
    async with Kavenegar("wrong", gateway.url, None) as sms:
        with pytest.raises(OutOfService):
            await sms.statuses(["1"])


async def test_accepted_is_not_delivered(gateway, sms):
    meanings = {
        SmsStatus.ON_THE_WAY: [1, 2, 4, 5],
        SmsStatus.DELIVERED: [10],
        SmsStatus.FAILED: [6, 11, 13],
        SmsStatus.BLOCKED: [14],
    }
    expected = {}
    for status, codes in meanings.items():
        for code in codes:
            message_id = await sms.send(PHONE, "call", code)
            gateway.set_status(message_id, code)
            expected[message_id] = status
    assert await sms.statuses(expected) == expected


async def test_any_number_of_statuses_can_be_asked_for_and_a_forgotten_id_has_failed(sms):
    ids = [str(number) for number in range(1, 1002)]
    assert await sms.statuses(ids) == dict.fromkeys(ids, SmsStatus.FAILED)
    assert await sms.statuses([]) == {}


async def test_a_request_that_never_left_is_known_not_to_have_been_sent():
    async with SmsStandIn() as stopped:
        pass
    async with Kavenegar(stopped.key, stopped.url) as sms:
        with pytest.raises(TryLater) as caught:
            await sms.send(PHONE, "call", 1)
    assert caught.type is TryLater


@pytest.mark.parametrize(
    ("token", "text", "fitted"),
    [
        ("token2", "A_1 B", "A-1-B"),
        ("token3", "1\n2", "1-2"),
        ("token10", "a b c d e f g", "a b c d e f-g"),
        ("token20", "a b c d e f g h i j", "a b c d e f g h i-j"),
        ("token20", "x" * 101, "x" * 100),
    ],
)
async def test_a_token_is_fitted_to_the_gateways_rules(gateway, sms, token, text, fitted):
    gateway.account.templates["sample"] = f"%token: %{token}"
    with pytest.raises(Rejected, match="431"):
        await sms.send_template(PHONE, "sample", {"token": "1", token: text})
    await sms.send_template(PHONE, "sample", {"token": "1", token: as_token(token, text)})
    assert [sent.text for sent in gateway.sent] == [f"1: {fitted}"]


async def test_approved_templates_are_read_from_every_page(gateway, sms):
    names = [f"t{number}" for number in range(401)]
    gateway.account.templates, gateway.account.unapproved = dict.fromkeys(names, "%token"), {"t0"}
    assert await sms.approved_templates() == set(names[1:])
