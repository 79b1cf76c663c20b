"""Closing the day now, without waiting for the scheduler."""

from aiogram.filters.callback_data import CallbackData

from marginbot.bot.conversation import Conversation
from marginbot.bot.officer.buttons import command_button, packed_day
from marginbot.bot.officer.confirming import yes_or_no
from marginbot.bot.officer.progress import working
from marginbot.bot.routes import Routes
from marginbot.core.account import Status
from marginbot.core.jalali import parse_day
from marginbot.core.messages import Message
from marginbot.desk.daily import closing
from marginbot.desk.intake import confirmations, previews
from marginbot.views.wording import changes

routes = Routes()


class Close(CallbackData, prefix="o-close"):
    day: str
    ticket: str


@routes.command("close")
async def ask(chat: Conversation) -> None:
    trial = chat.desk.in_worker.dry_run(previews.preview_close)
    (effects, ticket), day, lacks_trades = await working(chat, trial)
    question = Message("officer-close-preview", day=day, lacks_trades=lacks_trades)
    message = changes.preview(question, effects)
    await chat.say(message, yes_or_no("close-yes", Close(day=packed_day(day), ticket=ticket)))


@routes.button(Close)
async def confirm(chat: Conversation, data: Close) -> None:
    day = parse_day(data.day)
    job = chat.desk.in_worker.write(confirmations.redeem, data.ticket, closing.close, day)
    closed, is_new = await working(chat, job)
    calls = {"count": closed.totals[Status.MARGIN_CALL], "total": closed.totals["shortfall"]}
    message = Message("officer-closed", day=day, is_new=is_new, **calls)
    await chat.show(message, [[command_button("calls")]])
