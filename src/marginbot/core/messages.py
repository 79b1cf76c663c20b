"""Something to tell a person, before it is put into their language."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any


@dataclass(frozen=True, slots=True, init=False)
class Message:
    """A key in the translation files, with its values.

    A value is text, a number, a day, an instant, another message, or a list of messages.
    """

    key: str
    values: Mapping[str, Any]

    def __init__(self, key: str, /, **values: Any) -> None:
        object.__setattr__(self, "key", key)
        object.__setattr__(self, "values", values)


class Refusal(Exception):
    """The request cannot be done, and nothing has changed. Carries every reason found."""

    def __init__(self, *reasons: Message) -> None:
        super().__init__(*reasons)
        self.reasons = reasons


def refuse(key: str, /, **values: Any) -> Refusal:
    return Refusal(Message(key, **values))
