"""What a command prints: sentences, tables and JSON, in English."""

import re
import sys
from collections.abc import Iterable, Sequence
from datetime import datetime
from typing import TYPE_CHECKING

from marginbot.core.jalali import TEHRAN
from marginbot.core.messages import Message
from marginbot.views.json_models import to_json

if TYPE_CHECKING:
    from marginbot.views.listing import Listing

_CONTROLS = re.compile(r"[\x00-\x09\x0b-\x1f\x7f-\x9f]")


def show(*messages: Message) -> None:
    for message in messages:
        print(text_of(message))


def complain(messages: Iterable[Message]) -> None:
    for message in messages:
        print(text_of(message), file=sys.stderr)


def show_json(value: object) -> None:
    print(to_json(value))


def show_listing(listing: "Listing") -> None:
    show(listing.title)
    if listing.rows:
        show_table(listing.headings, [list(row.values()) for row in listing.rows])
    else:
        show(Message("list-empty"))
    if listing.note:
        show(listing.note)


def show_table(headings: Sequence[Message], rows: Sequence[Sequence[object]]) -> None:
    from marginbot.cli.table import lay_out  # Rich is slow to import.

    lines = [[_cell(value) for value in row] for row in (headings, *rows)]
    are_figures = [any(type(v) is int for v in column) for column in zip(*rows, strict=True)]
    print(lay_out(lines, are_figures))


def text_of(value: object) -> str:
    """Spell a value without control characters, by which a name could command the terminal."""
    from marginbot.texts import Language, spell  # JSON needs no translations.

    return _CONTROLS.sub(" ", spell(value, Language.EN))


def _cell(value: object) -> str:
    if value is None:
        return ""
    if isinstance(value, datetime):
        local = value.astimezone(TEHRAN)
        return f"{text_of(local.date())} {text_of(local.time())}"
    return text_of(value).replace("\n", " ")
