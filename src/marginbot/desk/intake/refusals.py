"""A refused file is a doubt about whatever it would have changed, until that has come after all."""

import zlib
from collections.abc import Collection, Sequence
from datetime import date, datetime
from hashlib import sha256
from typing import NamedTuple

from sqlalchemy import select

from marginbot.core.messages import Refusal
from marginbot.db import codec, tables
from marginbot.db.tables import Doubt, DoubtKind, RefusedFile
from marginbot.desk.book import Book
from marginbot.desk.contact.notices import first_lines
from marginbot.desk.doubts import register
from marginbot.desk.doubts.register import Finding
from marginbot.desk.intake.making_good import (
    has_come_otherwise,
    is_about,
    still_in_doubt,
    still_unread,
)
from marginbot.desk.intake.refused_contents import (
    HARMLESS,
    contents_of,
    days_in,
    scope_of,
    upload_of,
)
from marginbot.desk.intake.run import ImportedFile, RowsRefused
from marginbot.desk.intake.sources import Upload
from marginbot.files.posted import MARK
from marginbot.files.records import Feed, Table

# A larger file is not kept, and is then treated as one that could not be read.
_MOST_BYTES = 64 * 2**20
_MOST_CAUSES = 3


class Refused(NamedTuple):
    upload: Upload
    guessed_day: date | None
    refusal: Refusal


def record(book: Book, refused: Refused) -> None:
    upload, guessed_day, refusal = refused
    content = zlib.compress(upload.content if len(upload.content) <= _MOST_BYTES else b"", 1)
    if any(file.name == upload.name and file.content == content for file, _ in _open_files(book)):
        return
    by_book = next(iter(refusal.of_kind(RowsRefused)), None)
    faulty_rows = sorted(by_book.rows.get(upload.name, ())) if by_book else []
    contents = contents_of(book, upload, guessed_day, faulty_rows)
    days = {*days_in(contents.rows), *contents.days} or {upload.day or guessed_day or book.today}
    found = Finding(
        DoubtKind.REFUSED_FILE,
        max(days),
        file=upload.name,
        holds_orders=contents.kind not in HARMLESS,
    )
    cause = first_lines(refusal.reasons, _MOST_CAUSES)
    number = register.add_with_cause(book, found.about(scope_of(book, contents)), cause)
    book.audit("file-refused", doubt=number, name=upload.name, cause=cause)
    book.db.insert(
        tables.refused_files,
        doubt_id=number,
        name=upload.name,
        content=content,
        kind=contents.kind and contents.kind.value,
        given_day=upload.day,
        guessed_day=guessed_day,
        first_day=min(days),
        last_day=max(days),
        faulty_rows=codec.dump(faulty_rows),
        may_retry=bool(
            by_book and by_book.lacks_definitions and len(upload.content) <= _MOST_BYTES
        ),
    )


def settle(book: Book, taken: Sequence[tuple[ImportedFile, Table | Feed]]) -> None:
    """Settle or narrow the doubts about refused files, by the files that have just been taken."""
    for refused, doubt in _open_files(book):
        upload = upload_of(refused)
        digest = sha256(upload.content).hexdigest()
        if any(source.digest == digest for _, source in taken):
            register.settle(book, [doubt])
        elif refused.kind is None and upload.content.startswith(MARK):
            register.narrow(book, doubt, still_unread(book, refused, doubt, taken))
        elif refused.kind is None:
            if has_come_otherwise(book, refused, doubt, [file.name for file, _ in taken]):
                register.settle(book, [doubt])
        elif later := [
            (f, s) for f, s in taken if f.kind == refused.kind and is_about(book, s, refused)
        ]:
            register.narrow(book, doubt, still_in_doubt(book, refused, doubt, later))
    r, d = tables.refused_files.c, tables.doubts.c
    book.db.delete(
        tables.refused_files, r.doubt_id.in_(select(d.id).where(d.settled_at.is_not(None)))
    )


def settle_retried(book: Book, upload: Upload) -> None:
    register.settle(book, [doubt for file, doubt in _open_files(book) if upload_of(file) == upload])


def to_retry(book: Book) -> list[tuple[Upload, date | None, datetime]]:
    """Return the files that lacked a client or a contract, with guessed day and time of arrival."""
    return [
        (upload_of(file), file.guessed_day, doubt.raised_at)
        for file, doubt in _open_files(book)
        if file.may_retry and not doubt.dismissed_at
    ]


def give_up(book: Book, names: Collection[str]) -> None:
    """Do not try again the files that the desk has discarded. The doubts about them stay."""
    book.db.update(tables.refused_files, tables.refused_files.c.name.in_(names), may_retry=False)


def _open_files(book: Book) -> list[tuple[RefusedFile, Doubt]]:
    doubts = {d.id: d for d in register.live_doubts(book, register.of_kind(DoubtKind.REFUSED_FILE))}
    files = book.db.find(RefusedFile, tables.refused_files.c.doubt_id.in_(doubts)) if doubts else []
    return [(file, doubts[file.doubt_id]) for file in files]
