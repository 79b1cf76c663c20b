"""What a command prints: sentences, tables and JSON, in English."""

import json
import sys
from collections.abc import Iterable
from datetime import date, datetime
from typing import TYPE_CHECKING, Any

from marginbot.core.jalali import TEHRAN, format_day
from marginbot.core.messages import Message

if TYPE_CHECKING:
    from marginbot.desk.views.listing import Listing


def show(*messages: Message) -> None:
    from marginbot.texts import say

    for message in messages:
        print(say(message))


def complain(messages: Iterable[Message]) -> None:
    from marginbot.texts import say

    for message in messages:
        print(say(message), file=sys.stderr)


def show_json(value: Any) -> None:
    """Days become Jalali, and instants ISO 8601 in Tehran time."""
    print(json.dumps(value, ensure_ascii=False, default=_in_json))


def show_listing(listing: "Listing") -> None:
    from rich.console import Console
    from rich.table import Table
    from rich.text import Text

    from marginbot.texts import say, spell

    table = Table(*(say(h) for h in listing.headings), title=Text(say(listing.title)))
    for row in listing.rows:
        table.add_row(*(Text(spell(value, "en")) for value in row.values()))
    Console().print(table)
    if listing.note:
        show(listing.note)


def _in_json(value: object) -> str:
    if isinstance(value, datetime):
        return value.astimezone(TEHRAN).isoformat(timespec="seconds")
    if isinstance(value, date):
        return format_day(value)
    raise TypeError(type(value).__name__)
