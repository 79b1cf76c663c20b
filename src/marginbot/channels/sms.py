"""SMS through Kavenegar's REST API."""

import json
from collections.abc import Callable, Iterable, Mapping
from datetime import UTC, datetime
from enum import StrEnum
from typing import Any, NamedTuple, Self, TypeVar
from urllib.parse import quote

from aiohttp import (
    ClientConnectorError,
    ClientError,
    ClientSession,
    ClientTimeout,
    ConnectionTimeoutError,
)

from marginbot.channels.failures import ChannelFailure, TryLater, Unreachable, network_trouble
from marginbot.channels.sms_refusals import NoAnswer, refusal
from marginbot.db.lease import outside_act

T = TypeVar("T")

API_URL = "https://api.kavenegar.com"
IDS_IN_A_QUERY = 200
_TEMPLATES_IN_A_PAGE, _MOST_PAGES = 200, 50
_LONGEST_TOKEN = 100
_SPACES_IN_A_TOKEN = {"token": 0, "token2": 0, "token3": 0, "token10": 5, "token20": 8}


class SmsStatus(StrEnum):
    ON_THE_WAY = "on_the_way"
    DELIVERED = "delivered"
    FAILED = "failed"
    BLOCKED = "blocked"  # the recipient takes nothing from an advertising line


# 100 is an id that Kavenegar does not know or has forgotten, so delivery can never be shown.
_STATUSES = {10: SmsStatus.DELIVERED, 14: SmsStatus.BLOCKED} | dict.fromkeys(
    (6, 11, 13, 100), SmsStatus.FAILED
)


class SmsAccount(NamedTuple):
    """`type` is `master` for an account of its own, and `child` for one under a reseller's."""

    type: str
    credit_rials: int
    expires_at: datetime | None


class Kavenegar:
    def __init__(
        self,
        key: str,
        api_url: str | None = None,
        sender: str | None = None,
        *,
        timeout: float = 20.0,
    ) -> None:
        self._url = f"{(api_url or API_URL).rstrip('/')}/v1/{quote(key, safe='')}"
        self._sender = sender
        self._timeout = ClientTimeout(connect=timeout / 2)
        self._seconds = timeout

    async def __aenter__(self) -> Self:
        self._client = ClientSession(timeout=self._timeout)
        return self

    async def __aexit__(self, *_: object) -> None:
        await self._client.close()

    async def send(self, phone_e164: str, text: str, local_id: int) -> str:
        """Return the message's id. Repeating a `local_id` sends nothing more."""
        fields = {"receptor": _receptor(phone_e164), "message": text, "localid": str(local_id)}
        if self._sender:
            fields["sender"] = self._sender
        return await self._call("sms/send", fields, _message_id)

    async def send_template(self, phone_e164: str, name: str, tokens: Mapping[str, str]) -> str:
        """Return the message's id. There is no local id, so every call sends a message."""
        fields = {"receptor": _receptor(phone_e164), "template": name, **tokens}
        return await self._call("verify/lookup", fields, _message_id)

    async def statuses(self, message_ids: Iterable[str]) -> dict[str, SmsStatus]:
        """Return a status for every id. One that the reply leaves out is still on the way."""
        ids = list(message_ids)
        found: dict[str, SmsStatus] = {}
        for start in range(0, len(ids), IDS_IN_A_QUERY):
            batch = ",".join(ids[start : start + IDS_IN_A_QUERY])
            found |= await self._call("sms/status", {"messageid": batch}, _statuses)
        return {message_id: found.get(message_id, SmsStatus.ON_THE_WAY) for message_id in ids}

    async def account(self) -> SmsAccount:
        return await self._call("account/info", {}, _account)

    async def is_in_debug_mode(self) -> bool:
        """Whether the account accepts messages without sending them."""
        # Any field in this request would change the account's settings.
        return await self._call("account/config", {}, _is_in_debug_mode)

    async def approved_templates(self) -> set[str]:
        approved: set[str] = set()
        for page in range(1, _MOST_PAGES + 1):
            found = await self._call("verify/templatelist", {"page": str(page)}, _approvals)
            approved.update(name for name, is_approved in found.items() if is_approved)
            if len(found) < _TEMPLATES_IN_A_PAGE:
                break
        return approved

    async def _call(self, method: str, fields: dict[str, str], read: Callable[[Any], T]) -> T:
        """Return what `read` makes of the reply's entries."""
        url = f"{self._url}/{method}.json"
        failure: ChannelFailure
        try:
            async with (
                outside_act(self._seconds),
                self._client.post(url, data=fields, allow_redirects=False) as response,
            ):
                reply = json.loads(await response.read())
            status = int(reply["return"]["status"])
            if status == 200:
                return read(reply["entries"] or ())
            failure = refusal(status)
        except (ClientConnectorError, ConnectionTimeoutError) as error:
            failure = TryLater(f"Kavenegar cannot be reached ({network_trouble(error)})")
        except (ClientError, OSError) as error:
            failure = NoAnswer(f"Kavenegar did not answer ({network_trouble(error)})")
        except (ValueError, KeyError, TypeError, OverflowError):
            failure = NoAnswer("Something other than Kavenegar answered")
        raise failure


def as_token(name: str, text: str) -> str:
    """Fit a text to a template's token, with hyphens for underscores and for spaces too many."""
    *first, last = text.replace("_", "-").split(maxsplit=_SPACES_IN_A_TOKEN[name]) or ["-"]
    return " ".join([*first, "-".join(last.split())])[:_LONGEST_TOKEN]


def _receptor(phone_e164: str) -> str:
    digits = phone_e164.removeprefix("+")
    # A comma would make Kavenegar read a list of recipients.
    if not (digits.isascii() and digits.isdigit()):
        raise Unreachable("The number is not in international form")
    return f"0{digits[2:]}" if digits.startswith("98") else f"00{digits}"


def _message_id(entries: Any) -> str:
    [message_id] = _statuses(entries)
    return message_id


def _statuses(entries: Any) -> dict[str, SmsStatus]:
    return {
        str(int(entry["messageid"])): _STATUSES.get(int(entry["status"]), SmsStatus.ON_THE_WAY)
        for entry in entries
    }


def _account(entry: Any) -> SmsAccount:
    seconds = int(entry["expiredate"] or 0)
    expires_at = datetime.fromtimestamp(seconds, UTC) if seconds > 0 else None
    return SmsAccount(str(entry["type"]).lower(), int(entry["remaincredit"]), expires_at)


def _is_in_debug_mode(entry: Any) -> bool:
    return str(entry["debugmode"]).lower() == "enabled"


def _approvals(entries: Any) -> dict[str, bool]:
    return {e["name"]: str(e["approvalStatus"]).lower() == "approved" for e in entries}
