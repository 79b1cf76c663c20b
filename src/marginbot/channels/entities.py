"""A text's emphasis as Telegram's entities. With no parse mode, nothing typed is markup."""

from collections.abc import Iterator
from itertools import groupby

from aiogram.methods import TelegramMethod
from aiogram.methods.base import TelegramType
from aiogram.types import MessageEntity

from marginbot.channels.splitting import utf16_units
from marginbot.texts import emphasis
from marginbot.texts.emphasis import Kind, Span

_ENTITIES_OF = {"text": "entities", "caption": "caption_entities"}
# Telegram allows no bold over code, so the later of these wins where they overlap.
_TYPES = {Kind.BOLD: "bold", Kind.COPY: "code"}


def with_entities(method: TelegramMethod[TelegramType]) -> TelegramMethod[TelegramType]:
    for field, entities_field in _ENTITIES_OF.items():
        text = getattr(method, field, None)
        if text and text != emphasis.plain(text):
            plain, spans = emphasis.spans(text)
            changes: dict[str, object] = {field: plain}
            if spans and entities_field in type(method).model_fields:
                changes[entities_field] = list(_entities(plain, spans))
            method = method.model_copy(update=changes)
    return method


def _entities(text: str, spans: list[Span]) -> Iterator[MessageEntity]:
    types = {
        place: name
        for kind, name in _TYPES.items()
        for span in spans
        if span.kind is kind
        for place in range(span.start, span.end)
    }
    offset = 0
    for name, places in groupby(range(len(text)), types.get):
        length = utf16_units("".join(text[place] for place in places))
        if name:
            yield MessageEntity(type=name, offset=offset, length=length)
        offset += length
