"""The summary: on request, after each close, and before the market opens."""

import asyncio
import logging

from aiogram.types import BufferedInputFile

from marginbot.bot.buttons import Button, in_rows
from marginbot.bot.conversation import Conversation, inline_keyboard
from marginbot.bot.officer.buttons import command_button
from marginbot.bot.routes import Routes
from marginbot.channels.failures import Rejected
from marginbot.channels.messenger import Messenger
from marginbot.core.account import Status
from marginbot.desk.book import ClosedDay
from marginbot.desk.runner import Desk
from marginbot.files.charts import CallsPoint, calls_chart
from marginbot.texts import marked
from marginbot.views.summary import Summary, summary
from marginbot.views.wording import summary as wording

log = logging.getLogger(__name__)
routes = Routes()

_COMMAND_OF_LIST = {"at-risk": "atrisk", "expiry": "expiries"}


@routes.command("summary")
async def on_request(chat: Conversation) -> None:
    await send_summary(chat.desk, chat.messenger, chat.person.address, chat.language)


async def send_summary(
    desk: Desk,
    messenger: Messenger,
    address: int,
    language: str,
    *,
    is_briefing: bool = False,
    footer: str = "",
) -> str:
    """Send the chart and then the text, so that a lock screen shows the text. Return it."""
    found = await desk.in_worker.read(summary)
    if found.closes:
        png = await asyncio.to_thread(calls_chart, [_point(c) for c in found.closes], language)
        chart = BufferedInputFile(png, "chart.png")
        try:
            await messenger.bot.send_photo(address, chart, disable_notification=True)
        except Rejected as failure:
            log.warning("The summary goes without its chart: %s", failure.reason)
    text = marked(wording.summary(found, is_briefing), language) + footer
    keyboard = inline_keyboard(_buttons(found), language)
    await messenger.bot.send_message(address, text, reply_markup=keyboard)
    return text


def _point(close: ClosedDay) -> CallsPoint:
    totals = close.totals
    return CallsPoint(
        close.day, totals[Status.MARGIN_CALL], totals[Status.AT_RISK], totals["shortfall"]
    )


def _buttons(found: Summary) -> list[list[Button]]:
    lists = [_COMMAND_OF_LIST.get(name, name) for name in found.lists]
    others = ("client", "report") if found.closes else ("import",)
    return in_rows([command_button(command) for command in (*lists, *others)], 3)
