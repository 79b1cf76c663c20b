"""The terminal's language: `--language` before the command, or else the setting, or English."""

import os
import sys
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from contextvars import ContextVar
from pathlib import Path

from marginbot.cli.env_file import readable_values, trimmed

# Plain strings, since a command that prints JSON never loads the translations.
ENGLISH, PERSIAN = "en", "fa"
FLAG = "--language"
_PREFIX = "MARGINBOT_"
_VARIABLE = f"{_PREFIX}TERMINAL_LANGUAGE"

_current = ContextVar("language", default=ENGLISH)


def current() -> str:
    return _current.get()


@contextmanager
def speaking(language: str) -> Iterator[None]:
    token = _current.set(language)
    try:
        yield
    finally:
        _current.reset(token)


def choose(args: Sequence[str]) -> tuple[str, Sequence[str]]:
    """Return the language, and the arguments that follow the flag.

    It is chosen before anything is checked, so that every error can be told in it. A language that
    is not known is therefore passed over here, and refused by Typer or with the other settings.
    """
    asked = None
    while True:
        match args:
            case [flag, value, *rest] if flag == FLAG:
                pass
            case [joined, *rest] if joined.startswith(f"{FLAG}="):
                value = joined.removeprefix(f"{FLAG}=")
            case _:
                break
        if value.lower() not in (ENGLISH, PERSIAN):
            break
        asked, args = value.lower(), rest
    # Unless somebody is watching, the service's standard error is its log.
    if "run" in args[:1] and not sys.stderr.isatty():
        return ENGLISH, args
    return asked or _from_settings(), args


def _from_settings() -> str:
    given = ENGLISH
    for source in (readable_values(Path(".env"), _PREFIX), os.environ):
        for name, text in source.items():
            if trimmed(name).upper() == _VARIABLE:
                given = trimmed(text).lower() or given
    return PERSIAN if given == PERSIAN else ENGLISH
