"""Linking a chat to an account, by an invite code or a phone number, and ending the link."""

import hashlib
import hmac
import re
import secrets
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from datetime import datetime

from sqlalchemy import ColumnElement, select

from marginbot.core.messages import Conflict, Forbidden, Message, NotFound
from marginbot.core.names import key_of, tidy
from marginbot.db import tables
from marginbot.db.tables import Client
from marginbot.db.tables.people import NoticeOutcome, notice_legs
from marginbot.desk.book import Book
from marginbot.desk.chat_key import ChatKey, Platform
from marginbot.desk.contact.chats import bot_username, find_chat, set_chat
from marginbot.desk.contact.notices import Kind, notify

# No letter that looks like a digit. Twelve of these are 59 bits.
_ALPHABET, _CODE_LENGTH = "ABCDEFGHJKMNPQRSTUVWXYZ23456789", 12
_links, _invites = tables.links.c, tables.invites.c
IS_LINKED = _links.ended_at.is_(None)


@dataclass(frozen=True, slots=True)
class Invitation:
    """A one-time code for a client. `bot_usernames` says where it can be used, as far as known."""

    client: str
    name: str
    code: str = field(repr=False)
    expires_at: datetime
    bot_usernames: Mapping[Platform, str]


@dataclass(frozen=True, slots=True)
class RevokedLink:
    number: int
    client: str


def linked_clients(book: Book, chat_id: int) -> list[Client]:
    """Return the clients linked to the chat that has this row id."""
    linked = select(_links.client).where(_links.chat_id == chat_id, IS_LINKED)
    return book.db.find(Client, tables.clients.c.code.in_(linked))


def _hash(code: str) -> str:
    return hashlib.sha256(key_of(code).upper().encode()).hexdigest()


def is_code(text: str) -> bool:
    """Whether the text has the form of an invite code."""
    return bool(re.fullmatch(f"[{_ALPHABET}]{{{_CODE_LENGTH}}}", key_of(text).upper()))


def invite(book: Book, client: str) -> Invitation:
    """Make a one-time code, and store only its hash."""
    return _invite(book, book.client(client), secrets.token_bytes(), None)


def invite_in_sms(book: Book, client: Client, local_id: int) -> Invitation:
    """Return the invite that an SMS carries, with the same code at every try.

    The code comes from the SMS's local id and a secret that is not in the book, so it survives a
    restart and cannot be read from a backup.
    """
    subject = f"invite:{local_id}:{client.phone}"
    entropy = hmac.digest(book.policy.invite_secret.encode(), subject.encode(), "sha256")
    return _invite(book, client, entropy, client.phone)


