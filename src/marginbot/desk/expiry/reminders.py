"""Reminding holders, and the desk, as an expiry comes near."""

from collections import defaultdict
from collections.abc import Iterator
from datetime import datetime, timedelta
from enum import IntEnum

from sqlalchemy import select

from marginbot.core.expiry import Method, Stage, Window, is_out_of_the_money
from marginbot.core.jalali import at, local_day
from marginbot.core.messages import Message
from marginbot.db import tables
from marginbot.desk.accounts.markets import held_at
from marginbot.desk.book import Book
from marginbot.desk.contact.notices import Kind, alert_desk, alert_desk_daily, first_lines, notify
from marginbot.desk.expiry import warning
from marginbot.desk.expiry.notices import reminder
from marginbot.desk.expiry.positions import (
    ExpiringPosition,
    expiring,
    expiring_positions,
    is_list_sent,
)

_LAST_CALLS = (timedelta(hours=2), timedelta(minutes=30))
Timetable = tuple[Window, ...]


class Audience(IntEnum):
    DESK = 0
    AT_STAKE = 1
    UNREADY = 2
    EVERYBODY = 3


def _moments(book: Book, windows: Timetable) -> Iterator[tuple[datetime, Audience]]:
    """Yield each time at which a reminder is due, with who gets it.

    Everybody is reminded when requests open and on each stage's day. A long with money at stake
    and no request is reminded daily, and again shortly before each cut-off.
    """
    first, last = local_day(windows[0].opens_at), windows[-1].day
    day, stage_days = first, {first, *(window.day for window in windows)}
    while day <= book.today:
        later = Audience.AT_STAKE if day < last else Audience.DESK
        yield (
            book.calendar.session(day).opens_at,
            Audience.EVERYBODY if day in stage_days else later,
        )
        day = book.calendar.shift(day, 1)
    for window in windows:
        yield from ((window.cutoff - lead, Audience.AT_STAKE) for lead in _LAST_CALLS)
        yield window.cutoff, Audience.DESK
        # The day's own close settles what is in the money, and what delivery will take.
        if book.last_close and book.last_close.day == window.day:
            is_final = window.stage is Stage.FINAL
            yield book.last_close.closed_at, Audience.UNREADY if is_final else Audience.AT_STAKE


def _checkpoint_name(windows: Timetable) -> str:
    return "expiry-reminded:" + "/".join(f"{w.opens_at:%F}+{w.cutoff:%FT%R}" for w in windows)


def _due(book: Book) -> dict[Timetable, Audience]:
    """Return who is due a reminder. Missed reminders merge into one, for the widest audience."""
    if book.last_close is None:
        return {}
    held, due = held_at(book, book.last_close), {}
    for windows in {
        tuple(windows.values())
        for symbol, windows in expiring(book).items()
        if symbol in held or book.now < windows[Stage.FINAL].cutoff
    }:
        done = book.db.checkpoint(_checkpoint_name(windows))
        missed = [
            audience
            for moment, audience in _moments(book, windows)
            if moment <= book.now and (done is None or datetime.fromisoformat(done) < moment)
        ]
        if missed:
            due[windows] = max(missed)
    return due


def is_due(book: Book) -> bool:
    return bool(_due(book)) or warning.is_due(book)


def remind(book: Book) -> None:
    warning.warn(book)
    due = _due(book)
    groups: dict[Timetable, dict[str, list[ExpiringPosition]]] = defaultdict(
        lambda: defaultdict(list)
    )
    for position in expiring_positions(book) if due else ():
        groups[tuple(position.windows.values())][position.client].append(position)
    for windows in sorted(due, key=_checkpoint_name):
        book.db.set_checkpoint(_checkpoint_name(windows), book.now.isoformat())
        told = _told(book, windows) if groups[windows] else set()
        for client, own in groups[windows].items():
            if own[0].open_stages and (client not in told or due[windows] >= _audience_of(own)):
                _remind_client(book, client, own)
        if groups[windows]:
            _remind_desk(
                book, windows, [position for own in groups[windows].values() for position in own]
            )


def _topic(windows: Timetable) -> str:
    return f"expiry:{windows[-1].day}:{len(windows)}"


def _told(book: Book, windows: Timetable) -> set[str]:
    """Return the clients reminded since the last reminder to everybody."""
    since = max([windows[0].opens_at, *(at(w.day) for w in windows if w.day <= book.today)])
    n = tables.notices.c
    return set(book.db.values(select(n.client).where(n.topic == _topic(windows), n.at >= since)))


def _audience_of(own: list[ExpiringPosition]) -> Audience:
    if any(position.at_stake_rials for position in own):
        return Audience.AT_STAKE
    is_unready = any(
        (position.lacking_cash_rials or position.lacking_shares)
        and (position.is_long or not is_out_of_the_money(position.quote))
        for position in own
    )
    return Audience.UNREADY if is_unready else Audience.EVERYBODY


def _remind_client(book: Book, client: str, own: list[ExpiringPosition]) -> None:
    own.sort(key=lambda position: -position.at_stake_rials)
    at_stake = sum(position.at_stake_rials for position in own)
    window = own[0].windows[own[0].open_stages[0]]
    message = Message(
        "notice-expiry",
        day=own[0].windows[Stage.FINAL].day,
        cutoff=window.cutoff,
        at_stake=at_stake,
        cash=sum(position.needs.cash_rials for position in own),
        shares=sum(position.needs.shares for position in own),
        symbols=", ".join(position.symbol for position in own[:3]) + " …" * (len(own) > 3),
        lines=reminder(own),
    )
    # Only a cut-off that is today is worth an SMS to somebody who has read about it, or a call.
    kind = Kind.EXPIRY_AT_STAKE if at_stake and window.day == book.today else Kind.EXPIRY
    topic = _topic(tuple(own[0].windows.values()))
    notify(book, kind, client, message, topic=topic, expires_at=window.cutoff)


def _remind_desk(book: Book, windows: Timetable, group: list[ExpiringPosition]) -> None:
    last_day = windows[-1].day
    for window in windows:
        is_near = window.day == book.today and window.cutoff - _LAST_CALLS[0] <= book.now
        has_list = window.stage is Stage.FINAL or any(
            outcome.part.method is Method.CASH
            for position in group
            for outcome in position.outcomes
        )
        if is_near and has_list and not is_list_sent(book, window.day):
            silent = sum(bool(position.at_stake_rials) for position in group)
            message = Message("desk-expiry-unsent", cutoff=window.cutoff, silent=silent)
            alert_desk(book, message, topic=f"expiry-unsent:{window.cutoff}")
    if book.today > last_day:
        message = Message("desk-results-missing", day=last_day, lines=_symbols(group))
        alert_desk(book, message, topic=f"results-missing:{last_day}")
    elif waiting := [position for position in group if position.awaiting_cash]:
        message = Message(
            "expiry-cash-results-missing", day=windows[0].day, lines=_symbols(waiting)
        )
        alert_desk_daily(book, f"cash-results-missing:{windows[0].day}", message)


def _symbols(group: list[ExpiringPosition]) -> list[Message]:
    symbols = sorted({position.symbol for position in group})
    return first_lines([Message("term-item", text=symbol) for symbol in symbols])
