"""A long list of buttons, a screenful at a time."""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from typing import Generic, TypeVar

from aiogram.filters.callback_data import CallbackData

from marginbot.bot.buttons import Button
from marginbot.core.messages import Message

T = TypeVar("T")
_IN_A_PAGE = 12
_LETTERS_IN_A_ROW = 32


@dataclass(frozen=True)
class Page(Generic[T]):
    number: int
    items: Sequence[T]
    turns: list[Button]


def per_row(labels: Iterable[str]) -> int:
    """Telegram cuts a label that does not fit, and symbols differ only at their ends."""
    return max(1, min(3, _LETTERS_IN_A_ROW // (max(map(len, labels), default=0) + 2)))


def paged(items: Sequence[T], wanted: int, turn_to: Callable[[int], CallbackData]) -> Page[T]:
    """The nearest page to the one wanted, since the list may have shrunk."""
    last = max(0, len(items) - 1) // _IN_A_PAGE
    number = max(0, min(wanted, last))
    turns = [
        Button(Message(key), turn_to(to))
        for key, to in (("chat-button-previous", number - 1), ("chat-button-next", number + 1))
        if 0 <= to <= last
    ]
    return Page(number, items[number * _IN_A_PAGE : (number + 1) * _IN_A_PAGE], turns)
