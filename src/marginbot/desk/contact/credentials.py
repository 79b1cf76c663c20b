"""The names and secrets of logins and tokens, and the hashes by which the secrets are stored."""

import hashlib
import re
import secrets
import unicodedata

from argon2 import PasswordHasher
from argon2.exceptions import VerificationError

from marginbot.core.messages import refuse
from marginbot.core.names import HALF_SPACE, key_of, tidy

SHORTEST_PASSWORD, LONGEST_PASSWORD = 10, 200
LONGEST_NAME = 40
# A prefix lets the log, and a scanner of leaked secrets, recognise one.
SECRET_PREFIX = "mbot_"
_NAME = re.compile(rf"[^\W_][\w{HALF_SPACE} .@-]*")
_HASHER = PasswordHasher()


def checked_name(name: str) -> str:
    name = tidy(name)
    if len(name) > LONGEST_NAME or not _NAME.fullmatch(name):
        raise refuse("login-bad-name", longest=LONGEST_NAME)
    return name


def name_key(name: str) -> str:
    """Return what all spellings of a name share, so that the trail never shows two look-alikes."""
    return key_of(name).casefold()


def new_secret() -> str:
    return SECRET_PREFIX + secrets.token_urlsafe(32)


def digest_of(secret: str) -> str:
    """Hash a random secret. It is too long to guess, so the hash may be a fast one."""
    return hashlib.sha256(secret.encode(errors="replace")).hexdigest()


def hash_password(password: str) -> str:
    """Hash a new password with Argon2id. It is slow on purpose, so keep it off the event loop."""
    if not SHORTEST_PASSWORD <= len(password) <= LONGEST_PASSWORD or not password.strip():
        raise refuse("login-bad-password", shortest=SHORTEST_PASSWORD, longest=LONGEST_PASSWORD)
    return _HASHER.hash(_typed(password))


def is_password(password: str, password_hash: str | None) -> bool:
    """Check a password. With no hash it takes as long, so that time does not tell who exists."""
    if password_hash is None:
        _HASHER.hash(_typed(password))
        return False
    try:
        return _HASHER.verify(password_hash, _typed(password))
    except VerificationError:
        return False


def _typed(password: str) -> bytes:
    """Keyboards compose the same letter in different ways."""
    return unicodedata.normalize("NFKC", password).encode(errors="replace")
