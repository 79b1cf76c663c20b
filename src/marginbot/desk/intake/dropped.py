"""Files dropped on the board. They wait like a chat's, with their content in the data folder."""

import hashlib
from collections.abc import Sequence
from datetime import date
from pathlib import Path
from typing import NamedTuple

from sqlalchemy import select

from marginbot.core.messages import Outdated, Unavailable, refuse
from marginbot.db import tables
from marginbot.desk.accounts.changes import seen_now
from marginbot.desk.book import Book
from marginbot.desk.daily import upkeep
from marginbot.desk.intake import as_shown, uploads
from marginbot.desk.intake.sources import Upload
from marginbot.desk.intake.uploads import BoardUser, PendingUpload, UploadedFile, UploadResult
from marginbot.desk.policy import PREVIEW_LIFE
from marginbot.files.layouts.interview import interview
from marginbot.files.layouts.writing import save_layouts
from marginbot.files.mappings import FILE_NAME, read_mappings
from marginbot.files.records import Kind
from marginbot.files.saving import save

FOLDER = "uploads"


class Shown(NamedTuple):
    """What a preview showed: the files, how they were read, the book's state, and the outcome."""

    ticket: str
    mappings: str
    book: str
    outcome: str


def waiting(book: Book, ticket: str | None = None) -> PendingUpload:
    """Return the files of the user who is acting."""
    pending = uploads.pending_upload(book, BoardUser(book.actor))
    if ticket is not None and ticket != pending.ticket:
        raise Outdated.because("page-files-changed")
    return pending


def add(book: Book, files: Sequence[Upload]) -> None:
    if not files:
        raise refuse("page-files-none-chosen")
    digests = [hashlib.sha256(file.content).hexdigest() for file in files]
    # Two days' files of no trades are the same bytes, and only their names tell them apart.
    new = [
        UploadedFile(
            digest, as_shown.digest(digest, file.name), file.name, len(file.content), file.day
        )
        for digest, file in zip(digests, files, strict=True)
    ]
    uploads.add(book, BoardUser(book.actor), *new)
    try:
        _folder(book).mkdir(mode=0o700, exist_ok=True)
        for digest, file in zip(digests, files, strict=True):
            save(_folder(book) / digest, file.content)
    except OSError as error:
        raise Unavailable.because("page-files-cannot-keep", cause=str(error.strerror)) from None
    book.after_commit.add(delete_unneeded)


def remove(book: Book, ticket: str, place: int) -> None:
    waiting(book, ticket)
    uploads.remove(book, BoardUser(book.actor), ticket, place)
    book.after_commit.add(delete_unneeded)


def discard(book: Book, ticket: str) -> None:
    waiting(book, ticket)
    uploads.discard(book, BoardUser(book.actor), ticket)
    book.after_commit.add(delete_unneeded)


def set_day(book: Book, ticket: str, place: int, day: date) -> None:
    waiting(book, ticket)
    uploads.set_file_day(book, BoardUser(book.actor), ticket, place, day)


def mark_refused(book: Book, ticket: str) -> None:
    uploads.mark_refused(book, BoardUser(book.actor), ticket, _contents(book, ticket))


def upload_at(book: Book, ticket: str, place: int) -> Upload:
    files = waiting(book, ticket).files
    if not 0 <= place < len(files):
        raise Outdated.because("error-stale-button")
    file = files[place]
    return Upload(file.name, _content(book, file), file.day)


def preview(book: Book, ticket: str, force: bool) -> tuple[UploadResult, Shown]:
    """Import the files, and return the result with what confirms it. It belongs in a dry run."""
    mappings, state = mappings_version(book), _state(book, force)
    result = _take(book, ticket, force)
    return result, Shown(ticket, mappings, state, _outcome(result, force))


def confirm(book: Book, shown: Shown, force: bool) -> UploadResult:
    """Import the files, unless they would now be read otherwise or do something else."""
    waiting(book, shown.ticket)
    _check_mappings(book, shown.mappings)
    if _state(book, force) != shown.book and _outcome_now(book, shown, force) != shown.outcome:
        raise Outdated.because("page-outdated")
    book.after_commit.add(delete_unneeded)
    return _take(book, shown.ticket, force)


def save_answers(
    book: Book, ticket: str, place: int, answers: Sequence[str], kind: Kind | None, mappings: str
) -> None:
    """Save how a file is to be read, unless the mappings have changed since the questions."""
    _check_mappings(book, mappings)
    file, path = upload_at(book, ticket, place), book.policy.home / FILE_NAME
    found = interview(file.name, file.content, read_mappings(path), answers, kind)
    if found.question or not found.new_layouts:
        raise refuse("page-map-nothing-to-save")
    book.audit("mapping", name=file.name, headings=[each.when for each in found.new_layouts])
    save_layouts(path, found.new_layouts)
    upkeep.follow_doubts(book)


def mappings_version(book: Book) -> str:
    return as_shown.digest(repr(read_mappings(book.policy.home / FILE_NAME)))


def delete_unneeded(book: Book) -> None:
    """Delete the content of every file that is no longer waiting."""
    files, pending = tables.pending_files, tables.pending_imports
    recent = pending.c.changed_at >= book.now - PREVIEW_LIFE
    needed = set(book.db.values(select(files.c.file_id).join(pending).where(recent)))
    for path in _folder(book).glob("[0-9a-f]" * 64):
        if path.name not in needed:
            path.unlink(missing_ok=True)


def _take(book: Book, ticket: str, force: bool) -> UploadResult:
    return uploads.take(book, BoardUser(book.actor), ticket, _contents(book, ticket), force)


def _check_mappings(book: Book, shown: str) -> None:
    if mappings_version(book) != shown:
        raise Outdated.because("page-files-remapped")


def _state(book: Book, force: bool) -> str:
    seen = seen_now(book)
    return as_shown.digest(seen.basis, seen.import_id, book.minute, force)


def _outcome_now(book: Book, shown: Shown, force: bool) -> str:
    was_dry_run, book.is_dry_run = book.is_dry_run, True
    try:
        with book.attempt(keep=False):
            return _outcome(_take(book, shown.ticket, force), force)
    finally:
        book.is_dry_run = was_dry_run


def _outcome(result: UploadResult, force: bool) -> str:
    """Name what the files themselves do, so that another client's deposit does not outdate it."""
    effects, coming = result.effects, result.effects.coming
    return as_shown.digest(
        force,
        [(each.name, each.kind, each.added, each.known, each.warnings) for each in result.reports],
        as_shown.effects_digest(effects),
        [effects.closes, coming and [coming.day, coming.calls]],
    )


def _folder(book: Book) -> Path:
    return book.policy.home / FOLDER


def _contents(book: Book, ticket: str) -> list[bytes]:
    return [_content(book, file) for file in waiting(book, ticket).files]


def _content(book: Book, file: UploadedFile) -> bytes:
    try:
        return (_folder(book) / file.file_id).read_bytes()
    except OSError:
        raise Unavailable.because("page-files-lost", file=file.name) from None
