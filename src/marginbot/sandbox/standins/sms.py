"""A stand-in for Kavenegar: messages, templates, delivery reports and the account."""

import re
import secrets
from collections import deque
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from enum import Enum, auto
from typing import Any

from aiohttp import web

from marginbot.sandbox.standins.loopback import LoopbackServer, hang_up, proxy_page

QUEUED, DELIVERED, UNDELIVERED, CANCELLED, BLOCKED, UNKNOWN_ID = 1, 10, 11, 13, 14, 100
MOST_IDS_IN_A_QUERY = 500
LONGEST_TEXT, LONGEST_TOKEN, TEMPLATES_IN_A_PAGE, PRICE_RIALS = 900, 100, 200, 1_000
SPACES_IN_A_TOKEN = {"token": 0, "token2": 0, "token3": 0, "token10": 5, "token20": 8}
PLACEHOLDER = re.compile(r"%(token(?:10|20|2|3)?)")
LINK = re.compile(r"https?://|www\.")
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
    template: str | None = None


@dataclass(slots=True)
class Account:
    """What the broker's account allows. With no `lines`, it may send from any."""

    type: str = "Master"
    credit_rials: int = 10**9
    expires_at: int = 0  # Unix time
    lines: set[str] | None = None
    service_lines: set[str] = field(default_factory=set)
    templates: dict[str, str] = field(default_factory=dict)
    unapproved: set[str] = field(default_factory=set)
    trial_phone: str | None = None  # in E.164: the only number that a trial account may text
    allows_server: bool = True
    allows_links: bool = True
    allows_templates: bool = True
    is_in_debug_mode: bool = False


