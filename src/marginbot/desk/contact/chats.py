"""Each chat's own settings, and the name by which the bot is found on each platform."""

from datetime import datetime, timedelta
from typing import Any

from marginbot.db import tables
from marginbot.db.tables import Chat
from marginbot.desk.book import Book
from marginbot.desk.chat_key import ChatKey, Platform

# Text typed much later is about something else.
_QUESTION_LIFE = timedelta(hours=1)
_chats = tables.chats.c


def find_chat(book: Book, key: ChatKey) -> Chat | None:
    return book.db.find_one(Chat, _chats.platform == key.platform, _chats.address == key.id)


def set_chat(book: Book, key: ChatKey, /, **settings: Any) -> int:
    """Store the settings, adding the chat if it is new, and return the id of its row."""
    if chat := find_chat(book, key):
        if settings:
            book.db.update(tables.chats, chat.id, **settings)
        return chat.id
    settings = {"muted": False, "daily_statement": False} | settings
    return book.db.insert(tables.chats, platform=key.platform.value, address=key.id, **settings)


def await_answer(book: Book, key: ChatKey, step: str | None) -> None:
    """Record which step the chat's next text answers. None drops the open question."""
    set_chat(book, key, awaiting=step and f"{(book.now + _QUESTION_LIFE).isoformat()} {step}")


def awaited_step(chat: Chat, now: datetime) -> str | None:
    """Return the step that the chat's next text answers, unless the question has lapsed."""
    until, _, step = (chat.awaiting or "").partition(" ")
    return step if step and now < datetime.fromisoformat(until) else None


def is_in_use(book: Book, platform: Platform) -> bool:
    """Whether a notice could have a chat on that messenger to wait for."""
    has_officers = bool(book.policy.admins_on(platform))
    return has_officers or book.db.exists(tables.chats, _chats.platform == platform)


def bot_username(book: Book, platform: Platform) -> str | None:
    return book.db.checkpoint(_username_checkpoint(platform))


def set_bot_username(book: Book, platform: Platform, username: str) -> None:
    book.db.set_checkpoint(_username_checkpoint(platform), username)


def _username_checkpoint(platform: Platform) -> str:
    """Telegram's has no suffix, because existing books store it so."""
    return "bot-username" if platform is Platform.TELEGRAM else f"bot-username:{platform}"
