"""Telegram, as the rest of the bot uses it."""

from collections.abc import Sequence
from datetime import UTC, datetime
from email.utils import parsedate_to_datetime
from typing import NamedTuple, NoReturn, Self

from aiogram import Bot
from aiogram.types import InlineKeyboardButton, InlineKeyboardMarkup
from aiogram.utils.token import TokenValidationError

from marginbot.channels.failures import Rejected, TryLater
from marginbot.channels.pacing import Pacer
from marginbot.channels.polling import Handle, Pauses, Poller, Report
from marginbot.channels.session import SendNotice, TelegramSession
from marginbot.desk.chat_key import Platform

TEXT_LIMIT = 4096
CAPTION_LIMIT = 1024


class InlineButton(NamedTuple):
    label: str
    data: str


class Telegram:
    """Every call, including those made through `bot`, fails only as `failures` describes.

    Opening it makes no request. `per_second=0` turns off pacing and the holding of flood waits.
    """

    platform = Platform.TELEGRAM

    def __init__(
        self,
        token: str,
        api_url: str | None = None,
        proxy: str | None = None,
        per_second: int = 30,
        *,
        timeout: float = 20.0,
        pauses: Pauses | None = None,
    ) -> None:
        self._pauses = pauses or Pauses()
        pacer = Pacer(per_second) if per_second else None
        self._session = TelegramSession(api_url, proxy, pacer, timeout)
        try:
            self.bot = Bot(token, self._session)
        except TokenValidationError:
            self._session.bad_setting = "The bot token is not of the form 123456:secret"
            self.bot = Bot("0:unusable", self._session)

    async def __aenter__(self) -> Self:
        return self

    async def __aexit__(self, *_: object) -> None:
        await self._session.close()

    @property
    def server_time(self) -> datetime | None:
        """Telegram's clock at its latest reply, if that told it."""
        try:
            told = parsedate_to_datetime(self._session.date or "")
        except ValueError:
            return None
        return told if told.tzinfo else told.replace(tzinfo=UTC)

    async def send(
        self, chat_id: int, text: str, buttons: Sequence[Sequence[InlineButton]] = ()
    ) -> None:
        """Send one part of a queued notice, with rows of buttons."""
        rows = [
            [InlineKeyboardButton(text=label, callback_data=data) for label, data in row]
            for row in buttons
        ]
        markup = InlineKeyboardMarkup(inline_keyboard=rows) if rows else None
        fields = {"chat_id": chat_id, "text": text, "reply_markup": markup}
        await self.bot(SendNotice.model_validate(fields))

    async def check(self) -> None:
        """Fails unless Telegram can be reached and knows the token."""
        await self.bot.get_me()

    async def download(self, file_id: str) -> bytes:
        file = await self.bot.get_file(file_id)
        if not file.file_path:
            raise Rejected("Telegram does not offer this file for download")
        url = self._session.api.file_url(self.bot.token, file.file_path)
        content = b"".join([chunk async for chunk in self._session.stream_content(url)])
        # A filter's page can come with status 200, and must not be taken for the file.
        if file.file_size is not None and len(content) != file.file_size:
            raise TryLater("The download is not the size that Telegram announced")
        return content

    async def poll(self, handle: Handle, report: Report) -> NoReturn:
        """Feed updates to `handle` until cancelled.

        `report` hears each change: the problem when polling fails, and None when it works.
        """
        await Poller(self.bot, handle, report, self._pauses).run()
