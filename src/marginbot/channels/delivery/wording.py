"""A queued notice as the messages that a chat is sent."""

from marginbot.channels.delivery.outbox import Outgoing
from marginbot.channels.messenger import TEXT_LIMIT
from marginbot.channels.splitting import split_text, utf16_units
from marginbot.core.messages import Message
from marginbot.desk.policy import Policy
from marginbot.texts import marked, say, word

_ROOM_FOR_LABEL = 96


def footer(notice: Outgoing, policy: Policy, language: str) -> str:
    """Name the account, the broker and the notice's number, by which a repeat is recognised."""
    lines = []
    if client := notice.client:
        lines.append(Message("delivery-account", client=client.code, name=client.name))
        if policy.broker_name:
            lines.append(Message("delivery-broker", name=policy.broker_name))
        if policy.broker_phone:
            lines.append(Message("delivery-phone", phone=policy.broker_phone))
    lines.append(Message("delivery-number", number=str(notice.number)))
    return "\n\n" + "\n".join(say(line, language) for line in lines)


def whole_text(notice: Outgoing, policy: Policy, language: str) -> str:
    return marked(notice.message, language).rstrip() + footer(notice, policy, language)


def parts_of(text: str, number: int, language: str) -> list[str]:
    if utf16_units(text) <= TEXT_LIMIT:
        return [text]
    parts = split_text(text, TEXT_LIMIT - _ROOM_FOR_LABEL)
    return [
        f"{part.rstrip()}\n\n"
        + word("delivery-part", language, number=str(number), part=place, parts=len(parts))
        for place, part in enumerate(parts, 1)
    ]
