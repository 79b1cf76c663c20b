"""A chat's own choices: optional messages, and which accounts it is linked to."""

from typing import Literal

from aiogram.filters.callback_data import CallbackData

from marginbot.bot.buttons import Button, run_button
from marginbot.bot.client.choosing import account_command
from marginbot.bot.client.guide import next_step, with_menus
from marginbot.bot.conversation import Conversation, who
from marginbot.bot.routes import Routes
from marginbot.core.messages import Message
from marginbot.db.tables import Client
from marginbot.desk.contact import chats, links

routes = Routes()


class Switch(CallbackData, prefix="c-set"):
    """Names the state wanted, so that a double tap does not undo itself."""

    setting: Literal["daily_statement", "muted"]
    on: bool


class Unlink(CallbackData, prefix="c-unlink"):
    account: int


@routes.command("settings")
async def settings(chat: Conversation) -> None:
    person, policy = chat.person, chat.desk.policy
    daily, muted = person.daily_statement, person.muted
    message = Message(
        "chat-settings",
        daily=daily,
        muted=muted,
        quiet_from=policy.quiet_from,
        quiet_until=policy.quiet_until,
        accounts=[who(client) for client in person.clients],
    )
    switches = [
        Button(
            Message("chat-button-daily", on=not daily),
            Switch(setting="daily_statement", on=not daily),
        ),
        Button(Message("chat-button-mute", on=not muted), Switch(setting="muted", on=not muted)),
    ]
    await chat.show(
        message,
        [
            *([switch] for switch in switches),
            [run_button("closelast"), run_button("language")],
            [run_button("link"), run_button("unlink")],
        ],
    )


@routes.button(Switch)
async def switch(chat: Conversation, pressed: Switch) -> None:
    await chat.desk.write(chats.set_chat, chat.person.chat_key, **{pressed.setting: pressed.on})
    await chat.refresh()
    chat.toast(Message("chat-saved"))
    await settings(chat)


@routes.command("link")
async def link_another(chat: Conversation) -> None:
    await chat.say_with_menu(Message("chat-how-to-link"), is_linking=True)


@account_command(routes, "unlink")
async def confirm_unlinking(chat: Conversation, client: Client) -> None:
    confirm = Button(Message("chat-button-unlink-yes"), Unlink(account=client.id))
    await chat.say(
        Message("chat-unlink-sure", account=who(client)), [[confirm, run_button("cancel")]]
    )


@routes.button(Unlink)
async def unlink(chat: Conversation, pressed: Unlink) -> None:
    client = chat.account(pressed.account)
    await chat.desk.write(links.unlink, chat.person.chat_key, client.code)
    await chat.refresh()
    await with_menus(chat, Message("chat-unlinked", account=who(client), next=next_step(chat)))
