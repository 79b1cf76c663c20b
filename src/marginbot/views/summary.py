"""The desk's summary: one screen, with what needs action first."""

from collections import Counter, defaultdict
from collections.abc import Sequence
from datetime import date, timedelta
from heapq import nlargest
from itertools import chain
from typing import NamedTuple

from sqlalchemy import func, select

from marginbot.core.account import Status
from marginbot.core.calls import ACTIVE, COVERED, CallState
from marginbot.core.expiry import Stage
from marginbot.core.messages import Message
from marginbot.db import tables
from marginbot.db.store import chunks
from marginbot.db.tables import MarginCall
from marginbot.desk.accounts.markets import held_at
from marginbot.desk.book import TRAIL_HEAD, Book, ClosedDay
from marginbot.desk.calls import phoning, release
from marginbot.desk.calls.status import current_calls
from marginbot.desk.daily import timetable
from marginbot.desk.expiry.positions import expiring, is_list_sent
from marginbot.views.doubts import doubt_word, doubts
from marginbot.views.listing import short_name

_LARGEST, _DOUBTS, _CHART_DAYS = 3, 2, 10
_NAME_LETTERS, _HEAD_DIGITS = 16, 16


class Summary(NamedTuple):
    message: Message
    closes: list[ClosedDay]  # oldest first, for the chart
    lists: list[str]  # the names of those that have something to show


def summary(book: Book, is_briefing: bool = False) -> Summary:
    closes = book.closes(limit=_CHART_DAYS)
    late = timetable.lateness(book)
    if not closes:
        return Summary(late or Message("desk-no-close"), [], [])
    last, current = closes[0], current_calls(book)
    sections = {
        "calls": _calls(book, closes, current),
        "unreached": _unreached(book, current),
        "orders": _orders(book),
        "differences": _differences(book),
        "expiry": _expiries(book, last),
        "doubts": _doubts(book),
    }
    message = Message(
        "desk-summary",
        is_briefing=is_briefing,
        day=last.day,
        lines=[*filter(None, [late]), *chain(*sections.values())],
        accounts=sum(last.totals[status] for status in Status),
        at_risk=last.totals[Status.AT_RISK],
        head=(book.db.checkpoint(TRAIL_HEAD) or "")[:_HEAD_DIGITS],
    )
    filled = {**sections, "calls": current, "at-risk": last.totals[Status.AT_RISK]}
    return Summary(message, closes[::-1], [name for name, found in filled.items() if found])


def _calls(book: Book, closes: list[ClosedDay], current: Sequence[MarginCall]) -> list[Message]:
    active = [call for call in current if call.state in ACTIVE]
    unresolved = [call for call in current if call.state == CallState.UNRESOLVED]
    lines = [
        Message(key, count=len(found), total=sum(call.shortfall for call in found))
        for key, found, is_shown in (
            ("desk-sum-unresolved", unresolved, unresolved),
            ("desk-sum-calls", active, active or not unresolved),
        )
        if is_shown
    ]
    if len(closes) > 1:
        before = closes[1].totals
        lines.append(
            Message("desk-sum-before", count=before[Status.MARGIN_CALL], total=before["shortfall"])
        )
    if active:
        lines.append(_time_left(book, closes[0].day))
    for call in nlargest(_LARGEST, active + unresolved, key=lambda call: call.shortfall):
        name = short_name(book.client(call.client).name, _NAME_LETTERS)
        lines.append(
            Message("desk-sum-case", client=call.client, name=name, shortfall=call.shortfall)
        )
    if covered := [call.state for call in current if call.state in COVERED]:
        liquidated = covered.count(CallState.LIQUIDATED)
        lines.append(Message("desk-sum-covered", count=len(covered), liquidated=liquidated))
    return lines


def _time_left(book: Book, day: date) -> Message:
    session = book.calendar.session_after(day)
    is_late = book.now >= session.deadline
    until = session.ends_at if is_late else session.deadline
    left = max(until - book.now, timedelta())
    hours, minutes = divmod(left.seconds // 60, 60)
    spans = {"days": left.days, "hours": hours, "minutes": minutes}
    return Message("desk-sum-deadline", is_late=is_late, until=until, **spans)


def _unreached(book: Book, current: Sequence[MarginCall]) -> list[Message]:
    """The close's own summary goes out ahead of its calls: those are not unreached yet."""
    undelivered = {c.client: c.id for c in current if c.state in ACTIVE and not c.delivered_at}
    n = tables.notices.c
    has_failed = (n.tries > 0) | (n.outcome == "unreachable")
    failed = {
        call_id
        for some in chunks(list(undelivered))
        for call_id in book.db.values(select(n.call_id).where(n.client.in_(some), has_failed))
    }
    to_phone = {row.client for row in phoning.to_phone(book)}
    unreached = to_phone | {client for client, call_id in undelivered.items() if call_id in failed}
    lines = []
    if unreached:
        lines.append(Message("desk-sum-unreached", count=len(unreached), to_phone=len(to_phone)))
    if sending := undelivered.keys() - unreached:
        lines.append(Message("desk-sum-sending", count=len(sending)))
    return lines


def _orders(book: Book) -> list[Message]:
    orders = release.unfilled(book)
    waiting = sum(not order.released_at for order in orders) * book.policy.posts_orders
    return [Message("desk-sum-orders", count=len(orders), waiting=waiting)] if orders else []


def _differences(book: Book) -> list[Message]:
    count = book.db.value(select(func.count(tables.differences.c.client.distinct())))
    return [Message("desk-sum-differences", count=count)] if count else []


def _expiries(book: Book, last: ClosedDay) -> list[Message]:
    m = tables.position_entries.c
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
            state="past" if day < book.today else "sent" if is_list_sent(book, day) else "open",
        )
        for day, count in sorted(days.items())[:2]
    ]


def _doubts(book: Book) -> list[Message]:
    subjects = defaultdict(set)
    for doubt in doubts(book):
        subjects[doubt.kind].add(doubt.client or doubt.symbol)
    lines = [
        Message("desk-sum-doubt", doubt=doubt_word(kind), count=len(found))
        for kind, found in subjects.items()
    ]
    if len(lines) > _DOUBTS:
        lines[_DOUBTS - 1 :] = [Message("desk-sum-more-doubts", count=len(lines) - _DOUBTS + 1)]
    return lines
