"""The tokens by which programs use the API."""

from marginbot.core.messages import Conflict, NotFound
from marginbot.db import tables
from marginbot.db.tables import ApiToken
from marginbot.desk.book import Book
from marginbot.desk.contact.credentials import checked_name, digest_of, name_key, new_secret

_IS_VALID = tables.tokens.c.revoked_at.is_(None)


def all_tokens(book: Book) -> list[ApiToken]:
    return book.db.find(ApiToken)


def create(book: Book, name: str, *, is_read_only: bool = False) -> str:
    """Make a token and return its secret, which is not stored."""
    name, secret = checked_name(name), new_secret()
    if _valid(book, name):
        raise Conflict.because("login-token-exists", name=name)
    book.db.insert(
        tables.tokens,
        name=name,
        name_key=name_key(name),
        digest=digest_of(secret),
        is_read_only=is_read_only,
        created_at=book.now,
    )
    book.audit("token-created", token=name, read_only=is_read_only)
    return secret


def revoke(book: Book, name: str) -> None:
    token = _valid(book, name)
    if token is None:
        raise NotFound.because("login-token-unknown", name=name)
    book.db.update(tables.tokens, token.id, revoked_at=book.now)
    book.audit("token-revoked", token=token.name)


def of_secret(book: Book, secret: str) -> ApiToken | None:
    """Return the token with this secret, unless it is revoked."""
    return book.db.find_one(ApiToken, _IS_VALID, tables.tokens.c.digest == digest_of(secret))


def _valid(book: Book, name: str) -> ApiToken | None:
    return book.db.find_one(ApiToken, _IS_VALID, tables.tokens.c.name_key == name_key(name))
