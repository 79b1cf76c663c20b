"""Inviting clients, and listing and revoking their links."""

from aiogram.filters.callback_data import CallbackData

from marginbot.bot.buttons import Rows, in_rows
from marginbot.bot.conversation import Conversation
from marginbot.bot.officer.buttons import button, command_button
from marginbot.bot.officer.confirming import yes_or_no
from marginbot.bot.officer.paging import read_page, turning
from marginbot.bot.officer.progress import working
from marginbot.bot.routes import Routes
from marginbot.core.messages import Message
from marginbot.db.tables import Client
from marginbot.desk.accounts import directory
from marginbot.desk.contact import links
from marginbot.desk.intake import confirmations
from marginbot.views import contact, lists

routes = Routes()


class SmsInvites(CallbackData, prefix="o-sms"):
    """To one client, or to all who have no chat. Without a `ticket` it only asks."""

    account: int | None = None
    ticket: str | None = None


class Links(CallbackData, prefix="o-links"):
    account: int | None = None
    page: int = 0


class Revoke(CallbackData, prefix="o-revoke"):
    link: int
    is_sure: bool = False


BULK_BUTTONS = [[button("invite-all", SmsInvites())], [command_button("unlinked")]]


async def invite(chat: Conversation, client: Client) -> None:
    message = contact.invitation(await chat.desk.write(links.invite, client.code))
    ticket = await chat.desk.read(confirmations.new_ticket)
    by_sms = button("invite-sms", SmsInvites(account=client.id, ticket=ticket))
    await chat.say(message, [[by_sms]] if client.phone and chat.desk.policy.sends_sms else [])


@routes.button(SmsInvites)
async def sms_invites(chat: Conversation, data: SmsInvites) -> None:
    desk = chat.desk.in_worker
    if data.ticket is None:
        invited = await working(chat, desk.read(links.preview_invites))
        confirm = SmsInvites(ticket=await chat.desk.read(confirmations.new_ticket))
        await chat.say(contact.invites_question(invited), yes_or_no("invite-yes", confirm))
    elif data.account is None:
        job = desk.write(confirmations.redeem, data.ticket, links.invite_by_sms)
        await chat.show(contact.invites_queued(await working(chat, job)))
    else:
        codes = [(await chat.desk.read(directory.client_at, data.account)).code]
        job = chat.desk.write(confirmations.redeem, data.ticket, links.invite_by_sms, codes)
        await chat.say(contact.invites_queued(await job))


@routes.command("links")
async def on_links(chat: Conversation) -> None:
    if chat.text:
        await links_of(chat, await chat.desk.read(lambda book: book.client(chat.text)))
    else:
        await turn(chat, Links())


async def links_of(chat: Conversation, client: Client) -> None:
    await chat.say(*await _page(chat, Links(account=client.id)))


@routes.button(Links)
async def turn(chat: Conversation, data: Links) -> None:
    await chat.show(*await _page(chat, data))


async def _page(chat: Conversation, data: Links) -> tuple[Message, Rows]:
    code = None
    if data.account is not None:
        code = (await chat.desk.read(directory.client_at, data.account)).code
    page = await read_page(chat, data.page, lists.links, code)
    numbers = [str(row.number) for row in page.listing.records]
    revoking = [button("revoke", Revoke(link=int(number)), link=number) for number in numbers]
    return page.message, [*in_rows(revoking, 3), turning(page, data)]


@routes.button(Revoke)
async def revoke(chat: Conversation, data: Revoke) -> None:
    if data.is_sure:
        done = await chat.desk.write(links.revoke, data.link)
        await chat.show(contact.revocation(done), [[command_button("links")]])
    else:
        trial = await chat.desk.dry_run(links.revoke, data.link)
        question = contact.revocation_question(trial)
        await chat.say(question, yes_or_no("revoke-yes", Revoke(link=data.link, is_sure=True)))
