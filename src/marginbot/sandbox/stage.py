"""What a story is played with: the clock, the inbox, people's phones, and a record of it all."""

import csv
import shutil
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, replace
from datetime import datetime
from pathlib import Path

from marginbot.core.jalali import at, parse_day, parse_time
from marginbot.core.messages import Message, refuse
from marginbot.sandbox.rehearsal import Rehearsal
from marginbot.sandbox.standins.telegram import Shown, User
from marginbot.texts import spell

# A wheel carries the folder inside this package. A checkout has it at the top.
_PACKAGED = Path(__file__).with_name("examples")
EXAMPLES = _PACKAGED if _PACKAGED.is_dir() else Path(__file__).parents[3] / "examples"
DESK = None


@dataclass(frozen=True, slots=True)
class Line:
    """A message on the phone of that client, or of the desk. A tapped button is one too."""

    client: str | None
    shown: Shown


@dataclass(frozen=True, slots=True)
class Scene:
    """`unseen` counts the bot's other messages meanwhile."""

    at: datetime
    narration: Message
    lines: list[Line]
    unseen: int


def moment(text: str) -> datetime:
    day, time = text.split()
    return at(parse_day(day), parse_time(time))


class Stage:
    """`more_rows` are added to the example files, which it names by their paths in that folder."""

    def __init__(
        self, rehearsal: Rehearsal, more_rows: Mapping[str, Iterable[Iterable[object]]] = {}
    ) -> None:
        self._more_rows = more_rows
        self._rehearsal = rehearsal
        self._phones: dict[str | None, User] = {DESK: rehearsal.officer}
        self._seen: dict[int, Shown] = {}
        self._lines: list[Line] = []
        self._unseen = 0

    def hand_phone(self, client: str, name: str) -> None:
        self._phones[client] = self._rehearsal.phone_of(client, name)

    async def reach(self, time: str, *files: str) -> None:
        """Moves the clock on, with the examples that match `files` waiting in the inbox."""
        desk, instant = self._rehearsal.desk, moment(time)
        inbox = desk.policy.home / "inbox"
        for path in (path for pattern in files for path in EXAMPLES.glob(pattern)):
            with shutil.copyfile(path, inbox / path.name).open("a", encoding="utf-8") as copy:
                rows = self._more_rows.get(path.relative_to(EXAMPLES).as_posix(), ())
                csv.writer(copy, lineterminator="\n").writerows(rows)
        desk.clock.set(instant)
        await self._rehearsal.settle()
        for report in inbox.glob("refused/*.txt"):
            raise refuse("story-refused", report=report.read_text(encoding="utf-8-sig"))
        self._look()

    async def say(self, client: str | None, text: str) -> None:
        await self._phones[client].say(text)
        await self._rehearsal.settle()
        self._look()

    def word(self, key: str, **values: object) -> str:
        return spell(Message(key, **values), self._rehearsal.desk.policy.language)

    async def tap(self, client: str | None, key: str, **values: object) -> None:
        """The button that has this message in its label."""
        phone = self._phones[client]
        label = self.word(key, **values)
        buttons = (shown.button(label) for shown in reversed(phone.received))
        if not (button := next(filter(None, buttons), None)):
            raise LookupError(f"{client} sees no button {label!r}")
        self._lines.append(Line(client, Shown(0, False, f"[{button.text}]")))
        await phone.press(button)
        await self._rehearsal.settle()
        self._look()

    def pass_over(self) -> None:
        """Leaves out of the scene what has appeared so far."""
        self._unseen += sum(line.shown.from_bot for line in self._lines)
        self._lines = []

    def scene(self, key: str, *watched: str | None) -> Scene:
        """Ends the scene, with what has appeared on those phones since the last one."""
        shown = [line for client in watched for line in self._lines if line.client == client]
        self._lines = [line for line in self._lines if line.client not in watched]
        self.pass_over()
        unseen, self._unseen = self._unseen, 0
        return Scene(self._rehearsal.desk.clock.now(), Message(key), shown, unseen)

    def _look(self) -> None:
        """Notes new messages, and those whose text the bot has replaced."""
        for client, phone in self._phones.items():
            for shown in phone.messages:
                if shown.id not in self._seen or self._seen[shown.id].text != shown.text:
                    self._seen[shown.id] = replace(shown)
                    self._lines.append(Line(client, self._seen[shown.id]))
