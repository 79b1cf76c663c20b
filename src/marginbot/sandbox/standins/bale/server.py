"""Bale's HTTP face: its business route, and its words for a refusal."""

from collections.abc import Callable
from datetime import UTC, datetime

from aiohttp import web

from marginbot.sandbox.standins.bale.cloud import BaleCloud
from marginbot.sandbox.standins.bale.methods import BaleMethods
from marginbot.sandbox.standins.bale.quirks import Quirks
from marginbot.sandbox.standins.telegram.chats import Cloud, Json
from marginbot.sandbox.standins.telegram.limits import Rates, Refusal, bad_request
from marginbot.sandbox.standins.telegram.methods import Methods
from marginbot.sandbox.standins.telegram.server import TelegramStandIn

_BUSINESS = "/business"


class BaleStandIn(TelegramStandIn):
    """Bale publishes no rate, so Telegram's stands in. `business_calls` counts the paid route's."""

    def __init__(
        self,
        quirks: Quirks | None = None,
        *,
        per_second: int = 30,
        latency: float = 0.0,
        enforce_limits: bool = True,
        now: Callable[[], datetime] = lambda: datetime.now(UTC),
    ) -> None:
        self.quirks = quirks or Quirks()
        self.business_calls = 0
        super().__init__(
            per_second=per_second, latency=latency, enforce_limits=enforce_limits, now=now
        )

    def _service(self, now: Callable[[], datetime], rates: Rates | None) -> tuple[Cloud, Methods]:
        cloud = BaleCloud(now, self.quirks)
        return cloud, BaleMethods(cloud, rates, self.quirks)

    def _path(self, request: web.Request, fields: Json) -> str:
        """The business route only sends, and takes a file by its id alone."""
        if not request.path.startswith(f"{_BUSINESS}/bot"):
            return request.path
        if not self.quirks.has_business_route:
            raise Refusal(403, "Forbidden")
        if not request.path.lower().endswith(("/sendmessage", "/sendphoto", "/senddocument")):
            raise Refusal(404, "Not Found")
        if any(isinstance(value, tuple) for value in fields.values()):
            raise bad_request("a file must be given by its id")
        self.business_calls += 1
        return request.path.removeprefix(_BUSINESS)

    def _bad_token(self) -> Refusal:
        return Refusal(self.quirks.bad_token_status, "Token not found")

    def _as_worded(self, refusal: Refusal) -> Refusal:
        if refusal.description.endswith("chat not found"):
            return Refusal(self.quirks.unknown_chat_status, "Bad Request: no such group or user")
        if refusal.retry_after and not self.quirks.tells_retry_after:
            return Refusal(400, "bot limit exceed")
        return refusal
