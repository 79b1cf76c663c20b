"""What identifies a chat. Each messenger numbers its own users, so an id alone names nobody."""

from dataclasses import dataclass
from enum import StrEnum


class Platform(StrEnum):
    TELEGRAM = "telegram"
    BALE = "bale"

    @property
    def brand(self) -> str:
        """The messenger's name, as logs and reasons give it."""
        return self.value.title()


@dataclass(frozen=True, slots=True)
class ChatKey:
    platform: Platform
    id: int

    def __str__(self) -> str:
        """Return the form stored in the audit trail and in a notice's progress."""
        return f"{self.platform}:{self.id}"
