"""The margin that the broker asks of a client above the exchange's.

Both listing notices allow it (181/132008 of 1402/03/28 and 181/139105 of 1402/02/06).
"""

from marginbot.core.messages import Conflict, Message, refuse
from marginbot.db import tables
from marginbot.desk.accounts.extra_margins import ExtraMarginTerms, extra_margin_of
from marginbot.desk.book import Book
from marginbot.desk.contact.notices import Kind, notify
from marginbot.desk.daily import closing, timetable, upkeep

MOST_PERCENT = 400


def set_extra_margin(book: Book, client: str, percent: int) -> ExtraMarginTerms:
    """Ask so many percent more of a client. A rise counts from the next close, a cut at once."""
    code = book.client(client).code
    if not 0 <= percent <= MOST_PERCENT:
        raise refuse("error-bad-extra-margin", most=MOST_PERCENT)
    before = extra_margin_of(book, code)
    if percent == before.latest_percent:
        raise Conflict.because("error-same-extra-margin", client=code, percent=percent)
    day = timetable.next_day(book) or book.today
    book.db.insert(tables.extra_margins, client=code, day=day, percent=percent)
    book.audit("extra-margin", code, percent=percent, day=day)
    terms = extra_margin_of(book, code)
    message = Message("notice-extra-margin", percent=percent, day=terms.rises_on)
    notify(book, Kind.NEWS, code, message, topic="extra-margin")
    closing.count_calls_afresh(book)
    upkeep.recompute_after_change(book, [code])
    return terms
