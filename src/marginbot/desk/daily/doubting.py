"""Running every check that finds doubts, so that no order is judged on outdated ones."""

from sqlalchemy import select

from marginbot.db import tables
from marginbot.db.tables import DoubtKind
from marginbot.desk.book import Book
from marginbot.desk.calls.breaches import check_breaches
from marginbot.desk.calls.lapsing import has_moot_requests
from marginbot.desk.daily import timetable
from marginbot.desk.doubts import claims, estimated_holidays, feeds, register
from marginbot.desk.doubts.account_checks import check_accounts
from marginbot.desk.doubts.close_checks import check_last_close
from marginbot.desk.doubts.file_checks import answered
from marginbot.desk.doubts.reconciliation import reconcile
from marginbot.desk.doubts.register import Finding
from marginbot.desk.expiry import unreported
from marginbot.desk.policy import PREVIEW_LIFE

_CHECKED_ON = "doubts-checked-on"
# These come and go with the clock alone.
_TIMED = register.of_kind(
    DoubtKind.OLD_FEED,
    DoubtKind.AGED_FEED,
    DoubtKind.MISSING_FEED,
    DoubtKind.EARLY_TRADES,
    DoubtKind.UNCONFIRMED_UPLOAD,
    DoubtKind.ESTIMATED_HOLIDAY,
    DoubtKind.CLAIMED_PAYMENT,
)


def refresh_doubts(book: Book) -> None:
    register.settle(book, answered(book))
    check_last_close(book)
    reconcile(book)
    check_accounts(book)
    check_breaches(book)
    register.sync(book, register.of_kind(DoubtKind.UNREPORTED_EXPIRY), unreported.findings(book))
    register.sync(book, _TIMED, _timed_findings(book))
    book.db.set_checkpoint(_CHECKED_ON, book.today.isoformat())


def are_doubts_outdated(book: Book) -> bool:
    """Return whether time or a setting has changed the doubts, as against a change to the book."""
    if book.last_close and book.db.checkpoint(_CHECKED_ON) != book.today.isoformat():
        return True
    if has_moot_requests(book):
        return True
    return bool(answered(book)) or not register.is_in_step(book, _TIMED, _timed_findings(book))


def _timed_findings(book: Book) -> list[Finding]:
    files, uploads = tables.pending_files, tables.pending_imports
    recent = uploads.c.changed_at >= book.now - PREVIEW_LIFE
    # A refused one has a doubt of its own, which knows whom it concerns.
    is_refused = uploads.c.is_refused & files.c.name.in_(select(tables.refused_files.c.name))
    unconfirmed = book.db.values(select(files.c.name).join(uploads).where(recent, ~is_refused))
    return [
        *feeds.findings(book),
        *timetable.findings(book),
        *estimated_holidays.findings(book),
        *claims.findings(book),
        *(Finding(DoubtKind.UNCONFIRMED_UPLOAD, file=name) for name in unconfirmed),
    ]
