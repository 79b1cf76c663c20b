"""The board's users and their sessions."""

from datetime import timedelta

from sqlalchemy import select

from marginbot.core.messages import Conflict, Forbidden, NotFound
from marginbot.db import tables
from marginbot.db.tables import Login
from marginbot.desk.book import Book
from marginbot.desk.contact.credentials import checked_name, digest_of, name_key, new_secret

# A session lasts a working day, so that it never ends between the opening and the deadline.
SESSION_LIFE = timedelta(hours=12)


def all_logins(book: Book) -> list[Login]:
    return book.db.find(Login, order_by=[tables.logins.c.name_key])


def has_logins(book: Book) -> bool:
    return book.db.exists(tables.logins)


def find(book: Book, name: str) -> Login | None:
    return book.db.find_one(Login, tables.logins.c.name_key == name_key(name))


def named(book: Book, name: str) -> Login:
    if login := find(book, name):
        return login
    raise NotFound.because("login-unknown", name=name)


def free_name(book: Book, name: str) -> str:
    """Return the name as it would be stored, if a new login may have it."""
    name = checked_name(name)
    if find(book, name):
        raise Conflict.because("login-exists", name=name)
    return name


def add(book: Book, name: str, password_hash: str, *, is_read_only: bool = False) -> Login:
    """Add a login, with a hash from `credentials.hash_password`."""
    name = free_name(book, name)
    book.db.insert(
        tables.logins,
        name=name,
        name_key=name_key(name),
        password_hash=password_hash,
        is_read_only=is_read_only,
        created_at=book.now,
    )
    book.audit("user-added", user=name, read_only=is_read_only)
    return named(book, name)


def change_password(book: Book, name: str, password_hash: str) -> None:
    """Set a new password, and end the user's sessions."""
    login = named(book, name)
    book.db.delete(tables.sessions, tables.sessions.c.login_id == login.id)
    book.db.update(tables.logins, login.id, password_hash=password_hash)
    book.audit("password-changed", user=login.name)


def remove(book: Book, name: str) -> None:
    """Remove a login, and end its sessions. The audit trail keeps what its user did."""
    login = named(book, name)
    book.db.delete(tables.sessions, tables.sessions.c.login_id == login.id)
    book.db.delete(tables.logins, tables.logins.c.id == login.id)
    book.audit("user-removed", user=login.name)


def open_session(book: Book, login: Login, life: timedelta = SESSION_LIFE) -> str:
    """Start a session and return its secret, unless the login has changed since it was read."""
    current = find(book, login.name)
    if current is None or current.password_hash != login.password_hash:
        raise Forbidden.because("login-wrong")
    secret = new_secret()
    book.db.delete(tables.sessions, tables.sessions.c.expires_at <= book.now)
    book.db.insert(
        tables.sessions, login_id=current.id, digest=digest_of(secret), expires_at=book.now + life
    )
    book.audit("signed-in", user=login.name)
    return secret


def of_session(book: Book, secret: str) -> Login | None:
    """Return the user of a session that has neither ended nor expired."""
    s = tables.sessions.c
    owner = select(s.login_id).where(s.digest == digest_of(secret), s.expires_at > book.now)
    return book.db.find_one(Login, tables.logins.c.id == owner.scalar_subquery())


def end_session(book: Book, secret: str) -> None:
    if login := of_session(book, secret):
        book.db.delete(tables.sessions, tables.sessions.c.digest == digest_of(secret))
        book.audit("signed-out", user=login.name)
