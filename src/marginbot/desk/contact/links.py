"""Which chats may see which accounts, and each chat's own settings."""

import hashlib
import re
import secrets
from collections.abc import Sequence
from dataclasses import dataclass
from datetime import datetime, timedelta
from typing import Any

from sqlalchemy import ColumnElement, select

from marginbot.core.messages import Conflict, Forbidden, Message, NotFound
from marginbot.core.names import key_of, tidy
from marginbot.db import tables
from marginbot.db.tables import Client
from marginbot.desk.book import Book
from marginbot.desk.contact.notices import Kind, notify

TELEGRAM = "telegram"
BOT_USERNAME = "bot-username"
# No letter that looks like a digit. Twelve of these are 59 bits.
_ALPHABET, _CODE_LENGTH = "ABCDEFGHJKMNPQRSTUVWXYZ23456789", 12
# Text typed much later is about something else.
_QUESTION_LIFE = timedelta(hours=1)
_links, _chats, _invites = tables.links.c, tables.chats.c, tables.invites.c
IS_LINKED = _links.ended_at.is_(None)


@dataclass(frozen=True, slots=True)
class Person:
    """Whoever is behind a chat, and what they may see."""

    address: int
    is_desk: bool
    clients: Sequence[Client]
    language: str
    muted: bool = False
    daily_statement: bool = False
    awaiting: str | None = None


def person(book: Book, address: int) -> Person:
    is_desk, chat = address in book.policy.admins, _chat(book, address)
    if chat is None:
        return Person(address, is_desk, (), book.policy.language)
    linked = select(_links.client).where(_links.chat_id == chat.id, IS_LINKED)
    clients = book.db.find(tables.Client, tables.clients.c.code.in_(linked))
    language = chat.language or book.policy.language
    until, _, step = (chat.awaiting or "").partition(" ")
    awaiting = step if step and book.now < datetime.fromisoformat(until) else None
    return Person(address, is_desk, clients, language, chat.muted, chat.daily_statement, awaiting)


def await_answer(book: Book, address: int, step: str | None) -> None:
    """Notes which step the chat's next text answers."""
    set_chat(book, address, awaiting=step and f"{(book.now + _QUESTION_LIFE).isoformat()} {step}")


def _chat(book: Book, address: int) -> tables.Chat | None:
    return next(
        iter(book.db.find(tables.Chat, _chats.platform == TELEGRAM, _chats.address == address)),
        None,
    )


def set_chat(book: Book, /, address: int, **settings: Any) -> int:
    if chat := _chat(book, address):
        if settings:
            book.db.update(tables.chats, chat.id, **settings)
        return int(chat.id)
    defaults = {"muted": False, "daily_statement": False}
    return book.db.insert(tables.chats, platform=TELEGRAM, address=address, **defaults | settings)


def bot_username(book: Book) -> str | None:
    return book.db.checkpoint(BOT_USERNAME)


def set_bot_username(book: Book, username: str) -> None:
    book.db.set_checkpoint(BOT_USERNAME, username)


def _hash(code: str) -> str:
    return hashlib.sha256(key_of(code).upper().encode()).hexdigest()


def is_code(text: str) -> bool:
    """Whether the text has the form of an invite code."""
    return bool(re.fullmatch(f"[{_ALPHABET}]{{{_CODE_LENGTH}}}", key_of(text).upper()))


def invite(book: Book, client: str, phone: str | None = None) -> Message:
    """A one-time code, of which only the hash is kept. `phone` is where it is being sent."""
    row, code = book.client(client), "".join(secrets.choice(_ALPHABET) for _ in range(_CODE_LENGTH))
    expires_at = book.now + book.policy.invite_life
    book.db.insert(
        tables.invites, hash=_hash(code), client=row.code, phone=phone, expires_at=expires_at
    )
    book.audit("invite", row.code, expires_at=expires_at)
    username = bot_username(book)
    link = f"https://t.me/{username}?start={code}" if username else f"/start {code}"
    return Message(
        "desk-invite", client=row.code, name=row.name, code=code, link=link, expires_at=expires_at
    )


