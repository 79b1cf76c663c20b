"""Linking a chat to an account, by an invite code or by the sender's own phone number."""

from datetime import timedelta

from aiogram import F

from marginbot.bot.client import figures
from marginbot.bot.client.guide import greet, with_menus
from marginbot.bot.conversation import Conversation, who
from marginbot.bot.routes import Routes
from marginbot.core.messages import Forbidden, Message, Refusal
from marginbot.desk.contact import links
from marginbot.files.cells import phone_number

routes = Routes()
_MOST_STATUSES = 3


@routes.command("start")
async def start(chat: Conversation) -> None:
    await (link_by_code(chat) if chat.text else greet(chat))


async def link_by_code(chat: Conversation) -> None:
    key, now, guesses = chat.person.chat_key, chat.desk.clock.now(), chat.wrong_codes
    if guesses.is_full(key, now):
        raise Forbidden.because("chat-too-many-codes", minutes=guesses.span // timedelta(minutes=1))
    try:
        linked = await chat.desk.write(links.link_by_code, key, chat.text, chat.sender_name)
    except Refusal:
        guesses.add(key, now)
        raise
    await _welcome(chat, linked)


@routes.message(F.contact)
async def link_by_contact(chat: Conversation) -> None:
    message, key = chat.message, chat.person.chat_key
    assert message and message.contact
    if message.contact.user_id is None:
        raise Forbidden.because("messenger-unconfirmed-contact")
    # Anybody's card can be shared, and a forwarded one may show a number since given up.
    if message.contact.user_id != key.id or message.forward_origin:
        raise Forbidden.because("chat-not-your-contact")
    # A contact's number always names its country, with or without the plus sign.
    phone = phone_number("+" + message.contact.phone_number.lstrip("+"))
    linked = await chat.desk.write(links.link_by_phone, key, phone, chat.sender_name)
    await _welcome(chat, linked)


async def _welcome(chat: Conversation, codes: list[str]) -> None:
    await chat.refresh()
    clients = [client for client in chat.person.clients if client.code in codes]
    await with_menus(chat, Message("chat-linked", accounts=[who(client) for client in clients]))
    for client in clients[:_MOST_STATUSES]:
        await figures.status(chat, client)
