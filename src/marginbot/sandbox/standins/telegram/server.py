"""The Bot API's HTTP face: tokens, latency, injected faults and the record of refusals."""

import asyncio
import re
import secrets
from collections import Counter
from collections.abc import Callable
from dataclasses import dataclass
from datetime import UTC, datetime
from enum import Enum, auto

from aiohttp import web

from marginbot.sandbox.standins.loopback import LoopbackServer, hang_up, proxy_page
from marginbot.sandbox.standins.telegram import limits
from marginbot.sandbox.standins.telegram.chats import BOT, Chat, Cloud, Json
from marginbot.sandbox.standins.telegram.limits import Rates, Refusal
from marginbot.sandbox.standins.telegram.methods import Methods
from marginbot.sandbox.standins.telegram.user import User

MESSAGE_METHODS = "send(message|photo|document)|editmessage.*"


class Fault(Enum):
    PROXY_PAGE = auto()
    NOT_UTF8 = auto()
    BARE_500 = auto()
    FLOOD_WAIT = auto()
    LOST_REPLY = auto()
    BROKEN_MARKUP = auto()
    DEACTIVATED = auto()


@dataclass(frozen=True, slots=True)
class Rejection:
    method: str
    status: int
    description: str


@dataclass(frozen=True, slots=True)
class _Planned:
    fault: Fault
    methods: str
    retry_after: int


class TelegramStandIn(LoopbackServer):
    """`latency` is the round trip in seconds. `enforce_limits=False` lifts the rates, never the
    sizes. `rejections` holds what the bot brought on itself, and leaves out injected faults.
    `now` gives the time that the screen shows beside a message.
    """

    def __init__(
        self,
        *,
        per_second: int = 30,
        latency: float = 0.0,
        enforce_limits: bool = True,
        now: Callable[[], datetime] = lambda: datetime.now(UTC),
    ) -> None:
        super().__init__()
        self.token = f"{BOT['id']}:{secrets.token_urlsafe(26)}"
        self.latency = latency
        self.rejections: list[Rejection] = []
        self.calls: Counter[str] = Counter()
        self._cloud, self._methods = self._service(
            now, Rates(per_second) if enforce_limits else None
        )
        self._users: dict[int, User] = {}
        self._planned: list[_Planned] = []

    @property
    def unconfirmed(self) -> list[int]:
        """The ids of the updates that a restarted bot would be given."""
        return list(self._cloud.updates)

    def user(
        self,
        id: int,
        name: str = "",
        language_code: str | None = None,
        *,
        has_written: bool = False,
    ) -> User:
        """The same person each time. With `has_written` the bot may write to them first."""
        if id not in self._users:
            name = name or f"User {id}"
            chat = self._cloud.chats[id] = Chat(id, name)
            self._users[id] = User(self._cloud, chat, id, name, language_code)
        self._cloud.chats[id].opened |= has_written
        return self._users[id]

    def push_update(self, update: Json) -> int:
        """Queue an update unchecked. If it names its `update_id`, later ones count from there."""
        return self._cloud.push(update)

    def fail_next(
        self, fault: Fault, times: int = 1, *, method: str | None = None, retry_after: int = 1
    ) -> None:
        """Spoil the next messages sent or edited, or the next calls of `method` ("download" for
        a file), so that a poller running alongside does not use the fault up.
        """
        methods = method.lower() if method else MESSAGE_METHODS
        self._planned += [_Planned(fault, methods, retry_after)] * times

    def _service(self, now: Callable[[], datetime], rates: Rates | None) -> tuple[Cloud, Methods]:
        cloud = Cloud(now)
        return cloud, Methods(cloud, rates)

    def _path(self, request: web.Request, fields: Json) -> str:
        """Return the path as Telegram would have it, or raise `Refusal`."""
        return request.path

    def _bad_token(self) -> Refusal:
        return Refusal(401, "Unauthorized")

    def _as_worded(self, refusal: Refusal) -> Refusal:
        return refusal

    async def _answer(self, request: web.Request) -> web.Response:
        fields = await _fields(request)
        if self.latency:
            await asyncio.sleep(self.latency / 2)
        response = await self._route(request, fields)
        if self.latency:
            await asyncio.sleep(self.latency / 2)
        return response

    async def _route(self, request: web.Request, fields: Json) -> web.Response:
        try:
            route = re.fullmatch(r"(/file)?/bot([0-9]+:[^/]+)/(.+)", self._path(request, fields))
        except Refusal as refusal:
            return self._refuse("", refusal)
        if not route:
            return self._refuse("", Refusal(404, "Not Found"))
        method = "download" if route[1] else route[3]
        self.calls[method] += 1
        if route[2] != self.token:
            return self._refuse(method, self._bad_token())
        planned = next((p for p in self._planned if re.fullmatch(p.methods, method.lower())), None)
        if planned:
            self._planned.remove(planned)
            if planned.fault is not Fault.LOST_REPLY:
                return _spoilt(planned, self._as_worded)
        try:
            if route[1]:
                response = self._download(route[3])
            else:
                result = await self._methods.call(method.lower(), fields)
                response = web.json_response({"ok": True, "result": result})
        except Refusal as refusal:
            response = self._refuse(method, refusal)
        return hang_up(request) if planned else response

    def _download(self, path: str) -> web.Response:
        file = self._cloud.files.get(path.removeprefix("documents/"))
        if file is None or len(file[1]) > limits.DOWNLOAD_BYTES:
            raise Refusal(404, "Not Found")
        return web.Response(body=file[1], content_type="application/octet-stream")

    def _refuse(self, method: str, refusal: Refusal) -> web.Response:
        refusal = self._as_worded(refusal)
        self.rejections.append(Rejection(method, refusal.status, refusal.description))
        return _error(refusal)


async def _fields(request: web.Request) -> Json:
    fields: Json = dict(request.query)
    if request.content_type == "application/json":
        try:
            return fields | dict(await request.json())
        except (ValueError, TypeError):
            return fields
    for name, value in (await request.post()).items():
        if isinstance(value, web.FileField):
            with value.file as file:
                fields[name] = (value.filename, file.read())
        else:
            fields[name] = value
    return fields


def _error(refusal: Refusal) -> web.Response:
    body = {"ok": False, "error_code": refusal.status, "description": refusal.description}
    if refusal.retry_after:
        body["parameters"] = {"retry_after": refusal.retry_after}
    return web.json_response(body, status=refusal.status)


def _spoilt(planned: _Planned, as_worded: Callable[[Refusal], Refusal]) -> web.Response:
    match planned.fault:
        case Fault.PROXY_PAGE:
            return proxy_page()
        case Fault.NOT_UTF8:
            return web.Response(body="مسدود است".encode("cp1256"), content_type="text/html")
        case Fault.FLOOD_WAIT:
            return _error(as_worded(limits.flood_wait(planned.retry_after)))
        case Fault.BROKEN_MARKUP:
            return _error(limits.bad_request("can't parse entities: Unsupported start tag"))
        case Fault.DEACTIVATED:
            return _error(Refusal(403, "Forbidden: user is deactivated"))
        case _:
            return web.json_response({"ok": False, "error_code": 500}, status=500)
