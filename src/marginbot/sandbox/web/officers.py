"""The rehearsal's two officers, who work at the board without typing a password.

The board has no door for them. Their logins and sessions are ordinary rows of the rehearsal's own
book, and the page hands the browser a session as a cookie, which a host's ports share.
"""

import asyncio
from datetime import timedelta
from typing import NamedTuple

from marginbot.desk.book import Book
from marginbot.desk.contact import logins
from marginbot.desk.contact.credentials import hash_password, new_secret
from marginbot.desk.runner import Desk

NAMES = ("leila", "omid")
# A visitor can jump over months, and has no password with which to sign in again.
_SESSION_LIFE = timedelta(days=3_650)


class BoardAddress(NamedTuple):
    """The loopback port on which the board listens, and the cookie that it takes a session from."""

    port: int
    cookie: str


async def hire(desk: Desk) -> None:
    """Add the officers, with a password that nobody knows."""
    password_hash = await asyncio.to_thread(hash_password, new_secret())
    for name in NAMES:
        await desk.write(logins.add, name, password_hash)


def sign_in(book: Book, name: str) -> str:
    """Start a session for that officer, and return its secret."""
    return logins.open_session(book, logins.named(book, name), _SESSION_LIFE)
