"""The client's side of the chat."""

from aiogram import Router

from marginbot.bot import close_last, statement
from marginbot.bot.client import (
    acknowledging,
    fallback,
    figures,
    guide,
    linking,
    other_ways,
    paying,
    settings,
    what_if,
)
from marginbot.bot.routes import router_of


def open_router() -> Router:
    """What needs no link."""
    return router_of("open", linking.routes, guide.routes)


def router() -> Router:
    modules = figures, statement, acknowledging, paying, other_ways, what_if, close_last, settings
    return router_of("client", *(module.routes for module in modules))


def fallback_router() -> Router:
    return router_of("fallback", fallback.routes)
