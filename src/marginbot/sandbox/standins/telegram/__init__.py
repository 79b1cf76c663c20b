"""A stand-in for Telegram's Bot API, and the people who write to the bot through it."""

from marginbot.sandbox.standins.telegram.chats import Button, Shown
from marginbot.sandbox.standins.telegram.server import Fault, Rejection, TelegramStandIn
from marginbot.sandbox.standins.telegram.user import User

__all__ = ["Button", "Fault", "Rejection", "Shown", "TelegramStandIn", "User"]