def invite_by_sms(book: Book, clients: Sequence[str] | None = None) -> Message:
    """To those clients, or to all who have a phone and no chat. Codes are made as they are sent."""
    if not book.policy.sends_sms:
        raise Conflict.because("chat-no-sms")
    c = tables.clients.c
    if clients is None:
        unlinked = c.code.not_in(select(_links.client).where(IS_LINKED))
        rows = book.db.find(tables.Client, unlinked, c.phone.is_not(None))
    else:
        rows = [book.client(client) for client in clients]
    for row in rows:
        if not row.phone:
            raise Conflict.because("error-no-phone", client=row.code)
        notify(book, Kind.INVITE, row.code, Message("notice-invite"))
    return Message("desk-invites-queued", count=len(rows))


def link_by_code(book: Book, address: int, code: str, name: str) -> list[str]:
    usable = _invites.hash == _hash(code), _invites.expires_at > book.now
    for found in book.db.find(tables.Invite, *usable):
        if found.used_at is None:
            book.db.update(tables.invites, found.id, used_at=book.now)
            return _link(book, address, [found.client], found.phone, name)
        if any(row.code == found.client for row in person(book, address).clients):
            return [found.client]
    raise Forbidden.because("error-bad-code")


def link_by_phone(book: Book, address: int, phone: str | None, name: str) -> list[str]:
    """The caller has made sure that the number is the sender's own."""
    c = tables.clients.c
    clients = list(book.db.values(select(c.code).where(c.phone == phone))) if phone else []
    if not clients:
        raise NotFound.because("error-unknown-phone")
    # A link that the desk revoked must not come back by sharing the same number again.
    r = tables.link_revocations.c
    revoked = book.db.values(select(r.client).where(r.chat_id == set_chat(book, address)))
    allowed = [client for client in clients if client not in revoked]
    if not allowed:
        raise Forbidden.because("error-link-revoked")
    return _link(book, address, allowed, phone, name)


def _link(book: Book, address: int, clients: list[str], phone: str | None, name: str) -> list[str]:
    chat_id, name, n = set_chat(book, address), tidy(name), tables.notices.c
    already = {row.code for row in person(book, address).clients}
    for client in (client for client in clients if client not in already):
        number = str(
            book.db.insert(tables.links, chat_id=chat_id, client=client, phone=phone, at=book.now)
        )
        book.audit("link", client, link=number, chat=address, name=name)
        notify(book, Kind.LINK, client, Message("notice-linked", name=name))
        notify(
            book,
            Kind.DESK_NEWS,
            None,
            Message("desk-linked", client=client, name=name, link=number),
        )
        # What still matters and found no chat is sent now that there is one.
        missed = (n.client == client) & (n.outcome == "unreachable") & (n.expires_at > book.now)
        book.db.update(tables.notices, missed, due_at=book.now, outcome="queued", progress=None)
    return clients


def unlink(book: Book, address: int, client: str) -> None:
    _end(book, (_links.chat_id == set_chat(book, address)) & (_links.client == client), "unlinked")


def revoke(book: Book, number: int) -> Message:
    link = book.db.get(tables.Link, number)
    if link is None or link.ended_at:
        raise NotFound.because("error-unknown-link", link=str(number))
    _end(book, _links.id == number, "revoked")
    book.db.insert(tables.link_revocations, chat_id=link.chat_id, client=link.client, at=book.now)
    return Message("desk-revoked", link=str(number), client=link.client)


def end_those_of_phone(book: Book, client: str, old_phone: str) -> None:
    _end(book, (_links.client == client) & (_links.phone == old_phone), "phone-changed")
    sent_there = (_invites.client == client) & (_invites.phone == old_phone)
    book.db.update(tables.invites, sent_there, expires_at=book.now)


def _end(book: Book, which: ColumnElement[bool], why: str) -> None:
    for link in book.db.find(tables.Link, which, IS_LINKED):
        book.db.update(tables.links, link.id, ended_at=book.now)
        book.audit("link-ended", link.client, link=str(link.id), why=why)
