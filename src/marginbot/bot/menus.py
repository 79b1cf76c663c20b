"""The menu under the text box."""

from collections.abc import Mapping
from functools import cache

from aiogram.types import KeyboardButton, ReplyKeyboardMarkup

from marginbot.core.names import key_of
from marginbot.desk.contact.access import Person
from marginbot.texts import Language, word

_DESK = (("summary", "calls"), ("orders", "client"), ("report", "help"))
_CLIENT = (("status", "statement"), ("whatif", "expiry"), ("settings", "help"))
_STRANGER = (("language", "help"),)


def keyboard(person: Person, is_linking: bool) -> ReplyKeyboardMarkup:
    layout: tuple[tuple[str, ...], ...] = _CLIENT if person.clients else _STRANGER
    if person.is_desk:
        layout = (*_DESK, *(_CLIENT[:1] if person.clients else ()))
    rows = [[KeyboardButton(text=_label(name, person.language)) for name in row] for row in layout]
    if is_linking or layout is _STRANGER:
        share = _label("share", person.language)
        rows.insert(0, [KeyboardButton(text=share, request_contact=True)])
    return ReplyKeyboardMarkup(keyboard=rows, resize_keyboard=True, is_persistent=True)


def command_of(label: str) -> str | None:
    """In either language: a phone may still show the menu from before a change."""
    return _commands_by_label().get(key_of(label))


def _label(command: str, language: str) -> str:
    return word(f"chat-button-{command}", language)


@cache
def _commands_by_label() -> Mapping[str, str]:
    commands = {command for row in (*_DESK, *_CLIENT, *_STRANGER) for command in row}
    return {key_of(_label(name, language)): name for name in commands for language in Language}
