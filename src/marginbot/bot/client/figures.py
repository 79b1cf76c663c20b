"""One account: where it stands, why, its past days, and what to close last."""

from marginbot.bot import close_last
from marginbot.bot.buttons import Rows, in_rows, open_button
from marginbot.bot.client.choosing import account_command
from marginbot.bot.conversation import Conversation
from marginbot.bot.routes import Routes
from marginbot.bot.statement import send_statement
from marginbot.db.tables import Client
from marginbot.views import arithmetic
from marginbot.views.account_view import account_view
from marginbot.views.cures import cover_options
from marginbot.views.triggers import trigger_prices
from marginbot.views.wording.account import status as word_status
from marginbot.views.wording.arithmetic import why as word_why
from marginbot.views.wording.cures import covers_in_full
from marginbot.views.wording.what_if import triggers as word_triggers

routes = Routes()


def _onward(client: Client, *commands: str) -> Rows:
    return in_rows([open_button(command, client.id) for command in commands])


@account_command(routes, "status")
async def status(chat: Conversation, client: Client) -> None:
    view = await chat.desk.read(account_view, client.code)
    to_keep = ["closelast"] if view.portfolio.positions else []
    await chat.say(word_status(view), _onward(client, "why", "statement", "whatif", *to_keep))


@account_command(routes, "why")
async def why(chat: Conversation, client: Client) -> None:
    message = word_why(await chat.desk.read(arithmetic.why, client.code))
    await chat.say(message, _onward(client, "status", "whatif"))


@account_command(routes, "prices")
async def prices(chat: Conversation, client: Client) -> None:
    message = word_triggers(await chat.desk.read(trigger_prices, client.code))
    await chat.say(message, _onward(client, "status", "whatif"))


@account_command(routes, "covers")
async def covers(chat: Conversation, client: Client) -> None:
    message = covers_in_full(await chat.desk.read(cover_options, client.code))
    await chat.say(message, _onward(client, "status", "whatif"))


@account_command(routes, "statement")
async def statement(chat: Conversation, client: Client) -> None:
    await send_statement(chat, client)


account_command(routes, "closelast")(close_last.offer)
