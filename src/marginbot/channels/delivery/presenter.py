"""What the sender needs from the bot, which stands above it and owns the buttons and charts."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Protocol

from marginbot.channels.delivery.outbox import Outgoing
from marginbot.channels.messenger import InlineButton, Messenger
from marginbot.desk.runner import Desk


class SendSummary(Protocol):
    async def __call__(
        self,
        desk: Desk,
        messenger: Messenger,
        address: int,
        language: str,
        /,
        *,
        is_briefing: bool,
        footer: str,
    ) -> str:
        """Send the desk's summary as it stands now, and return its text."""


@dataclass(frozen=True, slots=True)
class Presenter:
    """`buttons_for` gives the rows that go under a notice's last part, in a language."""

    buttons_for: Callable[[Outgoing, str], Sequence[Sequence[InlineButton]]]
    send_summary: SendSummary
