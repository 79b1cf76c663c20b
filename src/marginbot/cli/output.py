"""What a command prints: sentences and tables in the terminal's language, and JSON."""

import re
import sys
from collections.abc import Iterable, Sequence
from datetime import datetime
from typing import TYPE_CHECKING

from marginbot.cli import language
from marginbot.cli.checkup.findings import Grade
from marginbot.core.contracts import ContractType
from marginbot.core.expiry import Method
from marginbot.core.jalali import TEHRAN
from marginbot.core.messages import Message
from marginbot.views.json_models import to_json

if TYPE_CHECKING:
    from marginbot.views.listing import Listing

_CONTROLS = re.compile(r"[\x00-\x09\x0b-\x1f\x7f-\x9f]")


def show(*messages: Message) -> None:
    for message in messages:
        print(_sentence(message))


def complain(messages: Iterable[Message | str]) -> None:
    for message in messages:
        print(_sentence(message), file=sys.stderr)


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
    print(lay_out(lines, are_figures, is_persian=language.current() == language.PERSIAN))


def in_words(value: object) -> str:
    """Spell a value in the terminal's language."""
    return text_of(value, language.current())


def text_of(value: object, spoken: str = language.ENGLISH) -> str:
    """Spell a value without control characters, by which a name could command the terminal."""
    from marginbot.texts import spell  # JSON needs no translations.

    return _CONTROLS.sub(" ", spell(value, spoken))


def _sentence(message: Message | str) -> str:
    """A Persian line runs from the right even if it starts with a code or a file's name."""
    from marginbot.texts.direction import directed

    text = in_words(message)
    if language.current() == language.ENGLISH:
        return text
    return "\n".join(directed(line, is_persian=True) for line in text.split("\n"))


def _cell(value: object) -> str:
    if value is None:
        return ""
    if isinstance(value, datetime):
        local = value.astimezone(TEHRAN)
        return f"{in_words(local.date())} {in_words(local.time())}"
    is_english = language.current() == language.ENGLISH
    return in_words(value if is_english else _term(value)).replace("\n", " ")


def _term(value: object) -> object:
    """Return the term for a value whose own name is English."""
    match value:
        case bool():
            return Message("term-yes" if value else "term-no")
        case ContractType():
            return Message(f"term-{value}")
        case Method():
            return Message(f"term-method-{value}")
        case Grade():
            return Message("cli-grade", grade=value)
        case _:
            return value
