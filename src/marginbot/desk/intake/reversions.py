"""A snapshot with no time that goes back to earlier figures may be a late one, or the truth."""

from collections import Counter, defaultdict
from collections.abc import Collection, Iterable, Mapping, Sequence
from datetime import date
from typing import Any

from sqlalchemy import Table, literal, select

from marginbot.core.calls import CallState
from marginbot.core.names import key_of
from marginbot.db import tables
from marginbot.db.tables import DoubtKind
from marginbot.desk.accounts import ledger
from marginbot.desk.book import Book
from marginbot.desk.doubts import register
from marginbot.desk.doubts.register import Finding
from marginbot.desk.intake.run import ImportedFile

# One client's contracts by symbol, or his balance under no symbol. A zero is left out.
Figures = Mapping[str, int]


def completes(book: Book, reported: Table, number: int, rows: Sequence[Any]) -> bool:
    """Return whether these rows are all of that import's, with those of more clients."""
    stored, sent = _stored(book, reported, rows[0].day).get(number), _sent(reported, rows)
    return bool(
        stored and len(stored) < len(sent) and all(sent.get(c) == stored[c] for c in stored)
    )


def check(file: ImportedFile, reported: Table, rows: Sequence[Any], *, is_repeat: bool) -> None:
    """Doubt the clients whom the file takes back, and settle that doubt about the others.

    A whole file that comes again concerns all of them. In a new one a single figure may well
    recur, so only a client who can get an order today is doubted.
    """
    book, day = file.run.book, rows[0].day
    if not book.policy.runs_from_snapshots:
        return
    sent, reverted = _sent(reported, rows), list[str]()
    if not file.run.force and not any(row.as_of for row in rows):
        clients = sent if is_repeat else _called(book, day)
        for client, (*earlier, latest) in _histories(book, reported, day, clients).items():
            if sent.get(client, latest) != latest and sent[client] in earlier:
                reverted.append(client)
    d = tables.doubts.c
    own = register.of_kind(DoubtKind.REVERTED_SNAPSHOT), d.file == file.kind, d.day <= day
    for doubt in register.live_doubts(book, *own):
        unlisted = set(register.clients_of(doubt) or ()) - sent.keys()
        register.narrow(book, doubt, unlisted if reported is tables.reported_balances else ())
    if reverted:
        found = Finding(DoubtKind.REVERTED_SNAPSHOT, day, file=file.kind)
        register.add(book, [found.about(reverted)])


def _called(book: Book, day: date) -> Sequence[str]:
    if book.last_close is None or book.now >= book.calendar.session(day).ends_at:
        return []
    c = tables.calls.c
    stands = c.day == book.last_close.day, c.state != CallState.WITHDRAWN
    return book.db.values(select(c.client).where(*stands).distinct())


def _histories(
    book: Book, reported: Table, day: date, clients: Collection[str]
) -> dict[str, list[Figures]]:
    """Return each client's figures at the close before that day, and in each snapshot of him."""
    base = book.close_before(day)
    if not clients or base is None:
        return {}
    are_balances, wanted = reported is tables.reported_balances, set(clients)
    found: dict[str, list[Figures]] = {
        client: [_by_client([(client, "", account.balance_rials)])[client]]
        if are_balances
        else [{key_of(symbol): count for symbol, count in account.positions.items()}]
        for client, account in ledger.accounts_at(book, base)
        if client in wanted
    }
    for listed in _stored(book, reported, day).values():
        for client in found.keys() & listed.keys():
            found[client].append(listed[client])
    return found


def _stored(book: Book, reported: Table, day: date) -> dict[int, dict[str, Figures]]:
    """Return that day's snapshots by import, the oldest first."""
    c, by_import = reported.c, defaultdict(list)
    are_balances = reported is tables.reported_balances
    figure = (literal(""), c.balance) if are_balances else (c.symbol, c.quantity)
    query = select(c.import_id, c.client, *figure).where(c.day == day, ~c.opens).order_by(c.id)
    for number, client, symbol, amount in book.db.rows(query):
        by_import[number].append((client, symbol, amount))
    return {number: _by_client(rows) for number, rows in by_import.items()}


def _sent(reported: Table, rows: Sequence[Any]) -> dict[str, Figures]:
    if reported is tables.reported_balances:
        return _by_client((row.client, "", row.balance) for row in rows)
    return _by_client((row.client, row.symbol, row.quantity) for row in rows)


def _by_client(rows: Iterable[tuple[str, str, int]]) -> dict[str, Figures]:
    totals: dict[str, Counter[str]] = defaultdict(Counter)
    for client, symbol, amount in rows:
        totals[client][key_of(symbol)] += amount
    return {client: {s: n for s, n in own.items() if n} for client, own in totals.items()}
