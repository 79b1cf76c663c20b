"""The service's log: standard error, with no token, key or phone number in it."""

import logging
import re
from collections.abc import Iterable
from urllib.parse import quote, unquote, urlsplit

from marginbot.cli.settings import Settings, reveal
from marginbot.desk.chat_key import Platform
from marginbot.desk.contact.credentials import SECRET_PREFIX

_HIDDEN = "***"
_TOKEN = r"\d{5,}:[\w-]{30,}"
_TOKEN_OR_SESSION = rf"{SECRET_PREFIX}[\w-]{{20,}}"
_PASSWORD_IN_URL = r"(?<=://)[^\s/@]+(?=@)|(?<=password=)[^\s&]+"
# An Iranian mobile however it is written, and any other number in its dialled forms.
_PHONE = (
    r"(?<!\d)(?:(?:\+|00)?98[ -]?|[0۰٠])?[9۹٩]\d\d[ -]?\d{3}[ -]?\d{4}(?!\d)"
    r"|(?<!\d)[+0۰٠]\d{9,15}(?!\d)"
)
# Shorter than this, a secret would match ordinary words.
_SHORTEST_SECRET = 4


class RedactingFormatter(logging.Formatter):
    """Works on the finished line, so that a traceback or a library's own record is covered too."""

    def __init__(self, secrets: Iterable[str]) -> None:
        super().__init__("%(asctime)s %(levelname)s %(name)s: %(message)s", "%Y-%m-%dT%H:%M:%S%z")
        forms = {form for s in secrets for form in (s, quote(s, safe=""), unquote(s))}
        known = sorted((f for f in forms if len(f) >= _SHORTEST_SECRET), key=len, reverse=True)
        patterns = [*map(re.escape, known), _TOKEN, _TOKEN_OR_SESSION, _PASSWORD_IN_URL, _PHONE]
        self._private = re.compile("|".join(patterns))

    def format(self, record: logging.LogRecord) -> str:
        return self._private.sub(_HIDDEN, super().format(record))


def secrets_of(settings: Settings) -> list[str]:
    found: list[str | None] = [settings.order_webhook]
    for token in filter(None, map(settings.token_of, Platform)):
        found += [token, token.partition(":")[2]]
    found += [reveal(settings.sms_key), reveal(settings.order_secret)]
    for url in filter(None, (reveal(settings.database_url), reveal(settings.proxy))):
        try:
            found.append(urlsplit(url).password)
        except ValueError:
            found.append(url)
    return list(filter(None, found))


def start_logging(settings: Settings) -> None:
    handler = logging.StreamHandler()
    handler.setFormatter(RedactingFormatter(secrets_of(settings)))
    logging.basicConfig(level=logging.WARNING, handlers=[handler], force=True)
    logging.getLogger("marginbot").setLevel(logging.INFO)
    logging.captureWarnings(True)
