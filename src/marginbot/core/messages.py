"""Something to tell a person, before it is put into their language."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any, Self, TypeVar

R = TypeVar("R", bound="Refusal")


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
    """The request cannot be done, and nothing has changed. It carries every reason found.

    A plain refusal means that the input is wrong. The subclasses are the other kinds, so that a
    front end can choose its answer without reading the reasons.
    """

    def __init__(self, *reasons: Message) -> None:
        super().__init__(*reasons)
        self.reasons = reasons
        self.parts: tuple[Refusal, ...] = ()

    @classmethod
    def because(cls, key: str, /, **values: Any) -> Self:
        return cls(Message(key, **values))

    @staticmethod
    def of_all(*refusals: "Refusal") -> "Refusal":
        """Join several refusals into one, in which each keeps its kind."""
        joined = Refusal(*(reason for refusal in refusals for reason in refusal.reasons))
        joined.parts = refusals
        return joined

    def of_kind(self, kind: type[R]) -> list[R]:
        """Return the refusals of that kind, among this one and those that it joins."""
        own = [self] if isinstance(self, kind) else []
        return [*own, *(found for part in self.parts for found in part.of_kind(kind))]


class NotFound(Refusal):
    """What the request names does not exist."""


class Forbidden(Refusal):
    """The person who asked has no right to it."""


class Conflict(Refusal):
    """The request is well formed, but the state of the book does not allow it now."""


class Outdated(Refusal):
    """The request confirms something that has changed since it was shown."""


class Unavailable(Refusal):
    """The storage or an outside service failed, so the same request may work later."""


class NeedsDay(Refusal):
    """A file carries no day, and can be taken once a person gives one."""

    @property
    def file(self) -> str:
        return str(self.reasons[0].values["file"])


class UnknownLayout(Refusal):
    """A file's columns do not tell what it holds."""


def refuse(key: str, /, **values: Any) -> Refusal:
    """Make a plain refusal, for input that is wrong."""
    return Refusal.because(key, **values)


def money(rials: int) -> Message:
    """Give an amount in both units. Tomans are rounded up, so that paying them is enough."""
    tomans = -(-rials // 10) if rials > 0 else rials // 10
    return Message("term-money", rials=rials, tomans=tomans)
