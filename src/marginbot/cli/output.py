"""What a command prints: sentences, tables and JSON, in English."""

import json
import re
import sys
from collections.abc import Iterable, Sequence
from datetime import date, datetime
from typing import TYPE_CHECKING, Any

from marginbot.core.jalali import TEHRAN, format_day
from marginbot.core.messages import Message

if TYPE_CHECKING:
    from marginbot.views.listing import Listing

_CONTROLS = re.compile(r"[\x00-\x09\x0b-\x1f\x7f-\x9f]")


def show(*messages: Message) -> None:
    for message in messages:
        print(text_of(message))


def complain(messages: Iterable[Message]) -> None:
    for message in messages:
        print(text_of(message), file=sys.stderr)


def show_json(value: Any) -> None:
    """Days become Jalali, and instants ISO 8601 in Tehran time."""
    print(json.dumps(value, ensure_ascii=False, default=_in_json))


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
    """Without control characters, with which a name or a note could command the terminal."""
    from marginbot.texts import Language, spell  # JSON needs no translations.

    return _CONTROLS.sub(" ", spell(value, Language.EN))


def _cell(value: object) -> str:
    if value is None:
        return ""
    if isinstance(value, datetime):
        local = value.astimezone(TEHRAN)
        return f"{text_of(local.date())} {text_of(local.time())}"
    return text_of(value).replace("\n", " ")


def _in_json(value: object) -> str:
    if isinstance(value, datetime):
        return value.astimezone(TEHRAN).isoformat(timespec="seconds")
    if isinstance(value, date):
        return format_day(value)
    raise TypeError(type(value).__name__)
