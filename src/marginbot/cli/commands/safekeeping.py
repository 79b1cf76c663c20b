"""Checking the book, backing it up, restoring it, and moving it to PostgreSQL."""

import asyncio
import re
from pathlib import Path
from typing import Annotated, Any

import typer

from marginbot.cli import office, opening
from marginbot.cli.marker import doubt_book, mark, read_marker
from marginbot.cli.output import show
from marginbot.cli.settings import Settings, variable
from marginbot.core.messages import Message, refuse
from marginbot.core.names import tidy
from marginbot.db import backups, transfer
from marginbot.db.database import sqlite_url
from marginbot.db.roles import no_service
from marginbot.db.store import Store
from marginbot.db.survey import KIND, survey
from marginbot.desk.book import Book
from marginbot.desk.liquidation.instructions import has_unknown_files
from marginbot.desk.policy import Clock, Policy
from marginbot.desk.runner import BOOK_FILE
from marginbot.views import verification


def _head(text: str) -> str:
    if not re.fullmatch(r"[0-9a-f]{8,64}", head := tidy(text).lower()):
        raise refuse("cli-bad-head", value=text)
    return head


def verify(
    days: Annotated[
        int | None, typer.Option(min=1, max=100_000, help="Replay only the last so many closes.")
    ] = None,
    head: Annotated[
        str | None,
        typer.Option(parser=_head, metavar="HASH", help="A trail head from a past summary."),
    ] = None,
) -> None:
    """Check the audit trail, and that every closed day follows from the facts.

    Example: marginbot verify --days 5
    """
    show(office.read(verification.verify, days, head))


def backup() -> None:
    """Write a backup to backups/, and print its path. The service may be running.

    Example: marginbot backup
    """
    settings = Settings.load()

    async def work() -> Path:
        async with office.as_it_is(office.database_url(settings)) as database:
            await opening.find_book(database, settings.home)
            folder, compress = settings.home / "backups", settings.compress_backups
            return await backups.back_up(database, folder, "manual", compress=compress)

    print(asyncio.run(work()))


def restore(
    path: Annotated[
        Path, typer.Argument(metavar="FILE", help="Of either database, plain or compressed.")
    ],
) -> None:
    """Replace the book with a backup, keeping a copy of it. Stop the service first.

    Example: marginbot restore backups/20231227T163000.000000Z-daily.db
    """
    settings = Settings.load()

    def record(db: Store, kept: Path | None) -> None:
        _audit(db, settings, "restore", backup=path.name, kept=kept and kept.name)
        if has_unknown_files(book := _book(db, settings)):
            doubt_book(book)
            book.flush()

    async def work() -> Path | None:
        settings.home.mkdir(parents=True, exist_ok=True)
        async with office.as_it_is(office.database_url(settings)) as database, no_service(database):
            kept = await backups.restore(database, path, settings.home / "backups", record)
            opening.furnish(settings.home)
            is_moved = not database.file and read_marker(settings.home).is_moved
            await mark(settings.home, database, is_moved=is_moved)
            return kept

    kept = asyncio.run(work())
    show(Message("storage-after-restore"))
    show(Message("cli-restored", file=str(path), kept=kept and str(kept), has_kept=bool(kept)))


def move(
    path: Annotated[
        Path | None,
        typer.Argument(metavar="FILE", help="By default, the book in the data folder."),
    ] = None,
) -> None:
    """Copy a SQLite book into the empty PostgreSQL database that the settings name.

    Stop the service and set MARGINBOT_DATABASE_URL first.

    Example: marginbot move
    """
    settings = Settings.load()
    file = path or settings.home / BOOK_FILE

    def record(db: Store, rows: int) -> None:
        _audit(db, settings, "move", file=file.name, rows=rows)

    async def work() -> int:
        async with (
            office.as_it_is(sqlite_url(file)) as source,
            office.as_it_is(office.database_url(settings)) as target,
        ):
            if target.file:
                raise refuse("cli-move-target", name=variable("database_url"))
            if not path:
                if (refusal := opening.moved_away(source, settings.home)) and not (
                    await survey(target)
                ).has_trail:
                    raise refusal
                await opening.find_book(source, settings.home)
            if not file.is_file():
                raise refuse("file-missing", file=str(file))
            async with no_service(source), no_service(target):
                rows = await transfer.move(source, target, record)
                settings.home.mkdir(mode=0o700, parents=True, exist_ok=True)
                await mark(settings.home, target, is_moved=True)
                return rows

    show(Message("cli-moved", rows=asyncio.run(work()), file=str(file)))


def _audit(db: Store, settings: Settings, action: str, **detail: Any) -> None:
    book = _book(db, settings)
    book.audit(action, **detail)
    book.flush()


def _book(db: Store, settings: Settings) -> Book:
    """Return a book that is not open as a desk.

    A live book gets the real time whatever the settings say, and no book's time runs backwards.
    """
    clock = Clock() if db.checkpoint(KIND) == opening.LIVE else settings.clock()
    now = max(filter(None, (clock.now(), office.last_written(db))))
    return Book(db, now, Policy(settings.home), office.actor())
