"""Finding one's way: the greeting, help, the language and the broker's details."""

from aiogram.filters.callback_data import CallbackData

from marginbot.bot import commands
from marginbot.bot.buttons import Button
from marginbot.bot.conversation import Conversation
from marginbot.bot.routes import Routes
from marginbot.core.messages import Message
from marginbot.desk.contact import chats
from marginbot.texts import Language, word
from marginbot.views.wording.cures import deposit_instructions
from marginbot.views.wording.terms import paragraphs

routes = Routes()


class Speak(CallbackData, prefix="c-language"):
    language: Language


async def with_menus(chat: Conversation, message: Message) -> None:
    """Says it, and brings the menu and the list of commands up to the chat's role and language."""
    await chat.say_with_menu(message)
    await commands.publish(chat.messenger, chat.person)


def next_step(chat: Conversation) -> Message:
    has_role = chat.person.is_desk or chat.person.clients
    return Message("chat-use-menu" if has_role else "chat-how-to-link")


def phone_line(chat: Conversation) -> list[Message]:
    phone = chat.desk.policy.broker_phone
    return [Message("chat-broker-phone", phone=phone)] if phone else []


def _introduction(chat: Conversation) -> Message:
    broker = chat.desk.policy.broker_name
    return Message("chat-introduction", broker=broker, is_desk=chat.person.is_desk)


async def greet(chat: Conversation) -> None:
    parts = paragraphs([next_step(chat)], phone_line(chat))
    await with_menus(chat, Message("chat-page", title=_introduction(chat), parts=parts))


@routes.command("help")
async def help_(chat: Conversation) -> None:
    person = chat.person
    listed = [
        Message("chat-help-line", command=f"/{name}", purpose=purpose)
        for name, purpose in commands.offered_to(person).items()
    ]
    parts = paragraphs(
        [] if person.clients or person.is_desk else [next_step(chat)],
        listed,
        [Message("chat-statuses")] if person.clients else [],
        phone_line(chat),
        [] if person.clients else [Message("chat-your-id", id=str(person.address))],
    )
    await with_menus(chat, Message("chat-page", title=_introduction(chat), parts=parts))


@routes.command("broker")
async def broker(chat: Conversation) -> None:
    policy = chat.desk.policy
    # Anybody may write to the bot, and only a client has a use for the broker's bank account.
    how = (chat.person.clients or chat.person.is_desk) and policy.deposit_instructions
    lines = deposit_instructions(how or "")
    deposit = Message("chat-deposit-how", how=lines) if lines else Message("chat-deposit-ask")
    parts = paragraphs(phone_line(chat), [deposit])
    title = Message("chat-broker", broker=policy.broker_name)
    await chat.say(Message("chat-page", title=title, parts=parts))


@routes.command("language")
async def language(chat: Conversation) -> None:
    if chat.text.lower() in tuple(Language):
        await speak(chat, Speak(language=Language(chat.text.lower())))
        return
    choices = [Button(word("chat-language-name", each), Speak(language=each)) for each in Language]
    await chat.say(Message("chat-which-language"), [choices])


@routes.button(Speak)
async def speak(chat: Conversation, chosen: Speak) -> None:
    await chat.desk.write(chats.set_chat, chat.person.chat_key, language=chosen.language.value)
    await chat.refresh()
    await with_menus(chat, Message("chat-language-set", next=next_step(chat)))


@routes.command("cancel")
async def cancel(chat: Conversation) -> None:
    """The gate drops an open question, as it does after any command."""
    await chat.say(Message("chat-cancelled"))
