"""A messenger, as the rest of the bot uses it."""

from collections.abc import Sequence
from datetime import UTC, datetime
from email.utils import parsedate_to_datetime
from typing import NamedTuple, NoReturn, Self

from aiogram import Bot
from aiogram.types import CallbackQuery, InlineKeyboardButton, InlineKeyboardMarkup
from aiogram.utils.token import TokenValidationError

from marginbot.channels.failures import Rejected, TryLater
from marginbot.channels.polling import Handle, Pauses, Poller, Report
from marginbot.channels.session import SendNotice, Session

TEXT_LIMIT = 4096
CAPTION_LIMIT = 1024


class InlineButton(NamedTuple):
    label: str
    data: str


class Messenger:
    """Every call, including those made through `bot`, fails only as `failures` describes.

    Opening it makes no request. A text or a caption may hold the marks of `texts.emphasis`.
    """

    lists_commands_by_chat = True

    def __init__(self, token: str, session: Session, pauses: Pauses | None) -> None:
        self.platform = session.platform
        self._pauses = pauses or Pauses()
        self._session = session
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
        """The messenger's clock at its latest reply, if that told it."""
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
        """Fails unless the messenger can be reached and knows the token."""
        await self.bot.get_me()

    async def answer_press(self, press: CallbackQuery, toast: str | None) -> None:
        """Stop the button's spinner, and show the toast."""
        await self.bot.answer_callback_query(press.id, toast)

    async def download(self, file_id: str, size_bytes: int | None = None) -> bytes:
        """`size_bytes` is what the update announced. It serves where `getFile` gives no size."""
        file = await self.bot.get_file(file_id)
        if not file.file_path:
            raise Rejected(f"{self.platform.brand} does not offer this file for download")
        url = self._session.api.file_url(self.bot.token, file.file_path)
        content = b"".join([chunk async for chunk in self._session.stream_content(url)])
        # A filter's page can come with status 200, and must not be taken for the file.
        if (announced := file.file_size or size_bytes) and len(content) != announced:
            raise TryLater(f"The download is not the size that {self.platform.brand} announced")
        return content

    async def poll(self, handle: Handle, report: Report) -> NoReturn:
        """Feed updates to `handle` until cancelled.

        `report` hears each change: the problem when polling fails, and None when it works.
        """
        await Poller(self.bot, self.platform.brand, handle, report, self._pauses).run()
