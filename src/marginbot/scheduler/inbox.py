"""The watched folder. A file is taken once it has stopped changing, then moved aside."""

from collections.abc import Sequence
from itertools import count
from pathlib import Path

from marginbot import system
from marginbot.core.jalali import format_day
from marginbot.core.messages import Message, Refusal
from marginbot.desk.book import Book
from marginbot.desk.contact.notices import Kind, alert_desk, first_lines, notify
from marginbot.desk.intake.refusals import Refused
from marginbot.desk.intake.sources import Upload
from marginbot.desk.intake.unattended import import_what_can_be
from marginbot.desk.runner import Desk
from marginbot.files.reader import as_text, content_of
from marginbot.files.saving import save
from marginbot.texts import say
from marginbot.views.wording import changes

_UNFINISHED = (".part", ".partial", ".tmp", ".crdownload", ".filepart")
_LOOKS_UNCHANGED = 2
# A file system allows 255, and a stamp and endings are added.
_NAME_BYTES = 180
_State = tuple[int, int]  # a file's size, and when it was last changed


class Inbox:
    def __init__(self, desk: Desk) -> None:
        self._desk = desk.acting_as("inbox")
        self._folder = desk.policy.home / "inbox"
        self._seen: dict[Path, tuple[_State, int]] = {}

    async def look(self, *, at_once: bool = False) -> list[Message]:
        """Take the files that are ready, and return what was said of them."""
        ready = self._ready(at_once)
        if not ready:
            return []
        try:
            report, refused = await self._desk.in_worker.write(_import, ready)
        except _StillChanging:
            return []
        for path in ready:
            reasons = refused.get(as_text(path.name))
            self._move(path, "refused" if reasons else "done", reasons or report)
        return [*report, *(_refusal(name, reasons) for name, reasons in refused.items())]

    def has_files(self) -> bool:
        """Return whether a file is waiting, or is being written under its final name."""
        return any(map(_is_finished, self._folder.iterdir()))

    def _ready(self, at_once: bool) -> dict[Path, _State]:
        seen = {}
        for path in filter(_is_finished, sorted(self._folder.iterdir())):
            state = _state_of(path)
            before, looks = self._seen.get(path, (None, 0))
            seen[path] = state, looks + 1 if state == before else 0
        self._seen = seen
        return {
            path: state
            for path, (state, looks) in seen.items()
            if (at_once or looks >= _LOOKS_UNCHANGED) and not system.is_being_written(path)
        }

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
        system.replace(path, target)


class _StillChanging(Exception):
    """A file changed while it was read, so it will be looked at again."""


def _is_finished(path: Path) -> bool:
    is_hidden = path.name.startswith((".", "~"))
    return not is_hidden and path.suffix.lower() not in _UNFINISHED and path.is_file()


def _state_of(path: Path) -> _State:
    status = path.stat()
    return status.st_size, status.st_mtime_ns


def _import(
    book: Book, files: dict[Path, _State]
) -> tuple[list[Message], dict[str, Sequence[Message]]]:
    """Return what the files added, and by name why any were refused."""
    uploads, unread = [], []
    for path, (_, written_ns) in files.items():
        try:
            uploads.append(Upload(as_text(path.name), content_of(path), None, written_ns))
        except Refusal as refusal:
            unread.append(Refused(Upload(as_text(path.name), b""), None, refusal))
    reports, refused = import_what_can_be(book, uploads, unread)
    report = changes.imported(reports)
    if any(each.warnings for each in reports):
        notify(book, Kind.DESK_NEWS, None, Message("desk-inbox-taken", lines=first_lines(report)))
    reasons: dict[str, Sequence[Message]] = {
        each.upload.name: each.refusal.reasons for each in refused
    }
    for name in reasons:
        alert_desk(book, _refusal(name, reasons[name]))
    if any(not path.exists() or _state_of(path) != state for path, state in files.items()):
        raise _StillChanging
    return report, reasons


def _refusal(name: str, reasons: Sequence[Message]) -> Message:
    return Message("desk-inbox-refused", file=name, lines=first_lines(reasons))
