"""The watched folder. A file is taken once it has stopped changing, then moved aside."""

from collections.abc import Sequence
from itertools import count
from pathlib import Path

from marginbot.core.jalali import format_day
from marginbot.core.messages import Message, Refusal
from marginbot.desk.book import Book
from marginbot.desk.contact.notices import Kind, alert_desk, first_lines, notify
from marginbot.desk.intake.sources import import_unattended
from marginbot.desk.runner import Desk
from marginbot.files.reader import as_text
from marginbot.files.saving import is_being_written, save
from marginbot.texts import say
from marginbot.views.wording import changes

_UNFINISHED = (".part", ".partial", ".tmp", ".crdownload", ".filepart")
_LOOKS_UNCHANGED = 2
# A file system allows 255, and a stamp and endings are added.
_NAME_BYTES = 180


class Inbox:
    def __init__(self, desk: Desk) -> None:
        self._desk = desk.acting_as("inbox")
        self._folder = desk.policy.home / "inbox"
        self._seen: dict[Path, tuple[tuple[int, int], int]] = {}

    async def look(self, *, at_once: bool = False) -> list[Message]:
        """Files that came together are taken together. If that fails, each is tried alone."""
        ready, told = self._ready(at_once), list[Message]()
        if len(ready) > 1 and await self._take(ready, told) is None:
            return told
        # One file may need another, so go round while any succeeds.
        refusals: dict[Path, Refusal | None] = {}
        while ready:
            refusals = {path: await self._take([path], told) for path in ready}
            if all(refusals.values()):
                break
            ready = [path for path in ready if refusals[path]]
        for path, refusal in refusals.items():
            if refusal:
                lines = first_lines(refusal.reasons)
                told.append(Message("desk-inbox-refused", file=as_text(path.name), lines=lines))
                await self._desk.write(alert_desk, told[-1])
                self._move(path, "refused", refusal.reasons)
        return told

    def _ready(self, at_once: bool) -> list[Path]:
        seen = {}
        for path in sorted(self._folder.iterdir()):
            if (
                path.name.startswith((".", "~"))
                or path.suffix.lower() in _UNFINISHED
                or not path.is_file()
            ):
                continue
            status = path.stat()
            state = status.st_size, status.st_mtime_ns
            before, looks = self._seen.get(path, (None, 0))
            seen[path] = state, looks + 1 if state == before else 0
        self._seen = seen
        still = [path for path, (_, looks) in seen.items() if at_once or looks >= _LOOKS_UNCHANGED]
        return [path for path in still if not is_being_written(path)]

    async def _take(self, paths: Sequence[Path], told: list[Message]) -> Refusal | None:
        try:
            report = await self._desk.in_worker.write(
                _import, {path: self._seen[path][0] for path in paths}
            )
        except Refusal as refusal:
            return refusal
        except _StillChanging:
            return None
        for path in paths:
            self._move(path, "done", report)
        told += report
        return None

    def _move(self, path: Path, folder: str, result: Sequence[Message]) -> None:
        now = self._desk.clock.now()
        aside = self._folder / folder
        aside.mkdir(exist_ok=True)
        stamp = f"{format_day(now.date()).replace('/', '-')}_{now:%H%M%S}"
        name = as_text(path.name).encode()[-_NAME_BYTES:].decode(errors="ignore")
        targets = (aside / f"{stamp}{f'-{n}' if n else ''}_{name}" for n in count())
        target = next(target for target in targets if not target.exists())
        text = "\n".join(say(line, self._desk.policy.language) for line in result)
        save(target.with_name(f"{target.name}.txt"), f"{text}\n".encode("utf-8-sig"))
        path.replace(target)


class _StillChanging(Exception):
    """A file changed while it was read, so it will be looked at again."""


def _import(book: Book, files: dict[Path, tuple[int, int]]) -> list[Message]:
    try:
        reports = import_unattended(book, list(files))
    finally:
        for path, state in files.items():
            if not path.exists() or (path.stat().st_size, path.stat().st_mtime_ns) != state:
                raise _StillChanging
    report = changes.imported(reports)
    if any(each.warnings for each in reports):
        notify(book, Kind.DESK_NEWS, None, Message("desk-inbox-taken", lines=first_lines(report)))
    return report
