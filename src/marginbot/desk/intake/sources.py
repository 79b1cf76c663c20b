"""Files on their way in: named on the command line, dropped in `inbox/`, or sent to the bot."""

from collections.abc import Callable, Sequence
from datetime import date
from pathlib import Path
from typing import NamedTuple

from marginbot.core.messages import Refusal
from marginbot.desk.book import Book
from marginbot.desk.daily import timetable
from marginbot.desk.intake.importing import import_files
from marginbot.desk.intake.run import FileReport
from marginbot.files.reader import day_in_name, read_file, read_path
from marginbot.files.records import Feed, Kind, Table
from marginbot.files.rulebook import read_headings


class Upload(NamedTuple):
    name: str
    content: bytes
    day: date | None = None


def read_all(
    home: Path,
    sources: Sequence[Path | Upload],
    kind: Kind | None = None,
    day: date | None = None,
    guess_day: Callable[[str], date | None] = lambda name: None,
    progress: Callable[[str], object] = lambda name: None,
) -> list[Table | Feed]:
    """Read every file, and refuse with the faults of them all, each keeping its kind."""
    headings = read_headings(home / "headings.toml")
    files, refusals = [], []
    for source in sources:
        progress(source.name)
        guess = guess_day(source.name)
        try:
            if isinstance(source, Path):
                file = read_path(source, kind=kind, day=day, fallback_day=guess, headings=headings)
            else:
                name, content, given = source
                file = read_file(
                    name, content, kind=kind, day=given, fallback_day=guess, headings=headings
                )
            files.append(file)
        except Refusal as refusal:
            refusals.append(refusal)
    if refusals:
        raise Refusal.of_all(*refusals)
    return files


def import_unattended(
    book: Book, sources: Sequence[Path | Upload], force: bool = False
) -> list[FileReport]:
    """With nobody to ask, a file that carries no day is of the day in its name, or of today."""
    ended = (
        book.calendar.trades_on(book.today)
        and book.calendar.session(book.today).ends_at <= book.now
    )

    def guess(name: str) -> date | None:
        return day_in_name(name) or (book.today if ended else None)

    return import_files(book, read_all(book.policy.home, sources, guess_day=guess), force)


def day_to_fetch(book: Book) -> date | None:
    """Today, once its close is due and while its prices have not come."""
    day = timetable.overdue_day(book)
    return (
        day
        if day == book.today and timetable.PRICES in timetable.missing(book, book.today)
        else None
    )
