import hashlib
import hmac
import json
import re
import time
from pathlib import Path
from uuid import uuid4

import pytest
from aiohttp import ClientSession

from marginbot.channels.failures import TryLater
from marginbot.channels.webhook import OrderWebhook
from marginbot.sandbox.standins.orders import OrderFault, OrderSystemStandIn

MANUAL = (Path(__file__).parents[2] / "docs" / "order-webhook.md").read_text(encoding="utf-8")
PLACE, WITHDRAW = re.findall(r"```json\n(.*?)```", MANUAL, re.DOTALL)
ORDER = json.loads(PLACE)["order"]
SECRET = "رمز-shared"


def changed(body, **fields):
    return json.dumps(json.loads(body) | fields)


def signed(body, age_seconds):
    stamp = str(int(time.time()) - age_seconds)
    digest = hmac.new(SECRET.encode(), f"{stamp}.{body}".encode(), hashlib.sha256).hexdigest()
    return {"X-Marginbot-Timestamp": stamp, "X-Marginbot-Signature": f"sha256={digest}"}


@pytest.fixture
async def system():
    async with OrderSystemStandIn(SECRET) as system:
        yield system


@pytest.fixture
async def webhook(system):
    async with OrderWebhook(system.url, SECRET) as webhook:
        yield webhook


async def test_an_order_works_until_it_is_withdrawn(system, webhook):
    await webhook.post(PLACE)
    assert system.working == {ORDER: 5}
    await webhook.post(WITHDRAW)
    assert system.working == {ORDER: 3}
    await webhook.post(changed(WITHDRAW, id=str(uuid4()), quantity=3, limit=0))
    assert system.working == {}


async def test_a_withdrawal_that_comes_first_limits_the_late_order(system, webhook):
    await webhook.post(changed(WITHDRAW, quantity=5, limit=0))
    await webhook.post(PLACE)
    assert (system.working, len(system.received)) == ({}, 2)


async def test_a_retry_after_a_timeout_places_nothing_twice(system, webhook):
    system.fail_next(OrderFault.TIMEOUT_AFTER_ACCEPTING)
    async with OrderWebhook(system.url, SECRET, timeout=0.5) as impatient:
        with pytest.raises(TryLater, match="timed out"):
            await impatient.post(PLACE)
    await webhook.post(PLACE)
    assert (system.received, system.repeats) == ([json.loads(PLACE)], 1)


@pytest.mark.parametrize("fault", [OrderFault.SERVER_ERROR, OrderFault.REDIRECT])
async def test_only_a_2xx_is_acceptance_and_a_redirect_is_not_followed(system, webhook, fault):
    system.fail_next(fault)
    with pytest.raises(TryLater):
        await webhook.post(PLACE)
    assert not system.received


async def test_an_outage_is_a_reason_to_try_later(system, webhook, told):
    system.down = True
    with pytest.raises(TryLater) as caught:
        await webhook.post(PLACE)
    assert system.url not in told(caught.value)


async def test_the_receiver_refuses_a_wrong_secret_and_a_stale_timestamp(system):
    async with OrderWebhook(system.url, "other") as webhook, ClientSession() as client:
        with pytest.raises(TryLater, match="401"):
            await webhook.post(PLACE)
        headers = {"Content-Type": "application/json", **signed(PLACE, 400)}
        await client.post(system.url, data=PLACE, headers=headers)
    assert system.rejections == ["wrong signature", "stale timestamp"]


async def test_the_receiver_refuses_a_malformed_body_and_a_reused_id(webhook):
    with pytest.raises(TryLater, match="400"):
        await webhook.post(changed(PLACE, quantity=0))
    await webhook.post(PLACE)
    with pytest.raises(TryLater, match="409"):
        await webhook.post(changed(PLACE, quantity=6))


def test_the_manuals_verification_accepts_only_a_fresh_unchanged_body():
    example = {}
    exec(re.search(r"```python\n(.*?)```", MANUAL, re.DOTALL)[1], example)
    is_genuine = example["is_genuine"]
    assert is_genuine(SECRET, signed(PLACE, 0), PLACE.encode())
    assert not is_genuine(SECRET, signed(PLACE, 400), PLACE.encode())
    assert not is_genuine(SECRET, signed(PLACE, 0), WITHDRAW.encode())
    assert not is_genuine(SECRET, {}, PLACE.encode())
