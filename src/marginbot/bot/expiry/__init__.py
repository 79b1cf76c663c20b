"""Expiry in chat: a client's choices, and the desk's part in them."""

from aiogram import Router

from marginbot.bot.expiry import choosing, desk, positions
from marginbot.bot.routes import router_of

# Each is described by the key `expiry-command-<name>`.
DESK_COMMANDS = ("expiries", "request", "clearing", "matching")


def client_router() -> Router:
    return router_of("expiry", positions.commands, positions.routes, choosing.routes)


def desk_router() -> Router:
    """A phoned-in request goes through the very steps that its client would take."""
    return router_of("expiry-desk", desk.routes, positions.routes, choosing.routes)
