"""Who may see an account: a client sees those linked to the chat, and the desk sees them all."""

from collections.abc import Sequence
from dataclasses import dataclass
from enum import Enum, auto

from marginbot.core.messages import Forbidden, Outdated
from marginbot.db.tables import Client
from marginbot.desk.book import Book
from marginbot.desk.chat_key import ChatKey
from marginbot.desk.contact.chats import awaited_step, find_chat
from marginbot.desk.contact.links import linked_clients


@dataclass(frozen=True, slots=True)
class Person:
    """Whoever is behind a chat, and what they may see."""

    chat_key: ChatKey
    is_desk: bool
    clients: Sequence[Client]
    language: str
    muted: bool = False
    daily_statement: bool = False
    awaiting: str | None = None

    @property
    def address(self) -> int:
        """The id to send to, which means something only on the chat's own platform."""
        return self.chat_key.id


class Role(Enum):
    ANYONE = auto()
    CLIENT = auto()
    DESK = auto()

    def includes(self, person: Person) -> bool:
        return {Role.CLIENT: bool(person.clients), Role.DESK: person.is_desk}.get(self, True)


def person(book: Book, key: ChatKey) -> Person:
    is_desk, chat = key in book.policy.admins, find_chat(book, key)
    if chat is None:
        return Person(key, is_desk, (), book.policy.language)
    return Person(
        key,
        is_desk,
        linked_clients(book, chat.id),
        chat.language or book.policy.language,
        muted=chat.muted,
        daily_statement=chat.daily_statement,
        awaiting=awaited_step(chat, book.now),
    )


def own_account(asker: Person, account_id: int) -> Client:
    """Return the client with this row id, only if the asker is linked to them."""
    for client in asker.clients:
        if client.id == account_id:
            return client
    raise Forbidden.because("error-not-yours")


def visible_account(book: Book, asker: Person, account_id: int) -> Client:
    """Return the client with this row id, if the asker is linked to them or is the desk."""
    if not asker.is_desk:
        return own_account(asker, account_id)
    if client := book.db.get(Client, account_id):
        return client
    raise Outdated.because("error-stale-button")
