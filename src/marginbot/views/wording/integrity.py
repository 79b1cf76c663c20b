"""The result of verifying the book, in words."""

from collections.abc import Iterator

from marginbot.core.messages import Message, Refusal
from marginbot.views.integrity import Integrity


def verified(result: Integrity) -> Message:
    return Message("cli-verified", days=result.days, entries=result.entries, head=result.head)


def findings(result: Integrity) -> Iterator[Message]:
    for found in result.findings:
        if isinstance(found, Refusal):
            yield from found.reasons
        else:
            # An entry's or import's number is a name, so its digits are not grouped.
            number = str(found.number)
            yield Message(
                f"cli-{found.fault}",
                entry=number,
                number=number,
                client=found.client,
                day=found.day,
                symbol=found.symbol,
                head=found.head,
                cause=found.cause,
            )
