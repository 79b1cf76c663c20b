"""One account: where it stands, why, its past days, and what to close last."""

from marginbot.bot import close_last
from marginbot.bot.buttons import Rows, in_rows, open_button
from marginbot.bot.client.choosing import account_command
from marginbot.bot.conversation import Conversation
from marginbot.bot.routes import Routes
from marginbot.bot.statement import send_statement
from marginbot.db.tables import Client
from marginbot.views import account, arithmetic, what_if

routes = Routes()


def _onward(client: Client, *commands: str) -> Rows:
    return in_rows([open_button(command, client.id) for command in commands])


@account_command(routes, "status")
async def status(chat: Conversation, client: Client) -> None:
    message = await chat.desk.read(account.status, client.code)
    await chat.say(message, _onward(client, "why", "statement", "whatif", "closelast"))


@account_command(routes, "why")
async def why(chat: Conversation, client: Client) -> None:
    message = await chat.desk.read(arithmetic.why, client.code)
    await chat.say(message, _onward(client, "status", "whatif"))


@account_command(routes, "prices")
async def prices(chat: Conversation, client: Client) -> None:
    message = await chat.desk.read(what_if.trigger_prices, client.code)
    await chat.say(message, _onward(client, "status", "whatif"))


@account_command(routes, "covers")
async def covers(chat: Conversation, client: Client) -> None:
    message = await chat.desk.read(what_if.cover_suggestions, client.code)
    await chat.say(message, _onward(client, "status", "whatif"))


@account_command(routes, "statement")
async def statement(chat: Conversation, client: Client) -> None:
    await send_statement(chat, client)


account_command(routes, "closelast")(close_last.offer)
