"""The client's side of the chat."""

from aiogram import Router

from marginbot.bot.client import fallback
from marginbot.bot.routes import router_of


def open_router() -> Router:
    """What needs no link."""
    return router_of("open")


def router() -> Router:
    return router_of("client")


def fallback_router() -> Router:
    return fallback.router()
