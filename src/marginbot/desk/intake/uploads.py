"""The files that an officer has sent to the bot and not yet confirmed.

They are imported together. One at a time, the prices and trades could close the day before the
cash file came, and clients who had paid would be called.
"""

from collections.abc import Sequence
from datetime import date, datetime
from typing import NamedTuple

from marginbot.core.jalali import local_day
from marginbot.core.messages import Message, Outdated, refuse
from marginbot.db import tables
from marginbot.desk.book import Book
from marginbot.desk.contact.notices import first_lines
from marginbot.desk.intake.confirmations import PREVIEW_LIFE, effects_of, new_ticket
from marginbot.desk.intake.importing import import_files
from marginbot.desk.intake.sources import Upload, read_all
from marginbot.files.reader import day_in_name
from marginbot.files.records import Feed, Table

MOST_FILES = 12


class Sent(NamedTuple):
    """The content stays with Telegram, under `file_id`. `day` is the one in its caption."""

    file_id: str
    unique_id: str
    name: str
    size_bytes: int
    day: date | None


class Tray(NamedTuple):
    """`ticket` changes with every change, so a button confirms only what its preview showed."""

    files: Sequence[Sent] = ()
    day: date | None = None  # for files that carry none
    is_refused: bool = False
    ticket: str = ""


def tray_of(book: Book, address: int, ticket: str | None = None) -> Tray:
    """With a `ticket`, refuses unless the tray is as it was when that was given."""
    tray = Tray()
    stored = book.db.find_one(tables.PendingImport, tables.pending_imports.c.address == address)
    if stored and book.now - stored.changed_at <= PREVIEW_LIFE:
        its = tables.pending_files.c.pending_import_id == stored.id
        files = book.db.records(Sent, tables.pending_files, its)
        tray = Tray(files, stored.day, stored.is_refused, stored.ticket)
    if ticket is not None and not tray.files:
        raise Outdated.because("officer-upload-gone")
    if ticket is not None and ticket != tray.ticket:
        raise Outdated.because("officer-upload-changed")
    return tray


def add(book: Book, address: int, sent: Sent) -> Tray:
    """After a refusal, a file of the same name is the corrected one, and replaces it."""
    tray = tray_of(book, address)
    kept = [
        file
        for file in tray.files
        if file.unique_id != sent.unique_id and not (tray.is_refused and file.name == sent.name)
    ]
    if len(kept) >= MOST_FILES:
        raise refuse("officer-upload-too-many", most=MOST_FILES)
    return _change(book, address, [*kept, sent], tray.day)


def remove(book: Book, address: int, ticket: str, place: int) -> Tray:
    tray = tray_of(book, address, ticket)
    kept = [file for n, file in enumerate(tray.files) if n != place]
    return _change(book, address, kept, tray.day if kept else None)


def set_day(book: Book, address: int, ticket: str, day: date) -> Tray:
    return _change(book, address, tray_of(book, address, ticket).files, day)


def note_refusal(book: Book, address: int, ticket: str) -> None:
    _store(book, address, tray_of(book, address, ticket)._replace(is_refused=True))


def discard(book: Book, address: int, ticket: str) -> None:
    tray_of(book, address, ticket)
    _store(book, address, Tray())


def likely_days(book: Book) -> list[date]:
    """Today and the two trading days before it, for a file that names none."""
    return [book.today, *(book.calendar.shift(book.today, -back) for back in (1, 2))]


def take(
    book: Book, address: int, ticket: str, contents: Sequence[bytes], force: bool
) -> tuple[list[Message], list[Message]]:
    """What each file added, and the effects. Tried out, it is the preview."""
    tray = tray_of(book, address, ticket)
    uploads = [Upload(f.name, c, f.day) for f, c in zip(tray.files, contents, strict=True)]

    def guess(name: str) -> date | None:
        return day_in_name(name) or tray.day

    files = read_all(book.policy.home, uploads, guess_day=guess)
    report, effects = effects_of(book, import_files, files, force)
    if force:
        book.audit("overrule", files=[upload.name for upload in uploads])
    _store(book, address, Tray())
    return [*first_lines(report, 3 * MOST_FILES), *filter(None, map(_span, files))], effects


def _span(file: Table | Feed) -> Message | None:
    """A wrong day is the likeliest mistake, and one that the rows' count does not show."""
    stamps: set[date | None]
    if isinstance(file, Feed):
        stamps = {file.day}
    else:
        rows = file.rows
        stamps = {getattr(row, "at", None) or getattr(row, "day", None) for row in rows}
        stamps = stamps or {file.day}
    days = [local_day(s) if isinstance(s, datetime) else s for s in stamps if s]
    if not days:
        return None
    first, last = min(days), max(days)
    return Message(
        "officer-upload-days", file=file.name, first=first, last=last, same=first == last
    )


def _change(book: Book, address: int, files: Sequence[Sent], day: date | None) -> Tray:
    return _store(book, address, Tray(files, day, False, new_ticket(book)))


def _store(book: Book, address: int, tray: Tray) -> Tray:
    imports, files = tables.pending_imports, tables.pending_files
    if old := book.db.find_one(tables.PendingImport, imports.c.address == address):
        book.db.delete(files, files.c.pending_import_id == old.id)
        book.db.delete(imports, imports.c.id == old.id)
    if tray.files:
        number = book.db.insert(
            imports,
            platform="telegram",
            address=address,
            day=tray.day,
            is_refused=tray.is_refused,
            ticket=tray.ticket,
            changed_at=book.now,
        )
        book.db.insert_all(
            files, [{"pending_import_id": number, **f._asdict()} for f in tray.files]
        )
    return tray
