"""The answer to whatever no other handler took."""

from marginbot.bot.client import linking, paying
from marginbot.bot.client.guide import next_step, phone_line
from marginbot.bot.conversation import Conversation
from marginbot.bot.routes import Routes
from marginbot.core.messages import Message, Outdated, refuse
from marginbot.desk.contact import links
from marginbot.files.cells import phone_number
from marginbot.views.wording.terms import paragraphs

routes = Routes()


@routes.otherwise("callback_query")
async def unexpected_button(chat: Conversation) -> None:
    if chat.person.clients or chat.person.is_desk:
        raise Outdated.because("error-stale-button")
    await _explain(chat, "chat-not-linked")


@routes.otherwise("edited_message")
async def edited(chat: Conversation) -> None:
    chat.is_answer = chat.person.awaiting is not None
    raise refuse("chat-edited")


@routes.otherwise("message")
async def unexpected_message(chat: Conversation) -> None:
    person, message = chat.person, chat.message
    assert message
    if chat.command:
        has_role = person.clients or person.is_desk
        await _explain(chat, "chat-unknown-command" if has_role else "chat-not-linked")
    elif not links.is_code(chat.text) and await paying.take_as_claim(chat):
        return
    elif person.awaiting:
        chat.is_answer = True
        raise refuse("chat-answer-in-text")
    elif links.is_code(chat.text):
        await linking.link_by_code(chat)
    elif person.clients and (message.photo or message.document):
        await _explain(chat, "chat-unexpected-file")
    elif not person.is_desk and phone_number(chat.text):
        await chat.say_with_menu(Message("chat-typed-phone"), is_linking=True)
    else:
        await _explain(chat, "chat-unexpected")


async def _explain(chat: Conversation, key: str) -> None:
    parts = paragraphs([next_step(chat)], phone_line(chat))
    await chat.say_with_menu(Message("chat-page", title=Message(key), parts=parts))
