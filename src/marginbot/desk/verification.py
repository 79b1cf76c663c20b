"""Checking the audit trail, and that the books follow from the facts."""

from collections.abc import Iterator
from datetime import UTC
from itertools import islice

from sqlalchemy import select

from marginbot.core.account import EMPTY, Status, judge
from marginbot.core.calls import ACTIVE
from marginbot.core.messages import Message, Refusal
from marginbot.db import codec, tables
from marginbot.db.store import chunks
from marginbot.desk import calls, ledger
from marginbot.desk.book import TRAIL_HEAD, Book, ClosedDay, trail_hash
from marginbot.desk.markets import closing_market, market_of

_PAGE, _MOST_FINDINGS = 20_000, 50


def verify(book: Book, days: int | None = None, head: str | None = None) -> Message:
    """Replays the last so many closes, or all. `head` is one that a past summary gave."""
    closes = book.closes(limit=days)
    checks = (_trail(book, head), *(_close(book, close) for close in closes), _calls(book))
    if findings := [finding for check in checks for finding in islice(check, _MOST_FINDINGS)]:
        raise Refusal(*findings)
    entries = book.db.next_id(tables.trail) - 1
    return Message("cli-verified", days=len(closes), entries=entries, head=book.db.mark(TRAIL_HEAD))


def _trail(book: Book, known_head: str | None) -> Iterator[Message]:
    t, head, last = tables.trail, "", 0
    while page := book.db.rows(select(t).where(t.c.id > last).order_by(t.c.id).limit(_PAGE)):
        for entry in page:
            stamp = entry.at.astimezone(UTC).isoformat()
            if entry.hash != trail_hash(
                head, stamp, entry.actor, entry.action, entry.client, entry.detail
            ):
                yield Message("cli-trail-broken", entry=str(entry.id))
            head, last = entry.hash, entry.id
            if known_head and head.startswith(known_head.lower()):
                known_head = None
    if head != (book.db.mark(TRAIL_HEAD) or ""):
        yield Message("cli-trail-cut", entry=str(last))
    if known_head:
        yield Message("cli-trail-rewritten", head=known_head)


def _close(book: Book, close: ClosedDay) -> Iterator[Message]:
    base, market = book.close_before(close.day), market_of(book, close)
    s, t = tables.statements.c, tables.trail.c
    again = closing_market(book, close.day, base, close.cutoff, restating=market)
    recorded = book.db.values(select(t.detail).where(t.client.is_(None), t.action == "close"))
    if {"day": close.day, "close": close.id, "totals": close.totals} not in map(
        codec.load, recorded
    ):
        yield Message("cli-close-unrecorded", day=close.day)

    total, held = 0, set[str]()
    entries = ledger.entries(book, base, market, close.cutoff)
    while some := list(islice(entries, ledger.ACCOUNTS_AT_ONCE)):
        codes = [entry.client for entry in some]
        stored = ledger.statements_at(book, close, lambda _: s.client.between(codes[0], codes[-1]))  # noqa: B023
        accounts = codec.load_accounts(stored)
        for client, _, settlement, _ in some:
            verdict, row = judge(settlement.account, market), stored.get(client)
            judged = (row.required, row.status) if row else (0, Status.NORMAL)
            if (accounts.get(client, EMPTY), *judged) != (
                settlement.account,
                verdict[1],
                verdict.status,
            ):
                yield Message("cli-statement-wrong", client=client, day=close.day)
            total += verdict.balance_rials
            held.update(settlement.account.positions)
    if total != close.totals["balance"]:
        yield Message("cli-total-wrong", day=close.day)
    for symbol in sorted(held):
        if symbol not in again or again[symbol].price != market[symbol].price:
            yield Message("cli-price-wrong", symbol=symbol, day=close.day)


def _calls(book: Book) -> Iterator[Message]:
    c, s, n, last = tables.calls.c, tables.statements.c, tables.notices.c, book.last_close
    if last is None:
        return
    current = calls.current(book)
    short = book.db.values(
        select(s.client).where(s.close_id == last.id, s.status == Status.MARGIN_CALL)
    )
    for client in sorted(set(short) - {call.client for call in current}):
        yield Message("cli-call-missing", client=client, day=last.day)
    for call in book.db.find(tables.calls, c.day < last.day, c.state.in_(ACTIVE)):
        yield Message("cli-call-unended", client=call.client, day=call.day)
    for some in chunks(current):
        whose = n.client.in_([call.client for call in some]), n.call_id >= some[0].id
        told = set(book.db.values(select(n.call_id).where(*whose)))
        yield from (
            Message("cli-call-untold", client=c.client, day=c.day) for c in some if c.id not in told
        )
