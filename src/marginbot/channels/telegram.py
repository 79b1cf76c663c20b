"""Telegram."""

from marginbot.channels.messenger import CAPTION_LIMIT, TEXT_LIMIT, InlineButton, Messenger
from marginbot.channels.polling import Pauses
from marginbot.channels.session import Session

__all__ = ["CAPTION_LIMIT", "TEXT_LIMIT", "InlineButton", "Telegram"]

API = "https://api.telegram.org"


class Telegram(Messenger):
    """`per_second=0` turns off pacing and the holding of flood waits."""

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
        super().__init__(token, Session(api_url or API, proxy, per_second, timeout), pauses)
