"""Slows the guessing of passwords, without letting a stranger lock an officer out.

A browser that has signed in before holds a pass, and has an allowance that nobody else can spend.
This is OWASP's "device cookie". Other browsers share allowances by address and by name.
"""

import asyncio
import hmac
import secrets
import time
from collections.abc import Hashable
from http import HTTPStatus

from marginbot.core.messages import Message
from marginbot.db.tables import Login
from marginbot.desk.contact.credentials import is_password, name_key
from marginbot.web.errors import Denied
from marginbot.web.limits import Allowance, Limits


def browser_pass(login: Login, nonce: str | None = None) -> str:
    """Make a pass. It is signed with the password's hash, so a new password ends it."""
    nonce = secrets.token_hex(8) if nonce is None else nonce
    signed = hmac.new(login.password_hash.encode(), f"{nonce}.{login.name_key}".encode(), "sha256")
    return f"{nonce}.{signed.hexdigest()}"


def _is_pass(given: str, login: Login) -> bool:
    nonce, _, _ = given.partition(".")
    return given.isascii() and hmac.compare_digest(given, browser_pass(login, nonce))


class PasswordChecker:
    def __init__(self, limits: Limits) -> None:
        self._by_browser = Allowance(limits.guesses_by_browser)
        self._by_address = Allowance(limits.guesses_by_address)
        self._by_name = Allowance(limits.guesses_by_name)
        # A hash takes a core and 64 MB. Known browsers never wait behind strangers for their turn.
        self._known_turn, self._strangers_turn = asyncio.Lock(), asyncio.Lock()

    async def is_right(
        self, login: Login | None, name: str, password: str, address: str, given_pass: str
    ) -> bool:
        """Check a password, or raise `Denied` if there have been too many wrong ones."""
        password_hash = login.password_hash if login else None
        allowances: dict[Allowance, Hashable]
        if login and _is_pass(given_pass, login):
            turn, allowances = self._known_turn, {self._by_browser: given_pass}
        else:
            # A new password starts the name's allowance afresh.
            turn, target = self._strangers_turn, (name_key(name), password_hash)
            allowances = {
                self._by_browser: (target, address),
                self._by_address: address,
                self._by_name: target,
            }
        now = time.monotonic()
        if seconds := max(each.wait(sender, now) for each, sender in allowances.items()):
            reason = Message("login-too-many-guesses", seconds=seconds)
            raise Denied(HTTPStatus.TOO_MANY_REQUESTS, reason, {"Retry-After": str(seconds)})
        # A guess is counted before it is checked, or many sent at once would all be checked.
        for each, sender in allowances.items():
            each.spend(sender, now)
        async with turn:
            is_right = await asyncio.to_thread(is_password, password, password_hash)
        if is_right:
            for each, sender in allowances.items():
                each.refund(sender)
        return is_right
