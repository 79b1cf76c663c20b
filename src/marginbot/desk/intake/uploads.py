"""The files that an officer has sent to the bot or the board and not yet confirmed.

They are imported together. One at a time, the prices and trades could close the day before the
cash file came, and clients who had paid would be called.
"""

from collections.abc import Sequence
from datetime import date, datetime
from typing import NamedTuple

from marginbot.core.jalali import local_day
from marginbot.core.messages import Outdated, refuse
from marginbot.db import tables
from marginbot.desk.book import Book
from marginbot.desk.chat_key import ChatKey
from marginbot.desk.daily import upkeep
from marginbot.desk.intake import refusals
from marginbot.desk.intake.confirmations import new_ticket
from marginbot.desk.intake.importing import import_files
from marginbot.desk.intake.previews import Effects, with_effects
from marginbot.desk.intake.run import FileReport
from marginbot.desk.intake.sources import Upload, read_all
from marginbot.desk.intake.unattended import sort_out
from marginbot.desk.policy import PREVIEW_LIFE
from marginbot.files.reader import day_in_name
from marginbot.files.records import Feed, Table

MOST_FILES = 12


class BoardUser(NamedTuple):
    name: str


Sender = ChatKey | BoardUser


class UploadedFile(NamedTuple):
    """The content is kept elsewhere, under `file_id`. `day` is the one given for this file."""

    file_id: str
    unique_id: str
    name: str
    size_bytes: int
    day: date | None


class PendingUpload(NamedTuple):
    """One sender's unconfirmed files.

    `ticket` changes with every change, so a button confirms only what its preview showed.
    """

    files: Sequence[UploadedFile] = ()
    day: date | None = None  # for files that carry none
    is_refused: bool = False
    ticket: str = ""


class DaySpan(NamedTuple):
    """The first and last day that a file's rows fall on."""

    file: str
    first: date
    last: date


class UploadResult(NamedTuple):
    reports: list[FileReport]
    effects: Effects
    spans: list[DaySpan]


def pending_upload(book: Book, sender: Sender, ticket: str | None = None) -> PendingUpload:
    """Return the sender's files. With a `ticket`, refuse if they have changed since its issue."""
    pending = PendingUpload()
    stored = _find(book, sender)
    if stored and book.now - stored.changed_at <= PREVIEW_LIFE:
        its = tables.pending_files.c.pending_import_id == stored.id
        files = book.db.records(UploadedFile, tables.pending_files, its)
        pending = PendingUpload(files, stored.day, stored.is_refused, stored.ticket)
    if ticket is not None and not pending.files:
        raise Outdated.because("officer-upload-gone")
    if ticket is not None and ticket != pending.ticket:
        raise Outdated.because("officer-upload-changed")
    return pending


def add(book: Book, sender: Sender, *new: UploadedFile) -> PendingUpload:
    """Add files. After a refusal, each replaces one of the same name as its correction."""
    pending = pending_upload(book, sender)
    added = {file.unique_id: file for file in new}
    corrected = {file.name for file in new if pending.is_refused}
    kept = [f for f in pending.files if f.unique_id not in added and f.name not in corrected]
    if len(kept) + len(added) > MOST_FILES:
        on_board = isinstance(sender, BoardUser)
        key = "page-files-too-many" if on_board else "officer-upload-too-many"
        raise refuse(key, most=MOST_FILES)
    return _change(book, sender, [*kept, *added.values()], pending.day)


def remove(book: Book, sender: Sender, ticket: str, place: int) -> PendingUpload:
    pending = pending_upload(book, sender, ticket)
    kept = [file for n, file in enumerate(pending.files) if n != place]
    return _change(book, sender, kept, pending.day if kept else None)


def set_day(book: Book, sender: Sender, ticket: str, day: date) -> PendingUpload:
    return _change(book, sender, pending_upload(book, sender, ticket).files, day)


