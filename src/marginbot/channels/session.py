"""aiogram's HTTP session, made to pace its messages and to fail only as `failures` describes."""

import json
import logging
import re
from collections.abc import AsyncGenerator
from contextlib import suppress
from typing import Any, cast
from urllib.parse import quote

from aiogram import Bot
from aiogram.client.session.aiohttp import AiohttpSession
from aiogram.client.telegram import TelegramAPIServer
from aiogram.methods import GetUpdates, SendMessage, TelegramMethod
from aiogram.methods.base import Response, TelegramType
from aiogram.types import Update
from aiohttp import ClientSession, ClientTimeout, FormData, TCPConnector
from aiohttp_socks import ProxyConnector, ProxyError
from python_socks import parse_proxy_url

from marginbot.channels.entities import with_entities
from marginbot.channels.failures import (
    ChannelFailure,
    OutOfService,
    Rejected,
    TryLater,
    Unreachable,
    network_trouble,
)
from marginbot.channels.pacing import Pacer
from marginbot.db.lease import outside_act
from marginbot.desk.chat_key import Platform

log = logging.getLogger(__name__)

PACED_METHODS = re.compile("send(?!ChatAction)|editMessage|copyMessage|forwardMessage")
HARMLESS = ("message is not modified", "query is too old")
CHAT_IS_GONE = ("chat not found", "user not found", "peer_id_invalid", "group chat was upgraded")
FILE_TIMEOUT_SECONDS = 120


class SendNotice(SendMessage):
    """A queued notice, which gives way to chat replies."""


class Conflict(TryLater):
    """Another poller, or a webhook, is taking this bot's updates."""


