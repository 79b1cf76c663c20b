"""How far a notice has got in each chat, and how that is stored with the notice."""

from collections.abc import Mapping
from dataclasses import dataclass
from enum import StrEnum
from typing import Any

from marginbot.db import codec
from marginbot.desk.chat_key import ChatKey, Platform


class ChatState(StrEnum):
    PENDING = "pending"
    DONE = "done"
    UNREACHABLE = "unreachable"


@dataclass(frozen=True, slots=True)
class ChatProgress:
    """A chat that has had some parts gets the rest of the same `text`, whatever has changed."""

    state: ChatState = ChatState.PENDING
    parts_sent: int = 0
    text: str | None = None


NOT_STARTED = ChatProgress()


def load_progress(stored: str | None) -> dict[str, ChatProgress]:
    """Return each chat's progress, by the text form of its `ChatKey`."""
    entries = codec.load_plain(stored) if stored else {}
    return {_with_platform(chat): _load_entry(entry) for chat, entry in entries.items()}


def dump_progress(progress: Mapping[str, ChatProgress]) -> str | None:
    entries = {
        chat: {"state": entry.state.value, "parts_sent": entry.parts_sent, "text": entry.text}
        for chat, entry in progress.items()
    }
    return codec.dump(entries) if entries else None


def _with_platform(chat: str) -> str:
    """The first release stored a bare Telegram id."""
    return chat if ":" in chat else str(ChatKey(Platform.TELEGRAM, int(chat)))


def _load_entry(entry: Any) -> ChatProgress:
    """The first release stored a final state as a word, and a pending one as a pair."""
    match entry:
        case str(state):
            return ChatProgress(ChatState(state))
        case [parts_sent, text]:
            return ChatProgress(ChatState.PENDING, parts_sent, text)
    return ChatProgress(ChatState(entry["state"]), entry["parts_sent"], entry["text"])