def set_file_day(book: Book, sender: Sender, ticket: str, place: int, day: date) -> PendingUpload:
    pending = pending_upload(book, sender, ticket)
    files = [f._replace(day=day) if n == place else f for n, f in enumerate(pending.files)]
    return _change(book, sender, files, pending.day)


def mark_refused(book: Book, sender: Sender, ticket: str, contents: Sequence[bytes]) -> None:
    """Keep the files pending, and raise a doubt for each that is at fault."""
    pending = pending_upload(book, sender, ticket)
    _store(book, sender, pending._replace(is_refused=True))
    found = sort_out(
        book, _uploads(pending, contents), lambda u: day_in_name(u.name) or pending.day
    )
    for refused in found.refused:
        refusals.record(book, refused)
    upkeep.follow_doubts(book)


def _uploads(pending: PendingUpload, contents: Sequence[bytes]) -> list[Upload]:
    return [Upload(f.name, c, f.day) for f, c in zip(pending.files, contents, strict=True)]


def discard(book: Book, sender: Sender, ticket: str) -> None:
    refusals.give_up(book, [file.name for file in pending_upload(book, sender, ticket).files])
    _store(book, sender, PendingUpload())
    upkeep.follow_doubts(book)


def likely_days(book: Book) -> list[date]:
    """Return today and the two trading days before it, for a file that names none."""
    return [book.today, *(book.calendar.shift(book.today, -back) for back in (1, 2))]


def take(
    book: Book, sender: Sender, ticket: str, contents: Sequence[bytes], force: bool
) -> UploadResult:
    """Import the pending files, whose `contents` are in the same order. A dry run previews it."""
    pending = pending_upload(book, sender, ticket)
    uploads = _uploads(pending, contents)

    def guess(name: str) -> date | None:
        return day_in_name(name) or pending.day

    files = read_all(book.policy.home, uploads, guess_day=guess)
    _store(book, sender, PendingUpload())
    report, effects = with_effects(book, import_files, files, force)
    return UploadResult(report, effects, [span for file in files if (span := _span(file))])


def _span(file: Table | Feed) -> DaySpan | None:
    """Return the days that a file covers, since a wrong day is the likeliest mistake."""
    stamps: set[date | None]
    if isinstance(file, Feed):
        stamps = {file.day}
    else:
        rows = file.rows
        stamps = {getattr(row, "at", None) or getattr(row, "day", None) for row in rows}
        stamps = stamps or {file.day}
    days = [local_day(s) if isinstance(s, datetime) else s for s in stamps if s]
    return DaySpan(file.name, min(days), max(days)) if days else None


def _address(sender: Sender) -> dict[str, str | int]:
    if isinstance(sender, BoardUser):
        return {"platform": f"board:{sender.name}", "address": 0}
    return {"platform": sender.platform.value, "address": sender.id}


def _find(book: Book, sender: Sender) -> tables.PendingImport | None:
    c = tables.pending_imports.c
    own = (c[column] == value for column, value in _address(sender).items())
    return book.db.find_one(tables.PendingImport, *own)


def _change(
    book: Book, sender: Sender, files: Sequence[UploadedFile], day: date | None
) -> PendingUpload:
    pending = _store(book, sender, PendingUpload(files, day, False, new_ticket(book)))
    # Until it is confirmed, a file may hold the payment that makes an order wrong.
    upkeep.follow_doubts(book)
    return pending


def _store(book: Book, sender: Sender, pending: PendingUpload) -> PendingUpload:
    imports, files = tables.pending_imports, tables.pending_files
    if old := _find(book, sender):
        book.db.delete(files, files.c.pending_import_id == old.id)
        book.db.delete(imports, imports.c.id == old.id)
    if pending.files:
        number = book.db.insert(
            imports,
            **_address(sender),
            day=pending.day,
            is_refused=pending.is_refused,
            ticket=pending.ticket,
            changed_at=book.now,
        )
        book.db.insert_all(
            files, [{"pending_import_id": number, **f._asdict()} for f in pending.files]
        )
    return pending
