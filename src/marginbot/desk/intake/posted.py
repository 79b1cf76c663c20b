"""An import that a program posts. It is taken whole, or refused and put in doubt."""

from collections.abc import Sequence
from datetime import date
from typing import NamedTuple

from marginbot.core.messages import Message, Refusal, refuse
from marginbot.db import tables
from marginbot.desk.book import Book
from marginbot.desk.contact.notices import alert_desk, first_lines
from marginbot.desk.daily import upkeep
from marginbot.desk.intake import refusals
from marginbot.desk.intake.importing import import_files
from marginbot.desk.intake.refusals import Refused
from marginbot.desk.intake.run import FileReport, RowsRefused
from marginbot.desk.intake.sources import Upload, failure_as_refusal, read_all
from marginbot.files.posted import MARK, parts_of
from marginbot.files.reader import WITHIN
from marginbot.files.records import FaultyTable, Feed, Kind, Table

# A file of the same name makes good a refused one whose rows could not be read. An empty list has
# another name, since it cannot hold what was lost.
_NAME, _NAME_IF_EMPTY = "api", "api (no rows)"
# An empty list of these says that nothing has happened. Of positions, it would close them all.
_FEEDS = (Kind.TRADES, Kind.CASH)


class Posted(NamedTuple):
    """A refusal is returned and not raised, since the doubts that it raises must be kept."""

    reports: list[FileReport]
    faults: Sequence[Message] = ()


def import_posted(book: Book, body: bytes, day: date | None = None) -> Posted:
    """Take every list in a JSON object, or none. `day` is that of rows which give none."""
    try:
        parts = parts_of(body)
    except Refusal as refusal:
        return _put_in_doubt(book, [Upload(_NAME, MARK + body)], refusal)
    if not parts:
        raise refuse("api-no-kinds")
    uploads = [
        Upload(f"{_NAME_IF_EMPTY}{WITHIN}{key}", content, day or book.today)
        if is_empty
        else Upload(f"{_NAME}{WITHIN}{key}", content, day)
        for key, content, is_empty in parts
        if not is_empty or key in _FEEDS or key not in set(Kind)
    ]
    try:
        with failure_as_refusal(_NAME), book.attempt():
            files = _read(book, uploads)
            return Posted([_warned(book, each, files) for each in import_files(book, files)])
    except Refusal as refusal:
        lost = [upload for upload in uploads if not _brings_nothing(book, upload)]
        return _put_in_doubt(book, lost, refusal)


def key_in(name: str) -> str | None:
    """Return the key under which a list of that name was posted."""
    return name.partition(WITHIN)[-1] or None


def _warned(book: Book, report: FileReport, files: Sequence[Table | Feed]) -> FileReport:
    """Warn of rows that are later than the clock. A program posts only what has happened."""
    ahead = sum(
        row.at > book.now
        for file in files
        if isinstance(file, Table) and file.name == report.name and file.kind in _FEEDS
        for row in file.rows
    )
    warnings = [Message("api-rows-ahead", count=ahead, now=book.now)] if ahead else []
    return report._replace(warnings=[*report.warnings, *warnings])


def _read(book: Book, uploads: Sequence[Upload]) -> list[Table | Feed]:
    """Read the lists. If some rows cannot be read, refuse with the others' faults as well."""
    files, unread = list[Table | Feed](), []
    for upload in uploads:
        try:
            files += read_all(book.policy.home, [upload])
        except Refusal as refusal:
            unread.append(refusal)
            files += [
                Table(upload.name, "", table.kind, table.readable, upload.day)
                for table in refusal.of_kind(FaultyTable)
                if table.readable
            ]
    if not unread:
        return files
    try:
        with book.attempt(keep=False):
            import_files(book, files)
    except Refusal as refusal:
        unread += refusal.of_kind(RowsRefused)
    raise Refusal.of_all(*unread)


def _brings_nothing(book: Book, upload: Upload) -> bool:
    """A sound list that was refused with the others is in no doubt if the book has all of it."""
    try:
        with failure_as_refusal(upload.name), book.attempt(keep=False):
            reports = import_files(book, read_all(book.policy.home, [upload]))
    except Refusal:
        return False
    return not any(report.added for report in reports)


def _put_in_doubt(book: Book, uploads: Sequence[Upload], refusal: Refusal) -> Posted:
    """Raise a doubt for each list, and alert the desk unless it knows of them all already."""
    known = book.db.count(tables.refused_files)
    for upload in uploads:
        refusals.record(book, Refused(upload, None, refusal))
    # The program has been told that nothing was taken, so no part may be taken later unasked.
    refusals.give_up(book, [upload.name for upload in uploads])
    if book.db.count(tables.refused_files) > known:
        message = Message("api-refused", name=book.actor, lines=first_lines(refusal.reasons))
        alert_desk(book, message, topic="api-refused")
    upkeep.follow_doubts(book)
    return Posted([], refusal.reasons)
