"""Past imports and reversing one; differences from the back office and adopting them."""

from aiogram.filters.callback_data import CallbackData

from marginbot.bot.buttons import in_rows
from marginbot.bot.conversation import Conversation
from marginbot.bot.officer.buttons import button, command_button
from marginbot.bot.officer.confirming import yes_or_no
from marginbot.bot.officer.paging import clients_on, read_page, turning
from marginbot.bot.officer.progress import working
from marginbot.bot.routes import Routes
from marginbot.core.messages import Message
from marginbot.desk.accounts import directory
from marginbot.desk.intake import confirmations, corrections, previews
from marginbot.views import lists
from marginbot.views.wording import changes

routes = Routes()


class Imports(CallbackData, prefix="o-imports"):
    page: int = 0


class Reverse(CallbackData, prefix="o-reverse"):
    """Reverse an import. Without a `ticket`, ask for confirmation first."""

    number: int
    ticket: str | None = None


class Differences(CallbackData, prefix="o-differences"):
    page: int = 0


class Adopt(CallbackData, prefix="o-adopt"):
    """Adopt one client's differences, or everybody's. Without a `ticket`, ask first."""

    account: int | None = None
    ticket: str | None = None
    digest: str | None = None


@routes.command("imports")
async def on_imports(chat: Conversation) -> None:
    await show_imports(chat, Imports())


@routes.button(Imports)
async def show_imports(chat: Conversation, data: Imports) -> None:
    page = await read_page(chat, data.page, lists.imports, None)
    numbers = [row.entry.id for row in page.listing.records if row.entry.reversed_at is None]
    undo = [button("reverse", Reverse(number=number), number=str(number)) for number in numbers]
    await chat.show(page.message, [*in_rows(undo, 3), turning(page, data)])


@routes.button(Reverse)
async def reverse(chat: Conversation, data: Reverse) -> None:
    desk, number = chat.desk.in_worker, data.number
    if data.ticket is None:
        effects, ticket = await working(
            chat, desk.dry_run(previews.preview, corrections.reverse, number)
        )
        [row] = (await chat.desk.read(lists.imports, None, number)).rows
        question = Message("officer-reverse-preview", row=Message("list-imports-row", **row))
        message = changes.preview(question, effects)
        await chat.say(message, yes_or_no("reverse-yes", Reverse(number=number, ticket=ticket)))
    else:
        job = desk.write(confirmations.redeem, data.ticket, corrections.reverse, number)
        await chat.show(changes.reversal(await working(chat, job)), [[command_button("imports")]])


@routes.command("differences")
async def on_differences(chat: Conversation) -> None:
    await show_differences(chat, Differences())


@routes.button(Differences)
async def show_differences(chat: Conversation, data: Differences) -> None:
    page = await read_page(chat, data.page, lists.differences)
    clients = await clients_on(chat, page)
    each = [button("adopt", Adopt(account=client.id), client=client.code) for client in clients]
    everybody = [button("adopt-all", Adopt())] if each else []
    await chat.show(page.message, [*in_rows(each), everybody, turning(page, data)])


@routes.button(Adopt)
async def adopt(chat: Conversation, data: Adopt) -> None:
    desk, client = chat.desk.in_worker, None
    if data.account is not None:
        client = (await chat.desk.read(directory.client_at, data.account)).code
    if data.ticket is None:
        trial = desk.dry_run(previews.preview_adoption, client)
        shown = await working(chat, trial)
        counts = {"count": shown.differences, "clients": shown.clients}
        question = Message("officer-adopt-preview", client=client, **counts)
        message = changes.preview(question, shown.preview.effects)
        confirm = Adopt(account=data.account, ticket=shown.preview.ticket, digest=shown.digest)
        await chat.say(message, yes_or_no("adopt-yes", confirm))
    else:
        job = desk.write(
            confirmations.redeem, data.ticket, previews.confirm_adoption, client, data.digest
        )
        await chat.show(
            changes.adoption(await working(chat, job)), [[command_button("differences")]]
        )
