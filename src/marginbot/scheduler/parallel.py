"""The daily report of a parallel run, which is written again whenever the comparison changes."""

from marginbot.core.messages import Message
from marginbot.desk.book import Book
from marginbot.desk.contact.notices import Kind, notify
from marginbot.desk.doubts.reconciliation import COMPARED
from marginbot.views.parallel import compare

_REPORTED = "parallel-reported"


def is_report_due(book: Book) -> bool:
    if not (book.policy.is_parallel_run and book.last_close):
        return False
    return book.db.checkpoint(_REPORTED) != _stamp(book)


def send_report(book: Book) -> None:
    from marginbot.views import report  # The workbook's library is slow to import.

    found = compare(book)
    path = report.comparison(book, found, book.policy.language)
    book.db.set_checkpoint(_REPORTED, _stamp(book))
    figures = {
        "has_snapshots": found.has_snapshots,
        "accounts": found.accounts,
        "calls": found.calls,
        "differing": len(found.disagreements),
        "statuses": sum(each.status is not each.their_status for each in found.disagreements),
    }
    if book.is_first_time(f"parallel-told:{found.day}:{list(figures.values())}"):
        message = Message("doubt-parallel-report", day=found.day, file=path.name, **figures)
        notify(book, Kind.DESK_NEWS, None, message, topic="parallel")


def _stamp(book: Book) -> str:
    return f"{book.last_close and book.last_close.id} {book.db.checkpoint(COMPARED)}"
