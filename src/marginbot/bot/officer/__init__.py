"""The risk desk's side of the chat."""

from aiogram import Router

from marginbot.bot.officer import (
    access,
    calendar,
    clients,
    closing,
    confirming,
    corrections,
    deposits,
    doubts,
    lists,
    orders,
    phoning,
    requests,
    steering,
    summary,
    uploads,
    what_if,
    workbooks,
)
from marginbot.bot.routes import router_of

COMMANDS = (
    "summary", "calls", "orders", "requests",
    "next", "unreached", "client", "deposit", "atrisk", "report",
    "import", "imports", "differences", "doubts", "close", "calendar", "stress", "whatif",
    "invite", "links", "record", "worksheet", "pause", "entered", "compensatory",
)  # fmt: skip


def router() -> Router:
    modules = (
        summary, lists, clients, orders, phoning, deposits, uploads, corrections, closing,
        calendar, access, what_if, workbooks, confirming, doubts, steering, requests,
    )  # fmt: skip
    return router_of("officer", *(module.routes for module in modules))
