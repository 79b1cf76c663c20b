"""Bale, an Iranian messenger whose bot API imitates Telegram's."""

from aiogram.types import CallbackQuery

from marginbot.channels.bale.session import BaleSession
from marginbot.channels.messenger import Messenger
from marginbot.channels.polling import Pauses

API = "https://tapi.bale.ai"
_OLD_APP_PREFIX = "1"


class Bale(Messenger):
    """With `is_business`, notices take the paid route. `per_second=0` turns off pacing."""

    lists_commands_by_chat = False

    def __init__(
        self,
        token: str,
        api_url: str | None = None,
        per_second: int = 30,
        *,
        is_business: bool = False,
        timeout: float = 20.0,
        pauses: Pauses | None = None,
    ) -> None:
        session = BaleSession(api_url or API, per_second, timeout, is_business=is_business)
        super().__init__(token, session, pauses)

    async def answer_press(self, press: CallbackQuery, toast: str | None) -> None:
        """An old app shows no toast, so its user is sent a message instead."""
        if not press.id.startswith(_OLD_APP_PREFIX):
            await super().answer_press(press, toast)
        elif toast:
            await self.bot.send_message(press.from_user.id, toast)
