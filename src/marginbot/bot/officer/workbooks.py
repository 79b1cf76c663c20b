"""The day's report, the dealer's worksheet and a client's record, as Excel files."""

import asyncio
import re
from datetime import date, timedelta
from pathlib import Path

from aiogram.filters.callback_data import CallbackData

from marginbot.bot.conversation import Conversation
from marginbot.bot.officer.buttons import button
from marginbot.bot.officer.progress import working
from marginbot.bot.routes import Routes
from marginbot.core.jalali import local_day, parse_day
from marginbot.core.messages import Message, refuse
from marginbot.core.names import tidy
from marginbot.db.tables import Client
from marginbot.desk.accounts import directory
from marginbot.files.limits import MEGABYTE
from marginbot.views import report, worksheet

routes = Routes()

_UPLOAD_BYTES = 50 * MEGABYTE  # the most that a messenger takes from a bot
_BETWEEN_DAYS = re.compile(r"\s+(?:(?:to|تا|-)\s+)?")
_LAST_DAYS = (7, 30)


class Period(CallbackData, prefix="o-period"):
    """As a button, the last so many days, or all of them. As a step, the days are typed."""

    account: int
    days: int | None = None


@routes.command("report")
async def send_report(chat: Conversation) -> None:
    path = await working(chat, chat.desk.in_worker.read(report.report, chat.language))
    await _send(chat, path, Message("officer-report", at=chat.desk.clock.now()))


@routes.command("worksheet")
async def send_worksheet(chat: Conversation) -> None:
    path = await working(chat, chat.desk.in_worker.read(report.worksheet, chat.language))
    await chat.say(worksheet.message(await chat.desk.in_worker.read(worksheet.lines), path.name))
    await _send(chat, path, Message("list-worksheet"))


async def begin_record(chat: Conversation, client: Client) -> None:
    recent = [button("last-days", Period(account=client.id, days=n), days=n) for n in _LAST_DAYS]
    question = Message("officer-record-period", client=client.code, name=client.name)
    everything = Period(account=client.id)
    await chat.ask(question, everything, [recent, [button("all-days", everything)]])


@routes.button(Period)
async def chosen_period(chat: Conversation, data: Period) -> None:
    today = local_day(chat.desk.clock.now())
    first = today - timedelta(days=data.days - 1) if data.days in _LAST_DAYS else None
    await _send_record(chat, await chat.desk.read(directory.client_at, data.account), first, today)


@routes.answer(Period)
async def typed_period(chat: Conversation, step: Period) -> None:
    await typed_record(chat, await chat.desk.read(directory.client_at, step.account), chat.text)


async def typed_record(chat: Conversation, client: Client, text: str) -> None:
    """One day, or the first and the last."""
    written = tidy(text).removeprefix("از ").removeprefix("from ")
    period = [parse_day(part) for part in _BETWEEN_DAYS.split(written, maxsplit=1)]
    await _send_record(chat, client, period[0], period[-1])


async def _send_record(chat: Conversation, client: Client, first: date | None, last: date) -> None:
    job = chat.desk.in_worker.read(report.client_record, client.code, first, last, chat.language)
    who = {"client": client.code, "name": client.name}
    caption = Message("officer-record", first=first, last=last, **who)
    await _send(chat, await working(chat, job), caption)


async def _send(chat: Conversation, path: Path, caption: Message) -> None:
    content = await asyncio.to_thread(path.read_bytes)
    if len(content) > _UPLOAD_BYTES:
        raise refuse("officer-workbook-too-large", file=path.name)
    await chat.file(path.name, content, caption)