class Session(AiohttpSession):
    """It speaks Telegram's Bot API. A messenger that imitates it overrides what differs."""

    platform = Platform.TELEGRAM

    def __init__(self, api_url: str, proxy: str | None, per_second: int, timeout: float) -> None:
        super().__init__(api=TelegramAPIServer.from_base(api_url), timeout=timeout)
        self._brand = self.platform.brand
        self.bad_setting: str | None = None
        """Fails every call, where raising at start-up would also stop closes and SMS."""
        self.date: str | None = None
        """The `Date` header of the latest reply."""
        self._pacer = Pacer(per_second, self._brand) if per_second else None
        self._proxy_options: dict[str, Any] = {}
        if proxy:
            try:
                # Names are always resolved by the proxy, since local DNS is filtered too.
                parts = parse_proxy_url(re.sub("^socks5h:", "socks5:", proxy))
                names = ("proxy_type", "host", "port", "username", "password")
                self._proxy_options = dict(zip(names, parts, strict=True), rdns=True)
            except ValueError:
                self.bad_setting = "The proxy is not an http, socks4 or socks5 URL with a port"

    async def create_session(self) -> ClientSession:
        if self._session is None or self._session.closed:
            connector = ProxyConnector if self._proxy_options else TCPConnector
            self._session = ClientSession(
                connector=connector(**self._connector_init, **self._proxy_options),
                timeout=ClientTimeout(),
            )
        return self._session

    async def close(self) -> None:
        if self._session:
            await self._session.close()

    async def make_request(
        self,
        bot: Bot,
        method: TelegramMethod[TelegramType],
        timeout: int | None = None,  # noqa: ASYNC109 - aiogram's signature
    ) -> TelegramType:
        if self._pacer is None or not PACED_METHODS.match(method.__api_method__):
            return await self._call(bot, method, timeout)
        chat_id = getattr(method, "chat_id", None)
        is_notice = isinstance(method, SendNotice)
        # The outbox repeats a notice, but nobody else would repeat a reply that met a flood wait.
        tries_left = 1 if is_notice else 2
        while True:
            await self._pacer.wait_turn(
                chat_id if isinstance(chat_id, int) else -1, is_notice=is_notice
            )
            tries_left -= 1
            try:
                return await self._call(bot, method, timeout)
            except TryLater as failure:
                if failure.seconds is None or not tries_left:
                    raise

    async def stream_content(
        self,
        url: str,
        headers: dict[str, Any] | None = None,
        timeout: int = FILE_TIMEOUT_SECONDS,  # noqa: ASYNC109 - aiogram's signature
        chunk_size: int = 65536,
        raise_for_status: bool = True,
    ) -> AsyncGenerator[bytes, None]:
        status, body = await self._exchange(url, None, timeout)
        if status != 200:
            raise TryLater(f"The download from {self._brand} failed with HTTP {status}")
        yield body

    def build_form_data(self, bot: Bot, method: TelegramMethod[TelegramType]) -> FormData:
        return super().build_form_data(bot, with_entities(method))

    async def _call(
        self, bot: Bot, method: TelegramMethod[TelegramType], seconds: float | None
    ) -> TelegramType:
        return await self._call_at(self.api, bot, method, seconds)

    async def _call_at(
        self,
        api: TelegramAPIServer,
        bot: Bot,
        method: TelegramMethod[TelegramType],
        seconds: float | None,
    ) -> TelegramType:
        url = api.api_url(token=bot.token, method=method.__api_method__)
        form = self.build_form_data(bot, method)
        seconds = seconds or (FILE_TIMEOUT_SECONDS if form.is_multipart else self.timeout)
        status, body = await self._exchange(url, form, seconds)
        reply = None
        with suppress(ValueError):
            reply = json.loads(body)
        if not isinstance(reply, dict) or not isinstance(reply.get("ok"), bool):
            raise TryLater(f"Something other than {self._brand} answered, with HTTP {status}")
        if reply["ok"]:
            return cast(TelegramType, self._result(bot, method, reply))
        description = self._without_secrets(str(reply.get("description") or ""), bot.token)
        if status == 400 and any(phrase in description for phrase in HARMLESS):
            return cast(TelegramType, True)
        failure = self._failure(status, description, reply)
        if self._pacer and isinstance(failure, TryLater) and failure.seconds:
            self._pacer.hold(failure.seconds)
        raise failure

    async def _exchange(self, url: str, form: FormData | None, seconds: float) -> tuple[int, bytes]:
        if self.bad_setting:
            raise OutOfService(self.bad_setting)
        client = await self.create_session()
        try:
            async with (
                outside_act(seconds),
                client.request(
                    "GET" if form is None else "POST", url, data=form, allow_redirects=False
                ) as response,
            ):
                self.date = response.headers.get("Date")
                return response.status, await response.read()
        except ProxyError as error:
            trouble = f"the proxy refused, with code {error.error_code or 'unknown'}"
        # The proxy libraries raise errors with no common base, and any may quote the URL.
        except Exception as error:
            trouble = network_trouble(error)
        raise TryLater(f"{self._brand} cannot be reached ({trouble})")

    def _without_secrets(self, text: str, token: str) -> str:
        for secret in filter(None, (token.partition(":")[2], self._proxy_options.get("password"))):
            text = text.replace(secret, "***").replace(quote(secret, safe=""), "***")
        return text[:300]

    def _failure(self, status: int, description: str, reply: dict[str, Any]) -> ChannelFailure:
        reason = f"{self._brand} answered {status}: {description or 'no description'}"
        parameters = reply.get("parameters")
        retry_after = parameters.get("retry_after") if isinstance(parameters, dict) else None
        if isinstance(retry_after, int | float) and retry_after > 0:
            return TryLater(reason, retry_after)
        if status in (401, 404):
            return OutOfService(f"{reason}; check the bot token and the API address")
        if status == 409:
            return Conflict(reason)
        if status == 403 or any(phrase in description.lower() for phrase in CHAT_IS_GONE):
            return Unreachable(reason)
        # For a file, Telegram words a passing fault as a bad request.
        if status in (400, 413) and "temporarily unavailable" not in description:
            return Rejected(reason)
        return TryLater(reason)

    def _result(self, bot: Bot, method: TelegramMethod[Any], reply: dict[str, Any]) -> object:
        if isinstance(method, SendNotice):
            # Left unread, so that a delivered notice cannot fail over an odd field.
            return True
        if isinstance(method, GetUpdates):
            updates = reply.get("result")
            if not isinstance(updates, list):
                raise TryLater(f"{self._brand} answered a poll with something other than updates")
            return [
                self._update(bot, raw)
                for raw in updates
                if isinstance(raw, dict) and isinstance(raw.get("update_id"), int)
            ]
        with suppress(ValueError, TypeError):
            model = cast(Any, Response)[method.__returning__]
            return model.model_validate(reply, context={"bot": bot}).result
        raise Rejected(
            f"{self._brand} carried out {method.__api_method__}, but its reply is unreadable"
        )

    def _update(self, bot: Bot, raw: dict[str, Any]) -> Update:
        """A malformed update keeps only its id, so that it can be confirmed and left behind."""
        try:
            return Update.model_validate(self._in_telegrams_form(raw), context={"bot": bot})
        except Exception:
            # Without the error, which quotes the update and so perhaps a phone number.
            log.warning(
                "%s update %d is malformed and will be skipped", self._brand, raw["update_id"]
            )
            return Update(update_id=raw["update_id"])

    def _in_telegrams_form(self, update: dict[str, Any]) -> dict[str, Any]:
        return update
