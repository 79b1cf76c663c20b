"""A stand-in for Kavenegar's sms/send.json and sms/status.json."""

import re
import secrets
from collections import deque
from collections.abc import Mapping
from dataclasses import dataclass
from enum import Enum, auto
from typing import Any

from aiohttp import web

from marginbot.sandbox.standins.loopback import LoopbackServer, hang_up, proxy_page

QUEUED, DELIVERED, UNDELIVERED, CANCELLED, BLOCKED, UNKNOWN_ID = 1, 10, 11, 13, 14, 100
MOST_IDS_IN_A_QUERY = 500
IRANIAN_MOBILE = re.compile(r"(?:\+98|0098|0)?(9[0-9]{9})")
FOREIGN_NUMBER = re.compile(r"00(?!98)([1-9][0-9]{7,14})")


class SmsFault(Enum):
    LOST_REPLY = auto()
    PROXY_PAGE = auto()


@dataclass(slots=True)
class Sms:
    message_id: str
    phone: str
    """In E.164, however the request spelt it."""
    text: str
    sender: str | None
    local_id: int | None
    status: int


class SmsStandIn(LoopbackServer):
    """Keeps what it accepts in `sent`, and the return status of each refusal in `rejections`."""

    def __init__(self, *, first_status: int = QUEUED) -> None:
        super().__init__()
        self.key = secrets.token_hex(24)
        self.first_status = first_status
        self.sent: list[Sms] = []
        self.rejections: list[int] = []
        self._by_id: dict[str, Sms] = {}
        self._by_local_id: dict[int, Sms] = {}
        self._faults: deque[int | SmsFault] = deque()

    def sent_to(self, phone: str) -> list[Sms]:
        return [sms for sms in self.sent if sms.phone == _e164(phone) or sms.phone == phone]

    def set_status(self, message_id: str, status: int) -> None:
        self._by_id[message_id].status = status

    def fail_next(self, fault: int | SmsFault, times: int = 1) -> None:
        """Spoil the next requests. A number is a return status, such as 418 for no credit."""
        self._faults.extend([fault] * times)

    async def _answer(self, request: web.Request) -> web.Response:
        fields = {**request.query, **{k: str(v) for k, v in (await request.post()).items()}}
        route = re.fullmatch(r"/v1/([^/]+)/sms/(send|status)\.json", request.path)
        if not route:
            return self._refuse(404)
        if route[1] != self.key:
            return self._refuse(403)
        fault = self._faults.popleft() if self._faults else None
        if isinstance(fault, int):
            return self._refuse(fault)
        if fault is SmsFault.PROXY_PAGE:
            return proxy_page()
        response = self._send(fields) if route[2] == "send" else self._statuses(fields)
        return hang_up(request) if fault is SmsFault.LOST_REPLY else response

    def _send(self, fields: Mapping[str, str]) -> web.Response:
        phone = _e164(fields.get("receptor", ""))
        if phone is None:
            return self._refuse(411)
        if not fields.get("message", "").strip():
            return self._refuse(413)
        local_id = None
        if "localid" in fields:
            if not re.fullmatch("[0-9]{1,19}", fields["localid"]):
                return self._refuse(400)
            local_id = int(fields["localid"])
            if local_id >= 2**63:
                return self._refuse(400)
        sms = None if local_id is None else self._by_local_id.get(local_id)
        if sms is None:
            message_id = str(8_000_001 + len(self.sent))
            text, sender = fields["message"], fields.get("sender")
            sms = Sms(message_id, phone, text, sender, local_id, self.first_status)
            self.sent.append(sms)
            self._by_id[message_id] = sms
            if local_id is not None:
                self._by_local_id[local_id] = sms
        return _reply(200, [{"messageid": int(sms.message_id), "status": sms.status}])

    def _statuses(self, fields: Mapping[str, str]) -> web.Response:
        ids = fields.get("messageid", "").split(",")
        if not all(re.fullmatch("[0-9]{1,19}", each) for each in ids):
            return self._refuse(400)
        if len(ids) > MOST_IDS_IN_A_QUERY:
            return self._refuse(414)
        statuses = {i: self._by_id[i].status if i in self._by_id else UNKNOWN_ID for i in ids}
        return _reply(200, [{"messageid": int(i), "status": s} for i, s in statuses.items()])

    def _refuse(self, status: int) -> web.Response:
        self.rejections.append(status)
        return _reply(status, None)


def _e164(receptor: str) -> str | None:
    if match := IRANIAN_MOBILE.fullmatch(receptor):
        return f"+98{match[1]}"
    match = FOREIGN_NUMBER.fullmatch(receptor)
    return f"+{match[1]}" if match else None


def _reply(status: int, entries: list[dict[str, Any]] | None) -> web.Response:
    outcome = {"status": status, "message": "تایید شد" if status == 200 else "خطا"}
    return web.json_response({"return": outcome, "entries": entries}, status=status)
