"""Importing with nobody there to ask: files from the inbox, and from the exchange's site."""

from collections.abc import Callable, Sequence
from contextlib import suppress
from datetime import date
from typing import NamedTuple

from marginbot.core.messages import Refusal
from marginbot.desk.book import Book
from marginbot.desk.daily import timetable, upkeep
from marginbot.desk.doubts import feeds
from marginbot.desk.intake import refusals
from marginbot.desk.intake.importing import import_files
from marginbot.desk.intake.refusals import Refused
from marginbot.desk.intake.run import FileReport
from marginbot.desk.intake.sources import Upload, failure_as_refusal, read_all
from marginbot.files.reader import day_in_name
from marginbot.files.records import Feed, Kind, Origin, Table

# A workbook with headings alone is smaller than this.
_EMPTY_BYTES = 64 * 2**10
DayGuess = Callable[[Upload], date | None]


class Sorted(NamedTuple):
    """The files that can be taken together, and those that cannot be taken."""

    accepted: list[Table | Feed]
    refused: list[Refused]


def import_unattended(
    book: Book, uploads: Sequence[Upload], force: bool = False
) -> list[FileReport]:
    """Take the files, all or nothing."""
    guesses = {upload.name: _guess_day(book, upload) for upload in uploads}
    return import_files(book, read_all(book.policy.home, uploads, guess_day=guesses.get), force)


def import_what_can_be(
    book: Book, uploads: Sequence[Upload], unread: Sequence[Refused] = ()
) -> tuple[list[FileReport], list[Refused]]:
    """Take the files together or, if that fails, those that can be taken.

    The refusals are recorded first, so that no order goes on the strength of the other files alone.
    """
    if not unread:
        with suppress(Refusal), failure_as_refusal(""), book.attempt():
            return import_unattended(book, uploads), []
    accepted, refused = sort_out(book, uploads, lambda upload: _guess_day(book, upload))
    for each in (*unread, *refused):
        refusals.record(book, each)
    reports = import_files(book, accepted)
    upkeep.follow_doubts(book)
    return reports, [*unread, *refused]


def sort_out(book: Book, uploads: Sequence[Upload], guess: DayGuess) -> Sorted:
    """Find which files are at fault, and change nothing."""
    waiting, refused = [], []
    for upload in uploads:
        day = guess(upload)
        try:
            files = read_all(book.policy.home, [upload], guess_day={upload.name: day}.get)
            waiting.append((upload, day, files))
        except Refusal as refusal:
            refused.append(Refused(upload, day, refusal))
    # Of two snapshots that contradict each other, the one that was written later is the likelier.
    snapshots = [(u, day, files) for u, day, files in waiting if any(map(_is_snapshot, files))]
    snapshots.sort(key=lambda each: each[0].written_ns)
    waiting = [each for each in waiting if not any(map(_is_snapshot, each[-1]))] + snapshots[::-1]
    accepted: list[Table | Feed] = []
    # One file may need another, so go round while any succeeds.
    while True:
        tried = [(each, _refusal_of(book, accepted, each[-1])) for each in waiting]
        if all(refusal for _, refusal in tried):
            return Sorted(accepted, refused + [Refused(u, day, r) for (u, day, _), r in tried if r])
        waiting = [each for each, refusal in tried if refusal]


def _is_snapshot(file: Table | Feed) -> bool:
    return isinstance(file, Table) and file.kind in (Kind.BALANCES, Kind.POSITIONS)


def _refusal_of(
    book: Book, accepted: list[Table | Feed], files: Sequence[Table | Feed]
) -> Refusal | None:
    """Add what a file holds to those accepted, if it can be imported with them."""
    try:
        with failure_as_refusal(files[0].name), book.attempt(keep=False):
            import_files(book, [*accepted, *files])
    except Refusal as refusal:
        return refusal
    accepted += files
    return None


def _guess_day(book: Book, upload: Upload) -> date | None:
    """A file that carries no day is of the day in its name, or of today once the session has ended.

    Before that it may be yesterday's, unless it can only describe the present.
    """
    if named := day_in_name(upload.name):
        return named
    calendar = book.calendar
    if calendar.trades_on(book.today) and calendar.session(book.today).ends_at <= book.now:
        return book.today
    if upload.day is None and (
        book.policy.runs_from_snapshots or len(upload.content) <= _EMPTY_BYTES
    ):
        with suppress(Refusal):
            files = read_all(book.policy.home, [upload], guess_day=lambda _: book.today)
            own = [f for f in files if not (isinstance(f, Table) and f.origin is Origin.POSITIONS)]
            if all(isinstance(file, Table) and _is_of_the_present(book, file) for file in own):
                return book.today
    return None


def _is_of_the_present(book: Book, file: Table) -> bool:
    if file.kind in (Kind.BALANCES, Kind.POSITIONS):
        last = book.last_close
        is_caught_up = last is not None and book.calendar.shift(last.day, 1) >= book.today
        return book.policy.runs_from_snapshots and is_caught_up
    return (
        file.kind in (Kind.TRADES, Kind.CASH)
        and not file.rows
        and book.calendar.trades_on(book.today)
    )


def day_to_fetch(book: Book) -> date | None:
    """Return today, once its close is due and while its closing prices have not come."""
    day = timetable.overdue_day(book)
    if day is None or day != book.today:
        return None
    return (
        day
        if feeds.PRICES in (*timetable.missing(book, day), *timetable.early(book, day))
        else None
    )
