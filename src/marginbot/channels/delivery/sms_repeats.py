"""Which SMS would only repeat one that the client has had the same day.

A client with no chat is due an SMS for every reminder, part payment and changed order. He gets
the first of the day on each topic, and after it only news: another wording, call or deadline, or
an amount that has grown materially.
"""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from datetime import datetime, timedelta
from fractions import Fraction

from marginbot.core.jalali import at, local_day
from marginbot.core.messages import Message
from marginbot.db import codec, tables
from marginbot.db.tables import Notice
from marginbot.db.tables.people import SmsOutcome
from marginbot.desk.book import Book
from marginbot.desk.contact.notices import HANDLING, Kind

_AMOUNTS = ("shortfall", "owing", "at_stake", "cash", "shares")
_MATERIAL_GROWTH = Fraction(11, 10)
# Only the whole amount cures a call, so near its deadline any other amount is news.
_LAST_CHANCE = timedelta(minutes=30)
_notices = tables.notices.c


def originals_of(book: Book, notices: Sequence[Notice]) -> dict[int, Notice]:
    """Return, by the number of each notice whose SMS would be a repeat, the notice it repeats."""
    notices = [n for n in notices if HANDLING[Kind(n.kind)].recurs and not n.sms_message_id]
    if not notices:
        return {}
    # An SMS of that day may have been queued on the evening before.
    since = at(local_day(min(notice.at for notice in notices)) - timedelta(days=1))
    related = _notices.client.in_({n.client for n in notices}), _notices.at >= since
    by_topic: dict[tuple[str | None, str | None], list[Notice]] = defaultdict(list)
    for each in book.db.find(Notice, *related, order_by=[_notices.id.desc()]):
        by_topic[each.client, each.topic].append(each)
    return {
        notice.id: original
        for notice in notices
        if (original := _original(notice, by_topic[notice.client, notice.topic], book.now))
    }


def _original(notice: Notice, latest_first: Iterable[Notice], now: datetime) -> Notice | None:
    """The notices since the last SMS count too, since the client may have read them in a chat."""
    for earlier in (each for each in latest_first if each.id < notice.id):
        if _is_news(notice, earlier, now):
            return None
        if earlier.sms_sent_at and earlier.sms_outcome != SmsOutcome.FAILED:
            return earlier if earlier.sms_sent_at >= at(local_day(notice.at)) else None
    return None


def _is_news(notice: Notice, earlier: Notice, now: datetime) -> bool:
    new: Message = codec.load(notice.message)
    old: Message = codec.load(earlier.message)
    if (new.key, notice.call_id, notice.expires_at) != (
        old.key,
        earlier.call_id,
        earlier.expires_at,
    ):
        return True
    amounts = [(new.values.get(name, 0), old.values.get(name, 0)) for name in _AMOUNTS]
    is_open_call = notice.kind in (Kind.CALL, Kind.REMINDER)
    if is_open_call and notice.expires_at and notice.expires_at - now <= _LAST_CHANCE:
        return any(amount != was for amount, was in amounts)
    return any(amount > was * _MATERIAL_GROWTH for amount, was in amounts)
