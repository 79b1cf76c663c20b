"""A stand-in for a broker's order system, receiving as docs/order-webhook.md asks."""

import asyncio
import hashlib
import hmac
import json
import re
import time
from collections import deque
from datetime import datetime
from enum import Enum, auto
from typing import Any
from uuid import UUID

from aiohttp import web

from marginbot.sandbox.standins.loopback import LoopbackServer, hang_up

TIMESTAMP_TOLERANCE_SECONDS = 300
LONGEST_STALL_SECONDS = 120


class OrderFault(Enum):
    TIMEOUT_AFTER_ACCEPTING = auto()
    LOST_REPLY = auto()
    """Accepts and hangs up: the same doubt as a timeout, without the wait."""
    SERVER_ERROR = auto()
    REDIRECT = auto()


class OrderSystemStandIn(LoopbackServer):
    """Keeps each distinct instruction in `received`, and each refusal's reason in `rejections`."""

    def __init__(self, secret: str) -> None:
        super().__init__()
        self.secret = secret
        self.received: list[dict[str, Any]] = []
        self.rejections: list[str] = []
        self.repeats = 0
        self._bodies: dict[str, bytes] = {}
        self._placed: dict[str, int] = {}
        self._limits: dict[str, int] = {}
        self._faults: deque[OrderFault] = deque()

    @property
    def working(self) -> dict[str, int]:
        """Contracts outstanding by order id. An order wholly withdrawn is left out."""
        left = {order: min(n, self._limits.get(order, n)) for order, n in self._placed.items()}
        return {order: contracts for order, contracts in left.items() if contracts}

    def fail_next(self, fault: OrderFault, times: int = 1) -> None:
        self._faults.extend([fault] * times)

    async def _answer(self, request: web.Request) -> web.Response:
        body = await request.read()
        fault = self._faults.popleft() if self._faults else None
        if fault is OrderFault.SERVER_ERROR:
            return web.Response(status=500)
        if fault is OrderFault.REDIRECT:
            return web.Response(status=307, headers={"Location": f"{self.url}/moved"})
        response = self._take(request, body)
        if fault is OrderFault.TIMEOUT_AFTER_ACCEPTING:
            await asyncio.sleep(LONGEST_STALL_SECONDS)
        return hang_up(request) if fault else response

    def _take(self, request: web.Request, body: bytes) -> web.Response:
        if request.method != "POST" or request.content_type != "application/json":
            return self._refuse(400, "not a POST of JSON")
        stamp = request.headers.get("X-Marginbot-Timestamp", "")
        if not re.fullmatch("[0-9]{1,12}", stamp):
            return self._refuse(401, "no timestamp")
        digest = hmac.new(self.secret.encode(), f"{stamp}.".encode() + body, hashlib.sha256)
        signature = request.headers.get("X-Marginbot-Signature", "").encode(errors="replace")
        if not hmac.compare_digest(signature, f"sha256={digest.hexdigest()}".encode()):
            return self._refuse(401, "wrong signature")
        if abs(time.time() - int(stamp)) > TIMESTAMP_TOLERANCE_SECONDS:
            return self._refuse(401, "stale timestamp")
        try:
            instruction = json.loads(body)
            _check(instruction)
        except (ValueError, KeyError, TypeError, AttributeError) as error:
            return self._refuse(400, f"malformed instruction: {error!r}")
        if instruction["id"] not in self._bodies:
            self._bodies[instruction["id"]] = body
            self._apply(instruction)
        elif self._bodies[instruction["id"]] == body:
            self.repeats += 1
        else:
            return self._refuse(409, "an id came again with another body")
        return web.Response(status=204)

    def _apply(self, instruction: dict[str, Any]) -> None:
        self.received.append(instruction)
        order = instruction["order"]
        if instruction["action"] == "place":
            self._placed[order] = instruction["quantity"]
        else:
            # Kept even for an unknown order, as a tombstone in case the order arrives late.
            limit = instruction["limit"]
            self._limits[order] = min(limit, self._limits.get(order, limit))

    def _refuse(self, status: int, reason: str) -> web.Response:
        self.rejections.append(reason)
        return web.Response(status=status, text=reason)


def _check(instruction: dict[str, Any]) -> None:
    def require(field: str, holds: object) -> None:
        if not holds:
            raise ValueError(f"bad {field}")

    for field in ("id", "order"):
        UUID(instruction[field])
    for field in ("client", "symbol"):
        require(field, instruction[field].strip())
    require("side", instruction["side"] in ("buy", "sell"))
    require("quantity", type(instruction["quantity"]) is int and instruction["quantity"] > 0)
    require("issued_at", datetime.fromisoformat(instruction["issued_at"]).tzinfo)
    require("action", instruction["action"] in ("place", "withdraw"))
    if instruction["action"] == "place":
        require("order", instruction["order"] == instruction["id"])
        require("valid_until", datetime.fromisoformat(instruction["valid_until"]).tzinfo)
        limit = instruction.get("price_limit")
        require("price_limit", limit is None or (type(limit) is int and limit > 0))
        for earlier in instruction["after"]:
            UUID(earlier)
    else:
        require("limit", type(instruction["limit"]) is int and instruction["limit"] >= 0)