class SmsStandIn(LoopbackServer):
    """Keeps what it accepts in `sent`, and the return status of each refusal in `rejections`."""

    def __init__(self, *, first_status: int = QUEUED) -> None:
        super().__init__()
        self.key = secrets.token_hex(24)
        self.first_status = first_status
        self.account = Account()
        self.blocking_advertising: set[str] = set()
        self.loses_receipts = False  # takes each message, and hangs up
        self.sent: list[Sms] = []
        self.rejections: list[int] = []
        self._by_id: dict[str, Sms] = {}
        self._by_local_id: dict[int, Sms] = {}
        self._faults: deque[int | SmsFault] = deque()
        self._methods: dict[str, Callable[[Mapping[str, str]], web.Response]] = {
            "sms/send": self._send,
            "sms/status": self._statuses,
            "verify/lookup": self._look_up,
            "verify/templatelist": self._templates,
            "account/info": self._info,
            "account/config": self._config,
        }

    def sent_to(self, phone: str) -> list[Sms]:
        return [sms for sms in self.sent if sms.phone == _e164(phone) or sms.phone == phone]

    def set_status(self, message_id: str, status: int) -> None:
        self._by_id[message_id].status = status

    def fail_next(self, fault: int | SmsFault, times: int = 1) -> None:
        """Spoil the next requests. A number is a return status, such as 418 for no credit."""
        self._faults.extend([fault] * times)

    async def _answer(self, request: web.Request) -> web.Response:
        fields = {**request.query, **{k: str(v) for k, v in (await request.post()).items()}}
        route = re.fullmatch(r"/v1/(?P<key>[^/]+)/(?P<method>.+)\.json", request.path)
        if not route or route["method"] not in self._methods:
            return self._refuse(404)
        if route["key"] != self.key:
            return self._refuse(403)
        if not self.account.allows_server:
            return self._refuse(416)
        fault = self._faults.popleft() if self._faults else None
        if isinstance(fault, int):
            return self._refuse(fault)
        if fault is SmsFault.PROXY_PAGE:
            return proxy_page()
        taken_before, response = len(self.sent), self._methods[route["method"]](fields)
        loses_receipt = self.loses_receipts and len(self.sent) > taken_before
        return hang_up(request) if loses_receipt or fault is SmsFault.LOST_REPLY else response

    def _send(self, fields: Mapping[str, str]) -> web.Response:
        text, sender, account = fields.get("message", ""), fields.get("sender"), self.account
        if not text.strip() or len(text) > LONGEST_TEXT:
            return self._refuse(413)
        if sender and account.lines is not None and sender not in account.lines:
            return self._refuse(427)
        if LINK.search(text) and not account.allows_links:
            return self._refuse(420)
        local_id = None
        if "localid" in fields:
            if not re.fullmatch("[0-9]{1,19}", fields["localid"]):
                return self._refuse(400)
            local_id = int(fields["localid"])
            if local_id >= 2**63:
                return self._refuse(400)
            if local_id in self._by_local_id:
                return _receipt(self._by_local_id[local_id])
        return self._accept(fields, text, sender, local_id)

    def _look_up(self, fields: Mapping[str, str]) -> web.Response:
        name, account = fields.get("template", ""), self.account
        if not account.allows_templates:
            return self._refuse(426)
        if not name or not fields.get("token"):
            return self._refuse(400)
        if name not in account.templates or name in account.unapproved:
            return self._refuse(424)
        for token, spaces in SPACES_IN_A_TOKEN.items():
            value = fields.get(token, "")
            is_too_long = len(value) > LONGEST_TOKEN or value.count(" ") > spaces
            if is_too_long or re.search(r"_|[^\S ]", value):
                return self._refuse(431)
        if "token" not in PLACEHOLDER.findall(account.templates[name]):
            return self._refuse(432)
        text = PLACEHOLDER.sub(lambda found: fields.get(found[1], ""), account.templates[name])
        return self._accept(fields, text, template=name)

    def _accept(
        self,
        fields: Mapping[str, str],
        text: str,
        sender: str | None = None,
        local_id: int | None = None,
        template: str | None = None,
    ) -> web.Response:
        phone, account, status = _e164(fields.get("receptor", "")), self.account, self.first_status
        if phone is None:
            return self._refuse(411)
        if account.trial_phone not in (None, phone):
            return self._refuse(501)
        if account.credit_rials < PRICE_RIALS:
            return self._refuse(418)
        account.credit_rials -= PRICE_RIALS
        if phone in self.blocking_advertising and not (template or sender in account.service_lines):
            status = BLOCKED
        if account.is_in_debug_mode:
            status = CANCELLED
        sms = Sms(str(8_000_001 + len(self.sent)), phone, text, sender, local_id, status, template)
        self.sent.append(sms)
        self._by_id[sms.message_id] = sms
        if local_id is not None:
            self._by_local_id[local_id] = sms
        return _receipt(sms)

    def _templates(self, fields: Mapping[str, str]) -> web.Response:
        if not self.account.allows_templates:
            return self._refuse(426)
        if not re.fullmatch("[1-9][0-9]{0,8}", page := fields.get("page", "1")):
            return self._refuse(400)
        unapproved, end = self.account.unapproved, int(page) * TEMPLATES_IN_A_PAGE
        entries = [
            {"name": name, "approvalStatus": "PendingReview" if name in unapproved else "Approved"}
            for name in self.account.templates
        ]
        return _reply(200, entries[end - TEMPLATES_IN_A_PAGE : end])

    def _info(self, _: Mapping[str, str]) -> web.Response:
        own = self.account
        entry = {"remaincredit": own.credit_rials, "expiredate": own.expires_at, "type": own.type}
        return _reply(200, entry)

    def _config(self, _: Mapping[str, str]) -> web.Response:
        return _reply(
            200, {"debugmode": "enabled" if self.account.is_in_debug_mode else "disabled"}
        )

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


def _receipt(sms: Sms) -> web.Response:
    return _reply(200, [{"messageid": int(sms.message_id), "status": sms.status}])


def _reply(status: int, entries: list[dict[str, Any]] | dict[str, Any] | None) -> web.Response:
    outcome = {"status": status, "message": "تایید شد" if status == 200 else "خطا"}
    return web.json_response({"return": outcome, "entries": entries}, status=status)
