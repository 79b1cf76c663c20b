"""The messengers that the settings name. Importing this imports aiogram, which is slow."""

from marginbot.channels.bale import Bale
from marginbot.channels.messenger import Messenger
from marginbot.channels.telegram import Telegram
from marginbot.cli.settings import Settings, reveal


def messengers_of(settings: Settings, per_second: int) -> list[Messenger]:
    """Return those that have a token. The proxy serves Telegram alone."""
    found: list[Messenger] = []
    if token := reveal(settings.telegram_token):
        found.append(Telegram(token, settings.telegram_api, reveal(settings.proxy), per_second))
    if token := reveal(settings.bale_token):
        found.append(Bale(token, settings.bale_api, per_second, is_business=settings.bale_business))
    return found
