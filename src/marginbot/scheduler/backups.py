"""The daily backup. One that was missed is made as soon as the service is back."""

import asyncio
import logging
from datetime import datetime, time, timedelta

from marginbot.core.jalali import at
from marginbot.db import backups, tables
from marginbot.desk.book import Book
from marginbot.desk.runner import Desk

log = logging.getLogger(__name__)

LABEL = "daily"
_MADE_AT = "backed-up-at"


async def back_up_if_due(desk: Desk, when: time, keep: int) -> None:
    if not await desk.read(_is_due, when):
        return
    folder = desk.policy.home / "backups"
    path = await backups.back_up(
        desk.database, folder, LABEL, compress=desk.policy.compresses_backups
    )
    # Reached only with a verified backup, so a bad one never displaces a good one.
    await asyncio.to_thread(backups.prune, folder, LABEL, keep)
    await desk.write(lambda book: book.db.set_checkpoint(_MADE_AT, book.now.isoformat()))
    log.info("The book is backed up in %s", path)


def _is_due(book: Book, when: time) -> bool:
    latest = at(book.today - timedelta(days=book.now < at(book.today, when)), when)
    made_at = book.db.checkpoint(_MADE_AT)
    # Until the first backup, the book's age is that of its first import.
    first = book.db.get(tables.Import, 1)
    since = datetime.fromisoformat(made_at) if made_at else first and first.at
    return bool(since and since < latest)