def _invite(book: Book, row: Client, entropy: bytes, phone: str | None) -> Invitation:
    """`phone` is where the code is being sent. A code that is sent again lasts from now."""
    number, base = int.from_bytes(entropy), len(_ALPHABET)
    code = "".join(_ALPHABET[number // base**place % base] for place in range(_CODE_LENGTH))
    expires_at = book.now + book.policy.invite_life
    if not book.db.update(tables.invites, _invites.hash == _hash(code), expires_at=expires_at):
        book.db.insert(
            tables.invites, hash=_hash(code), client=row.code, phone=phone, expires_at=expires_at
        )
        book.audit("invite", row.code, expires_at=expires_at)
    offered = book.policy.platforms or Platform
    usernames = {each: name for each in offered if (name := bot_username(book, each))}
    return Invitation(row.code, row.name, code, expires_at, usernames)


def invite_by_sms(book: Book, clients: Sequence[str] | None = None) -> list[Client]:
    """Queue an invite for these clients, or for all who have a phone and no chat, and return them.

    Each code is made when its SMS is sent.
    """
    invited = _sms_invitees(book, clients)
    for client in invited:
        notify(book, Kind.INVITE, client.code, Message("notice-invite"))
    return invited


def preview_invites(book: Book) -> list[Client]:
    """Return the clients whom inviting everybody would reach, and refuse if there are none."""
    if invited := _sms_invitees(book, None):
        return invited
    raise NotFound.because("officer-invite-none")


def _sms_invitees(book: Book, codes: Sequence[str] | None) -> list[Client]:
    if not book.policy.sends_sms:
        raise Conflict.because("chat-no-sms")
    if codes is None:
        c = tables.clients.c
        unlinked = c.code.not_in(select(_links.client).where(IS_LINKED))
        return book.db.find(Client, unlinked, c.phone.is_not(None))
    clients = [book.client(code) for code in codes]
    for client in clients:
        if not client.phone:
            raise Conflict.because("error-no-phone", client=client.code)
    return clients


def link_by_code(book: Book, chat: ChatKey, code: str, name: str) -> list[str]:
    """Link the chat to the code's client. A used code works only in a chat so linked."""
    usable = _invites.hash == _hash(code), _invites.expires_at > book.now
    for found in book.db.find(tables.Invite, *usable):
        if found.used_at is None:
            book.db.update(tables.invites, found.id, used_at=book.now)
            return _link(book, chat, [found.client], found.phone, name)
        known = find_chat(book, chat)
        if known and any(row.code == found.client for row in linked_clients(book, known.id)):
            return [found.client]
    raise Forbidden.because("error-bad-code")


def link_by_phone(book: Book, chat: ChatKey, phone: str | None, name: str) -> list[str]:
    """Link the chat to every client with this number, which the caller has checked is its own."""
    c = tables.clients.c
    clients = list(book.db.values(select(c.code).where(c.phone == phone))) if phone else []
    if not clients:
        raise NotFound.because("error-unknown-phone")
    # A link that the desk revoked must not come back by sharing the same number again.
    r = tables.link_revocations.c
    revoked = book.db.values(select(r.client).where(r.chat_id == set_chat(book, chat)))
    allowed = [client for client in clients if client not in revoked]
    if not allowed:
        raise Forbidden.because("error-link-revoked")
    return _link(book, chat, allowed, phone, name)


def _link(book: Book, chat: ChatKey, clients: list[str], phone: str | None, name: str) -> list[str]:
    chat_id, name = set_chat(book, chat), tidy(name)
    already = {row.code for row in linked_clients(book, chat_id)}
    for client in (client for client in clients if client not in already):
        number = str(
            book.db.insert(tables.links, chat_id=chat_id, client=client, phone=phone, at=book.now)
        )
        book.audit(
            "link", client, link=number, chat=chat.id, platform=chat.platform.value, name=name
        )
        notify(book, Kind.LINK, client, Message("notice-linked", name=name))
        notify(
            book,
            Kind.DESK_NEWS,
            None,
            Message("desk-linked", client=client, name=name, link=number),
        )
        _send_what_was_missed(book, client, chat.platform)
    return clients


def _send_what_was_missed(book: Book, client: str, platform: Platform) -> None:
    """A new chat is sent what still matters and found no chat, or waits for another messenger."""
    n, legs = tables.notices.c, notice_legs.c
    missed = (
        (n.client == client) & (n.outcome == NoticeOutcome.UNREACHABLE) & (n.expires_at > book.now)
    )
    book.db.update(
        tables.notices, missed, due_at=book.now, outcome=NoticeOutcome.QUEUED, progress=None
    )
    is_waiting = (n.client == client) & n.due_at.is_not(None)
    is_begun = n.id.in_(select(legs.notice_id))
    book.db.update(tables.notices, is_waiting & is_begun & (n.due_at > book.now), due_at=book.now)
    finished = (legs.platform == platform) & legs.due_at.is_(None)
    book.db.delete(notice_legs, finished & legs.notice_id.in_(select(n.id).where(is_waiting)))


def unlink(book: Book, chat: ChatKey, client: str) -> None:
    _end(book, (_links.chat_id == set_chat(book, chat)) & (_links.client == client), "unlinked")


def revoke(book: Book, number: int) -> RevokedLink:
    """End a link so that only a new invite can restore it."""
    link = book.db.get(tables.Link, number)
    if link is None or link.ended_at:
        raise NotFound.because("error-unknown-link", link=str(number))
    _end(book, _links.id == number, "revoked")
    book.db.insert(tables.link_revocations, chat_id=link.chat_id, client=link.client, at=book.now)
    return RevokedLink(number, link.client)


def end_those_of_phone(book: Book, client: str, old_phone: str) -> None:
    """End the links and invites that rested on a number which the client no longer has."""
    _end(book, (_links.client == client) & (_links.phone == old_phone), "phone-changed")
    sent_there = (_invites.client == client) & (_invites.phone == old_phone)
    book.db.update(tables.invites, sent_there, expires_at=book.now)


def _end(book: Book, which: ColumnElement[bool], why: str) -> None:
    for link in book.db.find(tables.Link, which, IS_LINKED):
        book.db.update(tables.links, link.id, ended_at=book.now)
        book.audit("link-ended", link.client, link=str(link.id), why=why)
