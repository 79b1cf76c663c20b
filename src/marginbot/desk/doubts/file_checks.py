"""Ending the doubts about how a file was read."""

from sqlalchemy import select

from marginbot.core.messages import Refusal
from marginbot.db import codec, tables
from marginbot.db.tables import Doubt, DoubtKind
from marginbot.desk.book import Book
from marginbot.desk.doubts import register
from marginbot.files.broker.vocabulary import Mappings, key_of_text
from marginbot.files.mappings import FILE_NAME, read_mappings

_KINDS = register.of_kind(DoubtKind.UNKNOWN_COLUMN, DoubtKind.FAILED_CHECK)


def answered(book: Book) -> list[Doubt]:
    """Return those whose import was reversed, or whose column the broker has said is harmless."""
    doubts, i = register.live_doubts(book, _KINDS), tables.imports.c
    if not doubts:
        return []
    undone = set(book.db.values(select(i.id).where(i.reversed_at.is_not(None))))
    try:
        harmless = _harmless(read_mappings(book.policy.home / FILE_NAME))
    except Refusal:  # Each import and `doctor` say what is wrong with it.
        harmless = set()
    return [d for d in doubts if d.ours in undone or _heading_of(d) in harmless]


def _harmless(mappings: Mappings) -> set[str]:
    """Return the headings that are passed over, or whose words all say that a row is done."""
    own = [heading for heading, column in mappings.headings.items() if not column]
    own += [h for h, words in mappings.words.items() if set(words.values()) == {"done"}]
    in_layouts = (_harmless(layout.mappings) for layout in mappings.layouts)
    return set(map(key_of_text, own)).union(*in_layouts)


def _heading_of(doubt: Doubt) -> str | None:
    if doubt.kind is not DoubtKind.UNKNOWN_COLUMN or not doubt.detail:
        return None
    [cause] = codec.load(doubt.detail)
    return key_of_text(cause.values["heading"])
