"""The desk's summary: one screen, with what needs action first."""

from collections import Counter, defaultdict
from datetime import date, timedelta
from typing import NamedTuple

from sqlalchemy import func, select

from marginbot.core.account import Status
from marginbot.core.calls import ACTIVE, CallState
from marginbot.core.expiry import Stage
from marginbot.core.messages import Message
from marginbot.db import tables
from marginbot.desk import calls, release, timetable
from marginbot.desk.book import TRAIL_HEAD, Book, ClosedDay
from marginbot.desk.contact import phoning
from marginbot.desk.contact.notices import Kind, notify
from marginbot.desk.expiry.holders import expiring, sent_mark
from marginbot.desk.markets import held_at
from marginbot.desk.views.doubts import doubt_word, doubts

_BRIEFING_LEAD = timedelta(minutes=30)
_LARGEST, _CHART_DAYS, _HEAD_DIGITS = 3, 10, 16


class Summary(NamedTuple):
    message: Message
    closes: list[ClosedDay]  # oldest first, for the chart


def summary(book: Book, is_briefing: bool = False) -> Summary:
    closes = book.closes(limit=_CHART_DAYS)
    late = timetable.lateness(book)
    if not closes:
        return Summary(late or Message("desk-no-close"), [])
    last = closes[0]
    lines = [
        *filter(None, [late]),
        *_calls(book, closes),
        *_to_do(book),
        *_expiries(book, last),
        *_doubts(book),
    ]
    message = Message(
        "desk-summary",
        is_briefing=is_briefing,
        day=last.day,
        lines=lines,
        accounts=sum(last.totals[status] for status in Status),
        at_risk=last.totals[Status.AT_RISK],
        entries=str(book.db.next_id(tables.trail) - 1),
        head=(book.db.mark(TRAIL_HEAD) or "")[:_HEAD_DIGITS],
    )
    return Summary(message, closes[::-1])


def _calls(book: Book, closes: list[ClosedDay]) -> list[Message]:
    current = calls.current(book)
    active = sorted(
        (call for call in current if call.state in ACTIVE), key=lambda call: -call.shortfall
    )
    states = Counter(call.state for call in current)
    lines = [
        Message("desk-sum-calls", count=len(active), total=sum(call.shortfall for call in active))
    ]
    if active:
        session = book.calendar.session_after(closes[0].day)
        is_late = book.now >= session.deadline
        until = session.ends_at if is_late else session.deadline
        hours, minutes = divmod(max(0, (until - book.now) // timedelta(minutes=1)), 60)
        lines.append(
            Message("desk-sum-deadline", is_late=is_late, until=until, hours=hours, minutes=minutes)
        )
    for call in active[:_LARGEST]:
        name = book.client(call.client).name
        short_name = name if len(name) <= 24 else f"{name[:23]}…"
        lines.append(
            Message("desk-sum-case", client=call.client, name=short_name, shortfall=call.shortfall)
        )
    if len(closes) > 1:
        before = closes[1].totals
        lines.append(
            Message("desk-sum-before", count=before[Status.MARGIN_CALL], total=before["shortfall"])
        )
    if covered := states[CallState.CURED] + states[CallState.LIQUIDATED]:
        lines.append(
            Message("desk-sum-covered", count=covered, liquidated=states[CallState.LIQUIDATED])
        )
    if unresolved := [call.shortfall for call in current if call.state == CallState.UNRESOLVED]:
        lines.append(Message("desk-sum-unresolved", count=len(unresolved), total=sum(unresolved)))
    undelivered = {call.client for call in active if not call.delivered_at}
    to_phone = {notice.client for notice in phoning.to_phone(book)}
    if undelivered or to_phone:
        lines.append(
            Message("desk-sum-unreached", count=len(undelivered | to_phone), to_phone=len(to_phone))
        )
    return lines


def _to_do(book: Book) -> list[Message]:
    lines = []
    if orders := release.unfilled(book):
        waiting = sum(not order.released_at for order in orders) * book.policy.posts_orders
        lines.append(Message("desk-sum-orders", count=len(orders), waiting=waiting))
    if differing := book.db.value(select(func.count(tables.differences.c.client.distinct()))):
        lines.append(Message("desk-sum-differences", count=differing))
    return lines


def _expiries(book: Book, last: ClosedDay) -> list[Message]:
    m = tables.moves.c
    posted = set(book.db.values(select(m.symbol).where(m.day >= last.day, m.settles.is_not(None))))
    held, days = held_at(book, last), Counter[date]()
    for symbol, windows in expiring(book).items():
        day = windows[Stage.FINAL].day
        if symbol in held and not (symbol in posted and day <= last.day):
            days[day] += 1
    return [
        Message(
            "desk-sum-expiry",
            day=day,
            count=count,
            state="past"
            if day < book.today
            else "sent"
            if book.db.mark(sent_mark(day))
            else "open",
        )
        for day, count in sorted(days.items())[:2]
    ]


def _doubts(book: Book) -> list[Message]:
    subjects = defaultdict(set)
    for doubt in doubts(book):
        subjects[doubt.kind].add(doubt.client or doubt.symbol)
    return [
        Message("desk-sum-doubt", doubt=doubt_word(kind), count=len(found))
        for kind, found in subjects.items()
    ]


def is_briefing_due(book: Book) -> bool:
    if book.last_close is None or not book.calendar.trades_on(book.today):
        return False
    opens_at = book.calendar.session(book.today).opens_at
    return opens_at - _BRIEFING_LEAD <= book.now < opens_at and not book.db.mark(
        f"briefing:{book.today}"
    )


def brief(book: Book) -> None:
    if is_briefing_due(book) and book.once(f"briefing:{book.today}"):
        ends_at = book.calendar.session(book.today).ends_at
        notify(
            book,
            Kind.DESK_SUMMARY,
            None,
            Message("desk-summary", is_briefing=True),
            expires_at=ends_at,
        )
