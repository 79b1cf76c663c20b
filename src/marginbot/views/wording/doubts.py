"""A doubt's cause in words."""

from marginbot.core.messages import Message
from marginbot.db import codec
from marginbot.db.tables import Doubt, DoubtKind
from marginbot.desk.doubts.register import clients_of

_MOST_CLIENTS = 5
_ABOUT_A_FEED = (DoubtKind.MISSING_FEED, DoubtKind.AGED_FEED, DoubtKind.REVERTED_SNAPSHOT)


def cause(doubt: Doubt) -> list[Message]:
    lines = [Message("doubt-day", day=doubt.day)] if doubt.day else []
    if doubt.file:
        file = Message(f"import-kind-{doubt.file}") if doubt.kind in _ABOUT_A_FEED else doubt.file
        lines.append(Message("doubt-file", file=file))
    if not doubt.client and (clients := clients_of(doubt)):
        names = ", ".join(clients[:_MOST_CLIENTS]) + " …" * (len(clients) > _MOST_CLIENTS)
        lines.append(Message("doubt-clients", count=len(clients), names=names))
    if doubt.ours is not None:
        lines.append(
            Message("doubt-figures", kind=doubt.kind, ours=doubt.ours, theirs=doubt.theirs)
        )
    return lines + (codec.load(doubt.detail) if doubt.detail else [])
