"""An account's past days and their chart, for its client and for the desk."""

import asyncio

from aiogram.filters.callback_data import CallbackData
from pydantic import Field

from marginbot.bot.buttons import Button, Rows
from marginbot.bot.conversation import Conversation, who
from marginbot.bot.routes import Routes
from marginbot.core.messages import Message
from marginbot.db.tables import Client
from marginbot.desk.expiry.notices import pending_line
from marginbot.files.charts import MOST_STATEMENTS, StatementPoint, statement_chart
from marginbot.views.statement import statement, statement_days
from marginbot.views.wording import account as wording

routes = Routes()
_DAYS_IN_A_PAGE = 5


class StatementPage(CallbackData, prefix="c-days"):
    account: int
    page: int = Field(ge=0, le=1_000)


async def send_statement(chat: Conversation, client: Client) -> None:
    await chat.say(*await _page(chat, client, 0))
    days = await chat.desk.read(statement_days, client.code, MOST_STATEMENTS)
    points = [StatementPoint(d.day, d.balance, d.required, d.minimum) for d in reversed(days)]
    chart = await asyncio.to_thread(statement_chart, points, chat.language)
    caption = who(client)
    if days and (pending := pending_line(days[0].pending)):
        caption = Message("account-chart-pending", account=caption, pending=pending)
    await chat.picture(chart, caption)


@routes.button(StatementPage)
async def turn_page(chat: Conversation, pressed: StatementPage) -> None:
    client = await chat.account_in_care(pressed.account)
    await chat.show(*await _page(chat, client, pressed.page))


async def _page(chat: Conversation, client: Client, page: int) -> tuple[Message, Rows]:
    view = await chat.desk.read(statement, client.code, _DAYS_IN_A_PAGE, page * _DAYS_IN_A_PAGE)
    turns = [
        Button(Message(key), StatementPage(account=client.id, page=page + step))
        for key, step, exists in (
            ("chat-button-earlier", 1, view.has_earlier),
            ("chat-button-later", -1, page > 0),
        )
        if exists
    ]
    return wording.statement(view), [turns]
