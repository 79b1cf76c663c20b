"""Signed posts to the broker's order system, as docs/order-webhook.md describes them."""

import hashlib
import hmac
import time
from typing import Self

from aiohttp import ClientError, ClientSession, ClientTimeout

from marginbot.channels.failures import TryLater, network_trouble
from marginbot.db.lease import outside_act


class OrderWebhook:
    def __init__(self, url: str, secret: str, timeout: float = 10.0) -> None:
        self._url = url
        self._secret = secret.encode()
        self._seconds = timeout

    async def __aenter__(self) -> Self:
        self._client = ClientSession(timeout=ClientTimeout())
        return self

    async def __aexit__(self, *_: object) -> None:
        await self._client.close()

    async def post(self, body: str) -> None:
        # The real time even in a rehearsal, because the receiver checks it against its own clock.
        timestamp = str(int(time.time()))
        digest = hmac.new(self._secret, f"{timestamp}.{body}".encode(), hashlib.sha256)
        headers = {
            "Content-Type": "application/json; charset=utf-8",
            "X-Marginbot-Timestamp": timestamp,
            "X-Marginbot-Signature": f"sha256={digest.hexdigest()}",
        }
        try:
            async with (
                outside_act(self._seconds),
                self._client.post(
                    self._url, data=body.encode(), headers=headers, allow_redirects=False
                ) as response,
            ):
                if 200 <= response.status < 300:
                    return
                reason = f"The order system answered HTTP {response.status}"
        except (ClientError, OSError, ValueError) as error:
            reason = f"The order system cannot be reached ({network_trouble(error)})"
        raise TryLater(reason)
