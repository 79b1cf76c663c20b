"""SMS through Kavenegar's REST API."""

import json
from collections.abc import Iterable
from enum import StrEnum
from typing import Self
from urllib.parse import quote

from aiohttp import ClientError, ClientSession, ClientTimeout

from marginbot.channels.failures import (
    ChannelFailure,
    OutOfService,
    Rejected,
    TryLater,
    Unreachable,
    network_trouble,
)

API_URL = "https://api.kavenegar.com"
IDS_IN_A_QUERY = 200


class SmsStatus(StrEnum):
    ON_THE_WAY = "on_the_way"
    DELIVERED = "delivered"
    FAILED = "failed"


DELIVERED_CODE = 10
# 100 is an id that Kavenegar does not know or has forgotten, so delivery can never be shown.
FAILED_CODES = {6, 11, 13, 14, 100}

# In our own words, since Kavenegar's may quote the number.
REFUSALS: dict[int, tuple[type[ChannelFailure], str]] = {
    400: (Rejected, "a parameter is wrong"),
    401: (OutOfService, "the account is disabled"),
    403: (OutOfService, "the API key is not valid"),
    404: (OutOfService, "the API address is wrong"),
    406: (Rejected, "a required field is empty"),
    407: (OutOfService, "the account may not use this method"),
    409: (TryLater, "the service is busy"),
    411: (Unreachable, "the number is not valid"),
    412: (OutOfService, "the sender line is not valid"),
    413: (Rejected, "the text is empty or too long"),
    414: (Rejected, "the request is too large"),
    418: (OutOfService, "the account has no credit"),
    451: (TryLater, "too many requests"),
}


class Kavenegar:
    def __init__(
        self,
        key: str,
        api_url: str | None = None,
        sender: str | None = None,
        *,
        timeout: float = 20.0,
    ) -> None:
        self._url = f"{(api_url or API_URL).rstrip('/')}/v1/{quote(key, safe='')}/sms"
        self._sender = sender
        self._timeout = ClientTimeout(total=timeout)

    async def __aenter__(self) -> Self:
        self._client = ClientSession(timeout=self._timeout)
        return self

    async def __aexit__(self, *_: object) -> None:
        await self._client.close()

    async def send(self, phone_e164: str, text: str, local_id: int) -> str:
        """Return the message's id. Repeating a `local_id` sends nothing more."""
        digits = phone_e164.removeprefix("+")
        # A comma would make Kavenegar read a list of recipients.
        if not (digits.isascii() and digits.isdigit()):
            raise Unreachable("The number is not in international form")
        receptor = f"0{digits[2:]}" if digits.startswith("98") else f"00{digits}"
        fields = {"receptor": receptor, "message": text, "localid": str(local_id)}
        if self._sender:
            fields["sender"] = self._sender
        for message_id in await self._call("send", fields):
            return message_id
        raise TryLater("Kavenegar's reply names no message")

    async def statuses(self, message_ids: Iterable[str]) -> dict[str, SmsStatus]:
        """A status for every id. One that the reply leaves out is still on the way."""
        ids = list(message_ids)
        codes: dict[str, int] = {}
        for start in range(0, len(ids), IDS_IN_A_QUERY):
            batch = ",".join(ids[start : start + IDS_IN_A_QUERY])
            codes |= await self._call("status", {"messageid": batch})
        return {message_id: _status(codes.get(message_id)) for message_id in ids}

    async def _call(self, method: str, fields: dict[str, str]) -> dict[str, int]:
        """The status code of each message in the reply, by its id."""
        url = f"{self._url}/{method}.json"
        try:
            async with self._client.post(url, data=fields, allow_redirects=False) as response:
                reply = json.loads(await response.read())
            status = int(reply["return"]["status"])
            if status == 200:
                return {str(int(e["messageid"])): int(e["status"]) for e in reply["entries"] or ()}
            kind, meaning = REFUSALS.get(status, (TryLater, "an unexpected status"))
            failure = kind(f"Kavenegar answered {status}: {meaning}")
        except (ClientError, OSError) as error:
            failure = TryLater(f"Kavenegar cannot be reached ({network_trouble(error)})")
        except (ValueError, KeyError, TypeError):
            failure = TryLater("Something other than Kavenegar answered")
        raise failure


def _status(code: int | None) -> SmsStatus:
    if code == DELIVERED_CODE:
        return SmsStatus.DELIVERED
    return SmsStatus.FAILED if code in FAILED_CODES else SmsStatus.ON_THE_WAY
