"""The session that turns aiogram's calls into Bale's, and Bale's answers into Telegram's."""

import json
import logging
from typing import Any, cast

from aiogram import Bot
from aiogram.client.telegram import TelegramAPIServer
from aiogram.methods import SetMyCommands, TelegramMethod
from aiogram.methods.base import TelegramType
from aiogram.types import BotCommandScopeChat, InputFile
from aiohttp import FormData

from marginbot.channels.bale import incoming, outgoing
from marginbot.channels.failures import (
    ChannelFailure,
    OutOfService,
    Rejected,
    TryLater,
    Unreachable,
)
from marginbot.channels.session import SendNotice, Session
from marginbot.desk.chat_key import Platform

log = logging.getLogger(__name__)

# Bale may refuse for speed without saying how long to wait.
_LIMIT_PAUSE_SECONDS = 30


class BaleSession(Session):
    platform = Platform.BALE

    def __init__(self, api_url: str, per_second: int, timeout: float, *, is_business: bool) -> None:
        super().__init__(api_url, None, per_second, timeout)
        business = f"{api_url.rstrip('/')}/business"
        self._business = TelegramAPIServer.from_base(business) if is_business else None

    def build_form_data(self, bot: Bot, method: TelegramMethod[TelegramType]) -> FormData:
        form = FormData(quote_fields=False)
        for name, value in outgoing.fields_of(method).items():
            if isinstance(value, InputFile):
                form.add_field(name, value.read(bot), filename=value.filename or name)
            else:
                form.add_field(name, value if isinstance(value, str) else json.dumps(value))
        return form

    async def _call(
        self, bot: Bot, method: TelegramMethod[TelegramType], seconds: float | None
    ) -> TelegramType:
        if isinstance(method, SetMyCommands) and isinstance(method.scope, BotCommandScopeChat):
            # Bale would show one chat's list, such as the desk's, to everybody.
            return cast(TelegramType, True)
        is_notice = isinstance(method, SendNotice)
        if self._business and is_notice:
            try:
                return await self._call_at(self._business, bot, method, seconds)
            except (OutOfService, Rejected, Unreachable) as refusal:
                # An unpaid bill may look like a blocked chat, so the usual route has the last word.
                log.warning("Bale's business route refused a notice: %s", refusal.reason)
        return await super()._call(bot, method, seconds)

    def _failure(self, status: int, description: str, reply: dict[str, Any]) -> ChannelFailure:
        """The description decides where it can, since Bale's statuses vary."""
        if isinstance(code := reply.get("error_code"), int):
            status = code
        usual, words = super()._failure(status, description, reply), description.lower()
        reason = f"Bale answered {status}: {description}"
        if "token not found" in words:
            return OutOfService(f"{reason}; check the bot token")
        if "no such group or user" in words:
            return Unreachable(reason)
        is_timed = isinstance(usual, TryLater) and usual.seconds
        if not is_timed and (status == 429 or "bot limit exceed" in words):
            return TryLater(reason, _LIMIT_PAUSE_SECONDS)
        return usual

    def _result(self, bot: Bot, method: TelegramMethod[Any], reply: dict[str, Any]) -> object:
        result = incoming.result(method, reply.get("result"))
        return super()._result(bot, method, {"ok": True, "result": result})

    def _in_telegrams_form(self, update: dict[str, Any]) -> dict[str, Any]:
        return incoming.update(update)
